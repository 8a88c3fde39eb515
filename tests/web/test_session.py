"""The Python side of the playground, without a browser."""

import base64
import json
import sys
from fractions import Fraction
from math import inf

import pytest

from ptgl import extras
from ptgl.diagnostics import Diagnostic
from ptgl.queries.results import Result
from ptgl.tools.playground import session as module
from ptgl.tools.playground.session import Playground
from ptgl.tools.playground.sliders import stops
from tests.web.samples import DESIGN, FOLDER, PROGRAMS, STARTS, faulty_cables, start_settings

STAR = "param n = 3\nnode hub\nrepeat n < node leaf; hub -- leaf : 2.5 >\n"


def send(session, method, **arguments):
    return json.loads(session.handle(json.dumps({"method": method, **arguments})))


def opened(text, name="a.ptg", method="load", **options):
    session = Playground()
    return session, send(session, method, document={"name": name, "text": text, **options})


def codes(reply):
    return [problem["code"] for problem in reply["problems"]]


@pytest.fixture
def as_in_a_browser(monkeypatch):
    """Neither an extra nor NetworkX can be imported."""
    absent = {"highspy", "networkx", "numpy", "ortools", "pygraphviz", "pymetis", "scipy", "sympy"}
    for name in absent | {name for name in sys.modules if name.partition(".")[0] in absent}:
        monkeypatch.setitem(sys.modules, name, None)


@pytest.mark.parametrize("name", [name for name in PROGRAMS if "/" in name or name in STARTS])
def test_an_example_is_answered_and_drawn_without_extras(name, as_in_a_browser):
    text = (FOLDER / name).read_text("utf-8")
    session, reply = opened(text, name, settings=start_settings(name))
    assert codes(reply) == []
    for number in range(len(reply["questions"])):
        assert codes(send(session, "answer", number=number)) == []
    assert "dot" in send(session, "picture", number=0, view="template")


@pytest.mark.parametrize("name", STARTS)
def test_an_example_is_valid_at_the_stops_chosen_for_it(name):
    text, start = (FOLDER / name).read_text("utf-8"), start_settings(name)
    values = {
        p["name"]: p["value"] for p in opened(text, name, "check", settings=start)[1]["parameters"]
    }
    for parameter, chosen in STARTS[name].get("stops", {}).items():
        assert int(values[parameter]) in chosen
        for stop in (chosen[0], chosen[-1]):
            assert codes(opened(text, name, settings=start | {parameter: str(stop)})[1]) == []


def test_an_audit_has_its_faults_its_picture_and_its_costs(as_in_a_browser):
    session, reply = opened(faulty_cables(), "net.csv", queries=["ptgl audit"])
    assert len(reply["questions"]) == 2
    card = send(session, "answer", number=0)
    assert card["value"] == "1 fault" and card["meaning"].endswith("the nearest regular fabric")
    assert card["parts"] == [{"faults": [["leaf3 lacks a cable of 400 to spine1"]], "more": 0}]
    assert "1 fault" in send(session, "picture", number=0, view="template")["dot"]
    costs = send(session, "answer", number=1)
    # Three uplinks of 400 still carry what six hosts of 100 send.
    assert [row[:2] for row in costs["parts"][0]["rows"]] == [
        ["as it is", "100"],
        ["all mended", "100"],
    ]


@pytest.mark.parametrize(("spines", "faults"), [("4", "1 fault"), ("5", "2 faults")])
@pytest.mark.parametrize("is_plan_open", [True, False])
def test_an_audit_against_a_plan_follows_its_parameters(
    spines, faults, is_plan_open, as_in_a_browser
):
    if is_plan_open:
        options = {"settings": {"spines": spines}, "imports": {"a b.csv": faulty_cables()}}
        session, _ = opened(DESIGN, queries=['ptgl audit "a b.csv" --plan a.ptg'], **options)
    else:
        query = f"ptgl audit --plan a.ptg -D spines={spines}"
        session, _ = opened(faulty_cables(), "b.csv", queries=[query], imports={"a.ptg": DESIGN})
    card = send(session, "answer", number=0)
    assert card["value"] == faults and card["meaning"].endswith("against the plan")


