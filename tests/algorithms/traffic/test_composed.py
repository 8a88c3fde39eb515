"""Programs with components, loops, subscripts and removals, whose templates are split."""

import math
from collections import Counter

from hypothesis import assume, given, settings

import ptgl
from tests.algorithms.traffic.cases import brief_evening
from tests.algorithms.traffic.networks import MOSTLY_PLAIN, value_of, with_a_hub
from tests.oracle import traffic
from tests.oracle.composition import composed_programs
from tests.oracle.expansion import node_of, selected
from tests.oracle.programs import randoms
from tests.support import refusal

small = composed_programs(MOSTLY_PLAIN, most=8).filter(lambda program: len(program.graph) <= 24)
fewer = settings(max_examples=settings.default.max_examples // 2)


def joined(program):
    assume(program.graph.edges)
    text, graph = with_a_hub(program)
    return ptgl.loads(text), graph


def relays(program, random):
    text = f"[glue, {program.selection(random)}]" if random.random() < 0.3 else None
    return text, text and selected(program.graph, text) | {"glue"}


@brief_evening
@fewer
@given(small, randoms)
def test_alltoall(program, random):
    loaded, graph = joined(program)
    ends = [program.selection(random) for _ in range(random.choice([1, 1, 2]))]
    senders, receivers = selected(graph, ends[0]), selected(graph, ends[-1])
    common = set.intersection(*(set(program.flat.axes(node_of(v))) for v in senders | receivers))
    within = [i for i in sorted(common) if "_" not in i and random.random() < 0.5]
    text, through = relays(program, random)
    options = {"within": within or None, "through": text}
    demands = traffic.demands(
        senders, receivers, lambda instance: [value_of(program.flat, instance, i) for i in within]
    )
    if demands is None:
        assert refusal(loaded.alltoall, *ends, **options).code == "bad-query"
        assume(False)
    arcs, best = traffic.arcs(graph), loaded.alltoall(*ends, **options)
    assert math.isclose(best.value, traffic.best_rate(arcs, demands, through), rel_tol=1e-6)
    if best.value < math.inf:
        assert sum(row.price * row.weight for row in best.bottleneck) == best.value
    for row in best.flow:
        tails, heads = selected(graph, row.tail), selected(graph, row.head)
        assert row.count <= sum(u in tails and v in heads and w == row.weight for u, v, w in arcs)
    ecmp = traffic.ecmp_rate(arcs, traffic.ecmp_loads(arcs, demands, through))
    assert loaded.alltoall(*ends, **options, routing="ecmp").value == ecmp


@fewer
@given(small, randoms)
def test_allgather_diameter_and_total(program, random):
    loaded, graph = joined(program)
    chosen = [program.selection(random), program.selection(random)]
    members = selected(graph, ", ".join(chosen))
    assume(len(members) > 1)
    result = loaded.allgather(chosen)
    side = selected(graph, ", ".join(result.side))
    assert result.value == traffic.ratio(traffic.arcs(graph), members, side)
    assert traffic.can_gather(graph, members, min(result.value, 10**9))

    text, through = relays(program, random)
    result, hops = loaded.diameter(chosen, through=text), traffic.hops(graph, members, through)
    assert result.pairs == Counter(hops.values())
    assert hops[result.witness[0], result.witness[-1]] == result.value

    priced = program.text.replace('colour="red"', "price=7").replace('colour="blue"', "price=0")
    if any(colour for _, colour in graph.nodes(data="colour")):
        red = sum(colour == "red" for _, colour in graph.nodes(data="colour"))
        assert ptgl.loads(priced).total("price").value == 7 * red
