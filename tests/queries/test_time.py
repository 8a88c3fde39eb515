"""`time` as users meet it: on machines of any size, in its text, and among other questions."""

import json
import math
from fractions import Fraction

import pytest

import ptgl
from ptgl import limits
from ptgl.queries.results.job_steps import StepRow, step_table
from tests.support import example, refusal

CLOS = """
param pods = 4; param leaves = 4; param hosts = 8; param uplink = 400 Gb/s
repeat 4 < node spine >
repeat pods <
  node agg
  repeat leaves < node leaf; repeat hosts < node gpu; gpu -- leaf : 400 Gb/s > >
  link leaf -- agg : uplink
>
link agg -- spine : inf
"""
STAR = "node hub; repeat 8 < node gpu; gpu -- hub : 50 GB/s >\n"
HUGE = {"pods": 10**4, "leaves": 10**4, "hosts": 10**4}
routings = pytest.mark.parametrize("routing", ["optimal", "ecmp"])


def job(header, body, machine=CLOS, **params):
    return ptgl.loads(f"{machine}job j on {header} <\n{body}\n>\n", **params)


@routings
@pytest.mark.parametrize(
    ("axes", "body", "time"),
    [
        # A ring through everything leaves each leaf once.
        ("x = 10^12", "allreduce(400)", 2 - Fraction(2, 10**12)),
        ("x = 10^12", "shift(400, by=-37)", 37),
        ("x = 10^12", "pipeline(400, by=10^12 - 37)", 37),
        ("x = 10^12", "alltoall(400)", 10**4 - Fraction(1, 10**4)),
        # Each of a leaf's 100 rings leaves it once, and all its ranks send to the next stage.
        ("p = 100, d = 10^8, t = 100", "shift(400, over=d); pipeline(400, over=p)", 10_100),
        ("p = 100, d = 10^8, t = 100", "shift(400, over=t); shift(400, over=[t, p])", 10_000),
        # The first of two stages sends all that the second receives.
        ("d = 10^6, p = 2, t = 5*10^5", "pipeline(400, over=p)", 10**4),
    ],
)
def test_a_job_in_step_is_exact_at_any_size(axes, body, time, routing):
    result = job(f"gpu as {axes}", body, **HUGE).time("j", routing=routing)
    assert (result.value, result.exact, result.written_out) == (time, True, False)
    assert "rank by rank" not in str(result)
    assert max(row.load / row.weight for row in result.flow) == 1


@routings
def test_a_ring_over_many_servers_uses_all_their_cards_unless_it_takes_the_shortest_path(routing):
    machine = """index rail = 8
    repeat rail < node leaf >
    repeat 10^9 < node nvswitch; repeat rail < node gpu; gpu -- nvswitch : 900 GB/s > >
    link gpu -- leaf : 50 GB/s
    """
    (step,) = job("gpu", "allgather(1 GB)", machine).time("j", routing=routing).steps
    # ECMP changes rails before the network or after it, and so uses two cards.
    assert step.busbw == {"optimal": 400, "ecmp": 100}[routing]


@pytest.mark.parametrize(("routing", "time"), [("ecmp", 3), ("optimal", Fraction(2991, 1000))])
def test_a_torus_is_not_unfolded(routing, time):
    body = "shift(1, over=x); shift(1, over=y, by=-3); shift(1, over=z, by=2)"
    graph = job(
        "router as x = 1000, y = 1000, z = 1000", body, "import networks\nuse torus(1000, 3)\n"
    )
    assert graph.time("j", routing=routing).value == time


def test_a_torus_with_a_clique_beside_one_of_its_rings():
    machine = """index x = 4; index y = 5
    repeat x < repeat y < node v > >
    link v -- v with next x cyclic; link v -- v with other x; link v -- v with next y cyclic
    """
    graph = job("v as x = 4, y = 5", "shift(1, over=y, by=2); shift(1, over=x)", machine)
    assert graph.time("j", routing="ecmp").value == 2