def test_a_graph_without_regularity_has_neither_findings_nor_costs():
    edges = "".join(f"n{one} n{other}\n" for other in range(9) for one in range(other // 2))
    session, _ = opened(edges, "g.edges", queries=["ptgl audit"])
    values = [send(session, "answer", number=number)["value"] for number in range(2)]
    assert values == ["nothing was checked", "not known"]


def test_costs_that_cannot_be_had_say_why(monkeypatch, ticking):
    monkeypatch.setattr(module, "_COSTS_SECONDS", 1)
    session, _ = opened(faulty_cables(), "net.csv", queries=["ptgl audit"])
    (problem,) = send(session, "answer", number=1)["problems"]
    assert problem["severity"] == "warning" and "on your machine" in problem["hint"]


@pytest.mark.parametrize(("rest", "code"), [("--plan absent.ptg", "io"), ("--sideways", "usage")])
def test_an_audit_that_fails_says_so_once(rest, code):
    session, _ = opened(faulty_cables(), "net.csv", queries=[f"ptgl audit {rest}"])
    assert codes(send(session, "answer", number=0)) == [code]
    assert "problems" not in send(session, "answer", number=1)


def test_a_rounded_answer_has_its_meaning_and_its_exact_value():
    session, _ = opened("node a, b; a -- b : (100 Gb/s)/3; maxflow(a, b)")
    card = send(session, "answer", number=0)
    assert (card["value"], card["meaning"]) == ("~33.33 Gb/s", ", limited by a -- b")
    assert card["parts"][0] == {"line": "exactly 100/3 Gb/s"}


def test_an_answer_comes_with_its_warnings(monkeypatch):
    result = Result("size()", 1)
    result.warnings = (Diagnostic("limit", "the search was cut short", severity="warning"),)
    monkeypatch.setattr(module, "answer", lambda *_, **__: result)
    card = send(opened(STAR)[0], "answer", number=0)
    assert (card["value"], codes(card)) == ("1", ["limit"])


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("50 GB/s", "50 GB/s"),
        ("2*1.5 ms", "3 ms"),
        ("(1 GB)/3", "1/3*1 GB"),
        ("1 GB/(2 s)", "4 Gb/s"),
    ],
)
def test_a_slider_keeps_its_unit(written, shown):
    def slider(**settings):
        text = f"param p = {written}; node v"
        return opened(text, method="check", settings=settings)[1]["parameters"][0]

    assert slider()["value"] == shown
    for stop in slider()["stops"][::4]:
        assert slider(p=stop)["value"] == stop


def test_a_neural_model_is_refused():
    data = base64.b64encode(b"\x08\x08\x12\x01p\x3a\x00").decode()
    (problem,) = send(Playground(), "decode", name="net.onnx", data=data)["problems"]
    assert problem["code"] == "missing-extra" and "`onnx` extra" in problem["message"]


def test_an_answer_with_its_tables():
    session, reply = opened(STAR + "maxflow(leaf, hub)", settings={"n": "2^2"})
    assert reply == {"questions": [{"text": "maxflow(leaf, hub)", "typed": None}], "problems": []}
    reply = send(session, "answer", number=0)
    assert (reply["value"], reply["marks"], reply["plots"]) == ("10", True, False)
    cut, flow = reply["parts"]
    assert (cut["rows"], cut["folded"]) == ([["leaf -- hub", "4", "2.5", "3"]], False)
    assert (flow["header"][0], flow["folded"]) == ("flow", True)
    assert "maxflow(leaf, hub) = 10" in send(session, "picture", number=0, view="template")["dot"]


def test_typed_queries_come_first_and_fail_alone():
    session, reply = opened(STAR + "size()", queries=["components(); hops(hub, laef)", "mincut("])
    texts = [question["text"] for question in reply["questions"]]
    assert texts == ["components()", "hops(hub, laef)", "mincut(", "size()"]
    answers = [send(session, "answer", number=number) for number in range(4)]
    assert [answer.get("value") for answer in answers] == ["1", None, None, "4 nodes, 3 edges"]
    assert [codes(answer) for answer in answers[1:3]] == [["unknown-name"], ["syntax"]]
    assert answers[1]["problems"][0]["range"] is None


def test_requirements_and_arithmetic():
    text = STAR + 'require (count(leaf) > 2)\nrequire (count(leaf) > 3) "too few"'
    session, reply = opened(text, queries=["count(leaf)/2"])
    assert reply["questions"][2]["text"] == "require (count(leaf) > 3)"
    half, met, unmet = (send(session, "answer", number=number) for number in range(3))
    assert (half["value"], met["value"], unmet["value"]) == ("1.5", "true", "false")
    (problem,) = unmet["problems"]
    assert (problem["message"], problem["line"]) == ("too few, with count(leaf) = 3", 5)


