"""The names that expressions can use, and the errors found while using them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ptgl.diagnostics import Diagnostic, Span, did_you_mean
from ptgl.exact import Weight
from ptgl.model.names import spell
from ptgl.syntax import ast

_SUGGESTIONS = 50  # Each one compares a name with all others, so a flood of errors gets none.


@dataclass
class Scope:
    """Here and throughout the checker, None is a value whose error is already reported."""

    parameters: dict[str, Weight | None] = field(default_factory=dict)
    indices: dict[str, int | None] = field(default_factory=dict)
    places: dict[str, Span] = field(default_factory=dict)
    """Where each parameter and index is declared, also those not yet evaluated."""
    uncertain: set[str] = field(default_factory=set)
    """Names that a statement with a syntax error may have meant to declare."""
    errors: list[Diagnostic] = field(default_factory=list)

    def error(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        self.errors.append(Diagnostic(code, message, span, hint))

    def unknown(self, kind: str, name: ast.Name, known: Iterable[str], hint: str | None) -> None:
        """Report an undeclared name. The hint is for when no known name is near it."""
        if name.text not in self.uncertain:
            nearest = did_you_mean(name.text, known) if len(self.errors) < _SUGGESTIONS else None
            message = f"there is no {kind} `{spell(name.text)}`"
            self.error("unknown-name", message, name.span, nearest or hint)

    def is_new(self, name: ast.Name, places: Mapping[str, Span], hint: str | None = None) -> bool:
        """Whether this is the first declaration of a name. Both places are reported if not."""
        first = places.get(name.text, name.span)
        if first is not name.span:
            message = f"`{spell(name.text)}` is declared twice"
            related = (("first declared here", first),)
            self.errors.append(
                Diagnostic("duplicate-name", message, name.span, hint, "error", related)
            )
        return first is name.span
