"""The topologies of Slurm, containerlab and the network simulators."""

import pytest

import ptgl
from ptgl.readers.formats.hostlist import HostList
from tests.readers.support import SAMPLES, attributes, cables, edge_attributes, read, sketch, warns
from tests.support import refusal

TREES = """\
- topology: racks
  cluster_default: true
  block: {}
- topology: first
  tree:
    switches: [{switch: s, nodes: a}]
- topology: second
  tree:
    switches: [{switch: t, nodes: [b, "c[1-2]"]}]
"""


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("n[8-10]", "n8 n9 n10"),
        ("n[008-010,12],login", "n008 n009 n010 n12 login"),
        ("r[1-2]n[0,5]-ib", "r1n0-ib r1n5-ib r2n0-ib r2n5-ib"),
        ("[1-2],a b,", "1 2 a b"),
    ],
)
def test_host_lists(text, names):
    assert list(HostList(text)) == names.split() and HostList(text).size == len(names.split())


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        (
            "$ scontrol show topology\nSwitchName=s Level=0 LinkSpeed=1 Nodes=n[1-2]\n"
            "SwitchName=t Level=1 LinkSpeed=1 Nodes=n[1-2] Switches=s\n",
            "s-n1 s-n2 t-s",
            [],
        ),
        ('SwitchName=t Switches=s # top\n SWITCHNAME = s  nodes = "a,B"\n', "t-s s-a s-B", []),
        ("SwitchName=s \\\n Nodes=n[1,\\ # more\n2]\n", "s-n1 s-n2", []),
        ("SwitchName=s Switches= Nodes=a\nSwitchName=t Nodes=(null)\n", "s-a", []),
        ("SwitchName=s Nodes=a\nSwitchName=t Nodes=a\n", "s-a t-a", []),
        ("SwitchName=s Nodes=a LinkSpeed=400\n", "s-a", ["--weight LinkSpeed"]),
        ("[root@mgt ~]# scontrol show topo\nSwitchName=s Nodes=a\nme@mgt:~$ \n", "s-a", []),
        ("SwitchName=s Nodes=a,a Colour=red\n", "s-a", ["`colour`", "twice"]),
        ("SwitchName=t Switches=s\n", "t-s", ["no line of its own"]),
        ("SwitchName=s Nodes=a\nSwitchName=t Switches=s Nodes=a,b\n", "s-a t-s", ["`b` is left"]),
    ],
)
def test_slurm(text, expected, warnings):
    graph = read(text)
    assert sketch(graph) == expected and warns(graph, *warnings)


@pytest.mark.parametrize(
    ("sample", "hosts"),
    [
        ("topology.conf", "gpu08 gpu09 gpu10 login"),
        ("fabric.out", "H-00000000000000b1 H-00000000000000b2"),
        ("lab.clab.yml", "client1 client2"),
        ("links.txt", "H-00000000000000b1 H-00000000000000b2"),
        ("lines.txt", "H-00000000000000b1 H-00000000000000b2"),
        ("topology.yaml", "gpu08 gpu09 gpu10 login"),
        ("ns3.txt", "0 1"),
        ("simai.txt", "0 1"),
        ("anynet.txt", "node0 node1 node2"),
    ],
)
def test_every_node_is_a_host_or_a_switch(sample, hosts):
    for name, values in attributes(read((SAMPLES / sample).read_bytes())).items():
        assert values["kind"] == ("host" if name in hosts.split() else "switch")


def test_which_of_slurms_topologies_is_read():
    assert sketch(read(TREES)) == "s-a" and warns(read(TREES), "not `racks`, `second`")
    by_default = TREES.replace("true", "false") + "  cluster_default: True\n"
    for graph in (read(by_default), read(TREES, "topology.yml", topology="second")):
        assert sketch(graph) == "t-b t-c1 t-c2"
    assert "`second`" in refusal(read, TREES, topology="secnd").hint
    assert "block" in refusal(read, TREES, topology="racks").message