def test_imports_come_from_the_page_alone(tmp_path):
    part = {"parts/star.ptg": "component star(n) < repeat n < node leaf > >"}
    text = 'import "parts/star.ptg"\nuse star(0)'
    (problem,) = opened(text, imports=part)[1]["problems"]
    assert (problem["code"], problem["file"]) == ("bad-count", "parts/star.ptg")
    assert problem["range"][0] >= text.index("use")
    (tmp_path / "real.ptg").write_text("node a")
    assert codes(opened(f'import "{tmp_path}/real.ptg"')[1]) == ["bad-import"]


def test_a_long_table_says_how_much_is_left_out():
    session, _ = opened("".join(f"repeat 2 < node n{number} >\n" for number in range(230)))
    (table,) = send(session, "answer", number=0)["parts"]
    assert (len(table["rows"]), table["more"]) == (200, 30)


def test_a_transform_is_a_program_and_a_formula_a_plot():
    session, _ = opened(STAR + "reweight(); maxflow(leaf, hub, free=[n])")
    assert "hub -- leaf : 7.5" in send(session, "answer", number=0)["program"]
    assert send(session, "answer", number=1)["plots"]
    assert "<svg" in send(session, "picture", number=1, view="plot")["svg"]


def test_positions_are_in_javascripts_units():
    text = 'node "😀😀", b  # 😀\nb -> c'
    _, reply = opened(text, method="check")
    units = text.encode("utf-16-le")

    def at(start, end):
        return units[2 * start : 2 * end].decode("utf-16-le")

    coloured = [(at(start, end), name) for start, end, name in reply["highlights"]]
    assert coloured == [("node", "k"), ('"😀😀"', "s2"), ("# 😀", "c1"), ("->", "o")]
    assert at(*reply["problems"][0]["range"]) == "c" and "parameters" not in reply


def test_derived_parameters_follow():
    _, reply = opened("param a = 2; param b = a/4; node v", method="check", settings={"a": "3"})
    assert [(p["name"], p["value"]) for p in reply["parameters"]] == [("a", "3"), ("b", "0.75")]
    assert all(p["value"] in p["stops"] for p in reply["parameters"])


@pytest.mark.parametrize("value", [0, 1, 16, 17, 48, 999, 1000, 10**999, -3, Fraction(1, 3), inf])
def test_a_slider_stops_at_its_value_and_at_a_few_others(value):
    found = stops(value)
    assert value in found and found == sorted(set(found)) and 8 <= len(found) <= 60


def test_a_large_even_count_stays_even():
    assert {stop % 2 for stop in stops(48)} == {0}


@pytest.mark.parametrize(("flags", "value"), [("", "0"), ("--undirected", "4")])
def test_a_flat_graph_takes_the_commands_flags(flags, value):
    session, reply = opened("a b 4\n", "g.edges", "check", flags=flags, queries=["maxflow(b, a)"])
    assert (reply["kind"], reply["highlights"]) == ("flat", [])
    assert send(session, "answer", number=0)["value"] == value


@pytest.mark.parametrize("flags", ["--sideways", "--weight", "--weight 'a", "--help"])
def test_wrong_flags(flags):
    assert codes(opened("a b\n", "g.edges", flags=flags)[1]) == ["usage"]


def test_decoding():
    def decode(data):
        return send(Playground(), "decode", name="a.ptg", data=base64.b64encode(data).decode())

    assert decode("node é".encode("utf-16")) == {"text": "node é", "problems": []}
    guessed = decode(b"node \xe9")
    assert (guessed["text"], codes(guessed)) == ("node é", ["encoding"])
    assert "text" not in decode(b"\x1f\x8b broken")


@pytest.mark.parametrize(
    ("text", "label"), [(STAR + "hub -- le", "leaf"), ("import networks\nuse le", "leaf_spine")]
)
def test_completion(text, label):
    document = {"name": "a.ptg", "text": text}
    reply = send(Playground(), "complete", document=document, before=document["text"])
    assert reply["word"] == "le" and label in [option["label"] for option in reply["suggestions"]]


def test_formatting():
    assert send(Playground(), "format", name="a.ptg", text="node  a") == {"text": "node a\n"}
    assert codes(send(Playground(), "format", name="a.ptg", text="node")) == ["syntax"]


def test_a_missing_extra_and_a_fault_are_problems_like_any_other(monkeypatch):
    session, _ = opened(STAR)
    monkeypatch.setattr(module, "answer", lambda *_, **__: extras.require("absent", "fast", "this"))
    (problem,) = send(session, "answer", number=0)["problems"]
    assert problem["code"] == "missing-extra" and "playground has no extras" in problem["hint"]
    monkeypatch.setattr(module, "answer", lambda *_, **__: 1 / 0)
    assert codes(send(session, "answer", number=0)) == ["internal"]
