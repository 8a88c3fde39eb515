"""What the page can ask of its worker. Requests and replies are JSON.

The page loads a document, and then asks for one answer or picture at a time, so that it can drop
the rest as soon as the user types again:

    {"method": "load", "document": {"name": "a.ptg", "text": "node a; size()"}}
    {"method": "answer", "number": 0}
    {"method": "picture", "number": 0, "view": "template"}

Whatever goes wrong, the reply is an object with `problems`.
"""

from __future__ import annotations

import base64
import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ptgl.api.formatting import format_source
from ptgl.api.graph import Graph, program_of, weighted_model
from ptgl.api.outputs.formula_plot import plot_first
from ptgl.api.outputs.pictures import View, draw_dot
from ptgl.diagnostics import Diagnostic, Error, Source
from ptgl.memory import collector_paused
from ptgl.progress import Listener, Monitor
from ptgl.queries.questions import answer
from ptgl.queries.results import Result
from ptgl.queries.results.requirements import RequirementResult
from ptgl.readers.detection import format_of, is_program, text_of
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_queries, parse_query
from ptgl.syntax.printer import query_text
from ptgl.tools.editing.completion import complete_at
from ptgl.tools.editing.imports import scopes_of
from ptgl.tools.playground.auditing import is_audit, run_audit
from ptgl.tools.playground.cards import answer_card, audit_card, costs_card, has_marks
from ptgl.tools.playground.document import OpenFile
from ptgl.tools.playground.markup import highlights, problems
from ptgl.tools.playground.sliders import slider

if TYPE_CHECKING:
    from ptgl.api.auditing import Audit

Reply = dict[str, Any]

_COLOURED_CHARACTERS = 200_000
_COSTS_SECONDS = 20
"""The time for an audit's costs. The program's own questions wait behind them."""
_NEED_AN_EXTRA = {
    "xlsx": ("a workbook", "save the sheet as CSV, and open that"),
    "onnx": ("a neural model", "run ptgl on your machine for that"),
}
"""For each such format, what its files are and what to do instead."""


class Card(NamedTuple):
    """One question on the page."""

    text: str
    asks: ast.Question | Error | Literal["findings", "costs"]
    """A query, the reason why a typed one does not parse, or a part of an audit."""
    typed: str | None = None
    """The entry of `OpenFile.queries` that it came from."""


