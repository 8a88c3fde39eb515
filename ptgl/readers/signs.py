"""How each format starts, as regular expressions that are tried in order.

They are matched at the start of a text, with `^` and `$` at every line. They stay uncompiled, since
a file with a telling ending needs none of them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from ptgl.readers import foreign

COMMENTS = r"(?:\s|[#%].*+|//.*+|/\*(?s:.*?)\*/)*+"
_ANY_LINE = r"(?:.*+\n)*?[ \t]*+"

_XML_PROLOGUE = r"(?:\s|<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^\[>]*+(?:\[[^\]]*+\]\s*+)?>)*+"
_XML_STARTS = (
    r"\?xml\s|!--|!(?i:doctype)|graphml[\s>]",
    r"[\w:.-]++\s+[\w:.-]++\s*=\s*[\"']",  # A tag with an attribute.
    r"([\w:.-]++)>\s*<(?s:.*)</\1>",  # A tag that is closed again, as in `<a> <b>` none is.
)
_FABRIC_LINES = (
    r"(?:Switch|Ca|Hca|Rt)[ \t]+\d+[ \t]+\"[^\"\n]+\".*\s*^[ \t]*\[\d",  # A node and a port.
    r"(?:switch|ca|rt)guid=0x",
    r"(?:SW|CA|RT) +\d+ +\d+ +0x[0-9a-f]{16} ",  # The report of ports.
)
# No word is reserved, so `use a` may be an edge. These have enough of the statement to tell.
_SURE_STATEMENT = "|".join(
    [
        r"(?:component|use)[ \t]+[\w.]+[ \t]*\(",
        r"let[ \t]+\w+[ \t]*=",
        r"import[ \t]+\".*\.ptg\"",
        r"(?:require|if)[ \t]*\((?![^()\n]*\)[,\t])",
        r"for[ \t]+\w+[ \t]+in\b.*\s*<",
    ]
)
_PROGRAM_STARTS = (
    _SURE_STATEMENT,
    r"(?:import[ \t]+\w+(?:\s|;|#.*+)*+)++\Z",  # Nothing but imports.
    # `import a` and `remove a` need a later statement, query or node to bear them out.
    rf"(?:import|remove)[ \t](?s:.*?)(?:^|;)[ \t]*+(?:{_SURE_STATEMENT}|\w+\(|node[ \t]+[^\W\d])",
)

SURE = [
    ("mtx", r"\s*(?i:%%?MatrixMarket)"),
    ("pajek", COMMENTS + r"(?i:\*(?:vertices[ \t]+\d|network\b))"),
    ("gexf", _XML_PROLOGUE + r"<(?:\w+:)?gexf[\s>]"),
    ("graphml", rf"\s*<(?:{'|'.join(_XML_STARTS)})"),  # Its reader refuses other XML by name.
    ("slurm", _ANY_LINE + r"(?i:(?:switch|block|ring)name[ \t]*=)"),
    ("ibnetdiscover", rf"{_ANY_LINE}(?:{'|'.join(_FABRIC_LINES)})"),
]
"""These overrule the ending of a table, since many tools call whatever they write .csv."""

ALL = [
    *SURE,
    ("json", r"\s*(?:\{|\[\s*[\[{\]])"),
    ("containerlab", r"(?:.*+\n)*?topology:[ \t]*(?:[#{&].*)?$"),
    *foreign.SIGNS.items(),
    ("dot", COMMENTS + r"(?i:(?:strict\s+)?(?:di)?graph\b)[^{\n]*\s*\{"),
    ("gml", COMMENTS + r"(?:\w+[ \t]+(?:\"[^\"]*\"|[\d.]+)\s+){0,9}graph\s*\["),
    ("dimacs", r"(?:\s|[c#%].*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+"),
    ("ptg", rf"{COMMENTS}(?:{'|'.join(_PROGRAM_STARTS)})"),
    ("YAML", foreign.YAML_SIGN),
    # What `ptgl compile` writes: two names, whatever they are, and a weight between tabs.
    ("edges", COMMENTS + r"[^\t\n]*\t[^\t\n]*\t(?:[\d./]+|inf)\r?$"),
    # Two rows with commas, of which the first is no `node` statement, edge or query.
    (
        "csv",
        r"(?:\s|#.*+)*+(?!node [^\W\d]\w*(?:,|$)|\w+\([^)]|.*(?:->|--|<|=))"
        r"(?:.*,\S.*(?:\n|\Z)){2}",
    ),
    # No text at all, a declaration or a query first, or an arrow or a block anywhere.
    ("ptg", r"(?:\s|#.*+)*+(?:\Z|(?:param|index|node|link|repeat|pattern)[^\S\t\n]|\w+\()"),
    ("ptg", r"(?:.*+\n)*?[^#%\n]*(?:->|\s--\s|\brepeat\b.*<)"),
]

PLAIN_EDGES = r"(?:[#%].*+\n)*+(?:[\w.-]++[ \t][\w.-]++[ \t][0-9.]++\n){100}"
"""No other format starts with so many edges, so this saves compiling the others."""

METIS_HEADER = COMMENTS + r"[0-9]+(?:[^\S\n]+[0-9]+){1,3}[^\S\n]*(?:\n|\Z)"
"""It could be an edge too."""


def first_match(signs: Iterable[tuple[str, str]], start: str) -> str | None:
    return next((format for format, sign in signs if re.match(sign, start, re.MULTILINE)), None)
