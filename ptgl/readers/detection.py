"""From the bytes of a file to its text and its format."""

from __future__ import annotations

import io
import re
from pathlib import PurePath

from ptgl.diagnostics import Diagnostic, Error
from ptgl.files import decode, read_stream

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
}
_ARCHIVES = {b"PK\x03\x04": "a zip archive or a workbook", b"BZh91AY": "bzip2", b"\xfd7zXZ": "xz"}
_DECLARED = re.compile(
    rb"<\?xml[^>]*encoding=[\"']([\w.-]+)|\bcharset\s*=\s*\"?(latin-?1|iso-?8859-1)\b",
    re.IGNORECASE,
)
_COMMENTS = r"(?:\s|[#%].*+|//.*+|/\*(?s:.*?)\*/)*+"
# The first of these that matches at the start of a text gives its format.
_SIGNS = {
    "mtx": r"\s*(?i:%%MatrixMarket)",
    "json": r"\s*(?:\{|\[\s*[\[{\]])",
    "graphml": r"\s*<(?:\?xml|!|graphml)",
    "dot": _COMMENTS + r"(?i:(?:strict\s+)?(?:di)?graph\b)[^{\n]*\s*\{",
    "gml": _COMMENTS + r"(?:\w+[ \t]+(?:\"[^\"]*\"|[\d.]+)\s+){0,9}graph\s*\[",
    "dimacs": r"(?:\s|[c#%].*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
    "edges": _COMMENTS + r"[^\t\n]*\t[^\t\n]*\t(?:[\d./]+|inf)\r?$",
    # Two rows with commas, of which the first is no `node` statement, edge or query.
    "csv": r"(?:\s|#.*+)*+(?!node [^\W\d]\w*(?:,|$)|\w+\([^)]|.*(?:->|--|<|=))"
    r"(?:.*,\S.*(?:\n|\Z)){2}",
    "ptg": r"(?:\s|#.*+)*+(?:\Z|(?:param|index|node|link|repeat|pattern)[^\S\t\n]|\w+\()"
    r"|(?s:.*?)^[^#%\n]*(?:->|\s--\s|\brepeat\b.*<)",
}
_MODEL_VERSION = re.compile(r'\s*\{\s*"format"\s*:\s*[0-9]+\s*[,}]')
_SNIFFED = 2**16


def text_of(data: bytes, name: str) -> tuple[str, list[Diagnostic]]:
    """The decompressed and decoded text. An encoding that the file declares is honoured."""
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, name)
    for mark, kind in _ARCHIVES.items():
        if data.startswith(mark):
            hint = "unpack or export it first; ptgl reads text, plain or gzipped"
            raise Error.of("bad-file", f"this file is {kind}", hint=hint).at(name)
    text, warnings = decode(data, name)
    if warnings and (declared := _DECLARED.search(data, 0, _SNIFFED)):
        try:
            return data.decode((declared[1] or b"latin-1").decode()), []
        except (LookupError, ValueError):
            pass
    return text, warnings


def format_of(text: str, name: str) -> str:
    """By the name's ending, and else by the content."""
    ending = PurePath(name.lower().removesuffix(".gz")).suffix[1:]
    if ending in _ENDINGS:
        return _ENDINGS[ending]
    start = text[:_SNIFFED].replace("\r\n", "\n").replace("\r", "\n")
    return next(
        (format for format, sign in _SIGNS.items() if re.match(sign, start, re.MULTILINE)), "edges"
    )


def is_program(text: str, format: str) -> bool:
    """Whether a file is a .ptg or a model file, rather than a flat graph."""
    if format == "json":
        keys = ('"indices"', '"blocks"', '"nodes"', '"edges"')
        return bool(_MODEL_VERSION.match(text)) or all(key in text for key in keys)
    return format in ("ptg", "model")


def _gunzip(data: bytes, name: str) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.open(io.BytesIO(data)) as stream:
            return read_stream(stream, name)  # type: ignore[arg-type]
    except (OSError, EOFError, zlib.error) as error:
        raise Error.of("bad-file", f"the gzip data is damaged: {error}").at(name) from error
