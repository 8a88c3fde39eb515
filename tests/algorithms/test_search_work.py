"""Families on which plain backtracking stalls. Work is counted in steps, not in seconds."""

import pytest

import ptgl
from ptgl.api.graph import program_of
from ptgl.progress import Monitor
from ptgl.queries.questions import answer


def result(text, query, reports=300):
    """The answer, which must come within so many reports of progress."""

    def listen(task, *_):
        tasks.append(task)
        assert len(tasks) <= reports, f"{query} is still {task}"

    tasks, program = [], program_of(ptgl.loads(f"{text}\n{query}"))
    return answer(program, program.queries[0], Monitor(listener=listen))


def lattice(size, dimensions=2, cyclic="cyclic", arrow="--"):
    indices = [f"i{number}" for number in range(dimensions)]
    blocks = "".join(f"repeat {index} < " for index in indices) + "node v" + " >" * dimensions
    links = (f"link v {arrow} v with next {index} {cyclic}\n" for index in indices)
    return f"index {', '.join(indices)} = {size}\n{blocks}\n{''.join(links)}"


def shape(size, relation, arrow="--"):
    return (
        f"pattern p < index k = {size}; repeat k < node x >; link x {arrow} x with {relation} >\n"
    )


def cycle(size, arrow="--"):
    return shape(size, "next k cyclic", arrow)


@pytest.mark.parametrize("size", [12, 13, 19, 21, 319, 10**30])
@pytest.mark.parametrize("dimensions", [2, 5])
@pytest.mark.parametrize("cyclic", ["cyclic", ""])
def test_an_odd_cycle_must_go_round_an_odd_ring(size, dimensions, cyclic):
    text, zeros = lattice(size, dimensions, cyclic), "0, " * (dimensions - 1)
    exists = bool(cyclic) and size in (13, 19)
    assert result(text, f"paths(v[{zeros}0], v[{zeros}1], length=18)").value is exists
    assert result(text + cycle(19), "roots(p)").value == ["v"] * exists
    assert result(text + cycle(3), "match(p)").value is False
    assert result(text, f"paths(v[{zeros}0], v[{zeros}1], length=19)").value is True
    assert result(text + cycle(20), "match(p)").value is True


@pytest.mark.parametrize("size", [7, 12, 24, 25, 10**9])
def test_a_directed_cycle_goes_round_whole_rings(size):
    text = lattice(size, 3, arrow="->") + cycle(24, "->")
    assert result(text, "match(p)").value is (size in (12, 24))


@pytest.mark.parametrize("size", [3, 12, 10**9])
def test_a_mesh_is_searched_from_one_position(size):
    three_squares = "pattern p < repeat 2 < node x >; repeat 3 < node y >; link x -- y >"
    assert result(lattice(size, 5, "") + three_squares, "roots(p)", reports=30).value == []


def test_an_odd_cycle_far_from_the_root():
    tail = " -- ".join(f"n{number}" for number in range(20))
    text = f"pattern p < node {tail.replace(' --', ',')}, a, b; {tail} -- a -- b -- n19 >"
    assert result(lattice(318) + text, "roots(p)").value == []


@pytest.mark.parametrize("size", [13, 16, 40, 130])
@pytest.mark.parametrize("ring", ["link a -- b", "link b -- b"])
def test_a_clique_on_an_index_that_is_also_a_ring(size, ring):
    text = (
        f"index i = {size}; repeat i < node a, b >\n"
        f"link b -- b with other i; {ring} with next i cyclic\n"
    )
    most = (size - 2) // 3
    if size < 100:
        assert result(text, f"paths(b[2], b[10], count={most}, length=4)").value is True
        assert result(text + shape(size + 1, "other k"), "match(p)").value is False
    assert result(text, f"paths(b[2], b[10], count={most + 1}, length=4)", 10**4).value is False


def test_nodes_that_cannot_follow_one_another_do_not_make_up_for_a_small_clique():
    text = (
        "index i = 20; repeat i < node a, b; a -- b >; repeat 9 < node c >\n"
        "link b -- b with other i; link a -- b with next i cyclic; link b -- c"
    )
    assert result(text, "paths(b[2], b[10], count=10, length=5)").value is False


