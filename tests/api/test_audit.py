"""`ptgl.audit` and `ptgl audit`: inputs, findings, words and costs."""

import csv
import json
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

import ptgl
from ptgl.algorithms.audit.pairing import search
from ptgl.api.auditing import traffic
from tests.algorithms.audit.fabrics import built, leaf_spine, planted, program
from tests.consumers import discovered
from tests.support import refusal
from tests.tools.in_process import command

DESIGN = program(leaf_spine(6, 4, 4))
SWAP = """
remove leaf[0] -- spine[0]; remove leaf[1] -- spine[1]
link leaf[0] -- spine[1] : 400; link leaf[1] -- spine[0] : 400
"""
FAULTS = SWAP + "remove leaf[2] -- spine[2]; set leaf[3] -- spine[3] : 100\n"


@pytest.fixture
def run(tmp_path):
    """The command, in a folder with the design and a faulty fabric."""
    (tmp_path / "design.ptg").write_text(DESIGN)
    (tmp_path / "fabric.ptg").write_text(DESIGN + FAULTS)

    def run(*arguments, **files):
        for stem, text in files.items():
            (tmp_path / stem.replace("_", ".")).write_text(text)
        done = command("audit", *arguments, cwd=tmp_path)
        return done.returncode, done.stdout, done.stderr

    return run


def objects(text):
    return list(map(json.loads, text.splitlines()))


def table(cables, speed="400 Gb/s"):
    rows = (f"{a},{a_port},{b},{b_port},{speed}\n" for a, a_port, b, b_port in cables)
    return "a_device,a_port,b_device,b_port,speed\n" + "".join(rows)


PORTED = [(f"leaf{n}", 33 + m, f"spine{m}", 1 + n) for n in range(5) for m in range(3)]
PORTED += [(f"leaf{n}", 1 + m, f"gpu{n}{m}", 1) for n in range(5) for m in range(3)]


@pytest.mark.parametrize("plan", [[], ["--plan", "design.ptg"]])
def test_json_has_one_object_for_each_finding(run, plan):
    status, out, _ = run("fabric.ptg", *plan, "--json")
    found = {(f.pop("kind"), *sorted([f.pop("tail"), f.pop("head")])): f for f in objects(out)}
    assert status == 1
    assert found == {
        ("extra", "leaf[0]", "spine[1]"): {"found": "400", "swap": 1},
        ("extra", "leaf[1]", "spine[0]"): {"found": "400", "swap": 1},
        ("missing", "leaf[0]", "spine[0]"): {"expected": "400", "swap": 1},
        ("missing", "leaf[1]", "spine[1]"): {"expected": "400", "swap": 1},
        ("missing", "leaf[2]", "spine[2]"): {"expected": "400"},
        ("weight", "leaf[3]", "spine[3]"): {"expected": "400", "found": "100"},
    }
    assert run("design.ptg", *plan, "--json")[:2] == (0, "")


@pytest.mark.parametrize("plan", [[], ["--plan", "old.csv"]])
def test_the_text_names_the_ports_that_were_swapped(run, plan):
    cables = [cable for cable in PORTED if cable[:2] not in (("leaf3", 34), ("leaf1", 35))]
    cables = [("leaf3", 34, "spine2", 2), ("leaf1", 35, "spine1", 4), *cables]
    out = run("new.csv", *plan, "--no-costs", new_csv=table(cables), old_csv=table(PORTED))[1]
    assert "leaf3 port 34 goes to spine2; it should go to spine1" in out
    assert "leaf1 port 35 goes to spine1; it should go to spine2" in out


def test_a_dumps_switches_are_listed_in_order_under_their_plain_names():
    graph = nx.complete_bipartite_graph(12, 4)
    for node in graph:
        graph.nodes[node]["description"] = f"MF0;{'leaf' if node < 12 else 'spine'}{node}:SX6036/U1"
    graph.remove_edges_from([(10, 12), (2, 13)])
    assert str(ptgl.audit(nx.relabel_nodes(graph, lambda node: f"S-{99 - node}"))).splitlines() == [
        "2 faults against the nearest regular fabric",
        "  1. leaf2 (S-97) lacks a cable to spine13 (S-86)",
        "  2. leaf10 (S-89) lacks a cable to spine12 (S-87)",
    ]