def test_a_topology_conf_that_slurm_ignores(tmp_path):
    (tmp_path / "topology.conf").write_text("SwitchName=s Nodes=a")
    assert warns(ptgl.load(tmp_path / "topology.conf"))
    (tmp_path / "topology.yaml").write_text(TREES)
    assert warns(ptgl.load(tmp_path / "topology.conf"), "topology.yaml")


LINK = "100Gbps 1us 0\n"


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        (f"2 0 1\n\n0 1 {LINK}", "0-1:100", []),
        (f"3 2 1\n1\n2\n0 1 {LINK}\nFirst line: the counts\n", "0-1:100", []),
        (f"3 1 1\n2\n0 2 {LINK}1 2 {LINK}", "0-2:100", ["not read"]),
        ("router 0\nrouter 1 router 0 3 node 0 2\n", "router1-router0 router1-node0", []),
    ],
)
def test_simulators(text, expected, warnings):
    for name in ("topology.txt", "topology.csv"):
        graph = read(text, name)
        assert sketch(graph) == expected and warns(graph, *warnings)


def test_what_the_simulators_say_of_links_and_switches():
    simai = read((SAMPLES / "simai.txt").read_bytes())
    assert [name for name, values in attributes(simai).items() if "role" in values] == ["2"]
    assert attributes(simai)["0"] == {"kind": "host", "gpu_type": "H100"}
    assert edge_attributes(simai)[2] == {"delay": "0.0005ms", "error_rate": 0}
    assert edge_attributes(read((SAMPLES / "anynet.txt").read_bytes()))[2] == {"cycles": 15}


def test_more_switches_than_detection_looks_at():
    text = f"20001 20000 1\n{' '.join(map(str, range(1, 20001)))}\n0 1 {LINK}"
    assert sketch(read(text)) == "0-1:100"


def lab(links="", nodes="a: {kind: linux}, b: {kind: bridge}"):
    return f"topology:\n  nodes: {{{nodes}}}\n  links:\n{links}"


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        (lab(), "", []),
        (lab('  - endpoints: ["no:e1", "010:Gi0/0:1"]', "no: , 010: "), "no-010", []),
        (lab("  - {endpoints: ['a:1', 'b:1'], vars: {capacity: 25G}}"), "a-b:25", []),
        (
            lab("  - endpoints: ['a:1', 'host:x']\n  - {type: dummy, endpoint: {node: a}}"),
            "",
            ["2 such"],
        ),
        (lab("  - endpoints: ['a:1', 'host:1']", "a: , host: "), "a-host", []),
        (lab("  - endpoints: [b, a]\n    endpoints: [a, b]"), "a-b", ["`endpoints` stands twice"]),
        (lab(nodes="r: {kind: linux, image: 'frrouting/frr:v8'}"), "", ["router"]),
    ],
)
def test_containerlab(text, expected, warnings):
    graph = read(text)
    assert sketch(graph) == expected and warns(graph, *warnings)


def test_containerlabs_interfaces_are_ports():
    links = "  - endpoints: ['a:Gi0/0:1', 'b:2']\n  - endpoints: [{node: a, interface: e2}, b]"
    assert cables(read(lab(links))) == "a:Gi0/0:1 b:2, a:e2 b:?"


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("$KIND", None), ("'${KIND}'", None), ("{{ .kind }}", None), ("'${K:=linux}'", "host"),
     ("'${K:-ceos}'", "switch")],
)  # fmt: skip
def test_a_kind_that_is_a_variable(kind, expected):
    graph = read(lab(nodes=f"a: {{kind: {kind}}}") + "  defaults: {kind: linux}")
    assert attributes(graph)["a"].get("kind") == expected and warns(graph, "variable")


def test_an_alias_stands_for_the_latest_anchor():
    found = attributes(read(lab(nodes="a: &x {kind: linux}, b: *x, c: &x {kind: ceos}, d: *x")))
    assert [values["kind"] for values in found.values()] == ["host", "host", "switch", "switch"]


