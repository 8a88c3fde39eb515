"""What `import ptgl` offers: loading a graph, asking it, and writing it out."""