def test_two_adapters_that_have_changed_places_are_one_warning():
    graph = nx.complete_bipartite_graph(4, 3)
    graph.add_edges_from((f"gpu{n} mlx5_{rail}", rail) for n in range(8) for rail in range(4))
    names = {"gpu3 mlx5_1": "gpu3 mlx5_2", "gpu3 mlx5_2": "gpu3 mlx5_1"}
    audit = ptgl.audit(nx.relabel_nodes(graph, names))
    (warning,) = audit.diagnostics
    assert len(audit) == 0
    assert "gpu3 mlx5_2 and gpu3 mlx5_1 are on each other's rails" in warning.message


def test_a_missing_cable_has_the_plans_ports(run):
    files = {"new_csv": table(PORTED[1:]), "old_csv": table(PORTED)}
    (found,) = objects(run("new.csv", "--plan", "old.csv", "--json", **files)[1])
    assert (found["tail"], found["tail_port"], found["head_port"]) == ("leaf0", "33", "1")


def test_other_ports_are_a_note_and_no_finding(run):
    files = {"new_csv": table([("leaf0", 40, "spine0", 1), *PORTED[1:]]), "old_csv": table(PORTED)}
    status, _, err = run("new.csv", "--plan", "old.csv", "--json", **files)
    assert status == 0
    assert "from leaf0 port 40 to spine0" in err


def test_a_misplaced_plug_and_a_renamed_host(run):
    moved = table([("leaf0", 33, "spine1", 9), *PORTED[1:]]).replace("gpu42", "spare")
    _, out, err = run("new.csv", "--plan", "old.csv", new_csv=moved, old_csv=table(PORTED))
    assert "1. leaf0 port 33 goes to spine1; it should go to spine0\n" in out
    assert "`spare` is the plan's `gpu42`, by its wiring" in err


def test_a_wrong_plan_gets_a_warning(monkeypatch):
    monkeypatch.setattr(search, "_STEPS", 0)
    monkeypatch.setattr(search, "_STEPS_PER_CABLE", 30)
    audit = ptgl.audit(nx.random_regular_graph(4, 36, seed=0), ptgl.loads(program("torus(6, 2)")))
    assert nx.is_isomorphic(nx.Graph(audit.mended.to_networkx()), nx.grid_2d_graph(6, 6, True))
    assert audit.diagnostics[-1].hint == "check that this is the fabric's plan"


def test_a_torus_has_only_its_speeds_checked():
    audit = ptgl.audit(ptgl.loads(program("torus(5, 2)") + "remove router[0, 0] -- router[0, 1]"))
    assert str(audit) == "no findings in the speeds; the wiring was not checked"
    assert audit.diagnostics[-1].message.endswith("but not router[0,0], router[0,1]")


def test_units_are_converted(run):
    megabits = table(PORTED, "400000").replace("speed", "speed (Mb/s)")
    slow = megabits.replace("400000", "100000", 1)
    plan = program("leaf_spine(5, 3, 3, uplink=50 GB/s, downlink=400)")
    assert run("a.csv", "--plan", "b.ptg", "--json", a_csv=megabits, b_ptg=plan)[:2] == (0, "")
    (found,) = objects(run("a.csv", "--plan", "b.ptg", "--json", a_csv=slow)[1])
    assert (found["found"], found["expected"]) == ("100000", "400000")
    times = ptgl.loads("node a, b; a -- b : 1 ms"), ptgl.loads("node a, b; a -- b : 1 Gb/s")
    assert refusal(ptgl.audit, *times).code == "bad-unit"