def test_merged_settings():
    nodes = "a: &a {kind: linux, type: x}, b: {<<: [*a, {type: z}], kind: bridge}, c: "
    found = attributes(read(lab(nodes=nodes)))
    assert found["b"] == {"kind": "switch", "platform": "bridge", "type": "x"} and not found["c"]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("SwitchName=s Nodes=n[1-\n", 1, "brackets"),
        ("SwitchName=s Nodes=n[4-1]\n", 1, "backwards"),
        ("SwitchName=s Nodes=n[a-c]\n", 1, "not a number"),
        ("SwitchName=s Nodes=a b\n", 1, "`b`"),
        ("SwitchName=s Nodes=a\nSwitchName=s Nodes=b\n", 2, "twice"),
        ('SwitchName="s Nodes=a"\n', 1, "setting"),
        ("SwitchName=s Nodes='a,b'\n", 1, "no name has a `'`"),
        ("SwitchName=s Switches=s\n", 1, "its own children"),
        ("SwitchName=s Nodes=s\n", 1, "both"),
        ("SwitchName=s Nodes=a\nInclude more.conf\n", 2, "included"),
        ("BlockName=b Nodes=n[1-4]\n", 1, "block topology"),
        ("SwitchName=s Nodes=ALL\n", 1, "`Nodes=ALL`"),
        (TREES.replace("nodes: a", "nodes: ALL"), 6, "`Nodes=ALL`"),
        (TREES.replace("switch: s", "name: s"), 6, "no name"),
        (TREES.replace("nodes: a", "nodes: {a: b}"), 6, "host list"),
        (TREES.replace("second", "first"), 7, "two topologies"),
        ("- topology: t\n  block: {blocks: []}\n", 1, "block topology"),
        (lab(nodes="a: *b"), 2, "no anchor"),
        (f"3 1 2\n2\n0 2 {LINK}", 1, "announces 2"),
        (f"3 1 1\n2\n0 3 {LINK}", 3, "no node `3`"),
        (f"3 2 1\n2\n0 2 {LINK}", 3, "2 switches"),
        (f"3 2 1\n2 2\n0 2 {LINK}", 2, "twice"),
        (f"3 1 2\n2\n0 2 {LINK}1 2 100Gbps", 4, "3 words"),
        ("router 0 node 0\nrouter 1 node 0\n", 2, "both"),
        ("router 0 node 0\nnode 1 node 0\n", 2, "neither"),
        ("router 0 node 0 switch 1\n", 1, "`switch 1`"),
        (lab("  - endpoints: ['a:1', 'c:1']"), 4, "`c`"),
        (lab("  - endpoints: ['a:1']"), 4, "two `endpoints`"),
        ("topology:\n  nodes: {a: }\nlinks: [x]\n", 3, "directly under"),
        ("topology:\n  nodes:\n    links: [x]\n", 3, "directly under"),
        (lab(nodes="a: , a: "), 2, "two nodes"),
        (lab("  - endpoints: ['a:1'\n  - x"), 5, "not YAML"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(text, line, words):
    error = refusal(read, text)
    assert (error.code, error.line) == ("bad-file", line) and words in error.message


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
MERGES = "a0: &a0 {}\n" + "".join(f"a{n + 1}: &a{n + 1} {{<<: *a{n}}}\n" for n in range(1200))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("SwitchName=s Nodes=n[1-9999999999]", "topology.conf"),
        ("SwitchName=s Nodes=a[1-9999]b[1-9999]", "topology.conf"),
        ("SwitchName=s Switches=t Nodes=n[1-9999999999]", "topology.conf"),
        ("SwitchName=s Nodes=n[1-4000000]\nSwitchName=t Nodes=n[1-4000000]", "topology.conf"),
        (LAUGHS + lab(), "lab.yml"),
        (MERGES + lab(), "lab.yml"),
        ("a: &a {<<: *a}", "lab.yml"),
        ("[" * 10**5, "lab.yml"),
        (f"9999999999 0 1\n\n0 1 {LINK}", "topology.txt"),
        ("9999999999 0\n", "g.metis"),
        ("*Vertices 9999999999\n", "g.net"),
    ],
    ids=lambda text: text[:30],
)
def test_a_small_file_for_a_huge_graph(text, name):
    assert refusal(read, text, name).code == "limit"
