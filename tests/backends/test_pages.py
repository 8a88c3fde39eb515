"""Every picture fits a page, and one of a graph that is too large says what it leaves out."""

import colorsys
import math
import re
from collections import Counter
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pygraphviz
import pytest
from hypothesis import assume, given, settings

import ptgl
from ptgl.api.auditing import audit
from ptgl.api.flattening import expanded
from ptgl.api.graph import weighted_model
from ptgl.api.outputs.pictures import draw_dot, draw_findings, fitting_svg
from ptgl.backends.pictures import fullness, style
from ptgl.model.splitting.wiring import Wiring
from tests.backends.support import SVG, drawn
from tests.oracle.composition import composed_programs
from tests.support import ROOT, example

CHAIN = "node n0\n" + "".join(f"node n{k + 1}; n{k} -> n{k + 1}\n" for k in range(300))


def library(text):
    return ptgl.loads(f"import networks\n{text}")


def dump(leaves, faults=""):
    """A flat leaf-spine fabric with 4 spines, one of which has a host, and 12 hosts a leaf."""
    lines = ['node s0, s1, s2, s3 [kind="switch"]; node manager [kind="host"]; manager -- s0 : 100']
    for leaf in range(leaves):
        hosts = ", ".join(f"h{12 * leaf + k}" for k in range(12))
        lines += [f'node l{leaf} [kind="switch"]; node {hosts} [kind="host"]']
        lines += [f"l{leaf} -- s0, s1, s2, s3, {hosts} : 100"]
    return ptgl.loads("\n".join([*lines, faults]))


class Drawing:
    """The DOT of a picture of instances: where each label is, and the edges between labels."""

    def __init__(self, dot):
        graph = pygraphviz.AGraph(string=dot)
        self.caption = graph.graph_attr.get("label") or ""
        self.nodes = [
            (n.attr["label"], n.attr["shape"], *map(float, (n.attr["pos"] or "0,0").split(",")))
            for n in graph.nodes()
        ]
        self.places = {label: (x, y) for label, shape, x, y in self.nodes if shape != "plain"}
        self.edges = [(*(n.attr["label"] for n in e), dict(e.attr)) for e in graph.edges()]

    @classmethod
    def of(cls, graph, query=None, view="expand", **options):
        return cls(draw_dot(weighted_model(graph), view, query and graph.query(query), **options))


@pytest.mark.parametrize(
    ("graph", "view"),
    [
        (lambda: example("fat_tree"), "expand"),
        (lambda: example("polymer"), "template"),
        (lambda: ptgl.loads("node a, b, c, d, e, f, g, h; a -> b -> c -> d -> e -> f"), "tree"),
        (lambda: library("use dragonfly(8, 4)"), "expand"),
        (lambda: ptgl.loads(CHAIN), "template"),
        (lambda: dump(150), "template"),
    ],
    ids=["fat tree", "polymer", "blocks", "dragonfly", "chain", "dump"],
)
def test_a_picture_fits_a_page_with_type_that_can_be_read(graph, view, tmp_path):
    graph().draw(tmp_path / "out.svg", view=view)
    svg = ElementTree.parse(tmp_path / "out.svg").getroot()
    short, long = sorted(float(svg.get(side).removesuffix("pt")) for side in ("width", "height"))
    scale = float(re.search(r"scale\(([\d.]+)", svg.find(f"{SVG}g").get("transform"))[1])
    assert long <= 2400 and long <= 4 * short
    assert scale * min(float(text.get("font-size")) for text in svg.iter(f"{SVG}text")) >= 6.5


def test_a_strip_that_is_scaled_down_gets_its_margins_too(tmp_path):
    names = [f"{'x' * 150}{k}" for k in range(20)]
    graph = ptgl.loads(
        f"node hub; repeat 2 < node {', '.join(names)} >; link hub -> {', '.join(names)}"
    )
    for view in ("template", "expand"):
        graph.draw(tmp_path / "out.png", view=view)
        header = (tmp_path / "out.png").read_bytes()[16:24]
        short, long = sorted(int.from_bytes(header[at : at + 4]) for at in (0, 4))
        assert long <= 2400 * 96 / 72 and long <= 4 * short


