"""The rows of a table, kept so that a column can be had without an object for each row."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple


class Quoted(str):
    """A cell that stood in quotes, and so is meant even if it is empty."""


class TableRow(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Run:
    """Rows of one length that follow each other, with their cells in one list."""

    width: int
    cells: list[str]
    lines: list[int]

    def __iter__(self) -> Iterator[TableRow]:
        return map(self.row, range(len(self.lines)))

    def row(self, at: int) -> TableRow:
        return TableRow(self.lines[at], self.cells[at * self.width : (at + 1) * self.width])

    def column(self, at: int) -> list[str]:
        return self.cells[at :: self.width] if at < self.width else [""] * len(self.lines)


class Rows:
    """A table. Most are one run, or a header and one run."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self.runs: list[Run] = []
        for run in runs:
            if self.runs and self.runs[-1].width == run.width:
                self.runs[-1].cells += run.cells
                self.runs[-1].lines += run.lines
            else:
                self.runs.append(run)

    def __len__(self) -> int:
        return sum(len(run.lines) for run in self.runs)

    def __iter__(self) -> Iterator[TableRow]:
        return chain.from_iterable(self.runs)

    @property
    def widths(self) -> set[int]:
        return {run.width for run in self.runs}

    @property
    def lines(self) -> list[int]:
        return [line for run in self.runs for line in run.lines]

    def first(self, count: int) -> list[TableRow]:
        return list(islice(self, count))

    def last(self, count: int) -> list[TableRow]:
        backwards = (
            run.row(at) for run in reversed(self.runs) for at in reversed(range(len(run.lines)))
        )
        return list(islice(backwards, count))[::-1]

    def column(self, at: int) -> list[str]:
        """A row that is too short has an empty cell in it."""
        found: list[str] = []
        for run in self.runs:
            found += run.column(at)
        return found

    def drop_first(self, count: int = 1) -> None:
        for _ in range(count):
            run = self.runs[0]
            del run.cells[: run.width], run.lines[0]
            if not run.lines:
                del self.runs[0]

    def drop_last(self) -> None:
        run = self.runs[-1]
        del run.cells[-run.width :], run.lines[-1]
        if not run.lines:
            self.runs.pop()

    def drop_lines(self, lines: Collection[int]) -> None:
        if lines:
            kept = (Run(len(cells), cells, [line]) for line, cells in self if line not in lines)
            self.runs = Rows(kept).runs
