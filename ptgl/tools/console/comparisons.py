"""A comparison for a person or a script."""

from __future__ import annotations

import json
from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import PurePath

from ptgl.api.arguments import as_overrides
from ptgl.api.comparing import report as reports
from ptgl.api.comparing.designs import Examiner
from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes, recipe_of
from ptgl.api.sweeping.study import given_questions
from ptgl.checker.program import unknown_overrides
from ptgl.diagnostics import Error
from ptgl.files import replacing
from ptgl.tools.console import streams
from ptgl.tools.console.input_flags import reading
from ptgl.tools.console.terminal import report, watching

_ENDINGS = (".html", ".htm", ".csv")


def run_comparison(options: Namespace) -> int:
    """It exits with 1 if a design does not load. A query that fails only fills its cell."""
    ending = _output_ending(options)
    questions = given_questions(options.query or ())
    graphs = _load_all(options)
    designs, sections = [], []
    with ExitStack() as files:  # It is opened first, so that a bad path wastes no work.
        output = files.enter_context(replacing(options.output)) if ending else None
        for file, graph in graphs:
            with watching() as monitor:
                examiner = Examiner(questions, options.timeout, options.limit, monitor.listener)
                design, results = examiner.examine(file, graph)
                designs.append(design)
                if ending and ending != ".csv":
                    sections.append(reports.section(design, graph, results, examiner))
        examiner.drop_unpriced(designs)
        if output:
            lines = [reports.page(designs, sections)] if sections else reports.csv_lines(designs)
            output.writelines(line.encode(errors="backslashreplace") for line in lines)
    as_json = (json.dumps(design.to_json()) for design in designs)
    print(*(as_json if options.json else reports.table_lines(designs)), sep="\n")
    return int(any(isinstance(graph, Error) for _, graph in graphs))


def _output_ending(options: Namespace) -> str | None:
    if options.output is None:
        return None
    ending = PurePath(options.output).suffix.lower()
    if ending not in _ENDINGS:
        message = f"cannot tell what to write from `{options.output}`"
        raise Error.of("usage", message, hint="end the name in .html or .csv")
    if any(streams.is_same_file(options.output, file) for file in options.file):
        raise Error.of("usage", f"`{options.output}` is a design, and would be overwritten")
    return ending


def _load_all(options: Namespace) -> list[tuple[str, Graph | Error]]:
    """A parameter is set in the designs that have it, and at least one must."""
    overrides = as_overrides(dict(options.define), "-D")
    known: set[str] = set()
    graphs: list[tuple[str, Graph | Error]] = []
    for file in options.file:
        try:
            data, name = streams.read(file)
            with watching(options.timeout):
                parameters = _parameters(data, name, options) if overrides else []
                known.update(parameters)
                own = {key: value for key, value in overrides.items() if key in parameters}
                graph = from_bytes(data, name, own, reading(options))
            report(d for d in graph.diagnostics if d.severity != "error")
            graphs.append((file, graph))
        except Error as error:
            report(error.at(file).diagnostics)
            graphs.append((file, error))
    if all(isinstance(graph, Graph) for _, graph in graphs) and (
        errors := unknown_overrides(overrides, known)
    ):
        raise Error(*errors)
    return graphs


def _parameters(data: bytes, name: str, options: Namespace) -> list[str]:
    with suppress(Error):  # A flat graph has none, and loading will say what else is wrong.
        return recipe_of(data, name, {}, reading(options)).parameters
    return []
