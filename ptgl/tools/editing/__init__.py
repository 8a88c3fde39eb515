"""What the editors, the REPL and the playground know of a text that may be half typed.

- `scopes.py` lists what each scope declares, `members.py` resolves names that lead into
  components, and `symbols.py` uses both to say what every name in a file stands for.
- `completion.py` suggests what to type next, by `expectations.py` and `brackets.py`.
- `signatures.py` has the help texts, and `imports.py` reads files that may change or be unsaved.
"""
