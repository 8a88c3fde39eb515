"""What a flat file lists, before it is decided which attribute is the weight.

Every reader fills in a `Listing`, which keeps the edges as columns of text. The table

    from,to,weight,medium
    a,b,5,
    b,c,2,radio

becomes `tails = ["a", "b"]`, `heads = ["b", "c"]`, `lines = [2, 3]` and
`columns = {"weight": ["5", "2"], "medium": {1: "radio"}}`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import compress, count, islice, repeat

from ptgl import limits, progress
from ptgl.diagnostics import Diagnostic, Error, Severity, Source, Span, did_you_mean
from ptgl.exact import Weight
from ptgl.files import read_bytes
from ptgl.model.template import PORT_KEYS
from ptgl.readers.options import ReadOptions
from ptgl.units import Unit

Values = Mapping[str, str]
Column = list[str] | dict[int, str]
"""One attribute's values by the number of the edge.

It is a list while the edges from the first on all have a value. After a gap it is a dict, so that
a file with many rare attributes takes no room for the edges that lack them.
"""

NO_VALUES: Values = {}

READING = "reading"
"""The task that the progress bar shows."""

_NAMES_IN_A_HINT = 20


class MarkedText(str):
    """A value that the file marks as text, so that it stays text even if it looks like a number."""


class Listing:
    """A reader gets the first attributes, and fills in the others."""

    def __init__(
        self,
        source: Source,
        format: str,
        options: ReadOptions,
        read_file: Callable[[str], bytes] = read_bytes,
        settings: Mapping[str, Weight] | None = None,
    ) -> None:
        self.source = source
        self.format = format
        """Its name in `--from`, or `GUESSED_TABLE`."""
        self.description = format
        """What the note on what was read calls the file, such as `a table with commas`."""
        self.options = options
        self.read_file = read_file
        """It gets another file that the options name."""
        self.settings = settings or {}
        """The values of `-D`."""
        self.settable: list[str] = []
        """The names that `-D` can set in this file."""
        self.nodes: dict[str, Values] = {}
        """The nodes that the file declares. The ends of edges need not be among them."""
        self.tails: list[str] = []
        self.heads: list[str] = []
        self.lines: list[int | None] = []
        self.columns: dict[str, Column] = {}
        self.directed: bool | None = None
        """What the file says, if it does."""
        self.usually_directed = True
        """What holds if neither the file nor the user says."""
        self.lists_both_ways = False
        """Whether an undirected edge would stand twice, as in adjacency lists."""
        self.lists_cables = False
        """Whether the edges are the rows of a cabling table, and so cables between ports."""
        self.unnamed_weight: str | None = None
        """What to call the place of the weights, if the format has one without a name."""
        self.omits_ones = False
        """Whether the format says that an edge without a `weight` weighs 1."""
        self.units: dict[str, Unit] = {}
        """The unit of an attribute's bare numbers, where the format or the file tells it."""
        self.weight_fault: Diagnostic | None = None
        """Why the edges have no usable weights, if the reader already knows that."""
        self.decimal_commas = False
        """Whether `2,5` is likely to be a decimal, as it is where semicolons separate cells."""
        self.hosts_forward = True
        """Whether a node with `kind="host"` passes traffic on between its cables."""
        self.named_by = "id"
        """What the file calls the names of its nodes."""
        self.remarks: list[Diagnostic] = []

    @property
    def edge_count(self) -> int:
        return len(self.tails)

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        """The lines of the text with their numbers, for a loop that `--timeout` can stop."""
        return enumerate(progress.paced(self.source.text.split("\n"), READING), 1)

    def declare(self, name: str, values: Values, line: int | None) -> None:
        progress.step(READING)
        if name in self.nodes:
            raise self.fault(f"two nodes have the id `{name}`", line)
        self.nodes[name] = values

    def add(self, tail: str, head: str, values: Values, line: int | None) -> int:
        """Add one edge, and return its number."""
        progress.step()
        edge = len(self.tails)
        self.require_room(edge + 1, "edges")
        self.tails.append(tail)
        self.heads.append(head)
        self.lines.append(line)
        self.describe(edge, values)
        return edge

    def describe(self, edge: int, values: Values) -> None:
        for key, text in values.items():
            self._write(key, edge, [text])

    def extend(
        self,
        tails: Sequence[str],
        heads: Sequence[str],
        columns: Mapping[str, Sequence[str]],
        lines: Iterable[int | None],
    ) -> None:
        """Add many edges at once. An empty text is no value."""
        first = len(self.tails)
        self.require_room(first + len(tails), "edges")
        self.tails += tails
        self.heads += heads
        self.lines += lines
        for key, texts in columns.items():
            if all(texts):
                self._write(key, first, texts)
            else:
                for edge, text in compress(zip(count(first), texts), texts):
                    self._write(key, edge, [text])

    def _write(self, key: str, first: int, texts: Sequence[str]) -> None:
        """Set the values of the edges from `first` on."""
        column = self.columns.setdefault(key, [])
        if isinstance(column, list) and first <= len(column):
            column[first : first + len(texts)] = texts
            return
        if isinstance(column, list):
            column = self.columns[key] = dict(enumerate(column))
        column.update(enumerate(texts, first))

    def values(self, key: str) -> Mapping[int, str]:
        """An attribute's texts by the numbers of the edges that have it."""
        column = self.columns.get(key, {})
        return dict(enumerate(column)) if isinstance(column, list) else column

    def column(self, key: str) -> list[str]:
        """An attribute's text for each edge, empty where it has none."""
        column = self.columns.get(key, [])
        if isinstance(column, list):
            return column + [""] * (self.edge_count - len(column))
        return list(map(column.get, range(self.edge_count), repeat("")))

    def select(self, edges: Sequence[int]) -> None:
        """Keep just these edges, in this order. One that is named twice is copied."""
        self.tails = [self.tails[edge] for edge in edges]
        self.heads = [self.heads[edge] for edge in edges]
        self.lines = [self.lines[edge] for edge in edges]
        places: dict[int, list[int]] = {}
        for place, edge in enumerate(edges if self.columns else ()):
            places.setdefault(edge, []).append(place)
        self.columns = {
            key: {
                at: text for edge, text in self.values(key).items() for at in places.get(edge, ())
            }
            for key in self.columns
        }

    def reverse_from(self, first: int) -> None:
        """Turn the edges from this one on round, with their ports."""
        self.tails[first:], self.heads[first:] = self.heads[first:], self.tails[first:]
        if any(key in self.columns for key in PORT_KEYS):
            tail_ports, head_ports = map(self.column, PORT_KEYS)
            tail_ports[first:], head_ports[first:] = head_ports[first:], tail_ports[first:]
            for key, ports in zip(PORT_KEYS, (tail_ports, head_ports), strict=True):
                self.columns[key] = {edge: port for edge, port in enumerate(ports) if port}

    def rename_ends(self, names: Mapping[str, str]) -> None:
        self.tails = [names.get(name, name) for name in self.tails]
        self.heads = [names.get(name, name) for name in self.heads]

    def require_room(self, count: int, what: str) -> None:
        if count > limits.TEMPLATE_EDGES:
            hint = "describe a graph of this size as a .ptg template"
            raise limits.exceeded(f"{what} in a flat graph", limits.TEMPLATE_EDGES, hint).at(
                self.source.name
            )

    def undeclared_ends(self) -> dict[str, int | None]:
        """The ends that are not among the nodes, each with the line of its first edge."""
        found: dict[str, int | None] = {}
        for tail, head, line in zip(self.tails, self.heads, self.lines, strict=True):
            for end in (tail, head):
                if end not in self.nodes:
                    found.setdefault(end, line)
        return found

    def require_declared_ends(self) -> None:
        if undeclared := self.undeclared_ends():
            end, line = next(iter(undeclared.items()))
            raise self.fault(f"an edge ends at `{end}`, but no node has that id", line)

    def finding(
        self,
        code: str,
        message: str,
        line: int | None,
        hint: str | None = None,
        severity: Severity = "error",
    ) -> Diagnostic:
        span: Span | None = self.source.line_span(line) if line else None
        return Diagnostic(code, message, span, hint, severity, path=self.source.name)

    def fault(self, message: str, line: int | None, hint: str | None = None) -> Error:
        return Error(self.finding("bad-file", message, line, hint))

    def unknown_name(self, message: str, name: str, known: Collection[str], intro: str) -> Error:
        """For an option that names what the file lacks. `intro` leads the list of what it has."""
        listed = ", ".join(islice(known, _NAMES_IN_A_HINT)) or "none"
        hint = did_you_mean(name, known) or f"{intro}: {listed}"
        return Error(self.finding("unknown-name", message, None, hint))

    def warn(self, message: str, line: int | None, hint: str | None = None) -> None:
        self.remarks.append(self.finding("read", message, line, hint, "warning"))

    def warn_once(
        self, message: str, lines: Sequence[int | None], noun: str, hint: str | None = None
    ) -> None:
        """One warning for all places with the same flaw, at the first. With none there is none."""
        if lines:
            tally = f" ({len(lines)} such {noun}s)" if len(lines) > 1 else ""
            self.warn(message + tally, lines[0], hint)


def port_values(tail_port: str | None, head_port: str | None) -> dict[str, str]:
    """The attributes for those of an edge's ports that are known."""
    return {key: port for key, port in zip(PORT_KEYS, (tail_port, head_port), strict=True) if port}


def find_key(wanted: str, keys: Iterable[str]) -> str | None:
    """The key that is spelt like this, or else the first that differs in letter case only."""
    alike = [key for key in keys if key.casefold() == wanted.casefold()]
    return wanted if wanted in alike else next(iter(alike), None)
