"""Pictures: what they show as DOT, and Graphviz's rendering of that."""
