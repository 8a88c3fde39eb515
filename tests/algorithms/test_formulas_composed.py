"""Formulas for programs with components, subscripts, removals and requirements."""

import pickle

import pytest
from hypothesis import given, settings

import ptgl
from ptgl.algorithms.formulas import networks
from tests.oracle import answers
from tests.oracle.composition import composed_programs
from tests.oracle.expansion import node_of, selected
from tests.oracle.families import value_of
from tests.oracle.programs import randoms
from tests.support import diagnostics, refusal

RACKS = """param hosts = 16; param cable = 2
node core [price=1000]; node spare [price=7]
repeat 100 <
  node tor [price=50*hosts]
  core -- tor : 300 [price=cable]
  repeat hosts < node host [price=-1]; tor -- host : 25 >
>
link tor[40] -- tor[60] : 5
remove tor[7]; remove spare
"""


def rows(cut):
    return [(row.tail, row.head, row.count) for row in cut]


def test_rows_are_in_the_terms_of_the_program():
    result = ptgl.loads(RACKS).maxflow("host[20:, 1:]", "core", free="hosts")
    assert result.value == "min(24000, 2000*(hosts - 1))"
    assert [rows(piece.cut) for piece in result.pieces] == [
        [("host[20:,1:]", "tor[20:]", "80*(hosts - 1)")],
        [("tor[20:]", "core", "80")],
    ]


def test_sizes_add_up_the_pieces_of_a_node():
    counts = ptgl.loads(RACKS).size(free="hosts").counts
    assert counts == {"core": "1", "spare": "0", "tor": "99", "host": "100*hosts"}


def test_a_total_is_the_numeric_one_with_formulas():
    graph = ptgl.loads(RACKS)
    result = graph.total("price", free=["hosts", "cable"])
    assert result.value == "99*cable + 4850*hosts + 1000"
    point = {"hosts": 3, "cable": 2.5}
    plain = graph.with_params(**point).total("price")
    assert result(**point) == plain.value
    for part, other in zip(result.parts, plain.parts, strict=True):
        amounts = (value_of(text, point) for text in (part.each, part.count, part.subtotal))
        assert (part.part, *amounts, part.line, part.file) == tuple(vars(other).values())


def test_a_row_names_its_imported_file(tmp_path):
    (tmp_path / "part.ptg").write_text("component star(n) <\nnode s\nrepeat n < node h; s -- h > >")
    graph = ptgl.loads('import "part.ptg"; param N = 3; use star(2*N)', base=tmp_path)
    result = graph.maxflow("h", "s", free="N")
    assert result.value == "2*N" and "part.ptg:3" in str(result)
    assert result.to_json()["pieces"][0]["cut"][0]["file"].endswith("part.ptg")


def test_a_call_checks_the_requirements():
    graph = ptgl.loads("param N = 3; require (N % 3 == 0); node s; repeat N < node h; s -- h >")
    for result in (graph.maxflow("h", "s", free="N"), graph.count("h", free="N")):
        formula = pickle.loads(pickle.dumps(result.value))
        assert formula(N=6) == 6 and refusal(formula, N=4).code == "unmet"


def test_many_pieces_of_a_block_make_one_minimum():
    graph = ptgl.loads(
        "param N = 3; node s, t; repeat 600 < node m; s -- m : 5\n"
        "repeat N < node h; m -- h; link h -- t > >\nfor i in 0:600:2 < link s -- m[i] : 0 >"
    )
    result = graph.maxflow("s", "t", free="N")
    assert result.value == "min(3000, 600*N)"
    assert [len(piece.cut) for piece in result.pieces] == [1, 1]


@settings(max_examples=settings().max_examples // 3)
@given(composed_programs(), randoms)
def test_cuts_of_split_templates(program, random):
    graph, names = ptgl.loads(program.text), sorted(set(map(node_of, program.graph)))
    ends = random.sample(names, 2) if len(names) > 1 and random.random() < 0.7 else []
    try:
        result = graph.maxflow(*ends, free="n") if ends else graph.mincut(free="n")
    except ptgl.Error as error:
        assert error.diagnostics[0].code == "bad-query"
        return
    for count in (1, 2, 3):
        member = program.with_count(count)
        if diagnostics(program.text, n=count) or member.fault() or not 1 < len(member.graph) < 30:
            continue
        (piece,) = [piece for piece in result.pieces if piece.first <= count <= piece.last]
        sides = [selected(member.graph, end) for end in ends]
        value = answers.max_flow(member.graph, *sides)[0] if ends else answers.min_cut(member.graph)
        assert piece.value(n=count) == value
        for row in piece.cut:
            if size := row.count(n=count):
                tails, heads = (
                    selected(member.graph, end.replace("n", str(count)))
                    for end in (row.tail, row.head)
                )
                assert sum(head in heads for _, head in member.graph.edges(tails)) >= size


@pytest.mark.parametrize("kinds", [3, 40])
def test_a_large_written_out_network(kinds, monkeypatch):
    """With 3 kinds of path the envelope has few cuts. With 40 it is given up for the reduction."""
    monkeypatch.setattr(networks, "_MANY_BUNDLES", 200)
    text = f"""param w = 1; node s, t; repeat 110 < node a >
    for i in 110 < link s -> a[i] : w; link a[i] -> t : 1 + i % {kinds} >"""
    formula = ptgl.loads(text).maxflow("s", "t", free="w")
    for w in (0, 1, 2, 7, 50):
        assert formula(w=w) == sum(min(w, 1 + i % kinds) for i in range(110))
