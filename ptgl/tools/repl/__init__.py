"""`ptgl repl`: a program that grows statement by statement, and answers at once.

`loop.py` takes entries from the terminal's `prompt.py` or from a pipe, and `entries.py` says where
one ends. `session.py` acts on each, with the program in `workspace.py` and the texts of `help.py`.
"""
