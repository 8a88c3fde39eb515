"""The output of ibnetdiscover and of iblinkinfo, and node name maps."""

import re

import pytest

import ptgl
from ptgl.api.graph import program_of
from ptgl.units import GBPS
from tests.readers.support import SAMPLES, attributes, cables, edges, read, sketch, warns
from tests.support import command, refusal

DUMP, LINKS, LINES = (
    (SAMPLES / name).read_text("utf-8") for name in ("fabric.out", "links.txt", "lines.txt")
)
CABLES = (
    "gpu01 mlx5_0:1 leaf:1, leaf:2 store mlx4_0:1, leaf:4 spine [top]:7, "
    "spine [top]:1 store mlx4_0:2"
)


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


def test_ports_are_kept():
    assert cables(read('Switch 8 "s"\n[3] "h"[2]\nHca 2 "h"\n[2] "s"[3]\n')) == "s:3 h:2"
    for text in (LINKS, LINES):
        assert cables(read(text, names="description")) == CABLES


@pytest.mark.parametrize("text", [LINKS, LINES], ids=["by node", "by line"])
def test_an_adapter_with_two_cables_passes_nothing_on(text):
    model = program_of(read(text, names="description")).model
    assert {model.written.nodes[n].name for n in model.forwarders} == {"leaf", "spine [top]"}
    assert model.unit == GBPS


def test_adapters_with_one_cable_need_no_rule():
    assert program_of(read(DUMP)).model.forwarders is None


def test_the_steps_of_discovery_are_skipped_but_failures_are_not():
    step = 'DR path slid 0; dlid 0; 0,1 -> new Channel Adapter {00000000000000b1} portnum 1 ""\n'
    graph = read(step * 2000 + DUMP)
    assert edges(graph) == edges(read(DUMP)) and warns(graph)
    failure = "query_smp (DR path slid 0; dlid 0; 0,1,3 Attr 0x11:0) bad status 110\n"
    assert warns(read(failure + DUMP), "no part")


@pytest.mark.parametrize(
    ("rate", "weight"),
    [("2.5", 10), ("5.0", 20), ("10.0", 40), ("14.0625", 56), ("53.125", 200), ("212.5", 800)],
)
def test_signalling_rates(rate, weight):
    assert edges(read(LINKS.replace("106.25", rate)))[0][2] == weight


def test_link_info_that_is_not_as_usual():
    settings = read(
        "me@mgt:~$ \n$ iblinkinfo -p\n" + LINKS.replace("Up)==>", "Up) (HOQ:16 VL_Stall:7)==>")
    )
    assert edges(settings) == edges(read(LINKS)) and warns(settings)
    assert "4x7.5" in refusal(read(LINKS.replace("106.25", "7.5")).mincut).message

    without_lids = re.sub(r"\d( +\d\[)", r"0\1", LINKS).replace("Active", "Initialize")
    graph = read(without_lids, names="description")
    assert cables(graph) == CABLES and warns(graph, "not active")

    switches_only = read(LINKS[LINKS.index("Switch") : LINKS.index("CA: store")])
    kinds = [values["kind"] for values in attributes(switches_only).values()]
    assert kinds == ["switch"] * 2 + ["host"] * 3 and warns(switches_only, "no section")


def test_adapters_with_one_description_stay_apart():
    for text in (LINKS, LINES):
        assert edges(read(text.replace("store mlx4_0", "gpu01 mlx5_0"))) == edges(read(text))


def test_a_dump_that_was_made_with_a_name_map():
    """The adapter's own line keeps its old description."""
    graph = read(DUMP.replace('"gpu01 mlx5_0"', '"first"', 1), names="description")
    assert "first" in attributes(graph)


@pytest.mark.parametrize("sample", ["fabric.out", "links.txt", "lines.txt"])
def test_a_name_map(sample, tmp_path):
    path = tmp_path / "names"
    path.write_text('# Rack 1\n0x00000000000000A1 "top (r1)"\n0xb1  first # an adapter\n')
    graph = ptgl.load(SAMPLES / sample, node_name_map=path)
    assert graph.maxflow("first", "top (r1)").value == 400 and warns(graph)


def test_name_maps_that_do_not_fit(tmp_path):
    path = tmp_path / "names"
    assert refusal(read, DUMP, node_name_map=path).code == "io"
    path.write_text('0x1 "a"\n')
    assert warns(read(DUMP, node_name_map=path), "none of the GUIDs")
    for second in ("leaf 0xa1", '0x01 "b"'):
        path.write_text(f'0x1 "a"\n{second}\n')
        done = command("check", SAMPLES / "fabric.out", "--node-name-map", path)
        assert done.returncode == 1 and "names:2:1: error[bad-file]" in done.stderr


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (DUMP.replace('a2"[2]', 'a2"[1]'), 10, "two cables"),
        (DUMP[: DUMP.index('a2"[2]')], 10, "cut short"),
        ('Switch\t : 0x00000000000000a1 ports 36 devid 0x0 vendid 0x0 "leaf"\n', 1, "-l`"),
        (LINKS[: LINKS.index('"store')], 5, "cut short"),
        (LINKS.split("\n", 3)[3], 1, "out of place"),
    ],
    ids=range(5),
)
def test_a_broken_file_gets_its_line_and_cause(text, line, words):
    error = refusal(read, text)
    assert (error.code, error.line) == ("bad-file", line) and words in error.message
