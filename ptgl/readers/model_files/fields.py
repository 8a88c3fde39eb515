"""The objects of a `model` file, whose every field is checked as it is read."""

from __future__ import annotations

from typing import Any, TypeVar

from ptgl.backends.model_formats import PLAIN, WORKLOADS
from ptgl.diagnostics import Error, Source
from ptgl.exact import Weight, parse_number
from ptgl.model.template import Attribute
from ptgl.readers.json_text import parse_json
from ptgl.syntax.parser import parse_expression
from ptgl.syntax.printer import value_text

_T = TypeVar("_T")
_REQUIRED: Any = object()
_KINDS = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


def open_model(source: Source) -> Field:
    """The top of a model file whose `format` this ptgl knows."""
    document = parse_json(source, numerals=False)
    top = Field(document if isinstance(document, dict) else {}, "")
    if not PLAIN <= (version := top.get("format", int)) <= WORKLOADS:
        message = f"this model file has format {version}, and this ptgl reads up to {WORKLOADS}"
        raise Error.of("bad-file", message, hint="upgrade ptgl")
    return top


class Field:
    """A JSON object, with the path that names it in an error."""

    def __init__(self, values: dict[Any, Any], path: str) -> None:
        self.values, self.path = values, path

    def fault(self, key: object, problem: str) -> Error:
        return Error.of("bad-file", f"in this model file, `{self.path}{key}` {problem}")

    def get(self, key: object, kind: type[_T], default: Any = _REQUIRED) -> _T:
        value = self.values.get(key, default)
        if key not in self.values and default is _REQUIRED:
            raise self.fault(key, "is missing")
        fits = kind is bool if isinstance(value, bool) else isinstance(value, kind)
        if key in self.values and not fits:
            raise self.fault(key, f"must be {_KINDS[kind]}")
        return value  # type: ignore[no-any-return]

    def child(self, key: object) -> Field:
        return Field(self.get(key, dict), f"{self.path}{key}.")

    def records(self, key: str, default: Any = _REQUIRED) -> list[Field]:
        items = Field(dict(enumerate(self.get(key, list, default))), f"{self.path}{key}.")
        return [items.child(number) for number in items.values]

    def position(self, key: str, size: int) -> int:
        if not 0 <= self.get(key, int) < size:
            raise self.fault(key, f"must be at least 0 and less than {size}")
        return self.get(key, int)

    def number(self, key: str) -> Weight:
        value = parse_number(self.get(key, str))
        if value is None:
            raise self.fault(key, 'must be a number in a string, such as "12" or "7/2"')
        return value

    def identifier(self, key: str) -> str:
        return self.check_identifier(key, self.get(key, str))

    def check_identifier(self, key: str, name: str) -> str:
        if not name.isidentifier():
            raise self.fault(key, "must be an identifier")
        return name

    def expression(self) -> str | None:
        text = self.get("expression", str, "")
        try:
            return value_text(parse_expression(Source("", text))) if text else None
        except Error:
            raise self.fault("expression", "is not an expression") from None

    def attributes(self) -> tuple[Attribute, ...]:
        listed = Field(self.get("attributes", dict, {}), f"{self.path}attributes.")
        found = []
        for key, text in listed.values.items():
            field = None if type(text) is str else listed.child(key)
            value = field.number("value") if field else text
            if isinstance(value, float):
                raise listed.fault(key, "cannot be infinite")
            found.append(Attribute(key, value, field.expression() if field else None))
        return tuple(found)
