"""From the bytes of a file to its text and its format.

`recognise` takes both steps. `text_of` unpacks and decodes. `format_of` goes by the ending, and
else by the signs in `catalogue`, from the surest to the weakest.
"""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePath
from typing import NamedTuple

from ptgl.diagnostics import Diagnostic, Error
from ptgl.files import PathLike, decode, read_bytes, read_stream
from ptgl.readers import foreign, signs
from ptgl.readers.catalogue import GUESSED_TABLE, READERS

_AMBIGUOUS_ENDINGS = ("graph", "net", "conf", "out")
"""Endings of flat graphs that do not tell the format."""
_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_BINARY = {
    _ZIP: "a zip archive",
    b"BZh91AY": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password",
    b"PAR1\x15": "Parquet",
    b"%PDF-": "PDF",
    b"\x93NUMPY": "a NumPy array",
}
"""What ptgl does not read, by the bytes that it starts with."""
_DECLARED = re.compile(
    rb"<\?xml[^>]*encoding=[\"']([\w.-]+)|\bcharset\s*=\s*\"?(latin-?1|iso-?8859-1)\b",
    re.IGNORECASE,
)
"""An encoding, as XML or DOT declares it."""
_MODEL_VERSION = re.compile(r'"format"\s*:\s*[0-9]+\s*[,}]')
_MODEL_START = re.compile(r"\s*\{\s*" + _MODEL_VERSION.pattern)
_SNIFFED = 2**16
"""How many characters at the start of a text are searched for signs."""


class InputText(NamedTuple):
    """A file that is ready to be read."""

    name: str
    text: str
    format: str
    warnings: list[Diagnostic]
    """Those from decoding it."""

    @property
    def is_program(self) -> bool:
        return is_program(self.text, self.format)


def recognise(data: bytes, name: str, format: str | None = None) -> InputText:
    """Decode a file's content, and find its format unless the user has named one."""
    text, warnings = text_of(data, name)
    return InputText(name, text, format or format_of(text, name), warnings)


def read_input(path: PathLike) -> bytes:
    """A file's content. Of a neural model, which may be huge, the weights are not even read."""
    name = os.fspath(path)
    if _ending(name) == "onnx" and Path(name).is_file():
        import mmap

        from ptgl.readers.neural.weightless import without_weights

        # If the file cannot be opened or mapped, the usual way below says why or does better.
        with suppress(OSError), Path(name).open("rb") as stream:
            if _is_onnx(stream.read(3)):
                with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
                    return without_weights(data, name)
    return read_bytes(path)


def text_of(data: bytes, name: str) -> tuple[str, list[Diagnostic]]:
    """The decompressed and decoded text. An encoding that the file declares is honoured.

    A workbook or a neural model is no text. It is passed on with a character for each byte, for
    its reader to open.
    """
    if data.startswith(_GZIP):
        data = _gunzip(data, name)
    if data.startswith(_ZIP) and b"xl/workbook.xml" in data:
        return data.decode("latin-1"), []
    if _is_onnx(data[:3]):
        from ptgl.readers.neural.weightless import without_weights

        return without_weights(data, name).decode("latin-1"), []
    for mark, kind in _BINARY.items():
        if data.startswith(mark):
            hint = "unpack or export it first; ptgl reads text, plain or gzipped, and .xlsx"
            raise Error.of("bad-file", f"this file is {kind}", hint=hint).at(name)
    text, warnings = decode(data, name)
    if warnings and (declared := _DECLARED.search(data, 0, _SNIFFED)):
        with suppress(LookupError, ValueError):
            return data.decode((declared[1] or b"latin-1").decode()), []
    if not text or text.isspace():
        return text, _check_empty_file(name)
    return text, warnings


def format_of(text: str, name: str) -> str:
    """By the name's ending, and else by the content.

    The result is a name that `--from` takes, `GUESSED_TABLE`, or the name of a foreign format.
    """
    if binary := _first_match(_signs("binary_sign"), text):
        return binary
    ending = _ending(name)
    if ending in foreign.ENDINGS:
        return foreign.ENDINGS[ending]
    start = text[:_SNIFFED].replace("\r\n", "\n").replace("\r", "\n")
    named = [format for format, row in READERS.items() if ending in row.endings]
    if not named:
        return _by_content(text, start, ending)
    if named[1:]:
        return _first_match(_signs("sign", named), start) or named[0]
    if READERS[named[0]].reader != "table" or re.match(signs.PLAIN_EDGES, start):
        return named[0]
    return _first_match(_signs("sure_sign"), start) or named[0]


def _by_content(text: str, start: str, ending: str) -> str:
    if re.match(signs.METIS_HEADER, start):
        from ptgl.readers.formats.metis import is_metis

        if is_metis(text, expected=ending == "graph"):
            return "metis"
    if re.match(signs.PLAIN_EDGES, start):
        return GUESSED_TABLE
    is_whole = len(text) < _SNIFFED
    if ending in _AMBIGUOUS_ENDINGS and is_whole and re.fullmatch(signs.COMMENTS, start):
        return GUESSED_TABLE  # It is what a failed export leaves, and no empty program.
    in_order = (
        *_signs("sure_sign"),
        *foreign.SIGNS.items(),
        *_signs("sign"),
        ("YAML", foreign.YAML_SIGN),
        *_signs("weak_sign"),
    )
    return _first_match(in_order, start) or GUESSED_TABLE


def _is_onnx(start: bytes) -> bool:
    return start[:1] == b"\x08" and re.match(signs.ONNX, start.decode("latin-1")) is not None


def _check_empty_file(name: str) -> list[Diagnostic]:
    """An empty program is valid. Any other empty file is what a failed export leaves."""
    ending = _ending(name)
    if ending not in ("", "ptg"):
        raise Error.of("bad-file", "this file is empty").at(name)
    warning = Diagnostic("read", "this file is empty", severity="warning", path=name)
    return [] if ending else [warning]


def _ending(name: str) -> str:
    return PurePath(name.lower().removesuffix(".gz")).suffix[1:]


def _signs(kind: str, formats: Iterable[str] = READERS) -> Iterator[tuple[str, str]]:
    """Each of the formats that has a sign of this kind, with that sign."""
    for format in formats:
        if sign := getattr(READERS[format], kind):
            yield format, sign


def _first_match(candidates: Iterable[tuple[str, str]], start: str) -> str | None:
    return next((name for name, sign in candidates if re.match(sign, start, re.MULTILINE)), None)


def is_program(text: str, format: str) -> bool:
    """Whether a file is a .ptg or a model file, rather than a flat graph."""
    if format == "json":
        keys = ('"indices"', '"blocks"', '"nodes"', '"edges"')
        if _MODEL_START.match(text) or all(key in text for key in keys):
            return True
        return '"queries"' in text and bool(_MODEL_VERSION.search(text))  # Its keys were sorted.
    return format in ("ptg", "model")


def _gunzip(data: bytes, name: str) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.open(io.BytesIO(data)) as stream:
            return read_stream(stream, name)  # type: ignore[arg-type]
    except (OSError, EOFError, zlib.error) as error:
        raise Error.of("bad-file", f"the gzip data is damaged: {error}").at(name) from error
