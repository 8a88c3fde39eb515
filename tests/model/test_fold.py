"""The fold against the expanded graph: its classes, its bundles, and how few there are."""

from collections import Counter, defaultdict
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ptgl
from ptgl import limits
from ptgl.model.folding.cells import Partition
from ptgl.model.folding.fold import Fold
from ptgl.model.folding.groups import block_groups
from ptgl.model.intervals import Interval
from ptgl.model.names import instance_name
from ptgl.model.selection import Box, Instance
from tests.oracle.expansion import expand
from tests.oracle.programs import programs, randoms
from tests.oracle.wirings import wirings
from tests.support import refusal
from tests.thresholds import as_if_large


def interval(random, size):
    start = random.randrange(size)
    return Interval(start, random.choice([start + 1, random.randint(start + 1, size)]))


def instances(box):
    return [Instance(box.node, at) for at in product(*(range(*part) for part in box.intervals))]


@given(randoms)
def test_a_cell_is_the_values_in_the_same_intervals(random):
    size = random.randint(1, 12)
    intervals = [interval(random, size) for _ in range(random.randint(0, 5))]
    alike = defaultdict(list)
    for value in range(size):
        alike[tuple(start <= value < stop for start, stop in intervals)].append(value)
    partition = Partition.cut_by(size, intervals)
    cells = map(partition.cell, range(len(partition)))
    assert [[value for value in range(size) if value in cell] for cell in cells] == [
        *alike.values()
    ]
    assert all(value in partition.cell(partition.rank_of(value)) for value in range(size))


@settings(max_examples=max(400, settings().max_examples))
@given(programs() | wirings() | wirings(kinds=["other", "cyclic"]), randoms, st.booleans())
def test_every_instance_of_a_class_has_the_same_share_of_its_bundles(program, random, large):
    graph, template = expand(program), ptgl.loads(program.text).template
    boxes = [
        Box(node, tuple(random.choice([Interval(0, n), interval(random, n)]) for n in shape))
        for node in random.choices(range(len(template.nodes)), k=random.randint(0, 5))
        for shape in [template.shape(node)]
    ]
    with as_if_large(large):
        fold = Fold(template, boxes)
    members = [[i for box in fold.boxes(c) for i in instances(box)] for c in range(fold.order)]
    assert list(map(len, members)) == list(map(fold.size, range(fold.order)))
    assert all(fold.class_of(each) == c for c in range(fold.order) for each in members[c])
    for box in boxes:
        assert sorted(i for c in fold.classes((box,)) for i in members[c]) == instances(box)
    assert all(count > 0 for count in fold.counts)

    class_of = {instance_name(template, i): c for c in range(fold.order) for i in members[c]}
    found, wanted = Counter(), Counter()
    for tail, head, weight in graph.edges(data="weight"):
        found[tail, class_of[head], weight, True] += 1
        found[head, class_of[tail], weight, not program.directed] += 1
    for tail, head, weight, count in zip(
        fold.tails, fold.heads, fold.weights(), fold.counts, strict=True
    ):
        for near, far, outward in ((tail, head, True), (head, tail, not program.directed)):
            for each in members[near]:
                wanted[instance_name(template, each), far, weight, outward] += count
    assert wanted == {key: n * fold.size(class_of[key[0]]) for key, n in found.items()}


def test_an_index_is_cut_only_where_a_selection_reaches():
    nest = "index r, h = 9; repeat r < repeat h < node v > >"
    pins = [Instance(0, (k, k)).box for k in range(3)]
    assert Fold(ptgl.loads(nest).template, pins).order == 3 * 2 + 1
    # A link between racks that keeps the host's number makes all racks cut alike.
    assert Fold(ptgl.loads(f"{nest}; link v -- v with other r").template, pins).order == 4 * 4
    # So does a block over the hosts' index that lies outside the racks, before or after them.
    for text in (f"{nest}; repeat h < node w >", f"repeat h < node w >; {nest}"):
        template = ptgl.loads(text).template
        pins = [Instance(template.node_ids["v"], (k, k)).box for k in range(3)]
        assert Fold(template, pins).order == 4 * 4 + 4


def test_blocks_that_are_cut_alike_share_their_groups():
    text = "".join(f"repeat 1 < repeat 8 < node v{k} > >\n" for k in range(50))
    boxes = [Instance(node, (0, 0)).box for node in range(50)]
    assert len(set(block_groups(ptgl.loads(text).template, boxes))) == 3


@pytest.mark.parametrize(
    ("link", "bundles"), [("-- v with other i", 15), ("-> v with other i", 30), ("-> w", 36)]
)
def test_the_limit_on_bundles_is_exact(monkeypatch, link, bundles):
    text = f"index i, j = 6; repeat i < node v >; repeat j < node w >; link v {link}"
    template = ptgl.loads(text).template
    pins = [Instance(node, (value,)).box for node in (0, 1) for value in range(6)]
    monkeypatch.setattr(limits, "FOLD_EDGES", bundles)
    assert len(Fold(template, pins).tails) == bundles
    monkeypatch.setattr(limits, "FOLD_EDGES", bundles - 1)
    assert refusal(Fold, template, pins).code == "limit"


def test_a_link_without_instances_does_not_count_towards_the_limit(monkeypatch):
    text = "index i = 1; repeat i < repeat 9 < node v > >; link v -> v with other i"
    monkeypatch.setattr(limits, "FOLD_EDGES", 1)
    assert not Fold(ptgl.loads(text).template, [Instance(0, (0, 0)).box]).tails
