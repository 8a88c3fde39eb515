"""Text to an immutable syntax tree, and back. No other package sees Lark.

Start with grammar/ptg.lark and `ast/`, which say what a program is. Then follow a text:

1. `scanner.py` cuts it into tokens, and `clauses.py` groups those into statements and headers.
2. `grammar.py` parses one clause with Lark, and `builder.py` makes its nodes.
3. `blocks.py` nests the clauses, and `plain_lines.py` is its short cut for large files.
4. `mistakes.py` words each syntax error, with a hint from `habits.py`.
5. `parser.py` has the functions that other packages call.

`printer.py` and `formatter.py` turn a tree back into text, and `features.py` tells which parts of
the language it uses.
"""
