"""Cable lists, PTM and ibsim: the same ports in each, held against the expanded graph."""

import csv
import io
import json
import re
from collections import defaultdict
from itertools import product
from random import Random
from unittest.mock import patch

import networkx as nx
import openpyxl
import pytest
from hypothesis import assume, given, settings

import ptgl
from ptgl.backends import linear, stamping
from ptgl.backends.fabrics import rows as fabric_rows
from tests.backends.fabric_files import (
    FABRIC_FORMATS,
    cable_plugs,
    cable_rows,
    host_name,
    ibsim_records,
    plugs,
    ptm_plugs,
)
from tests.backends.support import NAMES, compiled, number
from tests.oracle.composition import composed_programs
from tests.oracle.expansion import edge_bag, expand, selected
from tests.oracle.programs import programs, randoms, selection
from tests.support import command, example, refusal

FEWER = settings(max_examples=settings().max_examples // 3)
COUNTS = (1, 2, 3, 4, 7)


def assert_ports_agree(graph, expanded, hosts_text, given=None):
    """`given` has the ports that the program itself gives to the instances of a node."""
    hosts = selected(expanded, hosts_text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(linear, "_WORTH_STAMPING", 1)
        try:
            texts = {f: compiled(graph, f, hosts=hosts_text)[0] for f in ("cables", "ptm", "ibsim")}
        except ptgl.Error as error:
            assume("InfiniBand numbers ports up to" not in str(error))
            raise
    found, ports = nx.MultiGraph(), defaultdict(list)
    for row in cable_rows(texts["cables"]):
        found.add_edge(
            row["a_device"], row["b_device"], weight=number(row.get("speed") or row["speed (Gb/s)"])
        )
        for near, far in ("ab", "ba"):
            device = row[f"{near}_device"]
            assert (row[f"{near}_kind"] == "host") == (device in hosts)
            ports[device].append((int(row[f"{near}_port"]), row[f"{far}_device"] not in hosts))
    undirected = nx.MultiGraph()
    undirected.add_weighted_edges_from(expanded.edges(data="weight"))
    assert edge_bag(found) == edge_bag(undirected)
    for device, own in ports.items():
        taken = (given or {}).get(device.partition("[")[0], ())
        numbered = sorted(pair for pair in own if pair[0] not in taken)
        free = [port for port in range(1, len(own) + len(taken) + 1) if port not in taken]
        assert [port for port, _ in numbered] == free[: len(numbered)]
        assert numbered == sorted(numbered, key=lambda pair: pair[1]), "hosts come first"

    cables = cable_plugs(texts["cables"], host_name)
    types, simulated = ibsim_records(texts["ibsim"])
    assert simulated == cables
    assert types == {host_name(n): "Hca" if n in hosts else "Switch" for n in expanded}
    prefix = {"Hca": "eth", "Switch": "swp"}
    named = ([(d, prefix[types[d]] + port) for d, port in cable] for cable in cables.elements())
    assert ptm_plugs(texts["ptm"]) == plugs(named)


@FEWER
@given(programs(links=True, counts=COUNTS, most=30), randoms)
def test_ports_count_from_1_with_hosts_first_in_every_format(program, random):
    assert_ports_agree(ptgl.loads(program.text), expand(program), selection(random, program))


@FEWER
@given(composed_programs(), randoms)
def test_the_same_with_subscripts_and_removals(program, random):
    assume(program.graph)
    hosts = random.choice(sorted(program.graph))
    hosts = random.choice([hosts, hosts.partition("[")[0]])
    assert_ports_agree(ptgl.loads(program.text), program.graph, hosts)


@FEWER
@given(programs(links=True, counts=COUNTS, most=20), randoms)
def test_numbering_skips_the_ports_that_are_given(program, random):
    given = {node: random.sample(range(1, 9), 2) for node in program.homes if random.random() < 0.6}
    text, arrow = program.text, "->" if program.directed else "--"
    for node, (first, second) in given.items():
        text += f"{node} {arrow} {node} [tail_port={first}, head_port={second}]\n"
        program.edges.append((node, node, 1))
    assert_ports_agree(ptgl.loads(text), expand(program), selection(random, program), given)


@pytest.mark.parametrize("format", FABRIC_FORMATS)
def test_shards_and_chunk_sizes_change_nothing(format, monkeypatch):
    graph = ptgl.loads('import networks; use fat_tree(6, 100); node "50%"; "50%" -- "50%"')
    monkeypatch.setattr(linear, "_WORTH_STAMPING", 10**9)
    whole, _ = compiled(graph, format)
    monkeypatch.setattr(linear, "_WORTH_STAMPING", 1)
    for chunk, parts in product((1, 300, 2**17), (1, 7)):
        monkeypatch.setattr(stamping, "_CHUNK", chunk)
        assert "".join(compiled(graph, format, (k + 1, parts))[0] for k in range(parts)) == whole


@pytest.mark.parametrize(
    "network", ["mesh(3, 4, p=1)", "mesh(2, 6, p=1)", "hypercube(6, p=1)", "hyperx(5, 2, 1)"]
)
def test_a_network_with_many_axes_is_written_from_tables(network):
    graph = ptgl.loads(f"import networks; use {network}")
    with patch.object(fabric_rows, "SeparableRows", wraps=fabric_rows.SeparableRows) as tables:
        assert_ports_agree(graph, graph.to_networkx(), "host")
    assert tables.called


@pytest.mark.parametrize("seed", range(30))
def test_rows_put_together_from_two_tables_are_those_written_one_by_one(seed, monkeypatch):
    random = Random(seed)
    text = "".join(f"index {index} = {random.randint(1, 5)}\n" for index in "ijk")
    text += "node top; repeat i < node m; repeat j < repeat k < node s, h; s -- h > > >\n"
    text += "repeat k < repeat 2 < repeat j < repeat i < node t > > > >\n"
    for _ in range(random.randint(1, 4)):
        relation = random.choice(["other {}", "other {}", "next {}", "next {} cyclic"])
        text += f"link s -- {random.choice('sst')} with {relation.format(random.choice('ijk'))}\n"
    text += random.choice(["", "link top -- s", "link s -- m", "s -- h [tail_port=1]"])
    graph = ptgl.loads(text)
    monkeypatch.setattr(linear, "_WORTH_STAMPING", 10**9)
    for format in ("ibsim", "booksim", "cables"):
        monkeypatch.setattr(fabric_rows, "_has_small_boxes", lambda *_: False)
        expected, _ = compiled(graph, format, hosts="h")
        monkeypatch.setattr(fabric_rows, "_has_small_boxes", lambda zones, _: all(zones))
        found = "".join(compiled(graph, format, (k + 1, 3), hosts="h")[0] for k in range(3))
        between = "\n\n" if format == "ibsim" else "\n"
        assert sorted(found.split(between)) == sorted(expected.split(between))


def test_a_late_shard_of_a_huge_fabric():
    graph = example("leaf_spine", leaves=10**20, spines=2, hosts=18)
    rows = compiled(graph, "cables", (10**20, 10**20), hosts="host")[0].splitlines()
    assert len(rows) == 20 and rows[-1] == f"spine[1],{10**20},leaf[{10**20 - 1}],20,100,,"
    assert refusal(compiled, graph, "cables").code == "limit"


MIXED = """
node sw [kind="switch"]; node a, b, c, d [kind="host"]
sw -- a [tail_port="swp2", head_port="ens1f0"]
sw -- b [tail_port="Ethernet1/3"]
sw -- c [tail_port=51]
sw -- d; sw -- d
"""


def test_given_ports_are_kept_and_only_ibsim_numbers_names():
    graph = ptgl.loads(MIXED)
    ends = [[row["a_port"], row["b_port"]] for row in cable_rows(compiled(graph, "cables")[0])]
    assert ends == [["swp2", "ens1f0"], ["Ethernet1/3", "1"], ["51", "1"], ["1", "1"], ["3", "2"]]
    names = re.findall(r':"(.*?)"', compiled(graph, "ptm")[0])
    assert names[::2] == ["swp2", "Ethernet1/3", "swp51", "swp1", "swp3"]
    text, losses = compiled(graph, "ibsim")
    assert re.findall(r'\[(\d+)\] "(\w)"', text) == [
        *[("1", "d"), ("2", "a"), ("3", "d"), ("4", "b"), ("51", "c")]
    ]
    assert text.startswith('Switch 51 "sw"') and any("Ethernet1/3" in loss for loss in losses)


@pytest.mark.parametrize(
    "text",
    [
        "node s; repeat 2 < node h; s -- h [tail_port=1] >",
        'node s, a, b; s -- a [tail_port=1]; b -- s [head_port="swp1"]',
        "index i = 3; repeat i < node s >; link s -- s with other i [tail_port=1]",
    ],
)
def test_a_port_takes_one_cable(text):
    graph = ptgl.loads(text)
    assert "has more than one cable" in compiled(graph, "cables")[1][0]
    for format in ("ptm", "ibsim"):
        assert "a port takes one cable" in refusal(compiled, graph, format).message


@pytest.mark.parametrize("relation", ["other", "next"])
def test_a_link_between_two_may_use_the_same_port_of_each(relation):
    text = f"index i = 2; repeat i < node s >; link s -- s with {relation} i"
    graph = ptgl.loads(text + " [tail_port=5, head_port=5]")
    assert ibsim_records(compiled(graph, "ibsim")[0])[1] == plugs([[("s0", "5"), ("s1", "5")]])


def test_ports_that_a_consumer_would_get_wrong_are_refused():
    assert refusal(compiled, ptgl.loads('node a, b\na -- b [tail_port="x;ls"]'), "ptm").line == 2
    star = "node s; repeat {} < node h; s -- h >"
    assert compiled(ptgl.loads(star.format(254)), "ibsim")[0].startswith('Switch 254 "s"')
    assert "needs port 255" in refusal(compiled, ptgl.loads(star.format(255)), "ibsim").message


ODD_NAMES = [*NAMES, "ALL", "a0", "A0", "a-0", "a1-0", "7", "x" * 80, "x" * 81, "a_b", "节", "n7"]


def test_host_names_are_valid_and_distinct():
    listed = ", ".join(map(json.dumps, ODD_NAMES))
    graph = ptgl.loads(
        f'node {listed}, "c1.lab.org"; repeat 2 < node a, A, a1, a_; repeat 2 < node "a-" > >'
    )
    text, losses = compiled(graph, "ibsim")
    names = list(ibsim_records(text)[0])
    assert len({name.lower() for name in names}) == graph.size().value["nodes"]
    assert all(re.fullmatch(r"[a-z0-9]([a-z0-9.-]{0,61}[a-z0-9])?", n, re.I) for n in names)
    assert {"a0", "a-0", "edge", "c1.lab.org", "n7"} <= set(names) and "ALL" not in names
    assert "changed into host names" in losses[0]


TEXTS = """
repeat 20 < node "=cmd()" [kind="@host"]; node "50% <b>" >
"=cmd()" -- "50% <b>" : 1/3 [tail_port="+1", note="=A1", speed=" fast", "=k"=2.5]
"""
COLUMNS = ["a_device", "a_port", "b_device", "b_port", "speed", "note", "speed_", "=k"]


def test_no_cell_of_a_cable_list_is_a_formula():
    text, losses = compiled(ptgl.loads(TEXTS), "cables")
    header, *rows = csv.reader(io.StringIO(text))
    assert header == [*COLUMNS[:-1], "'=k", "a_kind", "b_kind"]
    expected = [
        "'=cmd()[19]",
        "'+1",
        "50% <b>[19]",
        "1",
        "1/3",
        "'=A1",
        " fast",
        "2.5",
        "'@host",
        "",
    ]
    assert rows[-1] == expected and any("after a `'`" in loss for loss in losses)


def test_the_workbook_has_numbers_and_text_and_no_formula(tmp_path):
    with pytest.warns(match="`speed_`"):
        ptgl.loads(TEXTS).compile(tmp_path / "c.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "c.xlsx")["cables"]
    header, *rows = sheet.values
    assert list(header) == [*COLUMNS, "a_kind", "b_kind"] and len(rows) == 20
    expected = ("=cmd()[19]", "+1", "50% <b>[19]", 1, "1/3", "=A1", " fast", 2.5, "@host", None)
    assert rows[-1] == expected
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


def test_what_a_workbook_cannot_hold_is_refused(tmp_path):
    for text in ("node s; repeat 2^20 < node h; s -- h >", 'node a; a -- a [x="\\u0001"]'):
        assert refusal(ptgl.loads(text).compile, tmp_path / "c.xlsx").code == "cannot-export"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("format", "hosts", "code", "says"),
    [
        ("csv", "host", "usage", "`csv` has no hosts"),
        ("ns3", None, "cannot-export", "name them with hosts="),
        ("ns3", "hots", "unknown-name", "did you mean `host`"),
        ("ns3", "nodes(kind=1)", "bad-index", "no node matches"),
        ("ns3", "host[99]", "bad-index", "runs from 0 to 1"),
    ],
)
def test_mistakes_with_hosts(format, hosts, code, says):
    graph = ptgl.loads("node s; repeat 2 < node host; s -- host >")
    error = refusal(compiled, graph, format, hosts=hosts)
    assert error.code == code and says in f"{error.message} {error.hint}"


def test_the_command_takes_hosts():
    done = command("compile", "-", "--to", "slurm", "--hosts", "h", input="node s, h; s -- h")
    assert (done.returncode, done.stdout) == (0, "SwitchName=s Nodes=h\n")
