from collections import Counter
from fractions import Fraction

from hypothesis import given

import ptgl
from tests.oracle.expansion import expand, node_of, selected
from tests.oracle.programs import programs, randoms, selection
from tests.support import nested, refusal

MESH = """index x = 3
index y = 10^30
repeat x < repeat y < node v [price=2.5] > >
link v -- v with next x [price=1/3]
link v -- v with next y
"""


@given(programs(), randoms)
def test_count_and_degree_agree_with_the_expansion(program, random):
    graph, loaded = expand(program), ptgl.loads(program.text)
    texts = [selection(random, program) for _ in range(random.choice([1, 2, 8]))]
    chosen = selected(graph, ", ".join(texts))
    assert loaded.count(texts).value == len(chosen)

    result = loaded.degree(texts)
    assert result.value == max(graph.degree[instance] for instance in chosen)
    kinds = Counter((node_of(instance), graph.degree[instance]) for instance in chosen)
    assert {(row.node, row.degree): row.count for row in result.degrees} == kinds
    for row in result.degrees:
        assert row.example in chosen and graph.degree[row.example] == row.degree


@given(programs())
def test_total_agrees_with_the_expansion(program):
    graph, lines = expand(program), program.text.splitlines()
    priced = [f"{line} [price=3]" if "node" in line else line for line in lines]
    priced = [f"{line} [price=-1/2]" if " : " in line else line for line in priced]
    result = ptgl.loads("\n".join(priced)).total("price")
    assert result.value == 3 * len(graph) - Fraction(graph.number_of_edges(), 2)
    assert sum(part.subtotal for part in result.parts) == result.value
    for part in result.parts:
        assert part.subtotal == part.count * part.each and part.part in lines[part.line - 1]


def test_a_chain_is_not_unfolded():
    mesh, n = ptgl.loads(MESH), 10**30
    assert mesh.count(["v[0]", "v[:, 0]", "v[1:, :4]"]).value == n + 8
    rows = [(row.degree, row.count) for row in mesh.degree("v").degrees]
    assert rows == [(4, n - 2), (3, 2 * n - 2), (2, 4)]
    assert mesh.total("price").value == 3 * n * Fraction(5, 2) + Fraction(2 * n, 3)


def test_boxes_that_overlap_on_many_indices():
    faces = [f"v60[{':, ' * depth}0]" for depth in range(60)]
    assert ptgl.loads(nested(60, 3)).count(faces).value == 3**60 - 2**60


def test_a_total_takes_numbers_as_a_flat_file_spells_them(tmp_path):
    path = tmp_path / "cables.csv"
    path.write_text("source,target,price\na,b,2.50\nb,c,1e-06\nc,a,3\n")
    assert ptgl.load(path).total("price").value == Fraction("5.500001")


def test_a_total_needs_numbers_under_its_name():
    assert refusal(ptgl.loads(MESH).total, "prize").hint == "did you mean `price`?"
    error = refusal(ptgl.loads('node a [price=1]; node b [price="ask"]').total, "price")
    assert (error.code, "`b`" in error.message) == ("bad-query", True)
