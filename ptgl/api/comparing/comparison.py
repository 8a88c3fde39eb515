"""A whole comparison, for Python and for the command."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

from ptgl.api import arguments
from ptgl.api.comparing.designs import Design, Examiner, has_prices
from ptgl.api.graph import Graph
from ptgl.api.loading import load
from ptgl.diagnostics import Error, WrongType
from ptgl.files import PathLike, replacing


def compare(
    designs: Iterable[PathLike] | Mapping[str, Graph | PathLike],
    queries: str | Iterable[str] = (),
    *,
    timeout: float | None = None,
    limit: int | None = None,
    output: PathLike | None = None,
) -> list[Design]:
    """Ask the same questions of several designs, as `ptgl compare` does.

    Args:
        designs: Some files, or a dict of files or loaded graphs by the names to give them.
        queries: What to ask. By default that is the hosts, switches, cables, diameter, bisection,
            all-to-all rate and, if there are prices, the cost.
        timeout: The seconds for each query.
        limit: As for a single query.
        output: An .html file for a page to hand on, or a .csv file for the table.

    Returns:
        A `Design` for each, with its `values` and `errors` by query. `pandas.DataFrame` takes the
        list as it is.

    Raises:
        Error: A file does not load, a query does not parse, or the output cannot be written.

    Example:
        >>> import ptgl
        >>> trees = {k: ptgl.loads(f"import networks; use fat_tree({k})") for k in ("4", "8")}
        >>> [dict(design) for design in ptgl.compare(trees, "bisection(host)")]
        [{'file': '4', 'bisection(host)': 8}, {'file': '8', 'bisection(host)': 64}]
    """
    if isinstance(designs, str | os.PathLike) or not isinstance(designs, Iterable):
        raise WrongType.given("designs", "a list of files, or a dict of graphs", designs)
    if isinstance(designs, Mapping):
        named = [(str(name), design) for name, design in designs.items()]
    else:
        named = [
            (str(number if isinstance(design, Graph) else design), design)
            for number, design in enumerate(designs, 1)
        ]
    path = None if output is None else arguments.path_text(output)
    require_output(path, (each for _, each in named if isinstance(each, str | os.PathLike)))
    questions = arguments.questions(queries)
    examiner = Examiner(questions, arguments.seconds(timeout), arguments.size_limit(limit))
    graphs = [(name, each if isinstance(each, Graph) else load(each)) for name, each in named]
    return compare_graphs(graphs, examiner, path)


def require_output(output: str | None, files: Iterable[PathLike]) -> None:
    """Refuse an output that is neither a page nor a table, or is one of the designs' files."""
    if output is None:
        return
    if PurePath(output).suffix.lower() not in (".html", ".htm", ".csv"):
        message = f"cannot tell what to write from `{output}`"
        raise Error.of("usage", message, hint="end the name in .html or .csv")
    if os.path.realpath(output) in map(os.path.realpath, files):
        raise Error.of("usage", f"`{output}` is a design, and would be overwritten")


def compare_graphs(
    graphs: Sequence[tuple[str, Graph | Error]], examiner: Examiner, output: str | None
) -> list[Design]:
    """The answers for some named designs, which are also written to `output` if there is one."""
    with_cost = any(isinstance(graph, Graph) and has_prices(graph) for _, graph in graphs)
    if output is None:
        return [examiner.examine(name, graph, with_cost)[0] for name, graph in graphs]
    from ptgl.api.comparing import report

    if not graphs:
        raise Error.of("usage", "there is no design to write about")
    is_page = not output.lower().endswith(".csv")
    designs, sections = [], []
    with replacing(output) as stream:  # It is opened first, so that a bad path wastes no work.
        for name, graph in graphs:
            design, results = examiner.examine(name, graph, with_cost)
            designs.append(design)
            if is_page:
                sections.append(report.section(design, graph, results, examiner))
        lines = [report.page(designs, sections)] if is_page else report.csv_lines(designs)
        stream.writelines(line.encode(errors="backslashreplace") for line in lines)
    return designs