def test_a_plain_edge_list_with_a_mapping_and_parameters(run, tmp_path):
    fabric = planted(built("fat_tree(4, 100)"), ["missing"], 0)[0].shuffled(0)
    files = {
        "f_txt": "".join(f"{a} {b}\n" for a, b, _ in fabric.cables),
        "p_ptg": "param k = 8\n" + program("fat_tree(k, 100)"),
    }
    flags = "--plan", "p.ptg", "-D", "k=4", "--mapping", "m.csv", "--json"
    _, out, err = run("f.txt", *flags, **files)
    assert [found["kind"] for found in objects(out)] == ["missing"]
    assert "gives no speeds" in err
    with (tmp_path / "m.csv").open() as stream:
        names = {row["original"]: row["instance"] for row in csv.DictReader(stream)}
    planned = {frozenset(cable[:2]) for cable in built("fat_tree(4, 100)").cables}
    assert len({frozenset((names[a], names[b])) for a, b, _ in fabric.cables} & planned) == 47


def test_a_plan_without_speeds_leaves_the_fabrics_own():
    plan = nx.Graph([("a", "b"), ("b", "c")])
    found = ptgl.audit(ptgl.loads("node a, b, c; a -- b : 5; a -- c : 7"), plan).findings
    assert {(f.kind, f.found, f.expected) for f in found} == {
        ("extra", 7, None),
        ("missing", None, 5),
    }


def test_unweighted_compares_the_wiring_alone(run):
    out = run("fabric.ptg", "--plan", "design.ptg", "--json", "--unweighted")[1]
    assert Counter(found["kind"] for found in objects(out)) == {"missing": 3, "extra": 2}


def test_a_parameter_is_set_in_each_program_that_has_it(run):
    files = {"a_ptg": "param n = 1; repeat n < node a >", "b_ptg": "param n = 1; param m = 1"}
    files["b_ptg"] += "; repeat n + m - 2 < node a >"
    assert run("a.ptg", "--plan", "b.ptg", "-D", "n=5", "-D", "m=2", "--json", **files)[:2] == (
        0,
        "",
    )


def test_directions_count_if_both_have_them():
    plan = ptgl.loads("node a, b, c; a -> b -> c")
    assert len(ptgl.audit(ptgl.loads("node a, b, c; a -> b; c -> b"), plan)) == 2
    assert len(ptgl.audit(ptgl.loads("node a, b, c; a -- b; c -- b"), plan)) == 0
    assert ptgl.audit(ptgl.loads("node x, y, z; z -> y -> x"), plan).mapping["z"] == "a"


def test_the_engines_inside_switches_do_not_stand_in_for_missing_hosts():
    graph = ptgl.loads(DESIGN + "remove host[2, 1]").to_networkx()
    for switch in [name for name, kind in graph.nodes(data="kind") if kind == "switch"]:
        graph.add_node(f"in {switch}", kind="host", role="aggregation")
        graph.add_edge(switch, f"in {switch}", weight=100)
    assert [each.kind for each in ptgl.audit(graph, ptgl.loads(DESIGN))] == [
        "missing-node",
        "missing",
    ]
    assert len(ptgl.audit(graph, nx.convert_node_labels_to_integers(graph))) == 0
    assert len(ptgl.audit(graph)) == 0


def test_a_dead_leaf_is_one_fault_with_its_hosts_and_cables():
    audit = ptgl.audit(ptgl.loads(DESIGN + "remove leaf[5], host[5]"), ptgl.loads(DESIGN))
    assert Counter(finding.kind for finding in audit) == {"missing-node": 5, "missing": 8}
    (fault,) = audit.faults
    assert audit.describe(fault)[0].startswith("leaf[5] is missing, and with it host[5,0]")
    cost = audit.cost("count(host)")
    assert (cost.as_is.value, cost.mended.value) == (20, 24)


def test_each_cost_is_that_of_the_fabric_with_one_fault_mended():
    query = 'alltoall(leaf, routing="ecmp")'
    cost = ptgl.audit(ptgl.loads(DESIGN + FAULTS)).cost(query)
    missing, slow = "remove leaf[2] -- spine[2]\n", "set leaf[3] -- spine[3] : 100\n"
    rest = {"extra": missing + slow, "missing": SWAP + slow, "weight": SWAP + missing}
    expected = [
        ptgl.loads(DESIGN + rest[f.findings[0].kind]).query(query).value for f in cost.faults
    ]
    assert [answer.value for answer in cost.alone] == expected
    assert cost.mended.value == ptgl.loads(DESIGN).query(query).value > cost.as_is.value
    assert [expected[at] for at in cost.ranking()] == sorted(expected, reverse=True)


