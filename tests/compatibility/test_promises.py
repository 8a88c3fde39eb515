"""What programs and stored files rely on. These lists may grow, and must never shrink."""

import inspect
from fractions import Fraction
from pathlib import Path

import pytest

import ptgl
from ptgl.queries.table import QUERIES
from ptgl.tools.arguments import build_parser
from tests.support import example

HERE = Path(__file__).parent
READING = "-D --from --directed --undirected --weight --unweighted --names --ends --sheet"
COMMANDS = {
    "run": f"{READING} -q --query --json --flow --plot --watch --timeout --limit",
    "check": f"{READING} --json",
    "compile": f"{READING} --to -o --output --shard --plain-ids --limit",
    "discover": f"{READING} -o --output --mapping --keep --all --boundary --timeout --limit",
    "draw": f"{READING} -o --output -q --query --expand --tree --timeout --limit",
    "fmt": "--check",
    "repl": f"{READING} --timeout",
    "lsp": "--stdio --clientProcessId",
}
FUNCTIONS = {
    "discover": "graph keep",
    "discover_all": "graph boundary keep limit",
    "from_sets": "graph templates counts",
    "load": "path params",
    "loads": "text params",
}
METHODS = {
    "acyclic": "timeout",
    "allgather": "members timeout",
    "alltoall": "senders receivers within through routing timeout limit",
    "compile": "path to shard limit",
    "components": "timeout",
    "count": "selection free timeout",
    "degree": "selection timeout",
    "diameter": "members through timeout",
    "distance": "source target through by timeout",
    "draw": "path query view limit",
    "hops": "source target through timeout",
    "induced": "node timeout",
    "match": "pattern root options",
    "maxflow": "source sink free through timeout",
    "merge": "node timeout",
    "mincut": "free timeout",
    "partial": "instance timeout",
    "paths": "source target count length max_length free options",
    "query": "text timeout limit",
    "reweight": "timeout",
    "roots": "pattern options",
    "run": "",
    "size": "free timeout",
    "sources": "target count length max_length options",
    "template_acyclic": "timeout",
    "to_dask": "partitions",
    "to_networkx": "limit",
    "to_ptg": "",
    "total": "attribute free timeout",
    "with_params": "params",
}
FIELDS = {
    "size()": "counts",
    "maxflow(host, storage)": "cut flow",
    "mincut()": "cut side",
    "hops(host, storage)": "witness",
    "paths(core, storage, length=1)": "witness",
    "paths(core, storage, length=1, free=[racks])": "witness setting",
    "size(free=[racks])": "counts holds_from pieces",
    "mincut(free=[racks])": "holds_from terms pieces",
    "alltoall(host)": "bottleneck flow",
    "allgather(host)": "algbw cut side",
    "diameter(host)": "mean pairs witness",
    "degree(tor)": "degrees",
    "count(host, free=[racks])": "holds_from terms pieces",
}


def parameters(function):
    return " ".join(name for name in inspect.signature(function).parameters if name != "self")


def test_python_names():
    classes = ["Diagnostic", "Discovery", "Error", "Graph", "Result", "Undecided"]
    assert ptgl.__all__ == [*classes, *FUNCTIONS]
    assert {name: parameters(getattr(ptgl, name)) for name in FUNCTIONS} == FUNCTIONS
    public = {name for name in dir(example("tree")) if not name.startswith("_")}
    assert public == {*METHODS, "diagnostics", "params", "template"}
    assert {name: parameters(getattr(ptgl.Graph, name)) for name in METHODS} == METHODS
    assert QUERIES.keys() <= METHODS.keys()


def test_commands_and_flags():
    (commands,) = build_parser()._subparsers._group_actions
    flags = {
        name: " ".join(flag for action in parser._actions[1:] for flag in action.option_strings)
        for name, parser in commands.choices.items()
    }
    assert flags == COMMANDS


@pytest.mark.parametrize("query", FIELDS)
def test_json_fields(query):
    assert " ".join(example("datacenter").query(query).to_json()) == f"query value {FIELDS[query]}"


@pytest.mark.parametrize("name", ["format-1.ptg", "format-1.model.json"])
def test_stored_files_open_whole(name):
    graph = ptgl.load(HERE / name)
    assert graph == ptgl.load(HERE / "format-1.ptg")
    assert graph.params == {"racks": 3, "speed": 25, "uplink": Fraction(197, 6)}
    assert [result.value for result in graph.run()] == [
        {"nodes": 18, "edges": 36},
        Fraction(197, 6) + Fraction(2, 3) + 8,
        27,
        1025 + Fraction(197, 6),
        True,
        True,
        {"nodes": "5*racks + 3", "edges": "racks^2/2 + 19*racks/2 + 3"},
    ]
    assert graph.with_params(racks=4).size().value["nodes"] == 23
