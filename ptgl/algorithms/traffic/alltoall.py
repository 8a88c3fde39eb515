"""The highest rate at which all senders can send at once, with the best routing or with ECMP.

Instances are in one *team* if they have the same values of the indices in `within`; with no such
index all are in one. A sender splits a rate of 1 equally among its *audience*: the receivers in its
team, other than itself. With 4 servers of 8 GPUs and `within=[server]`, that is 1/7 for each.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from math import prod

from ptgl import limits, progress
from ptgl.algorithms.traffic.bounds import Bounds, Interrupted, Stopped
from ptgl.algorithms.traffic.demands import Exchange, Traffic
from ptgl.algorithms.traffic.engine import route
from ptgl.algorithms.traffic.symmetry.orbits import Orbits, rings_with_cliques
from ptgl.algorithms.traffic.symmetry.pinning import Pinning, first_instance
from ptgl.algorithms.traffic.throughput import Throughput
from ptgl.diagnostics import Error
from ptgl.exact import INF, Rational, Weight
from ptgl.model.folding.cells import Cell
from ptgl.model.folding.fold import Fold
from ptgl.model.names import instance_name
from ptgl.model.template import Template

Team = tuple[tuple[int, int], ...]
"""For each index in `within`: the piece of it, and the first value of a cell of that piece."""


def all_to_all(
    template: Template,
    traffic: Traffic,
    ecmp: bool = False,
    limit: int | None = None,
    tolerance: Rational | None = None,
) -> Throughput:
    """The rate, with its loads and its bottleneck. `route` explains the options.

    If the work is stopped, the error has the bounds that are proved so far.
    """
    bounds = Bounds()
    with bounds.told_when_stopped():
        orbits, demands = lowered(template, traffic, ecmp)
        graph, pinning = orbits.graph(), orbits.pinning
        if not (ecmp or graph.is_reversible()):
            receivers = pinning.fold.classes(traffic.receivers)
            if any(pinning.sizes[receiver] > 1 for receiver in receivers):
                bounds.tighten(lower=_rate_with_ecmp(template, traffic))
        limit = max(limit or 0, limits.TRAFFIC_VARIABLES)
        return Throughput(route(graph, demands, ecmp, tolerance, limit), orbits)


def _rate_with_ecmp(template: Template, traffic: Traffic) -> Weight:
    """ECMP's rate, as the lower bound of a run that is stopped later; 0 if it is out of reach.

    The engine finds this itself if every receiver is a class. Otherwise it takes another fold.
    """
    try:
        orbits, demands = lowered(template, traffic, ecmp=True)
        return route(orbits.graph(), demands, ecmp=True).lower
    except (Stopped, Interrupted) as stop:
        stop.upper = INF  # That was a bound on ECMP alone.
        raise
    except Error as error:
        if error.diagnostics[0].code != "limit":
            raise
        return 0


def lowered(template: Template, traffic: Traffic, ecmp: bool) -> tuple[Orbits, list[Exchange]]:
    """The traffic on a fold that pins one of each class of senders, or with ECMP of receivers."""
    ends = traffic.senders, traffic.receivers
    to_pin, others = reversed(ends) if ecmp else ends
    alike = traffic.team_indices
    pinning = Pinning(
        template, to_pin, others, traffic.through, alike, rings_with_cliques(template)
    )
    base, fold, sizes = pinning.base, pinning.fold, pinning.sizes
    audiences = _audiences(base, traffic)
    everybody = {c: sizes[c] for c in fold.classes(others)}
    senders, receivers = (everybody, pinning.pinned) if ecmp else (pinning.pinned, everybody)

    receiving = defaultdict[Team, dict[int, int]](dict)
    for receiver, count in progress.paced(receivers.items()):
        receiving[team_of(fold, receiver, traffic)][receiver] = count
    sending = defaultdict[tuple[Team, int], dict[int, int]](dict)
    for sender, count in progress.paced(senders.items()):
        audience = audiences[pinning.in_base[sender]]
        sending[team_of(fold, sender, traffic), audience][sender] = count
    demands = [
        Exchange(members, receiving[team], Fraction(1, audience))
        for (team, audience), members in sending.items()
    ]
    # ECMP run backwards is no longer ECMP.
    reversible = not ecmp and audiences.keys() == set(base.classes(traffic.receivers))
    return Orbits(pinning, reversible), demands


def team_of(fold: Fold, number: int, traffic: Traffic) -> Team:
    """The team of a class's first instance."""
    if not traffic.within:
        return ()
    return tuple((index, cell.first) for index, cell in team_cells(fold, number, traffic))


def _audiences(base: Fold, traffic: Traffic) -> Mapping[int, int]:
    """For each class of senders, the number of receivers that one of its instances has."""
    receivers = set(base.classes(traffic.receivers))
    members: Counter[Team] = Counter()
    for number in progress.paced(receivers):
        # A class is spread evenly over the teams that its cells allow.
        teams = prod(cell.size for _, cell in team_cells(base, number, traffic))
        members[team_of(base, number, traffic)] += base.size(number) // teams
    audiences = {}
    for sender in progress.paced(base.classes(traffic.senders)):
        audiences[sender] = members[team_of(base, sender, traffic)] - (sender in receivers)
        if not audiences[sender]:
            name = instance_name(base.template, first_instance(base, sender))
            hint = "a sender's receivers are the others"
            if traffic.within:
                hint += " that share its values of the indices in `within`"
            raise Error.of("bad-query", f"`{name}` has nobody to send to", hint=hint)
    return audiences


def team_cells(fold: Fold, number: int, traffic: Traffic) -> list[tuple[int, Cell]]:
    """A class's cell of each index in `within`."""
    cells = fold.cells(number) if traffic.within else {}
    return [(i, cells[i]) for pieces in traffic.within for i in cells if i in pieces]
