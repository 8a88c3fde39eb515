"""Checking jobs: their errors, the order of their ranks, and files of demands."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings

import ptgl
from ptgl.model.names import instance_name
from ptgl.model.selection import Instance
from tests.oracle import jobs
from tests.oracle.composition import composed_programs
from tests.oracle.programs import randoms
from tests.support import diagnostics, refusal

STAR = "node hub; repeat 2 < repeat 4 < node a > >; link a -- hub : 8 Gb/s\n"


@pytest.mark.parametrize(
    ("job", "code", "place"),
    [
        ("job j on a as x = 3, y = 3 < allreduce(1) >", "bad-job", "a"),
        ("job j on [a[0], a[0, 1]] as x = 5 < allreduce(1) >", "bad-job", "[a[0], a[0, 1]]"),
        ("remove a[1, 3]; job j on a as x = 8 < allreduce(1) >", "bad-job", "a"),
        ('job j on nodes("z*") < allreduce(1) >', "bad-index", 'nodes("z*")'),
        ("remove a[0]; job j on a[0] < allreduce(1) >", "bad-index", "a[0]"),
        ("remove a[0]; job j < send(1, hub, a[0, 1]) >", "bad-index", "a[0, 1]"),
        ("set a [up=yes]; job j on nodes(up=1) < shift(1) >", "unknown-name", "yes"),
        ("set b [up=1]; job j on nodes(up=1) < shift(1) >", "unknown-name", "b"),
        ("job j on b < allreduce(1) >", "unknown-name", "b"),
        ("job j on a[2] < allreduce(1) >", "bad-index", "2"),
        ("job j on [] < allreduce(1) >", "bad-index", "[]"),
        ("job j on a as x = 0 < allreduce(1) >", "bad-count", "0"),
        ("job j on a as x = 3/2 < allreduce(1, over=x) >", "bad-count", "3/2"),
        ("job j on a as x = 2 GB < allreduce(1) >", "bad-unit", "2 GB"),
        ("job j on a as x = 2, x = 2 < allreduce(1) >", "duplicate-name", "x"),
        ("job j < send(1, a, hub) >; job j < send(2, a, hub) >", "duplicate-name", "j"),
        ("job j < allreduce(1) >", "bad-job", "allreduce(1)"),
        ("job j on a < allreduce(1 Gb/s) >", "bad-unit", "1 Gb/s"),
        ("job j < send(2 ms, a, hub) >", "bad-unit", "2 ms"),
        ("job j on a < allreduce(-1 GB) >", "bad-job", "-1 GB"),
        ("job j on a < allreduce(inf) >", "bad-job", "inf"),
        ('job j on a < allreduce("big") >', "bad-job", '"big"'),
        ("job j on a < allreduce() >", "bad-job", "allreduce()"),
        ("job j on a as x = 8 < allreduce(1, x) >", "bad-job", "x"),
        ("job j on a < allreduce(1, by=2) >", "bad-job", "by"),
        ("job j on a < shift(1, by=1, by=2) >", "bad-job", "by=2"),
        ("job j on a < shift(1, by=1/2) >", "bad-job", "1/2"),
        ("job j on a < shift(1, by=1 GB) >", "bad-unit", "1 GB"),
        ("job j on a < shift(1, by=[1]) >", "bad-job", "[1]"),
        ("job j on a as x = 8 < shift(1, over=y) >", "unknown-name", "y"),
        ("job j on a as x = 8 < shift(1, over=0) >", "bad-job", "0"),
        ("job j on a as x = 8 < shift(1, over=[x, x]) >", "bad-job", "x"),
        ("job j on a as x = 8 < shift(x) >", "unknown-name", "x"),
        ("job k on a as y = 8 < shift(1) >; job j on a < shift(1, over=y) >", "unknown-name", "y"),
        ("job j on a < broadcast(1) >", "unknown-name", "broadcast"),
        ("job j on a < if (0) < allreduc(1) > >", "unknown-name", "allreduc"),
        ("job j on a < for i in 100 < shift(1, by=i/2) > >", "bad-job", "i/2"),
        ("job j on a < param n = 1; shift(n) >", "syntax", "param n = 1"),
        ("job j on a < node b >", "syntax", "node b"),
        ("job j on a < for i in 2 < link a -- hub > >", "syntax", "link a -- hub"),
        ("job j < send(1, a) >", "bad-job", "send(1, a)"),
        ("job j < send(1, a, hub) >; time(k)", "unknown-name", "k"),
    ],
)
def test_one_mistake_gives_one_error_at_its_place(job, code, place):
    error = refusal(ptgl.loads, STAR + job)
    assert (error.code, error.span.text) == (code, place)


def test_a_job_with_an_error_causes_none_in_its_queries():
    text = STAR + "job j on a as x = 9 < allreduce(1) >\ntime(j)\nrequire (time(j) < 1 s)"
    assert [(error.code, error.line) for error in diagnostics(text)] == [("bad-job", 2)]


def test_jobs_and_axes_have_names_of_their_own():
    text = "param x = 2\njob a on a as x = x, a = 2*x < allreduce(x*1 GB, over=a) >"
    assert ptgl.loads(STAR + text).time("a").value == 3
    assert ptgl.loads(STAR + text, x=1).time("a").value == 1


def test_a_body_has_let_for_and_if():
    body = "let unit = 1 GB\nfor i in 1:4 < if (i != 2) < shift(i*unit, by=i) > >"
    result = ptgl.loads(STAR + f"job j on a <\n{body}\n>").time("j")
    assert result.value == 4
    assert [(step.line, step.time) for step in result.steps] == [(4, 1), (4, 3)]


def ranks(graph):
    """The names of the instances that the job `j` has its ranks on."""
    model, found = graph._program.model, []
    for part in model.jobs["j"].placement.parts:
        positions = [p for box in part for p in product(*(range(*i) for i in box.intervals))]
        found += (Instance(part[0].node, position) for position in sorted(positions))
    return [instance_name(model.written, instance) for instance in found]


@settings(max_examples=settings.default.max_examples // 2)
@given(composed_programs(), randoms)
def test_ranks_take_the_instances_in_order(program, random):
    lists = [program.selection(random) for _ in range(random.randint(1, 3))]
    items = [item for text in lists for item in jobs.items_of(text)]
    items += ["nodes()"] * (random.random() < 0.3)
    instances = jobs.in_order(program.graph, items)
    count = random.randint(1, len(instances))
    job = f"job j on [{', '.join(items)}] as x = {count} < shift(1) >"
    assert ranks(ptgl.loads(program.text + job)) == instances[:count]


def test_a_long_list_of_servers_in_any_order():
    servers = [k * 37 % 500 for k in range(500)]
    items = ", ".join(f"a[{server}]" for server in servers + servers[:9])
    graph = ptgl.loads(f"repeat 500 < repeat 2 < node a > >; job j on [{items}, a] < shift(1) >")
    assert ranks(graph) == [f"a[{server},{gpu}]" for server in servers for gpu in range(2)]


def test_names_are_ordered_with_their_digits_as_numbers():
    names = ["n2", "n2b", "n010", "n10", "n10p2", "n10p11", "n" + "9" * 5000, "o"]
    text = f"node {', '.join(reversed(names))}\njob j on nodes() < shift(1) >"
    assert ranks(ptgl.loads(text)) == names


def test_a_node_that_set_has_cut_up_keeps_the_order_of_its_indices():
    text = "repeat 2 < repeat 2 < node a > >; set a[:, 1] [up=1]; set a[1, 0] [up=1]\n"
    graph = ptgl.loads(text + "job j on nodes(up=1) < shift(1) >")
    assert ranks(graph) == ["a[0,1]", "a[1,0]", "a[1,1]"]


def with_file(folder, rows, more="", arguments=""):
    (folder / "load.csv").write_text(rows)
    (folder / "net.ptg").write_text(f'{STAR}{more}\njob j < demands("load.csv"{arguments}) >')
    return ptgl.load(folder / "net.ptg")


def test_a_file_names_instances_and_its_unit_is_converted(tmp_path):
    rows = 'source,target,weight\n"a[0,1]","a[1, 3]",500 MB\n"a[0,1]",hub,0.25 GB\nhub,hub,9 GB\n'
    assert with_file(tmp_path, rows).time("j").value == Fraction(3, 4)


def test_a_symmetric_matrix_sends_both_ways(tmp_path):
    result = with_file(tmp_path, ',hub,"a[0,0]"\nhub,0,4\n"a[0,0]",4,0\n').time("j")
    assert result.value == Fraction(1, 2)
    assert {(row.tail, row.head) for row in result.flow} == {("hub", "a[0,0]"), ("a[0,0]", "hub")}


def test_an_undirected_edge_sends_both_ways(tmp_path):
    graph = with_file(tmp_path, 'source,target,weight\nhub,"a[0,0]",4\n', arguments=", directed=0")
    assert [row.load for row in graph.time("j").flow] == [8, 8]


def test_a_file_takes_the_arguments_of_read(tmp_path):
    rows = 'source,target,peak,mean\nhub,"a[0,0]",16,4\n'
    assert with_file(tmp_path, rows, arguments=', weight="mean"').time("j").value == Fraction(1, 2)


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ("source,target,weight\nhub,nobody,1\n", "unknown-name"),
        ("source,target,weight\nhub,a,1\n", "unknown-name"),
        ('source,target,weight\nhub,"a[2,0]",1\n', "unknown-name"),
        ('source,target,weight\nhub,"a[0,0]",inf\n', "bad-job"),
        ('source,target,weight\nhub,"a[0,0]",5 Gb/s\n', "bad-unit"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(tmp_path, rows, code):
    error = refusal(with_file, tmp_path, rows)
    assert (error.code, error.span.text) == (code, '"load.csv"')


def test_the_traffic_of_a_removed_instance_is_left_out_with_a_warning(tmp_path):
    rows = 'source,target,weight\nhub,"a[0,0]",80\nhub,"a[0,1]",8\n'
    graph = with_file(tmp_path, rows, "remove a[0, 0]")
    assert [d.code for d in graph.diagnostics if d.severity == "warning"] == ["bad-job"]
    assert graph.time("j").value == 1