def test_a_query_adds_one_object(run):
    *found, cost = objects(run("fabric.ptg", "--json", "-q", "maxflow(leaf[3], spine)")[1])
    assert (cost["value"], cost["mended"]["value"]) == ("1300", "1600")
    assert cost["faults"][0]["value"] == "1600"
    assert [found[at]["kind"] for at in cost["faults"][0]["findings"]] == ["weight"]


def test_the_default_costs_are_the_hosts_all_to_all(run, monkeypatch):
    rows = [line.split() for line in run("fabric.ptg")[1].splitlines()]
    fabric = ptgl.loads(DESIGN + FAULTS)
    rates = [fabric.alltoall("host", routing=routing).value for routing in ("ecmp", "optimal")]
    (as_is,) = (row[3:] for row in rows if row[:3] == ["as", "it", "is"])
    assert [Fraction(rate.lstrip("~")) for rate in as_is] == pytest.approx(rates, rel=1e-5)
    assert sorted(row[1] for row in rows if "(fault" in row) == ["missing", "slow", "swap"]
    monkeypatch.setattr(traffic, "_MOST_WORK", 100)
    _, out, err = run("fabric.ptg")
    assert "all mended" in out
    assert "fault 1" not in out
    assert "not mended one by one" in err


def test_without_regularity_it_says_so(run):
    edges = "".join(f"{a} {b}\n" for a, b in nx.karate_club_graph().edges)
    status, out, err = run("club.txt", club_txt=edges)
    assert (status, out) == (0, "nothing was checked, for lack of a plan or a regular wiring\n")
    assert "warning[audit]" in err


def test_misuse_and_bad_queries(run, tmp_path):
    assert run("fabric.ptg", "--mapping", "fabric.ptg")[0] == 2
    assert (tmp_path / "fabric.ptg").read_text() == DESIGN + FAULTS
    assert run("-", "--plan", "-")[0] == 2
    assert "no parameter `k`" in run("fabric.ptg", "--plan", "design.ptg", "-D", "k=4")[2]
    status, _, err = run("design.ptg", "-q", "count(lef)")
    assert status == 1
    assert "did you mean `leaf`" in err
    assert refusal(ptgl.audit, 7).code == "usage"
    assert refusal(ptgl.audit, ptgl.loads("repeat 10^9 < node a >")).code == "limit"


def test_the_time_can_run_out():
    with pytest.raises(ptgl.Undecided):
        ptgl.audit(ptgl.loads(DESIGN + FAULTS), timeout=1e-9)
    cost = ptgl.audit(ptgl.loads(DESIGN + FAULTS)).cost("mincut()", timeout=1e-9)
    assert cost.to_json()["mended"] == {"value": "undecided"}


def test_a_picture_names_the_findings(run, tmp_path):
    run("fabric.ptg", "--json", "--draw", "out.svg")
    assert "3 faults" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(
    "use", ["leaf_spine(6, 4, 4, uplink=200, downlink=100)", "fat_tree(6, 200)"]
)
def test_a_dump_from_the_real_simulator(use, tmp_path):
    broken, _ = planted(built(use), ["missing", "slow", "swap"], 3)
    graph = nx.MultiGraph()
    graph.add_nodes_from((name, {"kind": kind}) for name, kind in broken.shuffled(3).kinds.items())
    graph.add_weighted_edges_from(broken.shuffled(3).cables)
    ptgl.from_networkx(graph).compile(tmp_path / "f.ibsim")
    (tmp_path / "f.out").write_text(discovered(tmp_path / "f.ibsim"))
    for plan in (None, ptgl.loads(program(use))):
        audit = ptgl.audit(tmp_path / "f.out", plan)
        assert Counter(finding.kind for finding in audit) == {"missing": 3, "extra": 2, "weight": 1}
        assert sum(None not in (each.swap, each.tail_port, each.head_port) for each in audit) == 4
