"""Networks that look more symmetric than they are. Random ones seldom have just these shapes."""

import math
from collections import Counter

import pytest

import ptgl
from tests.oracle import traffic
from tests.oracle.expansion import selected

RING = "index i = 9; repeat i < node v, w; v -- w : 50 >; link v -- v with next i cyclic\n"
CYLINDER = """index i = 6; index j = 3; repeat i < repeat j < node v > >
link v -- v with next i cyclic; link v -- v with next j : 9
"""
BOXES = """index box = 3; index rail = 3; node top
repeat box < node hub; top -- hub : 2; repeat rail < node v; hub -- v : 3 > >
"""


@pytest.mark.parametrize(
    ("text", "ends", "options"),
    [
        (RING + "node switch; link v -- switch : 1/2", ["v"], {}),
        (RING + "link w -- w with next i cyclic : 3", ["w"], {}),
        (RING + "link v -- w with next i cyclic", ["w"], {}),
        (RING + "link v -- v with other i : 1/4", ["v"], {}),
        (RING, ["v"], {"through": "w"}),
        (RING, ["v"], {"through": "v[1:]"}),
        (RING, ["v[:4]"], {}),
        (CYLINDER, ["v"], {}),
        (BOXES, ["v"], {"within": "rail"}),
        (BOXES, ["v[0, :2]", "[v[1:], v[0, 1]]"], {"within": "rail"}),
        (BOXES, ["v[0]", "v"], {}),
    ],
)
def test_against_the_expansion(text, ends, options):
    loaded = ptgl.loads(text)
    graph = loaded.to_networkx()
    senders, receivers = selected(graph, ends[0]), selected(graph, ends[-1])
    through = selected(graph, options["through"]) if "through" in options else None
    arcs = traffic.arcs(graph)
    demands = traffic.demands(senders, receivers, lambda v: "within" in options and v[-2])

    best = loaded.alltoall(*ends, **options).value
    assert math.isclose(best, traffic.best_rate(arcs, demands, through), abs_tol=1e-7)
    ecmp = traffic.ecmp_rate(arcs, traffic.ecmp_loads(arcs, demands, through))
    assert loaded.alltoall(*ends, **options, routing="ecmp").value == ecmp
    pairs = loaded.diameter(ends[0], through=options.get("through")).pairs
    assert pairs == Counter(traffic.hops(graph, senders, through).values())


def test_a_member_that_only_listens_to_its_neighbour_does_not_make_it_a_sink():
    graph = ptgl.loads("node a, b, feed; feed -> a : 9; a -> b : 5; b -> a : 4")
    assert graph.allgather(["a", "b"]).value == 4
