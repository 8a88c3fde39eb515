"""The programs that people run. Only these print.

cli, commands/   the `ptgl` command, and one module for each of its subcommands
console/         what they share: files and pipes, answers, diagnostics and the progress bar
repl/            the REPL
editing/, lexer  what editors need to know about a text
lsp/             the language server
playground/      the Python side of the playground
"""
