"""The object that a loaded file becomes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, SupportsIndex

from ptgl.api import arguments
from ptgl.api.arguments import as_overrides
from ptgl.api.methods.base import warned
from ptgl.api.methods.outputs import OutputMethods
from ptgl.api.methods.queries import QueryMethods
from ptgl.checker.program import Overrides, Program, unknown_overrides
from ptgl.diagnostics import Diagnostic, Error, WrongType
from ptgl.exact import Weight
from ptgl.model.model import Model
from ptgl.model.template import Template
from ptgl.progress import Monitor
from ptgl.queries.questions import answer
from ptgl.queries.results import Result

if TYPE_CHECKING:
    from ptgl.api.sweeping.rows import Row
    from ptgl.api.sweeping.settings import Values

Rebuild = Callable[[Overrides], "Graph"]
"""Makes a program's graph again, with some more parameters set."""


class Graph(QueryMethods, OutputMethods):
    """A checked program. It never changes, and every answer is about its expanded graph.

    `load`, `loads`, `from_networkx` and `from_sets` make one. Two are equal if their templates,
    parameters, patterns and queries are. A selection is a string as in a query, such as
    `"host[0, 2:]"`, or a node's name, or a list of those.
    """

    def __init__(
        self,
        program: Program,
        diagnostics: Sequence[Diagnostic] = (),
        rebuild: Rebuild | None = None,
    ) -> None:
        if not isinstance(program, Program):
            message = "`ptgl.Graph` is the class of a loaded graph, and does not convert one"
            hint = "use `ptgl.from_networkx(graph)`, `ptgl.load(path)` or `ptgl.loads(text)`"
            raise WrongType.of("usage", message, hint=hint)
        super().__init__(program)
        self._rebuild = rebuild
        self.diagnostics = tuple(diagnostics)
        """Warnings, notes on how a file was read, and errors that stop single queries."""

    @property
    def template(self) -> Template:
        """The template as written. Subscripts and removals are no part of it.

        Returns:
            A `Template` with `nodes`, `edges`, `blocks` and `indices`, which are tuples that refer
            to one another by position, and with `directed`.

        Example:
            >>> [node.name for node in ptgl.loads("node hub; repeat 8 < node a >").template.nodes]
            ['hub', 'a']
        """
        return self._program.model.written

    @property
    def params(self) -> dict[str, Weight]:
        """The values of the parameters.

        Returns:
            A dict by name. A value that has a dimension is in Gb, Gb/s or s.

        Example:
            >>> ptgl.loads("param n = 8; param speed = 50 GB/s").params
            {'n': 8, 'speed': 400}
        """
        return {name: parameter.value for name, parameter in self._program.model.parameters.items()}

    def with_params(self, /, **params: object) -> Graph:
        """The same program with other parameter values; those derived from them follow.

        Args:
            params: For each parameter to set, a number or an expression in a string.

        Returns:
            A new `Graph`.

        Raises:
            Error: There is no such parameter, or the program is not valid at these values.

        Example:
            >>> graph = ptgl.loads("param n = 8; param twice = 2*n")
            >>> graph.with_params(n="10^3").params
            {'n': 1000, 'twice': 2000}
        """
        overrides = as_overrides(params)
        if self._rebuild:
            return self._rebuild(overrides)
        if overrides:
            raise Error(*unknown_overrides(overrides, set()))
        return self

    def run(self) -> list[Result]:
        """The answers to the program's own queries, and to its requirements on answers.

        Returns:
            A `Result` for each, in their order. A requirement that is not met is a false result.

        Raises:
            Error: One of them cannot be answered.

        Example:
            >>> ptgl.loads("repeat 8 < node a >; count(a); require (count(a) < 5)").run()
            [<count(a) = 8>, <require (count(a) < 5) = false>]
        """
        results = []
        for query in self._program.queries:
            results.append(warned(answer(self._program, query, Monitor()), stacklevel=2))
        return results

    def sweep(
        self,
        over: Mapping[str, Values],
        queries: str | Iterable[str] = (),
        *,
        minimize: str | None = None,
        maximize: str | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        timeout: float | None = None,
        limit: int | None = None,
    ) -> list[Row]:
        """Answer queries at every combination of some parameters' values, as `ptgl sweep` does.

        Args:
            over: For each parameter, a range as text, such as `"1:9"`, or its values.
            queries: What to ask at each setting; by default the program's own queries.
            minimize: An expression. Only the best setting that meets the requirements is returned.
            maximize: The same, for the highest value.
            jobs: The number of processes; by default one for each core.
            scheduler: The address of a Dask scheduler, to run on its workers instead.
            timeout: The seconds that each setting may take.
            limit: A larger limit on the size of the work, where an error suggests one.

        Returns:
            A row for each setting, with its `params`, `status`, `reason` and `values`.
            `ptgl.summarize` gives their distribution.

        Raises:
            Error: A name is no parameter, a query is malformed, or no setting meets the
                requirements of a search for the best.

        Example:
            >>> graph = ptgl.loads("param n = 1; node hub; repeat n < node a; a -- hub : 25 >")
            >>> [row.values for row in graph.sweep({"n": "1:3"}, "maxflow(a, hub)", jobs=1)]
            [{'maxflow(a, hub)': 25}, {'maxflow(a, hub)': 50}]
        """
        from ptgl.api.sweeping.functions import sweep_rows

        if not self._rebuild:
            raise Error.of("unknown-name", "this graph has no parameters to sweep")
        return sweep_rows(
            self._program,
            partial(program_at, self._rebuild),
            over,
            queries,
            minimize=minimize,
            maximize=maximize,
            jobs=jobs,
            scheduler=scheduler,
            timeout=arguments.seconds(timeout),
            limit=arguments.size_limit(limit),
        )

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A program is pickled as its parsed text, and checked again where it arrives."""
        return (self._rebuild, ({},)) if self._rebuild else super().__reduce_ex__(protocol)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and self._program.model == other._program.model

    def __hash__(self) -> int:
        return hash(self.template)

    def __repr__(self) -> str:
        return f"<ptgl.Graph of {self.size().headline()}>"


def program_of(graph: Graph) -> Program:
    """For ptgl's own tools. What it returns is no part of the public interface."""
    return graph._program


def program_at(rebuild: Rebuild, overrides: Overrides) -> Program:
    """The program with some more parameters set."""
    return program_of(rebuild(overrides))


def weighted_model(graph: Graph) -> Model:
    """The model, for a use that needs its weights to be numbers."""
    return graph._weighted_model()
