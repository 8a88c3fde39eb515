"""`ptgl lsp`: the language server."""
