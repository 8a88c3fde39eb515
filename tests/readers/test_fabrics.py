"""Slurm's topology, the output of ibnetdiscover, and containerlab."""

import pytest

from ptgl.readers.formats.hostlist import HostList
from tests.readers.support import SAMPLES, attributes, edges, read, sketch, warns
from tests.support import refusal

DUMP = (SAMPLES / "fabric.out").read_text("utf-8")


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
    ],
)
def test_every_node_is_a_host_or_a_switch(sample, hosts):
    for name, values in attributes(read((SAMPLES / sample).read_bytes())).items():
        assert values["kind"] == ("host" if name in hosts.split() else "switch")


@pytest.mark.parametrize(
    ("link", "rate"),
    [("4xSDR", 10), ("1xDDR", 5), ("12xQDR", 120), ("4xFDR10", 40), ("4xFDR", 56), ("4xEDR", 100),
     ("4xXDR s=1 w=2 v=4", 800)],
)  # fmt: skip
def test_link_rates(link, rate):
    assert edges(read(DUMP.replace("4xNDR", link)))[0][2] == rate


def test_a_dump_by_description():
    graph = read(DUMP, names="description")
    assert graph.maxflow("gpu01 mlx5_0", "store mlx5_0").value == 300


def test_dumps_that_are_not_as_usual():
    whole = edges(read(DUMP))
    grouped = read(DUMP.replace("[33]", "[33][ext 4]").replace("\nvendid", "Chassis 1\nvendid"))
    assert edges(grouped) == whole and warns(grouped)
    short = read("ibwarn: [12] timeout\n" + DUMP.partition("caguid")[0])
    assert edges(short) == whole and warns(short, "no part", "no section")
    assert attributes(short) == attributes(read(DUMP))
    slower = read(DUMP.replace("lid 1 4xNDR", "lid 1 1xNDR"))
    assert edges(slower)[0][2] == 100 and warns(slower, "slower")
    assert "4x???" in refusal(read(DUMP.replace("4xNDR", "4x???")).mincut).message
    sharp = read(DUMP.replace("store mlx5_0", "Mellanox Technologies Aggregation Node"))
    assert warns(sharp, "1 aggregation node")


def test_a_cable_between_two_ports_of_one_switch():
    graph = read('Switch 8 "s"\n[1] "s"[2]\n[2] "s"[1]\n[3] "h"[1]\nHca 2 "h"\n[1] "s"[3]\n')
    assert sketch(graph) == "s-s s-h" and warns(graph, "no widths")


def test_the_report_of_ports():
    switch, host = "SW     1  7 0x00000000000000a1", "CA     3  1 0x00000000000000b1"
    graph = read(
        f"{switch} 4x EDR - {host} ( 'leaf' - 'gpu01 HCA-1' )\n"
        f"{switch.replace(' 7', ' 8')} 4x ???                   'leaf'\n"
        f"{host} 4x EDR - {switch} ( 'gpu01 HCA-1' - 'leaf' )\n",
        names="description",
    )
    assert sketch(graph) == "leaf-gpu01 HCA-1:100" and warns(graph, "-p")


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
        (lab(nodes="r: {kind: linux, image: 'frrouting/frr:v8'}"), "", ["router"]),
    ],
)
def test_containerlab(text, expected, warnings):
    graph = read(text)
    assert sketch(graph) == expected and warns(graph, *warnings)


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
        ("SwitchName=s Nodes=s\n", 1, "both"),
        ("SwitchName=s Nodes=a\nInclude more.conf\n", 2, "included"),
        ("BlockName=b Nodes=n[1-4]\n", 1, "block topology"),
        (DUMP.replace('a2"[2]', 'a2"[1]'), 10, "two cables"),
        (DUMP[: DUMP.index('a2"[2]')], 10, "cut short"),
        (lab("  - endpoints: ['a:1', 'c:1']"), 4, "`c`"),
        (lab("  - endpoints: ['a:1']"), 4, "two `endpoints`"),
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
        ("9999999999 0\n", "g.metis"),
        ("*Vertices 9999999999\n", "g.net"),
    ],
    ids=lambda text: text[:30],
)
def test_a_small_file_for_a_huge_graph(text, name):
    assert refusal(read, text, name).code == "limit"
