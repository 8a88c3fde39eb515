"""What the editors, the REPL and the playground know of a text that may be half typed."""
