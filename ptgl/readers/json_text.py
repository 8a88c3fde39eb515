"""JSON with its numbers as they are written, and with the line of each object."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any

from ptgl import limits, progress
from ptgl.diagnostics import Error, Source, Span

_STRUCTURE = re.compile(r'"(?>[^"\\]++|\\.)*+"|([{\[])|([}\]])')
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


class JsonNumber(str):
    """The text of a JSON number."""


class Record(dict[str, Any]):
    """A JSON object, with the line on which it starts."""

    line = 0


def parse_json(source: Source, numerals: bool = True) -> Any:
    """Without `numerals`, numbers are Python's. A key that stands twice is an error."""
    starts = iter(_object_starts(source))

    def record(pairs: list[tuple[str, Any]]) -> Record:
        progress.step()
        found, start = Record(pairs), next(starts)
        found.line = source.line_of(start)
        if len(found) < len(pairs):
            twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
            message = f"this object has the key `{twice}` twice"
            raise Error.of("bad-file", message, Span(source, start, start + 1), "one would be lost")
        return found

    number = JsonNumber if numerals else None
    try:
        document = json.loads(
            source.text,
            object_pairs_hook=record,
            parse_float=number,
            parse_int=number,
            parse_constant=number,
        )
        if _SURROGATE.search(source.text):
            json.dumps(document, ensure_ascii=False).encode()  # Half of a pair fails here.
    except json.JSONDecodeError as error:
        span = Span(source, error.pos, min(error.pos + 1, len(source.text)))
        raise Error.of("bad-file", f"this is not JSON: {error.msg.lower()}", span) from error
    except ValueError as error:
        message = "this JSON has half of a surrogate pair, or a number that is too long"
        raise Error.of("bad-file", message).at(source.name) from error
    return document


def _object_starts(source: Source) -> list[int]:
    """Where the objects start, in the order in which they end."""
    starts, opened = [], []
    for match in _STRUCTURE.finditer(source.text):
        if match[1]:
            opened.append(match.start())
            if len(opened) > limits.NESTING:
                span = Span(source, *match.span())
                raise limits.too_deep("brackets", span)
        elif match[2] and opened:
            start = opened.pop()
            if match[2] == "}":
                starts.append(start)
    return starts
