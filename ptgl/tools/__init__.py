"""The command line, the REPL and the editor support. Only these print."""
