"""Which failures a job tells apart.

`worst` tries one edge or node of each kind, where the machine's symmetries map all of a kind onto
each other. A pipeline has fewer symmetries than the racks that it runs through, so each of those
racks must be a kind of its own. That is needed only for the indices of what may fail: if that is
the spines, the racks stay one kind. A ring through the racks can be turned so that any one of them
comes first, which is enough for a single failure.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import chain, pairwise

from ptgl.algorithms.jobs.machine import IndexCut, Machine, single_values
from ptgl.algorithms.jobs.products import is_silent, products
from ptgl.algorithms.jobs.written_out import ends_of
from ptgl.model.intervals import Interval
from ptgl.model.jobs import Collective, Job
from ptgl.model.selection import Selection
from ptgl.model.template import Template


def ranks_of(template: Template, jobs: Sequence[Job]) -> Selection:
    """The instances that hold a rank, or that a statement names."""
    boxes = ends_of(step.traffic for job in jobs for step in job.steps)
    boxes.update(*(part for job in jobs if job.placement for part in job.placement.parts))
    return tuple(chain.from_iterable(map(Machine(template).select, sorted(boxes))))


def failure_cuts(
    template: Template,
    jobs: Sequence[Job],
    may_fail: Collection[int],
    selected: Selection,
    is_single: bool,
) -> Selection:
    """Boxes after whose split the jobs treat alike all instances of each node that may fail.

    The split is made at the `selected` boxes too. `is_single` says that only one part fails.
    """
    machine = Machine(template)
    turning = _free_to_turn(machine, selected) if is_single else set()
    unlike = _unevenly_split(template)
    cuts: set[IndexCut] = set()
    for traffic in {step.traffic for job in jobs for step in job.steps}:
        # Other statements are told by the boxes of their ends alone.
        if isinstance(traffic, Collective) and not is_silent(traffic):
            boxes = (piece for box in ends_of([traffic]) for piece in machine.select(box))
            ranges = set(chain.from_iterable(map(machine.ranges, boxes)))
            if (found := products(traffic, 1)) is None:
                cuts |= ranges
            else:
                cuts.update(cut for cut in ranges if cut[0] in unlike)
                cuts.update(*(machine.asymmetries(each, turning) for each in found))
    indices = {index for node in may_fail for index in template.node_indices(node)}
    singles = {single for cut in cuts if cut[0] in indices for single in single_values(*cut)}
    return tuple(machine.boxes(singles))


def _unevenly_split(template: Template) -> set[int]:
    """The pieces of each written index that has other pieces under other values of outer ones.

    A job pairs values across those, so the symmetries of one piece alone are not the job's.
    """
    spans: dict[int, list[Interval]] = defaultdict(list)
    for index, start in enumerate(template.origin.starts if template.origin else ()):
        stop = start + template.indices[index].size
        spans[template.written_index(index)].append(Interval(start, stop))
    # Pieces that were all cut in the same way do not overlap.
    unlike = {
        whole
        for whole, own in spans.items()
        if any(first.stop > second.start for first, second in pairwise(sorted(own)))
    }
    return {i for i in range(len(template.indices)) if template.written_index(i) in unlike}


def _free_to_turn(machine: Machine, selected: Selection) -> set[int]:
    """The indices that have no relation, and that neither the program nor a selection cuts."""
    template = machine.template
    wholes = list(map(template.written_index, range(len(template.indices))))
    pieces = Counter(wholes)
    uncut = {
        index
        for index, whole in enumerate(wholes)
        if pieces[whole] == 1 and template.indices[index] == template.written.indices[whole]
    }
    related = {relation.over for relation in template.relations}
    return uncut - related - {index for index, _ in machine.cuts_around(selected)}