@pytest.mark.parametrize("size", [12, 318, 10**9])
def test_only_one_path_can_change_its_parity_at_a_hub(size):
    text = lattice(size) + "node hub; link hub -- v"
    assert result(text, "paths(v[0, 0], v[0, 1], count=1, length=18)").value is True
    assert result(text, "paths(v[0, 0], v[0, 1], count=2, length=18)").value is False


@pytest.mark.parametrize("size", [40, 10**9])
@pytest.mark.parametrize(
    ("target", "length", "exists"),
    [
        ("v[0, 1]", "max_length=7", False),
        ("v[0, 1]", "max_length=9", True),
        ("v[0, 10]", "max_length=14", False),
        ("v[0, 10]", "max_length=16", True),
        ("v[4, 4]", "max_length=10", False),
        ("v[4, 4]", "length=12", True),
        ("v[3, 5]", "length=30", True),
    ],
)
def test_four_paths_in_a_plane(size, target, length, exists):
    query = f"paths(v[0, 0], {target}, count=4, {length})"
    assert result(lattice(size), query, reports=1500).value is exists


def test_as_many_paths_as_neighbours_in_five_dimensions():
    query = "paths(v[0, 0, 0, 0, 0], v[0, 0, 0, 4, 4], count=10, length=10)"
    assert result(lattice(12, 5), query, 1500).value is False  # Four would share a plane.
    assert result(lattice(12, 5), query.replace("h=10", "h=12"), 1500).value is True


@pytest.mark.parametrize("size", [12, 10**9])
def test_sources_of_a_corner(size):
    text = lattice(size, 5, "")
    assert result(text, "sources(v[0, 0, 0, 0, 0], count=5, max_length=9)").value == ["v"]
    assert result(text, "sources(v[0, 0, 0, 0, 0], count=6, max_length=9)").value == []


def test_sources_that_are_far_away_or_come_after_hard_ones():
    far = "sources(v[9, 9, 9, 9, 9], count=2, length=40)"
    assert result(lattice(318, 5, arrow="->"), far).value == ["v"]
    assert result(lattice(318), "sources(v[0, 0], count=4, length=21)", 1500).value == ["v"]


LONG = "param N = 1; index i = N; index j = 10^6; repeat i < repeat j < node v > >\n"
CLIQUE = ", ".join(f"n{number}" for number in range(40))


@pytest.mark.parametrize(
    ("text", "query"),
    [
        (lattice(9, 2, "") + shape(81, "next k"), "match(p, root=v[0, 1])"),
        (lattice(9) + shape(2000, "other k"), "roots(p)"),
        (lattice(10**9), "paths(v[0, 0], v[50, 50], count=4, max_length=102)"),
        (lattice(10**9, 4), "sources(v[0, 0, 0, 0], count=8, length=5)"),
        (
            LONG + "link v -- v with next i cyclic; link v -- v with next j",
            "paths(v[0, 0], v[0, 5000], length=1000, free=[N])",
        ),
        (
            f"node {CLIQUE}; {CLIQUE} -> {CLIQUE}\n" + shape(13, "next k", "->"),
            'roots(p, method="color")',
        ),
    ],
    ids=range(6),
)
def test_a_search_that_runs_out_of_time_is_undecided(ticking, text, query):
    with pytest.raises(ptgl.Undecided):
        ptgl.loads(text).query(query, timeout=3)


DRAGONFLY = """
index slot = 4
repeat 9 < repeat slot < node router; repeat 10^9 < node host; router -- host > > >
link router -- router with other slot
for i in 9, r in 4, port in 2 <
  let j = (i + r*2 + port + 1) % 9
  if (i < j) < link router[i, r] -- router[j, 3 - r] >
>
"""


def test_the_pieces_of_a_split_node_are_one_name_and_searched_until_one_will_do():
    assert result(DRAGONFLY + cycle(7), "roots(p)", reports=40).value == ["router"]
    assert result(DRAGONFLY, "sources(router[8, 3], length=2)", 40).value == ["host", "router"]
    witness = result(DRAGONFLY, "paths(host[8, 3, 7], host[8, 2, 5], max_length=3)").witness
    assert witness == [["host[8,3,7]", "router[8,3]", "router[8,2]", "host[8,2,5]"]]
