"""The reader that the checker is given for `use read(...)` and `demands(...)`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ptgl.checker.imports import DataFile
from ptgl.diagnostics import Diagnostic, Error, did_you_mean
from ptgl.exact import Weight
from ptgl.model.model import Model
from ptgl.readers.catalogue import READERS
from ptgl.readers.detection import recognise
from ptgl.readers.options import ReadOptions

READ_ARGUMENTS = (*ReadOptions._fields, "from", "undirected")
"""The keywords of `read`. The last two are the command line's spellings of the first two."""

_SWITCHES = ("directed", "undirected", "unweighted", "tensors")
_MAY_BE_LISTS = ("ends", "sheet")


def read_part(
    file: DataFile, arguments: Mapping[str, object], read: Callable[[str], bytes]
) -> tuple[Model, list[Diagnostic]]:
    """The flat graph in a file, and the remarks on it. A wrong argument has the code `usage`."""
    from ptgl.readers.flat import read_flat

    options = _options({key: arguments[key] for key in arguments if key in READ_ARGUMENTS})
    flat = recognise(file.content, file.name, options.format)
    if flat.is_program:
        message = f"`{file.name}` is a program, not a flat graph"
        raise Error.of("bad-import", message, hint="`import` a .ptg file, and `use` its components")
    settings: dict[str, Weight] = {}
    for key, value in arguments.items():
        if key in READ_ARGUMENTS:
            continue
        if flat.format != "onnx" or not isinstance(value, Weight):  # Only its sizes can be set.
            hint = did_you_mean(key, READ_ARGUMENTS) or f"there are {', '.join(READ_ARGUMENTS)}"
            raise Error.of("usage", f"`{key}` is not a way to read a file", hint=hint)
        settings[key] = value
    return read_flat(flat, options, read, settings, as_part=True)


def _options(arguments: dict[str, Any]) -> ReadOptions:
    for key, value in arguments.items():
        if key in _SWITCHES:
            if value not in (0, 1):
                raise Error.of("usage", f"`{key}` must be 1 or 0")
            arguments[key] = bool(value)
        elif not isinstance(value, str) and key not in _MAY_BE_LISTS:
            raise Error.of("usage", f"`{key}` must be a text in double quotes")
    for key, field in (("from", "format"), ("undirected", "directed")):
        if key in arguments:
            if field in arguments:
                raise Error.of("usage", f"give either `{key}` or `{field}`")
            value = arguments.pop(key)
            arguments[field] = not value if key in _SWITCHES else value
    if (format := arguments.get("format")) is not None and format not in READERS:
        hint = did_you_mean(format, READERS) or f"there are {', '.join(READERS)}"
        raise Error.of("usage", f"there is no format `{format}`", hint=hint)
    return ReadOptions(**arguments)
