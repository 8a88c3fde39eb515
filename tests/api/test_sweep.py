"""Sweeps, in this process and in several."""

import csv
import io
import json
import signal
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ptgl
from ptgl import limits
from ptgl.api.sweeping import study, summary
from ptgl.api.sweeping.best import BestRow
from ptgl.api.sweeping.rows import Row
from ptgl.queries import questions
from tests.support import COMMAND, ENVIRONMENT, example, refusal
from tests.tools.in_process import command

PART = "component star(n, w) < node hub [price=10]; repeat n < node v [price=w]; hub -- v : w > >\n"
DESIGN = """import "star.ptg"
param n = 4
param w = 1
require (n != 3) "=three, \\"no\\""
use star(n, w)
require (maxflow(v, hub) >= 4)
count(v)
"""
OVER = ["--over", "n=0:6", "--over", "w=[1,5/2]"]


@pytest.fixture
def design(tmp_path):
    (tmp_path / "star.ptg").write_text(PART, "utf-8")
    (tmp_path / "design.ptg").write_text(DESIGN, "utf-8")
    return tmp_path / "design.ptg"


def test_rows(design):
    rows = ptgl.load(design).sweep({"n": "0:6", "w": [1, 2.5]})
    assert [tuple(row.params.values()) for row in rows[:3]] == [(0, 1), (0, Fraction(5, 2)), (1, 1)]
    statuses = ["invalid"] * 2 + ["unmet"] * 3 + ["ok"] + ["unmet"] * 2 + ["ok"] * 4
    assert [row.status for row in rows] == statuses
    assert rows[2].reason.endswith("with maxflow(v, hub) = 1") and rows[5].values == {"count(v)": 2}
    printed = command("sweep", design, *OVER, "--json", "--jobs", "2")
    assert list(map(json.loads, printed.stdout.splitlines())) == [row.to_json() for row in rows]
    assert rows[5].to_json() == {
        "params": {"n": "2", "w": "5/2"},
        "status": "ok",
        "reason": None,
        "values": {"count(v)": "2"},
    }


def test_the_defaults_need_not_be_valid(design):
    done = command(
        "sweep", design, "-D", "n=3", "--over", "n=4:5", "-q", "size()", "-q", "count(v)/3"
    )
    assert done.stdout.splitlines() == [
        "n            size()      count(v)/3  status",
        "4  5 nodes, 4 edges  4/3 (~1.33333)  ok",
    ]


