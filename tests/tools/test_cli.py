import json

import pytest

import ptgl
from tests import support
from tests.tools.in_process import command

DATACENTER = "examples/datacenter.ptg"


def rows(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_json_has_every_number_as_a_string():
    done = command(
        "run",
        "-",
        "--json",
        "-q",
        "maxflow(s, a)",
        input="node s\nrepeat 7 < node a; s -> a : 1/2 >",
    )
    edge = {"tail": "s", "head": "a", "weight": "1/2", "count": "7", "line": "2"}
    assert rows(done) == [
        {"query": "maxflow(s, a)", "value": "7/2", "cut": [edge], "flow": [edge | {"load": "1/2"}]}
    ]


def test_without_a_query_it_prints_the_size():
    assert command("run", "-", input="node a").stdout == "size() = 1 node, 0 edges\n"


def test_flow_shows_how_full_edges_are():
    done = command("run", DATACENTER, "-q", "maxflow(host, storage)", "--flow")
    assert "  tor -> core         40     300    11   200  ~67%\n" in done.stdout


def test_a_query_out_of_range_stops_nothing_else():
    done = command("run", DATACENTER, "-D", "racks=1", "--json")
    assert done.returncode == 1 and len(rows(done)) == 4
    assert done.stderr.count("error[bad-index]") == 1
    assert command("check", DATACENTER, "-D", "racks=1").returncode == 1
    compiled = command("compile", DATACENTER, "-D", "racks=1")
    assert (compiled.returncode, compiled.stderr, compiled.stdout.count("\n")) == (0, "", 18)


def test_check_reports_every_file():
    done = command("check", "missing.ptg", "-", DATACENTER, "--json", input="node a\na -> b")
    assert (done.returncode, done.stderr) == (1, "")
    missing, unknown = rows(done)
    assert (missing["file"], missing["code"]) == ("missing.ptg", "io")
    assert unknown == {
        "file": "<stdin>",
        "line": 2,
        "column": 6,
        "severity": "error",
        "code": "unknown-name",
        "message": "there is no node `b`",
        "hint": "declare it: `node b`",
    }


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run"], 2, "FILE"),
        (["run", DATACENTER, "-D", "racks"], 2, "NAME=EXPR"),
        (["run", DATACENTER, "-D", "rack=3"], 1, "did you mean `racks`"),
        (["run", DATACENTER, "-D", "racks=1+"], 1, "expected an expression"),
        (["run", DATACENTER, "-q", "node a"], 1, "not a query"),
        (["run", DATACENTER, "-q", "racks"], 1, "value as `(racks)`"),
        (["run", "examples"], 1, "cannot read"),
        (["run", DATACENTER, "--plot", "other.ptg"], 2, "would be overwritten"),
        (["compile", DATACENTER, "-o", "out.xyz"], 2, "graphml"),
        (["compile", DATACENTER, "--shard", "0/2"], 2, "--shard"),
        (["compile", DATACENTER, "--limit", "680"], 1, "there are 681"),
        (["compile", DATACENTER, "-o", "no/such/folder.csv"], 1, "cannot write"),
    ],
)
def test_failures(arguments, status, words):
    done = command(*arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr and "\x1b" not in done.stderr


def test_an_export_does_not_replace_its_own_program(tmp_path):
    program = tmp_path / "pair.ptg"
    program.write_text("node a, b; a -> b")
    done = command("compile", str(program), "--to", "edges", "-o", f"{tmp_path}/./pair.ptg")
    assert done.returncode == 2 and "would be overwritten" in done.stderr
    assert program.read_text() == "node a, b; a -> b"


def test_the_exit_status_reaches_the_shell():
    done = support.command("run", "-", "-q", "size()", "-q", "count(b)", input="node a")
    assert (done.returncode, done.stdout) == (1, "size() = 1 node, 0 edges\n")
    assert "error[unknown-name]" in done.stderr


def test_help_and_version():
    assert command("--version").stdout == f"ptgl {ptgl.__version__}\n"
    assert command().stdout == command("--help").stdout
    for name in ("run", "sweep", "compare", "audit", "compile", "draw", "discover", "check", "fmt"):
        assert f"examples:\n  ptgl {name}" in command(name, "--help").stdout
