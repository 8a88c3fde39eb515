"""Several designs side by side: the same questions, asked of each."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ptgl.api import arguments
from ptgl.api.graph import Graph, program_of
from ptgl.api.loading import load
from ptgl.api.records import AnswerRecord
from ptgl.api.sweeping.study import given_questions
from ptgl.checker.program import Program
from ptgl.diagnostics import Error, WrongType
from ptgl.exact import Weight, show
from ptgl.files import PathLike
from ptgl.memory import collector_paused
from ptgl.model.names import spell
from ptgl.progress import Listener, Monitor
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

    def examine(self, file: str, graph: Graph | Error) -> tuple[Design, dict[str, Result]]:
        """The design, and its whole results. One that did not load has that error in each cell."""
        program = None if isinstance(graph, Error) else program_of(graph)
        asked = {query_text(question): question for question in self.questions}
        design, results = Design(file), {}
        for title, question in (asked or usual_questions(program)).items():
            design.titles[title] = query = query_text(question)
            outcome = graph if isinstance(graph, Error) else self.ask(graph, question)
            if isinstance(outcome, Error):
                first = next(d for d in outcome.diagnostics if d.severity == "error")
                is_unpriced = query == COST and "has the attribute" in first.message
                design.errors[query] = "no prices" if is_unpriced else first.message
            else:
                design.add(query, outcome)
                results[query] = outcome
        return design, results

    def ask(self, graph: Graph, question: ast.Question) -> Result | Error:
        try:
            with collector_paused():
                monitor = Monitor(self.timeout, self.listener)
                return answer(program_of(graph), question, monitor, self.limit)
        except Error as error:
            return error

    def drop_unpriced(self, designs: Sequence[Design]) -> None:
        """The usual questions include the cost only if some design has prices."""
        if not self.questions and not any(COST in design.values for design in designs):
            for design in designs:
                del design.titles["cost"], design.errors[COST]


def compare(
    designs: Iterable[PathLike] | Mapping[str, Graph | PathLike],
    queries: str | Iterable[str] = (),
    *,
    timeout: float | None = None,
    limit: int | None = None,
) -> list[Design]:
    """Ask the same questions of several designs, as `ptgl compare` does.

    Args:
        designs: Some files, or a dict of files or loaded graphs by the names to give them.
        queries: What to ask. By default that is the hosts, switches, cables, diameter, bisection,
            all-to-all rate and, if there are prices, the cost.
        timeout: The seconds for each query.
        limit: As for a single query.

    Returns:
        A `Design` for each, with its `values` and `errors` by query. `pandas.DataFrame` takes the
        list as it is.

    Raises:
        Error: A file does not load, or a query does not parse.

    Example:
        >>> import ptgl
        >>> trees = {k: ptgl.loads(f"import networks; use fat_tree({k})") for k in ("4", "8")}
        >>> [dict(design) for design in ptgl.compare(trees, "bisection(host)")]
        [{'file': '4', 'bisection(host)': 8}, {'file': '8', 'bisection(host)': 64}]
    """
    if isinstance(designs, str | os.PathLike) or not isinstance(designs, Iterable):
        raise WrongType.given("designs", "a list of files, or a dict of graphs", designs)
    named = designs.items() if isinstance(designs, Mapping) else enumerate(designs, 1)
    examiner = Examiner(
        given_questions(queries), arguments.seconds(timeout), arguments.size_limit(limit)
    )
    found = []
    for key, design in named:
        is_listed_file = not isinstance(designs, Mapping) and not isinstance(design, Graph)
        graph = design if isinstance(design, Graph) else load(design)
        found.append(examiner.examine(str(design if is_listed_file else key), graph)[0])
    examiner.drop_unpriced(found)
    return found


def usual_questions(program: Program | None) -> dict[str, ast.Question]:
    """By their titles. In a network without hosts, every node is an endpoint."""
    hosts = _hosts(program) if program else None
    ends = hosts or "nodes()"
    texts = {
        "hosts": f"count({hosts})" if hosts else "0",
        "switches": f"count(nodes()) - count({hosts})" if hosts else "count(nodes())",
        _CABLES: "size()",
        "diameter": f"diameter({ends})",
        "bisection": f"bisection({ends})",
        "all-to-all rate": f"alltoall({ends})",
        "cost": COST,
    }
    return {title: parse_query(text) for title, text in texts.items()}


def _hosts(program: Program) -> str | None:
    marked = 'nodes(kind="host")'
    try:
        answer(program, parse_query(f"count({marked})"), Monitor())
    except Error:
        names = program.model.written.node_columns.names
        for wanted in _HOST_NAMES:
            if found := [spell(name) for name in names if name.rpartition(".")[2] == wanted]:
                return found[0] if len(found) == 1 else f"[{', '.join(found)}]"
        return None
    return marked
