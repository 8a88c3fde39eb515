"""What the commands and the REPL share: reading files, and printing what comes of them.

input_flags, streams          which file to read and how; files and pipes
terminal                      diagnostics and the progress bar
answers, sweeps, comparisons  the results, for a person or a script
watch                         doing it again when a file is saved
"""
