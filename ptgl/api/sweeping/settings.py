"""The settings of a sweep. They are numbered, so that any run of them can be handed to a worker."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import islice
from math import prod
from typing import NamedTuple

from ptgl import limits
from ptgl.api.arguments import as_overrides
from ptgl.checker.program import Overrides, Program, unknown_overrides
from ptgl.checker.ranges import Progression, progression
from ptgl.checker.references import names_in, needs, used_by
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Error, Source, WrongType
from ptgl.exact import Weight, from_python
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_range
from ptgl.syntax.printer import value_text
from ptgl.units import Measure

Values = str | Iterable[object]
"""A range as a `for` writes it, or the numbers themselves, which may be texts with units."""

Builder = Callable[[Overrides], Program]
"""Checks the program with some more parameters set. It can be pickled, and reads no file."""


class Settings(NamedTuple):
    """Every combination of some parameters' values, the last parameter changing fastest."""

    axes: dict[str, Progression]

    @classmethod
    def of(
        cls, over: Mapping[str, Values], parameters: Collection[str], build: Builder
    ) -> Settings:
        """A range may use those of the program's parameters that the sweep leaves alone."""
        if wrong := [name for name in over if not isinstance(name, str)]:
            raise WrongType.given("over", "a dict with names as its keys", wrong[0])
        named = {unicodedata.normalize("NFC", name): values for name, values in over.items()}
        any_setting = as_overrides(dict.fromkeys(named, 0), "over")
        if errors := unknown_overrides(any_setting, set(parameters)):
            raise Error(*errors)
        axes = {name: _values(name, values, named, build) for name, values in named.items()}
        settings = cls(axes)
        for name, axis in settings.axes.items():
            if not axis.length:
                hint = "a range stops before its second bound"
                raise Error.of("bad-count", f"there is no value of `{name}` to try", hint=hint)
        if settings.size > limits.SWEEP_SETTINGS:
            raise _too_many()
        return settings

    @property
    def size(self) -> int:
        return prod(axis.length for axis in self.axes.values())

    def setting(self, number: int) -> dict[str, Measure]:
        values = {}
        for name, axis in reversed(self.axes.items()):
            number, position = divmod(number, axis.length)
            values[name] = Measure(axis.at(position), axis.dimension)
        return dict(reversed(values.items()))


def _values(name: str, values: Values, swept: Collection[str], build: Builder) -> Progression:
    if isinstance(values, str):
        return _written_values(name, values, swept, build)
    if isinstance(values, range):  # `len` overflows on a long one.
        length = max(0, -((values.start - values.stop) // values.step))
        return Progression(length, values.start, values.step)
    if isinstance(values, bytes) or not isinstance(values, Iterable):
        raise WrongType.given(name, "a range such as '1:9', or some numbers", values)
    listed = list(islice(values, limits.SWEEP_SETTINGS + 1))
    if len(listed) > limits.SWEEP_SETTINGS:
        raise _too_many()
    if any(isinstance(value, str) for value in listed):
        texts = (value_text(as_overrides({name: value}, "over")[name]) for value in listed)
        return _written_values(name, f"[{', '.join(texts)}]", swept, build)
    numbers: list[Weight] = []
    for value in listed:
        if (number := from_python(value)) is None:
            raise WrongType.given(name, "a list of numbers", value)
        numbers.append(number)
    return Progression(len(numbers), listed=tuple(numbers))


def _written_values(name: str, text: str, swept: Collection[str], build: Builder) -> Progression:
    """The program need not be valid at its defaults, unless the range uses its names."""
    written = parse_range(Source(f"<over {name}>", text))
    has_names = any(used.text != "inf" for used in names_in([written]))
    scope = build({}).scope.aside() if has_names else Scope()
    _require_fixed(scope, written, swept)
    if (found := progression(scope, written)) is None:
        raise Error(*scope.errors)
    return found


def _require_fixed(scope: Scope, written: ast.Range | ast.Values, swept: Collection[str]) -> None:
    """Refuse a range that depends on a swept parameter, also by way of others."""
    used = list(used_by(scope, written))
    for definition in used:
        if (name := definition.name.text) in swept:
            hint = "sweep the whole range, and rule out the rest with `require`"
            message = f"a range cannot depend on `{name}`, which is swept"
            raise Error.of("bad-query", message, written.span, hint)
        used += (needed for needed in needs(definition) if needed not in used)


def _too_many() -> Error:
    hint = "take larger steps first, as in `1:1000:50`, and then sweep round the best"
    return limits.exceeded("settings in a sweep", limits.SWEEP_SETTINGS, hint)
