"""What programs and stored files rely on. These lists may grow, and must never shrink."""

import inspect
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import ptgl
from ptgl.backends.formats import FORMATS
from ptgl.checker.uses import signature
from ptgl.diagnostics import Source
from ptgl.queries.table import QUERIES
from ptgl.readers.options import READERS
from ptgl.syntax import ast
from ptgl.syntax.parser import parse
from ptgl.tools.arguments import build_parser
from tests.support import ROOT, example, refusal

HERE = Path(__file__).parent
READING = "-D --from --directed --undirected --weight --unweighted --names --ends --sheet"
COMMANDS = {
    "run": f"{READING} -q --query --json --flow --plot --watch --timeout --limit",
    "check": f"{READING} --json",
    "compile": f"{READING} --to -o --output --shard --plain-ids --limit",
    "discover": (
        f"{READING} -o --output --mapping --links --keep --all --boundary --timeout --limit"
    ),
    "draw": f"{READING} -o --output -q --query --expand --tree --timeout --limit",
    "sweep": (
        f"{READING} --over -q --query --minimize --maximize -o --output --plot --json "
        "--jobs --scheduler --timeout --limit"
    ),
    "fmt": "--check",
    "repl": f"{READING} --timeout",
    "lsp": "--stdio --clientProcessId",
}
FUNCTIONS = {
    "discover": "graph keep links weight",
    "discover_all": "graph boundary keep limit weight",
    "from_sets": "graph templates counts weight",
    "load": "path params",
    "loads": "text params",
}
METHODS = {
    "acyclic": "timeout",
    "allgather": "members timeout",
    "alltoall": "senders receivers within through routing timeout limit",
    "compile": "path to shard limit plain_ids",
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
    "sweep": "over queries minimize maximize jobs scheduler timeout limit",
    "template_acyclic": "timeout",
    "to_dask": "partitions",
    "to_networkx": "limit",
    "to_ptg": "",
    "total": "attribute free timeout",
    "with_params": "params",
    "worst": "query edges nodes among timeout limit",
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
    "alltoall(host)": "bottleneck flow evenest",
    "allgather(host)": "algbw cut side",
    "diameter(host)": "mean pairs witness",
    "degree(tor)": "degrees",
    "count(host, free=[racks])": "holds_from terms pieces",
    "worst(maxflow(host, storage), edges=1)": "failed intact",
    "count(host)/2": "",
    'require (count(host) > 1) "why"': "compared message",
}
ROWS = {
    ("maxflow(server[0], tor[0])", "cut"): "tail head weight count line file",
    ("maxflow(tor[0], tor[2])", "flow"): "tail head weight count line load",
    ("alltoall(tor)", "bottleneck"): "tail head weight count line price",
    ("degree(tor)", "degrees"): "node degree count example",
    ('total("price")', "parts"): "part each count subtotal line",
}
WRITTEN = "csv dimacs dot edges graphml model node-link template-dot"
READ = (
    "adjacency adjlist containerlab csv cytoscape dimacs dot edges gexf gml graphml graphology "
    "ibnetdiscover json matrix metis model mtx node-link pajek ptg slurm tsv xlsx"
)
NETWORKS = [
    "fat_tree(k, speed = 1)",
    "leaf_spine(leaves, spines, hosts, uplink = 1, downlink = 1)",
    "tree(k, depth, speed = 1)",
    "rail_fabric(server, servers, rails, spines, units = 1, cables = 1, uplink = 1, downlink = 1)",
    "switched_server(rail, speed = 1)",
    "dragonfly(a, h, p = h, local = 1, global = 1, downlink = 1)",
    "slim_fly(q, p, speed = 1, downlink = 1)",
    "hyperx(k, n, p, speed = 1, downlink = 1)",
    "hypercube(n, speed = 1)",
    "torus(k, n, speed = 1)",
    "torus2(x, y, speed = 1)",
    "torus3(x, y, z, speed = 1)",
    "mesh(k, n, speed = 1)",
    "mesh2(x, y, speed = 1)",
    "mesh3(x, y, z, speed = 1)",
    "bcube(n, k, speed = 1)",
]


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
    assert (
        " ".join(example("datacenter").query(query).to_json())
        == f"query value {FIELDS[query]}".strip()
    )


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


@pytest.mark.parametrize("name", ["format-2.ptg", "format-2.model.json"])
def test_stored_composed_files_open_whole(name, tmp_path):
    """The model file needs no other file beside it."""
    graph = ptgl.load(shutil.copy(HERE / name, tmp_path) if "model" in name else HERE / name)
    assert graph.params == {"racks": 4, "speed": 25}
    assert [result.value for result in graph.run()] == [
        {"nodes": 9 + 4 + 7, "edges": 7 + 7 + 4 + 1},
        2 * Fraction(100, 8),
        6 + 7,
        2,
        True,
    ]
    assert graph.with_params(racks=6, speed=8).maxflow("server[:2]", "server[2:]").value == 8


@pytest.mark.parametrize(("query", "field"), ROWS)
def test_the_fields_of_rows(query, field):
    row, *_ = ptgl.load(HERE / "format-2.ptg").query(query).to_json()[field]
    assert " ".join(row) == ROWS[query, field]


def test_the_fields_of_a_sweep():
    (row,) = example("datacenter").sweep({"racks": [2]}, "mincut()", jobs=1)
    assert " ".join(row.to_json()) == "params status reason values"


def test_the_fields_of_a_diagnostic():
    error = refusal(ptgl.loads, "component c(n) < repeat n < node a > >; use c(0)").to_json()
    assert " ".join(error) == "file line column severity code message hint related"
    assert " ".join(error["related"][0]) == "file line column message"


def test_formats_and_library():
    assert (" ".join(sorted(FORMATS)), " ".join(sorted(READERS))) == (WRITTEN, READ)
    text = (ROOT / "ptgl/library/networks.ptg").read_text("utf-8")
    parts = parse(Source("networks", text))[0].statements
    assert set(NETWORKS) <= {signature(part) for part in parts if isinstance(part, ast.Component)}
