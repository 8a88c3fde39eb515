"""A rough routing that takes only a few searches, for a run that is stopped before ECMP ends.

Every sender divides all that it sends equally among a few *hubs*, and each hub passes every
receiver its share (Valiant's routing, with few intermediates). ECMP among 4,096 switches takes
4,096 searches. With 64 hubs this takes 128, and the hubs' own edges limit its rate.
"""

from __future__ import annotations

from random import Random

from ptgl.algorithms.traffic.bounds import Loads
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.ecmp.loads import add_ecmp_loads
from ptgl.algorithms.traffic.graph import ClassGraph, NoPathError
from ptgl.exact import Rational


def loads_through_hubs(
    graph: ClassGraph, matrix: DemandMatrix, most_hubs: int
) -> list[Rational] | None:
    """What each orbit carries at rate 1. None if no vertex relays, or if a hub is out of reach."""
    relays = [vertex for vertex, relay in enumerate(graph.relays) if relay]
    if not relays:
        return None
    hubs = dict.fromkeys(Random(0).sample(relays, min(most_hubs, len(relays))), 1)
    unit, loads = matrix.unit / len(hubs), Loads(len(graph.capacities))
    try:
        # The way to the hubs is searched from them too, against the direction of the arcs.
        add_ecmp_loads(graph.reversed(), DemandMatrix([(hubs, matrix.sent())], {}, unit), loads)
        add_ecmp_loads(graph, DemandMatrix([(hubs, matrix.received())], {}, unit), loads)
    except NoPathError:
        return None
    return loads.fractions()
