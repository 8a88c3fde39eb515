"""An answer's marks, summed up for each node and edge of the template as it is written."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction

from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.style import Attributes, Picture
from ptgl.model.model import Model
from ptgl.model.template import Template


class Evidence:
    """A query runs on the pieces of a split template, and a picture shows them joined."""

    def __init__(self, model: Model, marks: Marks) -> None:
        # With nothing to mark there is no need to split, which a long chain may not allow.
        template = model.written if marks.is_blank else marks.template or model.template
        self.nodes = {template.written_node(instance.node) for instance in marks.instances}
        self.walked = {template.written_edge(edge) for edge in _walked(template, marks)}
        self.cut: Counter[int] = Counter()
        """How many instances of each edge are in the cut."""
        for strand in marks.cut:
            self.cut[template.written_edge(strand.edge)] += strand.size
        self.is_flow = marks.loads is not None
        self._fullest: dict[int, Fraction] = {}
        for strand, load in marks.loads or ():
            if load:
                edge = template.written_edge(strand.edge)
                share = fullness.fullness(load, template.edges[strand.edge].weight)
                self._fullest[edge] = max(share, self._fullest.get(edge, share))

    def fullest(self, edges: Iterable[int]) -> Fraction | None:
        """How full the fullest instance of some edges is; None if all are idle."""
        return max((self._fullest[edge] for edge in edges if edge in self._fullest), default=None)


def captioned(directed: bool, marks: Marks, **layout: str) -> Picture:
    """An empty picture with the answer under it, and with the legend if that is a flow."""
    picture = Picture.blank(directed, marks.caption, **layout)
    if marks.loads is not None:
        picture.defaults["graph"] |= fullness.legend(marks.caption, bool(marks.cut))
    return picture


def node_mark(marked: bool) -> Attributes:
    return style.plain(color=style.MARK, fillcolor="#fde8e7", penwidth="1.8") if marked else {}


def edge_mark(marked: bool) -> Attributes:
    return style.plain(color=style.MARK, fontcolor=style.MARK, penwidth="2.8") if marked else {}


def _walked(template: Template, marks: Marks) -> set[int]:
    """The edges that have an instance between the two ends of a step."""
    steps = defaultdict(list)
    for first, second in marks.steps:
        steps[first.node, second.node].append((first, second))
        if not template.directed:
            steps[second.node, first.node].append((second, first))
    return {
        number
        for number, edge in enumerate(template.edges)
        for tail, head in steps.get((edge.tail, edge.head), ())
        if template.connects(edge, *tail, *head)
    }