@routings
def test_a_large_job_out_of_step_is_written_out_and_says_so(routing):
    graph = job("gpu as p = 7, d = 500, t = 6", "shift(400, over=d)", pods=32, leaves=32, hosts=32)
    result = graph.time("j", routing=routing)
    # Six rings leave a leaf, and six more where one stage ends and the next begins.
    assert (result.value, result.exact, result.written_out) == (12, True, True)
    assert "listed rank by rank" in str(result)


def test_a_small_job_out_of_step_leaves_a_huge_machine_folded():
    graph = job("gpu[0, :, 9998:] as x = 5, y = 3", "alltoall(1200, over=y)", **HUGE)
    assert graph.time("j").value == 4


def test_too_many_ranks_out_of_step_are_refused():
    error = refusal(job("gpu as x = 10^9, y = 3", "shift(1, over=y)", **HUGE).time, "j")
    assert error.code == "limit" and "line up" in error.hint


def test_the_steps_have_the_bus_bandwidth_of_nccl_tests():
    statements = [f"{name}(1 GB)" for name in ("allreduce", "allgather", "alltoall", "shift")]
    graph = job("gpu", "\n".join([*statements, "send(1 GB, gpu, hub)", "shift(0)"]), STAR)
    result = graph.time("j")
    assert [step.time * 400 for step in result.steps] == [14, 7, 7, 8, 8, 0]
    assert [step.busbw for step in result.steps] == [50, 50, 50, 50, None, 0]
    assert json.loads(result.json_text())["steps"][0] == {
        "job": "j",
        "line": "3",
        "statement": "allreduce(1 GB)",
        "time": "7/200",
        "lower": "7/200",
        "upper": "7/200",
        "exact": True,
        "busbw": "50",
    }
    assert str(result).startswith("time(j) = 110 ms, limited by gpu -- hub\n")
    assert "allreduce(1 GB) 3 35000.0 50.00 gpu -- hub" in " ".join(str(result).split())


def test_rounds_of_a_loop_are_one_row_of_the_text():
    result = job("gpu", "for layer in 80 < allreduce(1 GB) >", STAR).time("j", overlap="none")
    assert (result.value, len(result.steps)) == (80 * Fraction(7, 200), 80)
    assert "allreduce(1 GB), 80 times" in str(result)


@pytest.mark.parametrize(
    ("machine", "body", "value", "words"),
    [
        ("node a, b; a -> b : 1", "send(1, a, b); send(1, b, a)", math.inf, "from b to a"),
        ("node a, b; a -- b : 0", "send(1, a, b)", math.inf, "from a to b"),
        ("node a, b; a -- b : inf", "send(1, a, b)", 0, "infinite edges"),
        ("node a, b", "send(0, a, b); send(1, a, a); allreduce(1)", 0, "nothing is sent"),
    ],
)
@pytest.mark.parametrize("overlap", ["full", "none"])
def test_no_time_and_no_end(machine, body, value, words, overlap):
    result = job("a", body, machine + "\n").time("j", overlap=overlap)
    assert (result.value, result.exact, result.flow, result.bottleneck) == (value, True, [], [])
    assert words in str(result)


def test_rows_past_the_limit_are_left_out(monkeypatch):
    graph = job("gpu as d = 16, p = 4, t = 2", "pipeline(1, over=p)", pods=1, leaves=1, hosts=128)
    monkeypatch.setattr(limits, "LISTED_ROWS", 10)
    result = graph.time("j", routing="ecmp")
    assert result.flow is result.bottleneck is result.to_json()["flow"] is None
    assert "gpu -- leaf 128 400" in " ".join(str(result).split())
    assert "not listed past 10 rows" in result.to_text(full=True)


def test_the_weights_must_be_rates():
    text = "node a, b; a -- b : 5 ms; job j < send(1, a, b) >\n"
    assert refusal(ptgl.loads(text).time, "j").code == "bad-unit"


