"""From the bytes of a file to its text and its format."""

from __future__ import annotations

import io
import re
from pathlib import PurePath

from ptgl.diagnostics import Diagnostic, Error
from ptgl.files import decode, read_stream
from ptgl.readers import foreign, signs
from ptgl.readers.options import GUESSED_TABLE

_ENDINGS = {
    "ptg": "ptg",
    "model": "model",
    "edges": "edges",
    "edgelist": "edges",
    "csv": "csv",
    "tsv": "tsv",
    "dot": "dot",
    "gv": "dot",
    "graphml": "graphml",
    "gml": "gml",
    "json": "json",
    "dimacs": "dimacs",
    "max": "dimacs",
    "mtx": "mtx",
    "gexf": "gexf",
    "metis": "metis",
    "paj": "pajek",
    "pajek": "pajek",
    "adjlist": "adjlist",
    "cyjs": "json",
    "xlsx": "xlsx",
    "yml": "containerlab",
    "yaml": "containerlab",
    **foreign.ENDINGS,
}
_TABLES = ("edges", "csv", "tsv")
_DUMPS = ("graph", "net", "conf", "out")
"""Endings of flat graphs that do not tell the format."""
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
_DECLARED = re.compile(
    rb"<\?xml[^>]*encoding=[\"']([\w.-]+)|\bcharset\s*=\s*\"?(latin-?1|iso-?8859-1)\b",
    re.IGNORECASE,
)
_MODEL_VERSION = re.compile(r'"format"\s*:\s*[0-9]+\s*[,}]')
_MODEL_START = re.compile(r"\s*\{\s*" + _MODEL_VERSION.pattern)
_SNIFFED = 2**16


def text_of(data: bytes, name: str) -> tuple[str, list[Diagnostic]]:
    """The decompressed and decoded text. An encoding that the file declares is honoured.

    A workbook is no text. It is passed on with a character for each byte, for its reader to open.
    """
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, name)
    if data.startswith(_ZIP) and b"xl/workbook.xml" in data:
        return data.decode("latin-1"), []
    for mark, kind in _BINARY.items():
        if data.startswith(mark):
            hint = "unpack or export it first; ptgl reads text, plain or gzipped, and .xlsx"
            raise Error.of("bad-file", f"this file is {kind}", hint=hint).at(name)
    text, warnings = decode(data, name)
    if warnings and (declared := _DECLARED.search(data, 0, _SNIFFED)):
        try:
            return data.decode((declared[1] or b"latin-1").decode()), []
        except (LookupError, ValueError):
            pass
    return text, warnings


def format_of(text: str, name: str) -> str:
    """By the name's ending, and else by the content.

    The result is a name that `--from` takes, `GUESSED_TABLE`, or the name of a foreign format.
    """
    if text.startswith(_ZIP.decode()):
        return "xlsx"
    ending = PurePath(name.lower().removesuffix(".gz")).suffix[1:]
    stated = _ENDINGS.get(ending)
    if stated and stated not in _TABLES:
        return stated
    start = text[:_SNIFFED].replace("\r\n", "\n").replace("\r", "\n")
    if not stated and re.match(signs.METIS_HEADER, start):
        from ptgl.readers.formats.metis import is_metis

        if is_metis(text, expected=ending == "graph"):
            return "metis"
    if re.match(signs.PLAIN_EDGES, start):
        return stated or GUESSED_TABLE
    if ending in _DUMPS and len(text) < _SNIFFED and re.fullmatch(signs.COMMENTS, start):
        return GUESSED_TABLE  # It is what a failed export leaves, and no empty program.
    return signs.first_match(signs.SURE if stated else signs.ALL, start) or stated or GUESSED_TABLE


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
