"""`use read(...)`: a flat file as a part of a program."""

import gzip
import pickle

import pytest

import ptgl
from ptgl.api.graph import program_of
from tests.checker.marks import assert_marked, lines_of
from tests.support import ROOT, command, refusal

FILES = {
    "net.csv": "source,target,capacity,length\na,b,10,1\nb,c,10,2\na,c,2,3\n",
    "speeds.csv": "source,target,capacity\na,b,500 Mb/s\nb,c,2 Gb/s\n",
    "words.csv": "source,target,weight\na,b,fast\n",
    "net.dot": 'graph { a [label="A", rack=1]; b [label="B", rack=2]; a -- b [tail_port=7] }',
    "parts/pod.ptg": 'component pod() < use read("inner.csv") >; use read("absent.csv")',
    "parts/inner.csv": "source,target\nx,y\n",
    "dump.out": """\
Switch	2 "S-1"		# "one" enhanced port 0 lid 1 lmc 0
[1]	"H-a"[1](a1) 		# "ha HCA-1" lid 3 4xEDR

Switch	2 "S-2"		# "two" enhanced port 0 lid 2 lmc 0
[1]	"H-a"[2](a2) 		# "ha HCA-1" lid 4 4xEDR

Ca	2 "H-a"		# "ha HCA-1"
[1](a1) 	"S-1"[1]		# lid 3 lmc 0 "one" lid 1 4xEDR
[2](a2) 	"S-2"[1]		# lid 4 lmc 0 "two" lid 2 4xEDR
""",
}
CASES = """
«bad-import|use read("absent.csv")»; a -> b; if (0) < use read("nowhere.csv") >
«bad-import|use read("parts/pod.ptg")»
«bad-use|use read()» ; «bad-use|use read(3) as x»
«bad-use|use read("net.csv", wieght="length")»
«bad-use|use read("net.csv", directed=2)»; «bad-use|use read("net.csv", from="cvs") as x»
«bad-use|use read("net.csv", names=3)»; use read("net.csv", «bad-use|"csv"») as x
use read("net.csv", weight=«unknown-name|length»)
node a; «duplicate-name|use read("net.csv")»
use read("net.csv"); a «mixed-arrows|--» b
use read("speeds.csv"); a -> c : «bad-unit|1 ms»
use read("net.csv") as p; p.a -> «unknown-name|p.d»
use read("net.csv") as p; «bad-remove|remove p.b -> p.a»
component read(n) < repeat n < node a > >; use read(«bad-use|"net.csv"»)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("parts")
    (path / "parts").mkdir()
    for name, text in FILES.items():
        (path / name).write_text(text, "utf-8")
    (path / "net.csv.gz").write_bytes(gzip.compress(FILES["net.csv"].encode()))
    return path


@pytest.mark.parametrize("case", lines_of(CASES))
def test_marked_errors(folder, case):
    assert_marked(case, base=folder)


@pytest.mark.parametrize(
    ("arguments", "flow"),
    [
        ('"net.csv"', 0),
        ('"net.csv", directed=0', 12),
        ('"net.csv", directed=false', 12),
        ('"net.csv.gz", undirected', 12),
        ('"net.csv", undirected=1, weight="length", from="csv"', 4),
        ('"net.csv", ends=["target", "source"], unweighted=1', 2),
        ('"net.csv", ends="2,1"', 12),
    ],
)
def test_the_arguments_are_the_reading_flags(folder, arguments, flow):
    assert ptgl.loads(f"use read({arguments})", base=folder).maxflow("c", "a").value == flow


def test_a_part_in_blocks_and_components_can_be_joined_and_changed(folder):
    graph = ptgl.loads(
        'component site() < use read("net.csv") as net; set net.a -> net.c : 5 >\n'
        "node hub; repeat 10^9 < use site() as s; s.net.c -> hub : 100 >\n"
        "remove s.net.b[0]",
        base=folder,
    )
    assert graph.maxflow("s.net.a", "hub").value == 15 * 10**9 - 10
    row = graph.maxflow("s.net.a[0]", "hub").cut[0]
    assert (row.file, row.line) == (str(folder / "net.csv"), 4)


def test_names_attributes_and_ports_are_kept(folder):
    text = 'use read("net.dot", names="label"); set nodes(rack="2") [price=3]'
    found = ptgl.loads(text, base=folder).to_networkx()
    assert [name for name, price in found.nodes(data="price") if price] == ["B"]
    assert [str(port) for *_, port in found.edges(data="tail_port")] == ["7"]


def test_weights_are_converted_to_the_standard_unit(folder):
    graph = ptgl.loads('use read("speeds.csv"); a -> c : 1 GB/s', base=folder)
    assert graph.maxflow("a", "c").value == 8.5
    assert str(program_of(graph).model.unit) == "Gb/s"


def test_a_transform_writes_lengths_as_plain_metres(tmp_path):
    (tmp_path / "net.csv").write_text("source,target,weight\na,b,3 km\n", "utf-8")
    text = ptgl.loads('use read("net.csv")', base=tmp_path).reweight().value
    assert ptgl.loads(text).distance("a", "b").value == 3000


def test_unusable_weights_stop_only_what_needs_them(folder):
    graph = ptgl.loads('use read("words.csv")', base=folder)
    assert graph.hops("a", "b").value == 1
    assert "fast" in refusal(graph.maxflow, "a", "b").message


def test_a_dumps_hosts_do_not_forward_but_the_programs_own_nodes_do(folder):
    model = program_of(ptgl.loads('node mine; use read("dump.out") as ib', base=folder)).model
    kinds = [dict(a[:2] for a in node.attributes).get("kind") for node in model.written.nodes]
    assert model.forwarders == {n for n, kind in enumerate(kinds) if kind != "host"}
    assert len(model.forwarders) == 3


def test_paths_are_found_as_imports_are(folder):
    assert ptgl.loads('import "parts/pod.ptg"; use pod()', base=folder).hops("x", "y").value == 1
    assert "base=" in refusal(ptgl.loads, f'use read("{folder / "net.csv"}")').hint


def test_other_parameters_need_no_file(tmp_path):
    (tmp_path / "net.csv").write_text(FILES["net.csv"], "utf-8")
    text = 'param both = 0; use read("net.csv", undirected=both)'
    graph = pickle.loads(pickle.dumps(ptgl.loads(text, base=tmp_path)))
    (tmp_path / "net.csv").unlink()
    assert graph.with_params(both=1).maxflow("c", "a").value == 12
    assert "reading of a file" in refusal(graph.size, free="both").message


def test_hints_name_arguments_and_not_flags(folder):
    done = command("check", "-", input='use read("net.csv")', cwd=folder)
    assert "directed=False" in done.stderr and "--undirected" not in done.stderr


def test_a_host_that_the_program_gives_a_second_cable_does_not_forward():
    text = 'use read("fabric.out", names="description"); node far; far -- "gpu01 mlx5_0"'
    graph = ptgl.loads(text, base=ROOT / "tests/readers/samples")
    assert graph.maxflow("far", "spine").value == 0
    assert graph.maxflow("far", "spine", through="nodes()").value == 1