def test_csv_and_plot(design):
    table, picture = design.with_name("out.csv"), design.with_name("out.svg")
    command("sweep", design, *OVER, "-q=-count(v)", "-o", table, "--plot", picture)
    header, *rows = csv.reader(io.StringIO(table.read_text("utf-8")))
    assert header == ["n", "w", "'-count(v)", "status", "reason"]
    assert rows[6] == ["3", "1", "", "unmet", '\'=three, "no", with n = 3']
    assert rows[-1] == ["5", "2.5", "-5", "ok", ""]
    svg = ElementTree.parse(picture)
    assert len(svg.findall(".//{*}polyline")) == 2 and "w = 2.5" in "".join(
        svg.getroot().itertext()
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_first_best_row(design, jobs):
    graph, over = ptgl.load(design), {"n": range(1, 40), "w": "[4, 2, 1]"}
    (row,) = graph.sweep(over, minimize='total("price")', jobs=jobs)
    assert (row.params, row.values) == ({"n": 1, "w": 4}, {'total("price")': 14, "count(v)": 1})
    assert graph.sweep(over, maximize="count(v)", jobs=jobs)[0].params == {"n": 39, "w": 4}


def test_settings_that_cannot_win_are_not_held_to_the_requirements(design, monkeypatch):
    asked, bind = [], questions.bind
    monkeypatch.setattr(
        questions, "bind", lambda *given: asked.append(given[1].name.text) or bind(*given)
    )
    ptgl.load(design).sweep({"n": "4:50"}, minimize='total("price")', jobs=1)
    assert asked.count("total") == 46 and asked.count("maxflow") == 1


def test_with_no_passing_row_the_commonest_failure_is_named(design):
    done = command("sweep", design, "--over", "n=0:4", "--minimize", "n")
    assert (done.returncode, done.stdout) == (1, "")
    assert (
        "design.ptg:6:1" in done.stderr
        and "in 2 of 4 settings: require (maxflow(v, hub) >= 4)" in done.stderr
    )


def test_a_setting_without_an_answer_casts_doubt_on_the_best():
    graph = ptgl.loads("param n = 1; index i = n; repeat i < node v >; link v -> v with next i")
    with pytest.warns(UserWarning, match="may be better"):
        (row,) = graph.sweep({"n": "[5, 10^12]"}, maximize="hops(v[0], v[n - 1])")
    assert row.params == {"n": 5}


@pytest.mark.parametrize(
    ("over", "code"),
    [
        ({"m": "3"}, "unknown-name"),
        ({"n": "3:3"}, "bad-count"),
        ({"n": "1..3"}, "syntax"),
        ({"n": "10^4", "w": "10^3 + 1"}, "limit"),
        ({"n": range(10**30)}, "limit"),
        ({"n": 3}, "usage"),
        ({"n": b"3"}, "usage"),
        ({3: [1]}, "usage"),
        ({"n": "4", "w": "n"}, "bad-query"),
    ],
)
def test_mistakes(design, over, code):
    assert refusal(ptgl.load(design).sweep, over).code == code


def test_as_many_settings_as_the_limit_allows(design, monkeypatch):
    monkeypatch.setattr(limits, "SWEEP_SETTINGS", 4)
    assert len(ptgl.load(design).sweep({"n": "w:5*w"})) == 4


def test_the_program_is_not_overwritten(design):
    assert command("sweep", design, *OVER, "-o", design).returncode == 2
    assert design.read_text("utf-8") == DESIGN


def test_ctrl_c_keeps_the_rows_and_the_old_file(design):
    old = design.with_name("old.csv")
    old.write_text("old", "utf-8")
    arguments = ["sweep", design, "--over", "n=4:10^6", "--json", "--jobs", "2", "-o", old]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *arguments], env=ENVIRONMENT, **pipes) as process:
        lines = [process.stdout.readline()]
        process.send_signal(signal.SIGINT)
        lines += process.stdout.readlines()
        assert process.wait() == 1 and "Traceback" not in process.stderr.read()
    assert [json.loads(line)["params"]["n"] for line in lines] == [
        str(n + 4) for n in range(len(lines))
    ]
    assert sorted(path.name for path in design.parent.iterdir()) == [
        "design.ptg",
        "old.csv",
        "star.ptg",
    ]
    assert old.read_text("utf-8") == "old"


def test_the_timeout_covers_the_checking_of_a_setting(ticking):
    graph = ptgl.loads("param n = 2; repeat n < node v >; for i in n < link v[0] -- v[i] >")
    small, large = graph.sweep({"n": [2, 10**6]}, "(n)", jobs=1, timeout=20)
    assert (small.status, large.status) == ("ok", "invalid") and "undecided" in large.reason


def test_the_examples_defaults_are_the_cheapest_design_near_them():
    graph = example("cheapest_design")
    near = {name: range(max(1, value - 2), value + 3) for name, value in graph.params.items()}
    assert graph.sweep(near, minimize='total("price")', jobs=1)[0].params == graph.params


@given(
    st.lists(st.builds(Fraction, st.integers(-50, 50), st.integers(1, 9)), min_size=1, max_size=30)
)
def test_the_statistics_are_numpys(values):
    found, floats = summary.statistics(values), np.array(values, dtype=float)
    expected = [
        *np.percentile(floats, [0, 1, 50]),
        floats.mean(),
        *np.percentile(floats, [99, 100]),
    ]
    assert list(map(float, found.values())) == pytest.approx(expected)


def test_a_summary_counts_every_setting_that_has_a_number(design):
    table, picture = design.with_name("out.csv"), design.with_name("out.svg")
    flags = ["sweep", design, "--over", "n=0:6", "--summary", "-q", "count(v)", "-q", "acyclic()"]
    done = command(*flags, "--json", "-o", table, "--plot", picture)
    assert json.loads(done.stdout) == {
        "query": "count(v)",
        "count": "4",
        "min": "1",
        "p1": "103/100",
        "median": "3",
        "mean": "3",
        "p99": "497/100",
        "max": "5",
    }
    assert "1 of 6 settings are invalid" in done.stderr
    assert len(table.read_text("utf-8").splitlines()) == 7
    assert len(ElementTree.parse(picture).findall(".//{*}circle")) == 4
    *_, settings, unmet = command(*flags).stdout.splitlines()
    assert settings.split() == ["settings", "4"] and "not met in 3 of 6" in unmet