class Playground:
    def __init__(self, listener: Listener | None = None) -> None:
        self._listener = listener
        self._document = OpenFile("", "")
        self._graph: Graph | None = None
        self._questions: list[Card] = []
        self._results: dict[int, Result] = {}
        self._audits: dict[str | None, Audit] = {}
        """By the command that asked for each."""
        self._known: dict[str, Result] = {}

    def handle(self, request: str) -> str:
        arguments = json.loads(request)
        methods: dict[str, Callable[..., Reply]] = {
            "answer": self.answer,
            "check": self.check,
            "complete": self.complete,
            "decode": self.decode,
            "format": self.format,
            "load": self.load,
            "picture": self.picture,
        }
        try:
            reply = methods[arguments.pop("method")](**arguments)
        except Error as error:
            reply = self._report(error.diagnostics)
        except MemoryError:
            hint = "set smaller parameters, or run ptgl on your machine"
            reply = self._report([Diagnostic("limit", "out of memory", hint=hint)])
        except Exception as error:
            message = f"ptgl failed: {type(error).__name__}: {error}"
            hint = "this is a fault in ptgl; please report it"
            reply = self._report([Diagnostic("internal", message, hint=hint)])
        return json.dumps(reply)

    def decode(self, name: str, data: str) -> Reply:
        """The text of a file whose bytes are in Base64, however it is encoded or compressed."""
        text, warnings = text_of(base64.b64decode(data), name)
        if (format := format_of(text, name)) in _NEED_AN_EXTRA:
            what, hint = _NEED_AN_EXTRA[format]
            message = f"{what} needs ptgl's `{format}` extra, which the playground does not have"
            raise Error.of("missing-extra", message, hint=hint)
        return {"text": text, **self._report(warnings)}

    def format(self, name: str, text: str) -> Reply:
        return {"text": format_source(Source(name, text))}

    def complete(self, document: dict[str, Any], before: str) -> Reply:
        """What could be typed after `before`, the text up to the cursor."""
        module = OpenFile(**document).module()
        word, found = complete_at(module.tree, len(before), scopes_of(module))
        options = [{"label": text, "detail": detail or kind} for text, kind, detail in found]
        return {"word": word, "suggestions": options}

    def check(self, document: dict[str, Any]) -> Reply:
        """For the editor: the colours, the problems and, if the document loads, its parameters."""
        reply = self.load(document)
        name, text = self._document.name, self._document.text
        format = format_of(text, name)
        reply["kind"] = (
            "ptg" if format == "ptg" else "model" if is_program(text, format) else "flat"
        )
        coloured = format == "ptg" and len(text) <= _COLOURED_CHARACTERS
        reply["highlights"] = list(highlights(text)) if coloured else []
        if self._graph:
            parameters = program_of(self._graph).model.parameters
            reply["parameters"] = [{"name": key, **slider(p)} for key, p in parameters.items()]
        return reply

    def load(self, document: dict[str, Any]) -> Reply:
        """The problems and, if the document loads, the questions that `answer` takes by number."""
        self._document = OpenFile(**document)
        self._graph, self._questions = None, []
        self._results, self._audits, self._known = {}, {}, {}
        try:
            self._graph = self._document.load()
        except Error as error:
            return self._report(error.diagnostics)
        typed = [question for text in self._document.queries for question in _typed(text)]
        own = program_of(self._graph).queries or ([] if typed else [parse_query("size()")])
        self._questions = typed + [Card(_title(query), query) for query in own]
        questions = [
            {"text": question.text, "typed": question.typed} for question in self._questions
        ]
        return {"questions": questions, **self._report(self._graph.diagnostics)}

    def answer(self, number: int) -> Reply:
        assert self._graph
        _, query, typed = self._questions[number]
        if isinstance(query, Error):
            raise query
        if isinstance(query, str):
            assert typed
            return self._findings(typed) if query == "findings" else self._costs(typed)
        monitor = Monitor(listener=self._listener)
        result = answer(program_of(self._graph), query, monitor, known=self._known)
        self._results[number] = result
        if isinstance(result, RequirementResult) and not result:
            unmet = self._report([result.diagnostic(), *result.warnings])
            return {"value": result.short_value(), **unmet}
        return answer_card(result) | self._report(result.warnings)

    def picture(self, number: int | None, view: View | Literal["plot"]) -> Reply:
        """The DOT of the graph with an answer marked in it, or the SVG of that answer's formula."""
        assert self._graph
        audit = None if number is None else self._audits.get(self._questions[number].typed)
        if audit is not None and view in ("template", "expand"):
            return {"dot": audit.picture("dot").decode()}
        result = None if number is None else self._results.get(number)
        if view == "plot":
            return {"svg": plot_first([result])}
        marked = result if result is not None and has_marks(result) else None
        return {"dot": draw_dot(weighted_model(self._graph), view, marked)}

    def _audit(self, command: str) -> Audit:
        assert self._graph
        if command not in self._audits:
            with Monitor(listener=self._listener).active(), collector_paused():
                self._audits[command] = run_audit(command, self._document, self._graph)
        return self._audits[command]

    def _findings(self, command: str) -> Reply:
        audit = self._audit(command)
        return audit_card(audit) | self._report(audit.diagnostics)

    def _costs(self, command: str) -> Reply:
        try:
            audit = self._audit(command)
        except Error:  # The card of the findings shows it.
            return {"value": "not known", "meaning": ", as the audit has failed"}
        if audit.checks == "nothing":
            return {"value": "not known", "meaning": ", as nothing was checked"}
        costs = audit.traffic_costs(Monitor(_COSTS_SECONDS, listener=self._listener))
        hint = "`ptgl audit` on your machine is quicker, and works out more"
        return costs_card(costs) | self._report([d._replace(hint=hint) for d in costs.diagnostics])

    def _report(self, diagnostics: Sequence[Diagnostic]) -> Reply:
        return {"problems": problems(diagnostics, self._document.name, self._document.text)}


def _title(question: ast.Question) -> str:
    """As the command prints it: a requirement's message shows only when it is not met."""
    if isinstance(question, ast.Require):
        question = question._replace(message=None)
    return query_text(question)


def _typed(text: str) -> list[Card]:
    """The cards for one entry of `OpenFile.queries`."""
    if is_audit(text):
        return [Card(text, "findings", text), Card("what the faults cost", "costs", text)]
    try:
        return [Card(_title(q), q, text) for q in parse_queries(Source("<query>", text))]
    except Error as error:
        return [Card(text, error, text)]