@pytest.mark.parametrize("arguments", ['overlap="half"', 'routing="ospf"', "tolerance=-1"])
def test_a_bad_argument_is_refused(arguments):
    graph = job("gpu", "shift(1)", STAR)
    assert refusal(graph.query, f"time(j, {arguments})").code == "bad-query"


def test_a_file_of_cables_has_its_own_unit(tmp_path):
    (tmp_path / "net.csv").write_text("source,target,capacity\na,b,500 Mb/s\n")
    (tmp_path / "net.ptg").write_text('use read("net.csv")\njob j < send(1 GB, a, b) >')
    assert ptgl.load(tmp_path / "net.ptg").time("j").value == 16


def test_arithmetic_requirements_and_sweeps():
    graph = example("training_step")
    assert graph.query("time(llm)/(1 ms)").value == 1000 * graph.time("llm").value
    assert graph.query("require (time(llm) < time(scattered))").value is True
    rows = list(graph.sweep({"tp": [8, 48]}, ["time(llm)"]))
    assert [row.status for row in rows] == ["ok", "invalid"]
    assert rows[0].values["time(llm)"] == graph.time("llm").value


def test_the_worst_failure_spares_the_ranks_and_tells_a_pipelines_stages_apart():
    machine = """repeat 2 < node spine >
    repeat 4 < node leaf; repeat 10^6 < node gpu; gpu -- leaf : inf > >
    link leaf -- spine : 10^6
    """
    body = "pipeline(1, over=p); pipeline(1, over=p, by=2); send(2*10^6, leaf[1], spine[0])"
    graph = job("gpu as p = 4, d = 10^6", body, machine)
    assert graph.worst("time(j)", nodes=1, among="[gpu, spine]").failed == ["remove spine[1]"]
    worst = graph.worst("time(j)", edges=1, among="[leaf, spine]")
    assert (worst.intact, worst.value) == (2, 4) and "leaf[1]" in worst.failed[0]


def test_the_worst_failure_finds_the_partner_of_a_host_that_has_lost_a_cable():
    machine = """node fast, slow
    repeat 3 < repeat 4 < node gpu > >
    link gpu -- fast : 10; link gpu -- slow : 1
    remove gpu[1, 2] -- fast
    """
    graph = job("gpu as x = 3, y = 4", "alltoall(3, over=x)", machine)
    worst = graph.worst("time(j, through=[fast, slow])", edges=1, among="[gpu[0], slow]")
    assert worst.failed == ["remove slow -- gpu[0,2]"]


@pytest.mark.parametrize("overlap", ["full", "none"])
def test_a_stopped_search_has_bounds_on_the_time(overlap, ticking):
    graph = job("gpu as p = 4, d = 32", "allreduce(400, over=d); pipeline(400, over=p)")
    time, found = graph.time("j", overlap=overlap).value, set()
    for timeout in range(1, 200):
        try:
            graph.time("j", overlap=overlap, timeout=timeout)
            break
        except ptgl.Undecided as stop:
            found.add((getattr(stop, "lower", 0), getattr(stop, "upper", math.inf)))
    assert all(lower <= time <= upper for lower, upper in found)
    assert any(lower > 0 and upper < math.inf for lower, upper in found)


def test_a_picture_marks_the_bottleneck_and_the_loads():
    marks = job("gpu as p = 4, d = 32", "pipeline(400, over=p)").time("j").marks()
    assert {strand.edge for strand in marks.cut} == {1}
    assert max(load for _, load in marks.loads) == 400


def test_the_figures_of_a_step_that_is_not_exact_are_rounded_to_the_safe_side():
    step = StepRow("j", 1, "shift(1)", Fraction("0.01000001"), Fraction(1, 101), Fraction("49.999"))
    (row,) = step_table([step], {step: ""}).rows
    assert row[2:4] == ("<=10000.1", ">=49.99")
