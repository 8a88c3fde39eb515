"""Text to an immutable syntax tree, and back. No other package sees Lark."""