@settings(max_examples=settings().max_examples // 3)
@given(composed_programs())
def test_a_sample_is_a_part_of_the_graph_and_counts_the_rest(program):
    assume(any("[" in name for name in program.graph))
    drawing = Drawing.of(ptgl.loads(program.text), limit=8)
    assume(all(shape not in ("circle", "point") for _, shape, _, _ in drawing.nodes))
    part = program.graph.subgraph(drawing.places)
    assert len(part) == len(drawing.places) <= 8
    edges = Counter()
    for *ends, look in drawing.edges:
        edges[frozenset(ends)] += int(look.get("copies") or 1)
    assert edges == Counter(map(frozenset, part.edges()))
    undrawn = re.findall(r"([\d,]+) more nodes", drawing.caption)
    assert len(part) + sum(int(n.replace(",", "")) for n in undrawn) == len(program.graph)


def test_the_first_copies_of_a_huge_graph_include_the_witness():
    graph = example("fat_tree", k=10**6)
    drawing = Drawing.of(graph, "hops(host[0, 0, 0], host[777, 5, 9])")
    assert {"host[0,0,0]", "host[777,5,9]", "edge[777,5]"} <= drawing.places.keys()
    assert sum(look.get("color") == style.MARK for *_, look in drawing.edges) == 6
    assert "of 1,000,000)" in drawing.caption and "more nodes are not drawn" in drawing.caption


@pytest.mark.parametrize("network", ["mesh2(5, 3)", "torus2(5, 3)", "hyperx(3, 2, 2)"])
def test_a_torus_or_a_mesh_is_a_grid(network):
    drawing = Drawing.of(library(f"use {network}"))
    routers = {
        tuple(re.findall(r"\d+", n)): at for n, at in drawing.places.items() if "router" in n
    }
    for (a, (ax, ay)), (b, (bx, by)) in combinations(routers.items(), 2):
        assert {ax == bx, ay == by} == {a[0] == b[0], a[1] == b[1]} and (ax, ay) != (bx, by)
    assert any("pos" in look and look["pos"] for *_, look in drawing.edges) == (
        "mesh" not in network
    )


def test_a_dragonfly_is_a_ring_of_rings():
    nodes = Drawing.of(library("use dragonfly(4, 2)")).nodes
    routers = [complex(x, y) for _, shape, x, y in nodes if shape == "circle"]
    groups = [routers[start : start + 4] for start in range(0, 36, 4)]
    centres = [sum(group) / 4 for group in groups]
    radii = [abs(r - centre) for group, centre in zip(groups, centres, strict=True) for r in group]
    assert max(radii) - min(radii) < 1 and max(map(abs, centres)) - min(map(abs, centres)) < 1
    assert min(abs(a - b) for a, b in combinations(centres, 2)) > 3 * max(radii)
    assert sum(shape == "point" for _, shape, _, _ in nodes) == 72


def flat(network, faults=""):
    """A library network as a flat graph, in which `router[2,1]` is `router2_1`."""
    graph = library(f"use {network}\n{faults}").to_networkx()
    names = {name: re.sub(r"[][]", "", name.replace(",", "_")) for name in graph}
    kinds = {name: "host" if name.startswith("host") else "switch" for name in graph}
    lines = [f'node {names[name]} [kind="{kinds[name]}"]' for name in graph]
    return ptgl.loads("\n".join(lines + [f"{names[a]} -- {names[b]}" for a, b in graph.edges()]))


@pytest.mark.parametrize(
    ("size", "cables", "faults"),
    [(3, 1, ""), (4, 2, ""), (6, 2, "remove router[2, 1] -- router[2, 2]")],
)
def test_a_flat_dragonfly_is_a_ring_of_its_groups(size, cables, faults):
    drawing = Drawing.of(flat(f"dragonfly({size}, {cables}, 3)", faults), view="template")
    routers = [(text, complex(x, y)) for text, shape, x, y in drawing.nodes if shape == "circle"]
    count = size * cables + 1
    assert [text for text, _ in routers] == [str(slot) for slot in range(size)] * count
    centres = [sum(at for _, at in routers[k * size : (k + 1) * size]) / size for k in range(count)]
    radius = max(abs(at - centres[k // size]) for k, (_, at) in enumerate(routers))
    assert min(abs(a - b) for a, b in combinations(centres, 2)) > 3 * radius
    titles = [text for text, shape, _, _ in drawing.nodes if shape == "plain"]
    assert titles == [f"router{group}_*" for group in range(count)]
    boxes = [text for text, shape, _, _ in drawing.nodes if shape not in ("circle", "plain")]
    assert boxes == ["3"] * len(routers)


def test_a_flat_dragonfly_too_large_for_a_page_keeps_and_names_what_is_marked():
    drawing = Drawing.of(flat("dragonfly(10, 5, 1)"), "maxflow(host50_1_0, host0_0_0)")
    texts = {text for text, shape, _, _ in drawing.nodes if shape == "plain"}
    assert "of 51 groups are drawn" in drawing.caption and "router49_*" not in texts
    assert "router50_*" in texts and "host50_1_0" in drawing.caption


@pytest.mark.parametrize("network", ["hyperx(4, 2, 2)", "torus(5, 2, p=2)"])
def test_other_flat_direct_networks_have_no_groups(network):
    assert not any(shape == "circle" for _, shape, _, _ in Drawing.of(flat(network)).nodes)


@pytest.mark.parametrize(("leaves", "axis"), [(5, 1), (40, 0)])
def test_a_dump_has_tiers_and_its_hosts_gathered(leaves, axis):
    places = Drawing.of(dump(leaves, "set l1 -- h13 : 25"), view="template").places
    assert len(places) == 4 + 2 * leaves + 2
    assert {"12 hosts: h0, ...", "11 hosts: h12, ...", "h13", "manager"} <= places.keys()
    levels = [
        {at[axis] for name, at in places.items() if name[0] in tier} for tier in ("s", "l", "1hm")
    ]
    (spines,), (leaf_level,), (hosts,) = levels
    assert math.copysign(1, spines - leaf_level) == math.copysign(1, leaf_level - hosts)
    assert places["12 hosts: h0, ..."][1 - axis] == places["l0"][1 - axis]


def test_a_cable_list_that_names_no_hosts_has_tiers_too():
    cables = ptgl.load(ROOT / "examples" / "miscabled.csv")
    places = Drawing.of(cables, view="template").places
    levels = [{y for name, (_, y) in places.items() if name[0] == tier} for tier in "gls"]
    (hosts,), (leaves,), (spines,) = levels
    assert hosts < leaves < spines


def test_a_flat_rail_fabric_shows_only_the_backplanes_that_are_marked(tmp_path):
    example("superpod", units=1).compile(tmp_path / "cables.csv", to="cables")
    cables = ptgl.load(tmp_path / "cables.csv")
    drawing = Drawing.of(cables)
    assert len(drawing.places) == 16 + 8 + 8 and "32 backplanes are not drawn" in drawing.caption
    assert "32 hosts: host[0,0,5], ..." in drawing.places
    within_a_server = Drawing.of(cables, 'hops("host[0,3,0]", "host[0,3,1]")')
    assert [name for name in within_a_server.places if "backplane" in name] == ["backplane[0,3]"]


def test_parallel_cables_are_one_line_where_there_are_many():
    drawing = Drawing.of(library("use clos(2, 16, 2, cables=8, speed=400 Gb/s)"))
    uplinks = [look["copies"] for *ends, look in drawing.edges if "core" in "".join(ends)]
    assert uplinks == ["8"] * 8 and "8 × 400 Gb/s for agg -- core" in drawing.caption
    assert len(Drawing.of(ptgl.loads("repeat 2 < node a, b; a -> b; a -> b >")).edges) == 4


def test_a_ring_of_rings_has_no_more_groups_than_leave_its_middle_clear():
    drawing = Drawing.of(library("use xpander(d=17, lift=14, p=1)"))
    assert sum(shape == "circle" for _, shape, _, _ in drawing.nodes) == 6 * 14
    assert "(6 of 18)" in drawing.caption


def test_a_sample_of_a_torus_says_that_it_wraps_round():
    assert "each axis (4 of 10 in a ring)" in Drawing.of(library("use torus(10, 3)")).caption


def test_a_dump_too_large_for_a_page_keeps_what_is_marked():
    drawing = Drawing.of(dump(200), "hops(h0, h2399)")
    assert {"h0", "l0", "l199", "h2399"} <= drawing.places.keys()
    leaves = sum(name[0] == "l" for name in drawing.places)
    assert f"{200 - leaves} more switches" in drawing.caption


def test_an_audits_findings_are_marked():
    faults = "remove l2 -- s1; set l3 -- h40 : 25; l0 -- l1 : 100; remove h5"
    fabric = weighted_model(dump(5, faults))
    flat = replace(fabric, written=expanded(fabric.template), wiring=Wiring())
    findings = audit(dump(5, faults), dump(5)).findings
    drawing = Drawing(draw_findings(flat, findings, "", "dot").decode())
    kinds = {colour: kind for kind, colour in style.MARK_COLOURS.items()}
    marked = {
        (*sorted(e[:2]), kinds[e[2]["color"]]) for e in drawing.edges if e[2].get("color") in kinds
    }
    assert marked == {
        ("l2", "s1", "missing"),
        ("h5", "l0", "missing"),
        ("l0", "l1", "extra"),
        ("h40", "l3", "weight"),
    }
    (label,) = [look["label"] for *_, look in drawing.edges if look.get("label")]
    assert ">25, not 100<" in label
    assert all(word in drawing.caption for word in ("missing", "extra", "wrong speed"))


def test_a_clique_and_a_loops_links_are_lines_of_their_own():
    picture = drawn(library("use dragonfly(4, 2, global=2 Gb/s)"))
    labels = {text for text, *_ in picture["edge"]}
    assert {"other slot: 1 Gb/s", "36 links: 2 Gb/s"} <= labels


def test_the_template_says_what_is_set():
    graph = ptgl.loads(
        "node s; repeat 3 < node a; s -- a : 1 Gb/s >; set a[1] [wait=2 s]; set s -- a[2] : 5"
    )
    nodes = [text for text, *_ in drawn(graph)["node"]]
    assert nodes == ["a | a[1]: wait=2 s", "s | s -- a[2]: 5 Gb/s"]


def test_time_and_bisection_are_drawn_as_a_flow_and_a_cut():
    graph = library(
        "use leaf_spine(2, 1, 2, uplink=100 Gb/s, downlink=400 Gb/s)\n"
        "job j < send(25 GB, host[0, 0], host[1, 0]) >"
    )
    timed, halved = Drawing.of(graph, "time(j)"), Drawing.of(graph, "bisection(host)")
    assert "time(j) = 2 s" in timed.caption and "bisection(host) = 100 Gb/s" in halved.caption
    idle, quarter = (fullness.SCALE[grade][1] for grade in (0, 1))
    colours = Counter(look.get("color") for *_, look in timed.edges)
    assert (colours[idle], colours[quarter]) == (2, 2) and colours[style.MARK] >= 1
    assert sum(look.get("color") == style.MARK for *_, look in halved.edges) == 1


def test_an_inexact_answer_says_so():
    graph = library("use leaf_spine(2, 1, 2)")
    result = graph.query("bisection(host)")
    exact = draw_dot(weighted_model(graph), "template", result)
    inexact = draw_dot(weighted_model(graph), "template", result.within(0, result.value))
    assert "0 to 1" in inexact and "0 to 1" not in exact


def test_the_colours_of_the_legend_differ_in_hue_which_a_dark_theme_keeps():
    colours = [style.MARK, *(colour for _, colour, _ in fullness.SCALE[1:])]
    hues = [360 * colorsys.rgb_to_hsv(*bytes.fromhex(colour[1:]))[0] for colour in colours]
    assert min(min(abs(a - b), 360 - abs(a - b)) for a, b in combinations(hues, 2)) > 25


@pytest.mark.parametrize("text", ["", "node a; remove a", CHAIN + "repeat 2 < node a >"])
def test_any_graph_has_an_svg_for_a_web_page(text):
    assert ElementTree.fromstring(fitting_svg(weighted_model(ptgl.loads(text)))).tag == f"{SVG}svg"