def test_a_summary_in_python_is_that_of_the_command(design):
    pandas = pytest.importorskip("pandas")
    queries = ["count(v)", "acyclic()", "n/2"]
    rows = ptgl.load(design).sweep({"n": "0:6"}, queries, jobs=1)
    with pytest.warns(UserWarning, match="1 of 6 settings are invalid"):
        found = ptgl.summarize(rows)
    flags = ["--over", "n=0:6", "--summary", "--json", *(f"-q={query}" for query in queries)]
    printed = command("sweep", design, *flags).stdout.splitlines()
    assert [each.to_json() for each in found] == list(map(json.loads, printed))
    frame = pandas.DataFrame(found).set_index("query")
    assert frame["p99"].tolist() == [4.97, 2.485] and frame["count"].tolist() == [4, 4]
    assert refusal(ptgl.summarize, []).code == "bad-query"
    assert refusal(ptgl.summarize, [1]).code == refusal(ptgl.summarize, 1).code == "usage"


def test_a_summary_of_bounds_has_bounds():
    rows = [Row({"n": n}, values={"x": n}) for n in (1, 2, 6)]
    rows[1].bounds["x"] = 2, 5
    (found,) = ptgl.summarize(rows)
    assert [found.bounds[figure] for figure in ("min", "median", "mean")] == [
        (1, 1),
        (2, 5),
        (3, 4),
    ]
    assert found.to_json()["upper"]["median"] == "5" and found.readable_cell("mean") == "3 to 4"


@pytest.mark.parametrize("query", ['diameter(v, lost="drop")', 'diameter(v, lost="drop")/2'])
def test_a_sweep_says_how_many_members_were_left_out(query):
    text = (
        "param n = 0; node hub; repeat 5 < node v; hub -- v >; if (n > 0) < remove hub -- v[:n] >"
    )
    whole, damaged = rows = ptgl.loads(text).sweep({"n": [0, 2]}, query, jobs=1)
    assert "left_out" not in whole.to_json() and damaged.to_json()["left_out"] == {query: "2"}
    assert damaged[f"{query} left_out"] == 2
    flags = ["sweep", "-", "--over", "n=[0,2]", "-q", query]
    assert "(2 left out)" in command(*flags, input=text).stdout
    assert "leaves out 2 members" in command(*flags, "-o", "-", input=text).stdout
    with pytest.warns(UserWarning, match="in 1 of 2 settings, up to 2 members"):
        ptgl.summarize(rows)


def test_units_in_ranges_and_rows():
    graph = ptgl.loads("param w = 1; node a, b; a -- b : w")
    for values in (
        "100 Gb/s:300 Gb/s:100 Gb/s",
        ["12.5 GB/s", "0.2 Tb/s"],
        (f"{n} Gb/s" for n in (100, 200)),
    ):
        first, second = graph.sweep({"w": values}, "maxflow(a, b)", jobs=1)
        assert (first.params, second.values) == ({"w": 100}, {"maxflow(a, b)": 200})
        assert second.to_json()["units"] == {"w": "Gb/s", "maxflow(a, b)": "Gb/s"}


def test_rows_carry_bounds_and_are_flat_columns():
    pandas = pytest.importorskip("pandas")
    graph = ptgl.loads("import networks; param k = 4; use torus(k, 2)")
    rows = graph.sweep({"k": [1000, 1001]}, ["bisection(router)", "size()", "k/8"], jobs=1)
    assert rows[1].to_json()["bounds"] == {"bisection(router)": {"lower": "2003", "upper": "2004"}}
    assert "bounds" not in rows[0].to_json()
    frame = pandas.DataFrame(rows)
    assert frame["k"].tolist() == [1000, 1001] and frame["size() edges"][0] == 2 * 1000**2
    assert frame["k/8"].dtype == float and frame["bisection(router) lower"][1] == 2003


@pytest.mark.parametrize(("bounds", "is_open"), [((9, 12), True), ((10, 12), False)])
def test_bounds_that_overlap_cast_doubt_on_the_best(bounds, is_open):
    search = BestRow(study.goal_of("x", None))
    rival = Row({"n": 2}, values={"x": 12})
    rival.bounds["x"] = bounds
    for row in (Row({"n": 1}, values={"x": 10}), rival):
        search.add(row)
    assert search.result().params == {"n": 1} and bool(search.warning()) == is_open
