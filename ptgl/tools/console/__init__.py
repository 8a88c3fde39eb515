"""What the commands and the REPL share: reading files, and printing what comes of them."""
