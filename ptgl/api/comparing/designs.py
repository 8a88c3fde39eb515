"""The questions that a comparison asks of one design, and its answers."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from ptgl.api.graph import Graph, program_of
from ptgl.api.records import AnswerRecord
from ptgl.checker.program import Program
from ptgl.diagnostics import Error
from ptgl.exact import Weight, show
from ptgl.model.names import spell
from ptgl.progress import Listener, Monitor
from ptgl.queries.definitions.inventory import attribute_keys
from ptgl.queries.questions import answer
from ptgl.queries.results import Result
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_query
from ptgl.syntax.printer import query_text

COST = 'total("price")'
_CABLES = "cables"
"""The title of the one row that shows only a part of its answer, the edges of `size()`."""
_HOST_NAMES = ("host", "gpu", "server")
"""What the endpoints of a design without `kind` are taken to be called, the likeliest first."""
_BACKPLANE_NAMES = ("backplane", "nvswitch")
"""What the switch that joins a server's own GPUs is called. It is no switch of the network."""


class Design(AnswerRecord):
    """The answers for the design `file`. `errors` has the reason for each query that failed."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file
        self.errors: dict[str, str] = {}
        self.titles: dict[str, str] = {}
        """The query of each row of the table, by the row's title."""

    def labels(self) -> dict[str, Any]:
        return {"file": self.file}

    def answer_columns(self) -> dict[str, str]:
        return {title: query for title, query in self.titles.items() if query in self.values}

    def cell(self, title: str, exact: bool = False) -> str | Weight:
        """The entry in one row of the table, for a person or else exactly."""
        query = self.titles[title]
        if query in self.errors:
            return self.errors[query]
        if title == _CABLES:
            cables: int = self.values[query]["edges"]
            return cables if exact else show(cables)
        return self.exact_cell(query) if exact else self.readable_cell(query)

    def flat_columns(self) -> dict[str, Any]:
        columns = super().flat_columns()
        columns.pop(f"{_CABLES} nodes", None)
        return {_CABLES if name == f"{_CABLES} edges" else name: v for name, v in columns.items()}

    def to_json(self) -> dict[str, Any]:
        """The design as `--json` prints it. A query that failed has its reason as its value."""
        answers = self.answers_json()
        reasons = {query: f"error: {reason}" for query, reason in self.errors.items()}
        values = answers["values"] | reasons
        answers["values"] = {query: values[query] for query in self.titles.values()}
        return {"file": self.file, **answers} | ({"errors": self.errors} if self.errors else {})

    def __repr__(self) -> str:
        return f"Design(file={self.file!r}, values={self.values!r}, errors={self.errors!r})"


class Examiner(NamedTuple):
    """Asks the given questions, or else the usual ones, each with a time of its own."""

    questions: Sequence[ast.Question]
    timeout: float | None = None
    limit: int | None = None
    listener: Listener | None = None

    def examine(
        self, file: str, graph: Graph | Error, with_cost: bool
    ) -> tuple[Design, dict[str, Result]]:
        """The design, and its whole results. One that did not load has that error in each cell.

        `with_cost` says whether the usual questions include the cost.
        """
        questions = {query_text(question): question for question in self.questions}
        if not questions:
            questions = usual_questions(None if isinstance(graph, Error) else program_of(graph))
            if not with_cost:
                del questions["cost"]
        design, results = Design(file), {}
        for title, question in questions.items():
            design.titles[title] = query = query_text(question)
            outcome = graph if isinstance(graph, Error) else self.ask(graph, question)
            if isinstance(outcome, Result):
                design.add(query, outcome)
                results[query] = outcome
            elif query == COST and isinstance(graph, Graph) and not has_prices(graph):
                design.errors[query] = "no prices"
            else:
                errors = (each for each in outcome.diagnostics if each.severity == "error")
                design.errors[query] = next(errors).message
        return design, results

    def ask(self, graph: Graph, question: ast.Question) -> Result | Error:
        monitor = Monitor(self.timeout, self.listener)
        try:
            return answer(program_of(graph), question, monitor, self.limit)
        except Error as error:
            return error


def has_prices(graph: Graph) -> bool:
    return "price" in attribute_keys(program_of(graph).model)


def usual_questions(program: Program | None) -> dict[str, ast.Question]:
    """By their titles. In a network without hosts, every node is an endpoint.

    The switches are all other nodes, but for those inside a server.
    """
    hosts = _hosts(program) if program else None
    backplanes = _named(program, _BACKPLANE_NAMES) if program and hosts else None
    ends = hosts or "nodes()"
    counts = (f"count({selection})" for selection in ("nodes()", hosts, backplanes) if selection)
    texts = {
        "hosts": f"count({hosts})" if hosts else "0",
        "switches": " - ".join(counts),
        _CABLES: "size()",
        "diameter": f"diameter({ends})",
        "bisection": f"bisection({ends})",
        "all-to-all rate": f"alltoall({ends})",
        "cost": COST,
    }
    return {title: parse_query(text) for title, text in texts.items()}


def _hosts(program: Program) -> str | None:
    marked = 'nodes(kind="host")'
    if _selects_any(program, marked):
        return marked
    return next(filter(None, (_named(program, [name]) for name in _HOST_NAMES)), None)


def _named(program: Program, wanted: Collection[str]) -> str | None:
    """A selection of the nodes with one of some names, under any prefix that `as` gives."""
    names = program.model.written.node_columns.names
    found = [spell(name) for name in names if name.rpartition(".")[2] in wanted]
    selection = found[0] if len(found) == 1 else f"[{', '.join(found)}]"
    return selection if found and _selects_any(program, selection) else None


def _selects_any(program: Program, selection: str) -> bool:
    try:
        answer(program, parse_query(f"count({selection})"), Monitor())
    except Error:
        return False
    return True
