"""A comparison for a person or a script."""

from __future__ import annotations

import json
from argparse import Namespace
from contextlib import suppress

from ptgl.api import arguments
from ptgl.api.comparing.comparison import compare_graphs, require_output
from ptgl.api.comparing.designs import Examiner
from ptgl.api.comparing.report import table_lines
from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes, recipe_of
from ptgl.checker.program import unknown_overrides
from ptgl.diagnostics import Error
from ptgl.tools.console import streams
from ptgl.tools.console.input_flags import reading
from ptgl.tools.console.terminal import report, watching


def run_comparison(options: Namespace) -> int:
    """It exits with 1 if a design does not load. A query that fails only fills its cell."""
    require_output(options.output, options.file)
    questions = arguments.questions(options.query or ())
    graphs = _load_all(options)
    with watching() as monitor:
        examiner = Examiner(questions, options.timeout, options.limit, monitor.listener)
        designs = compare_graphs(graphs, examiner, options.output)
    lines = (
        [json.dumps(each.to_json()) for each in designs] if options.json else table_lines(designs)
    )
    print(*lines, sep="\n")
    return int(any(isinstance(graph, Error) for _, graph in graphs))


def _load_all(options: Namespace) -> list[tuple[str, Graph | Error]]:
    """A parameter is set in the designs that have it, and at least one must."""
    overrides = arguments.as_overrides(dict(options.define), "-D")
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
    all_loaded = all(isinstance(graph, Graph) for _, graph in graphs)
    if all_loaded and (errors := unknown_overrides(overrides, known)):
        raise Error(*errors)
    return graphs


def _parameters(data: bytes, name: str, options: Namespace) -> list[str]:
    with suppress(Error):  # A flat graph has none, and loading will say what else is wrong.
        return recipe_of(data, name, {}, reading(options)).parameters
    return []
