"""`ptgl lsp`: the language server.

1. `server.py` says which function answers which request, and `lifetime.py` runs it.
2. `editor.py` keeps the open files, with a `Document` from `document.py` for each one's last text.
3. `features.py`, `describing.py`, `renaming.py` and `reporting.py` answer from a document, and
   `positions.py` converts their places.
4. `answers.py` has the queries answered by another process, which runs `worker.py`.
"""
