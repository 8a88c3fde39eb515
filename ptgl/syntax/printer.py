"""Expressions and queries as text, on one line and in one layout."""

from __future__ import annotations

from ptgl.syntax import ast


def expression_text(expression: ast.Expression) -> str:
    """Spaces stand around `+` and `-` only; the author's parentheses and literals are kept."""
    stack: list[str] = []
    for part in ast.postorder(expression):
        if isinstance(part, ast.Operation):
            first, *rest = stack[-len(part.operands) :]
            del stack[-len(part.operands) :]
            signs = (f" {sign} " if sign in "+-" else sign for sign in part.operators)
            stack.append(first + "".join(map(str.__add__, signs, rest)))
        elif isinstance(part, ast.Group):
            stack[-1] = f"({stack[-1]})"
        elif isinstance(part, ast.Signed):
            stack[-1] = part.sign + " " * isinstance(part.operand, ast.Signed) + stack[-1]
        else:
            stack.append(part.text)
    return stack[0]


def label_text(name: ast.Name) -> str:
    """A node's name or an attribute's key, quoted if the author quoted it."""
    return name.span.text if name.span.source.text[name.span.start] == '"' else name.text


def value_text(value: ast.Value | ast.Slice) -> str:
    if isinstance(value, ast.String):
        return value.span.text
    if isinstance(value, ast.Slice):
        return ":".join(expression_text(end) if end else "" for end in (value.start, value.stop))
    if isinstance(value, ast.Subscripted):
        return f"{label_text(value.node)}[{', '.join(map(value_text, value.subscripts))}]"
    if isinstance(value, ast.Values):
        return f"[{', '.join(map(value_text, value.items))}]"
    return expression_text(value)


def argument_text(argument: ast.Argument) -> str:
    return (f"{argument.keyword.text}=" if argument.keyword else "") + value_text(argument.value)


def query_text(query: ast.Query) -> str:
    return f"{query.name.text}({', '.join(map(argument_text, query.arguments))})"
