"""Where one entry of the REPL ends: a command, or statements with all their blocks closed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ptgl.diagnostics import Source
from ptgl.syntax.clauses import HEADERS, read_clauses


def is_command(text: str) -> bool:
    return text.lstrip().startswith(":")


def is_complete(text: str) -> bool:
    """False while a block or a bracket is open, or the last statement has to go on."""
    if is_command(text):
        return True
    clauses = list(read_clauses(Source("", text)))
    ends = [clause.end.kind for clause in clauses]
    if ends.count("LESS") > ends.count("MORE") or clauses[-1].is_unfinished:
        return False
    return not any(clause.unclosed and clause.end.text == "\n" for clause in clauses)


def split_lines(lines: Iterable[str]) -> Iterator[str]:
    """The entries in the lines of a pipe. Each is given as soon as its last line is read."""
    entry = ""
    for line in lines:
        entry += line.rstrip("\r\n")
        if is_complete(entry) and not _awaits_bracket(entry):
            yield entry
            entry = ""
        else:
            entry += "\n"
    if entry:
        yield entry


def split_typed(text: str) -> Iterable[str]:
    """Pasted lines are one entry, so a node may follow its edges, unless one is a command."""
    lines = text.split("\n")
    return split_lines(lines) if any(line.startswith(":") for line in lines) else [text]


def _awaits_bracket(entry: str) -> bool:
    """Whether an entry ends in a block's header. In a file, its `<` may stand on the next line."""
    *earlier, last = read_clauses(Source("", entry))
    while earlier and not last.tokens and earlier[-1].end.text == "\n":
        last = earlier.pop()
    return bool(last.tokens) and last.tokens[0].kind in HEADERS and not last.has_arrow
