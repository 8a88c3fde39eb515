"""The syntax tree. Every node is an immutable tuple whose last field is its span.

`expressions.py` and `statements.py` define the nodes, and `traversal.py` visits them. Other
modules import this package whole, and write `ast.Name` or `ast.walk`.
"""

# ruff: noqa: F403
from ptgl.syntax.ast.expressions import *
from ptgl.syntax.ast.statements import *
from ptgl.syntax.ast.traversal import *
