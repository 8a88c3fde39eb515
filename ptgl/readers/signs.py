"""How each format starts, as regular expressions. `catalogue` says which format has which.

They are matched at the start of a text, with `^` and `$` at every line. They stay uncompiled, since
a file with a telling ending needs none of them.
"""

from __future__ import annotations

COMMENTS = r"(?>\s|[#%].*+|//.*+|/\*(?s:.*?)\*/)*+"
ANY_LINE = r"(?:.*+\n)*?[ \t]*+"
"""What follows this may stand at the start of any line."""


def _either(*patterns: str) -> str:
    return f"(?:{'|'.join(patterns)})"


# Binary formats, with a character for each byte.

ZIP = r"PK\x03\x04"
ONNX = r"\x08[\x01-\x3f][\x12\x1a\x22\x28\x32\x3a\x42\x72]"
"""The field `ir_version`, and the start of one of the fields that can come next."""

# General formats.

MATRIX_MARKET = r"\s*(?i:%%?MatrixMarket)"
PAJEK = COMMENTS + r"(?i:\*(?:vertices[ \t]+\d|network\b))"
PAJEK_BELOW_TEXT = ANY_LINE + r"(?i:\*vertices[ \t]+\d[\d \t]*$)"
JSON = r"\s*(?:\{|\[\s*[\[{\]])"
DOT = COMMENTS + r"(?i:(?:strict\s+)?(?:di)?graph\b)[^{\n]*\s*\{"
GML = COMMENTS + r"(?:\w+[ \t]+(?:\"[^\"]*\"|[\d.]+)\s+){0,9}graph\s*\["
DIMACS = r"(?>\s|[c#%].*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+"

METIS_HEADER = COMMENTS + r"[0-9]+(?:[^\S\n]+[0-9]+){1,3}[^\S\n]*(?:\n|\Z)"
"""It could be an edge too, so the rest of the file has to add up."""

_XML_PROLOGUE = r"(?>\s|<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^\[>]*+(?:\[[^\]]*+\]\s*+)?>)*+"
GEXF = _XML_PROLOGUE + r"<(?:\w+:)?gexf[\s>]"
XML = r"\s*<" + _either(
    r"\?xml\s|!--|!(?i:doctype)|graphml[\s>]",
    r"[\w:.-]++\s+[\w:.-]++\s*=\s*[\"']",  # A tag with an attribute.
    r"([\w:.-]++)>\s*<(?s:.*)</\1>",  # A tag that is closed again, as in `<a> <b>` none is.
)
"""Any XML at all. The reader of GraphML refuses the other kinds by name."""

# Networks.

CONTAINERLAB = r"(?:.*+\n)*?topology:[ \t]*(?:[#{&].*)?$"
SLURM_YAML = (
    r"(?>\s|#.*+|---|%YAML.*+)*+-\s++\{?\s*+\"?(?:topology|cluster_default|tree|block|flat)\"?:"
)
SLURM_CONF = ANY_LINE + r"(?i:(?:switch|block|ring)name[ \t]*=)"
PROMPT = r"\[?[\w.-]++@[\w.-]++[: ][^#$%\n]{0,200}+[#$%](?: |$)"
"""A shell's prompt, such as `[root@mgt ~]#`, which is often copied along with a dump."""
DISCOVERY_STEP = r"DR path [^>\n]*-> (?:new|known|processing) "
"""With `-s`, ibnetdiscover prints such a line for each node as it finds it."""
LISTED_NODE = r"(?:Switch|Ca|Router|Rt)[ \t]*: 0x[0-9a-f]{16} ports \d"
"""A line of `ibnetdiscover -l`, which the reader refuses by name."""
IBNETDISCOVER = ANY_LINE + _either(
    r"(?:Switch|Ca|Hca|Rt)[ \t]+\d+[ \t]+\"[^\"\n]+\".*\s*^[ \t]*\[\d",  # A node and a port.
    r"(?:switch|ca|rt)guid=0x",
    r"(?:SW|CA|RT) +\d+ +\d+ +0x[0-9a-f]{16} ",  # The report of ports.
    DISCOVERY_STEP,
    LISTED_NODE,
)

IBLINKINFO = ANY_LINE + r"[^\n\[]*+(?:\[[^\n\[]*+){0,8}?\[ *\d* *\] ==\(.*\)==>"
"""Any line with a port. The description before it may have brackets too."""

_GAP = r"[^\S\n]"
_NS3_LINK = rf"(?:\d++{_GAP}++){{2}}[\d.]++\w*(?:ps|/s){_GAP}++[\d.e-]++[mnup]?s\s"
_SWITCHES_AND_A_LINK = rf"{_GAP}*+\n" + _either(
    rf"(?>(?>\d|{_GAP})*+\n|#.*+\n)*+{_GAP}*+{_NS3_LINK}",
    rf"\s*+(?:\d++{_GAP}++){{5000}}",  # So many switches can fill all that is searched.
)
NS3 = rf"{COMMENTS}\d++(?:{_GAP}++\d++){{2}}{_SWITCHES_AND_A_LINK}"
SIMAI = rf"{COMMENTS}\d++(?:{_GAP}++\d++){{4}}{_GAP}++[^\W\d].*+{_SWITCHES_AND_A_LINK}"
BOOKSIM = ANY_LINE + _either(
    rf"router{_GAP}++\d++{_GAP}++(?:router|node){_GAP}++\d",
    rf"node{_GAP}++\d++{_GAP}++router{_GAP}++\d",
)

# Tables.

TABBED_EDGES = COMMENTS + r"[^\t\n]*\t[^\t\n]*\t(?:[\d./]+|inf)\r?$"
"""What `ptgl compile` writes: two names, whatever they are, and a weight between tabs."""

CSV = (
    r"(?>\s|#.*+)*+(?!node [^\W\d]\w*(?:,|$)|\w+\([^)]|.*(?:->|--|<|=))"
    r"(?:.*,\S.*(?:\n|\Z)){2}"
)
"""Two rows with commas, of which the first is no `node` statement, edge or query."""

PLAIN_EDGES = r"(?>[#%].*+\n)*+(?:[\w.-]++[ \t][\w.-]++[ \t][0-9.]++\n){100}"
"""No other format starts with so many edges, so this saves compiling the other signs."""

# Programs. No word is reserved, so `use a` may be an edge. These take enough to tell.

_SURE_STATEMENT = _either(
    r"(?:component|use)[ \t]+[\w.]+[ \t]*\(",
    r"let[ \t]+\w+[ \t]*=",
    r"import[ \t]+\".*\.ptg\"",
    r"(?:require|if)[ \t]*\((?![^()\n]*\)[,\t])",
    r"for[ \t]+\w+[ \t]+in\b.*\s*<",
)
PROGRAM = COMMENTS + _either(
    _SURE_STATEMENT,
    r"(?>import[ \t]+\w+(?>\s|;|#.*+)*+)++\Z",  # Nothing but imports.
    # `import a` and `remove a` need a later statement, query or node to bear them out.
    rf"(?:import|remove)[ \t](?s:.*?)(?:^|;)[ \t]*+(?:{_SURE_STATEMENT}|\w+\(|node[ \t]+[^\W\d])",
)
LIKELY_PROGRAM = _either(
    # No text at all, or a declaration or a query first.
    r"(?>\s|#.*+)*+(?:\Z|(?:param|index|node|link|repeat|pattern)[^\S\t\n]|\w+\()",
    r"(?:.*+\n)*?[^#%\n]*(?:->|\s--\s|\brepeat\b.*<)",  # An arrow or a block anywhere.
)
