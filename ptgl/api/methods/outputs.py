"""The methods that give a graph in another form: as text, as objects, as a file or a picture."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

from ptgl import limits
from ptgl.api.arguments import Selector, path_text
from ptgl.api.methods.base import Queryable
from ptgl.backends.program import program_text
from ptgl.diagnostics import Error
from ptgl.files import PathLike, replacing
from ptgl.model.model import Model
from ptgl.progress import Monitor
from ptgl.queries.definitions.transforms import unit_loss

if TYPE_CHECKING:
    import networkx as nx

    from ptgl.api.outputs.pictures import View


class OutputMethods(Queryable):
    """Each imports its writer when it is called, since most programs need none of them."""

    def to_ptg(self) -> str:
        """The program as text, without its comments.

        Returns:
            A .ptg program that imports no file. The flat files of `use read` and `demands` are
            still read, by paths from the program's folder. A flat graph's weights are written as
            plain numbers, with a warning if they are not in Gb/s, Gb or s.

        Raises:
            Error: The graph comes from a flat file whose weights are not numbers.

        Example:
            >>> print(ptgl.loads("node a, b; a -> b : 2*3").to_ptg(), end="")
            node a, b
            a -> b : 2*3
        """
        if self._program.text and self._program.model.is_composed:
            from ptgl.backends.standalone import standalone_text

            return standalone_text(self._program.text)
        for loss in unit_loss(self._program):
            warnings.warn(loss.message, stacklevel=2)
        return program_text(self._weighted_model())

    def to_networkx(self, limit: int = limits.EXPANDED_EDGES) -> nx.MultiGraph[str]:
        """The expanded graph, for NetworkX.

        Args:
            limit: The most edges that may be made.

        Returns:
            A `MultiGraph` or `MultiDiGraph`, with exact weights under `weight`.

        Raises:
            Error: The graph is larger than `limit`.

        Example:
            >>> list(ptgl.loads("node s; repeat 2 < node w; s -> w >").to_networkx().edges())
            [('s', 'w[0]'), ('s', 'w[1]')]
        """
        from ptgl.backends.objects import to_networkx

        return to_networkx(self._weighted_model().template, limit)

    def to_dask(self, partitions: int) -> Any:
        """The expanded edges as a lazy Dask DataFrame.

        Args:
            partitions: The number of partitions. Each is one shard of the export.

        Returns:
            A frame of `source`, `target`, `weight` and the edges' attributes. Weights are 64-bit
            integers if all fit, and exact text if not.

        Raises:
            Error: Dask is not installed, or `partitions` is no whole number from 1.

        Example:
            >>> len(ptgl.loads("node s; repeat 100 < node w; s -> w >").to_dask(4))
            100
        """
        from ptgl.backends.frames import to_dask

        return to_dask(self._weighted_model().template, partitions)

    def compile(
        self,
        path: PathLike,
        to: str | None = None,
        *,
        shard: tuple[int, int] = (1, 1),
        limit: int = limits.EXPORT_EDGES,
        plain_ids: bool = False,
        hosts: Selector | None = None,
    ) -> None:
        """Write a file as `ptgl compile` does. What the format cannot hold is a Python warning.

        Args:
            path: The file to write. It is replaced only once it is whole.
            to: The name of a format; by default the one that the file's ending stands for.
            shard: `(k, n)` writes only the k-th of n parts.
            limit: The most edges that may be written.
            plain_ids: Whether to write simple identifiers in place of the instances' names.
            hosts: The hosts, for the formats that tell them from switches. By default they are the
                nodes with `kind="host"`.

        Raises:
            Error: The format is unknown or would get the graph wrong, the graph is larger than
                `limit`, or the file cannot be written.

        Example:
            >>> ptgl.loads("node s; repeat 3 < node w; s -> w >").compile("fan.graphml")
            >>> ptgl.load("fan.graphml").size().value
            {'nodes': 4, 'edges': 3}
        """
        from ptgl.api.outputs.exports import choose_format, export

        format = choose_format(to, path_text(path))
        losses, chunks = export(self._program, format, shard, limit, Monitor(), plain_ids, hosts)
        for loss in losses:
            warnings.warn(loss.message, stacklevel=2)
        with replacing(path) as stream:
            stream.writelines(chunks)

    def draw(
        self,
        path: PathLike,
        query: str | None = None,
        *,
        view: View = "template",
        limit: int = limits.PICTURE_NODES,
    ) -> None:
        """Write a picture, as `ptgl draw` does.

        Args:
            path: The file to write. Its ending chooses SVG, PNG or PDF.
            query: A query whose cut, loads or witness is marked.
            view: "template", "expand" for the expanded graph, or "tree" for the nesting.
            limit: The most nodes to draw. The expanded view has the first copies of each block.

        Raises:
            Error: Graphviz is not installed, the picture would be too large, or the query fails.

        Example:
            >>> from pathlib import Path
            >>> ptgl.loads("node s; repeat 3 < node w; s -> w >").draw("fan.svg", "maxflow(s, w)")
            >>> "<svg" in Path("fan.svg").read_text("utf-8")
            True
        """
        from ptgl.api.outputs.pictures import draw, picture_format

        format, result = picture_format(path_text(path)), self.query(query) if query else None
        picture = draw(self._weighted_model(), format, view, result, limit)
        with replacing(path) as stream:
            stream.write(picture)

    def _repr_svg_(self) -> str | None:
        """Jupyter shows the picture, or the text if there can be none."""
        from ptgl.api.outputs.pictures import fitting_svg

        try:
            return fitting_svg(self._weighted_model())
        except Error:
            return None

    def _weighted_model(self) -> Model:
        self._program.model.require_weights()
        return self._program.model
