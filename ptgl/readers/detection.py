"""From the bytes of a file to its text and its format."""

from __future__ import annotations

import io
import re
from pathlib import PurePath

from ptgl.diagnostics import Diagnostic, Error
from ptgl.files import decode, read_stream
from ptgl.readers import foreign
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
_COMMENTS = r"(?:\s|[#%].*+|//.*+|/\*(?s:.*?)\*/)*+"
_PLAIN_EDGES = r"(?:[#%].*+\n)*+(?:[\w.-]++[ \t][\w.-]++[ \t][0-9.]++\n){100}"
_ANY_LINE = r"(?:.*+\n)*?[ \t]*+"
_XML_PROLOGUE = r"(?:\s|<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^\[>]*+(?:\[[^\]]*+\]\s*+)?>)*+"
_NEW_STATEMENT = (
    r"(?:(?:component|use)[ \t]+[\w.]+[ \t]*\(|let[ \t]+\w+[ \t]*=|import[ \t]+\".*\.ptg\""
    r"|(?:require|if)[ \t]*\((?![^()\n]*\)[,\t])|for[ \t]+\w+[ \t]+in\b.*\s*<)"
)
# The first of these that matches at the start of a text gives its format. The sure ones also
# overrule the ending of a table, since many tools call whatever they write .csv or .edges.
_SURE_SIGNS = {
    "mtx": r"\s*(?i:%%?MatrixMarket)",
    "pajek": _COMMENTS + r"(?i:\*(?:vertices[ \t]+\d|network\b))",
    "gexf": _XML_PROLOGUE + r"<(?:\w+:)?gexf[\s>]",
    # This reader refuses other XML by its root element.
    "graphml": r"\s*<(?:\?xml\s|!--|!(?i:doctype)|graphml[\s>]|[\w:.-]++\s+[\w:.-]++\s*=\s*[\"']"
    r"|([\w:.-]++)>\s*<(?s:.*)</\1>)",
    "slurm": _ANY_LINE + r"(?i:(?:switch|block|ring)name[ \t]*=)",
    "ibnetdiscover": _ANY_LINE
    + r"(?:(?:Switch|Ca|Hca|Rt)[ \t]+\d+[ \t]+\"[^\"\n]+\".*\s*^[ \t]*\[\d"
    r"|(?:switch|ca|rt)guid=0x|(?:SW|CA|RT) +\d+ +\d+ +0x[0-9a-f]{16} )",
}
_SIGNS = {
    **_SURE_SIGNS,
    "json": r"\s*(?:\{|\[\s*[\[{\]])",
    "containerlab": r"(?:.*+\n)*?topology:[ \t]*(?:[#{&].*)?$",
    **foreign.SIGNS,
    "dot": _COMMENTS + r"(?i:(?:strict\s+)?(?:di)?graph\b)[^{\n]*\s*\{",
    "gml": _COMMENTS + r"(?:\w+[ \t]+(?:\"[^\"]*\"|[\d.]+)\s+){0,9}graph\s*\[",
    "dimacs": r"(?:\s|[c#%].*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
    "program": _COMMENTS + rf"(?:{_NEW_STATEMENT}|(?:import[ \t]+\w+(?:\s|;|#.*+)*+)++\Z"
    rf"|(?:import|remove)[ \t](?s:.*?)(?:^|;)[ \t]*+(?:{_NEW_STATEMENT}|\w+\(|node[ \t]+[^\W\d]))",
    "YAML": foreign.YAML_SIGN,
    "edges": _COMMENTS + r"[^\t\n]*\t[^\t\n]*\t(?:[\d./]+|inf)\r?$",
    # Two rows with commas, of which the first is no `node` statement, edge or query.
    "csv": r"(?:\s|#.*+)*+(?!node [^\W\d]\w*(?:,|$)|\w+\([^)]|.*(?:->|--|<|=))"
    r"(?:.*,\S.*(?:\n|\Z)){2}",
    "ptg": r"(?:\s|#.*+)*+(?:\Z|(?:param|index|node|link|repeat|pattern)[^\S\t\n]|\w+\()"
    r"|(?:.*+\n)*?[^#%\n]*(?:->|\s--\s|\brepeat\b.*<)",
}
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
    if not stated and _is_metis(text, start, ending):
        return "metis"
    if re.match(_PLAIN_EDGES, start):  # This saves compiling all the signs.
        return stated or GUESSED_TABLE
    if ending in _DUMPS and len(text) < _SNIFFED and re.fullmatch(_COMMENTS, start):
        return GUESSED_TABLE  # It is what a failed export leaves, and no empty program.
    for format, sign in (_SURE_SIGNS if stated else _SIGNS).items():
        if re.match(sign, start, re.MULTILINE):
            return "ptg" if format == "program" else format
    return stated or GUESSED_TABLE


def _is_metis(text: str, start: str, ending: str) -> bool:
    """METIS has no sign but its first line of numbers, which could be an edge too."""
    if not re.match(_COMMENTS + r"[0-9]+(?:[^\S\n]+[0-9]+){1,3}[^\S\n]*$", start, re.MULTILINE):
        return False
    from ptgl.readers.formats.metis import is_metis

    return is_metis(text, expected=ending == "graph")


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
