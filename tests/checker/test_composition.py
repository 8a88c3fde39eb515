"""Components, imports, conditions and loops: what they mean, and how they are refused."""

import json
import pickle
from fractions import Fraction

import pytest

import ptgl
from ptgl import limits
from tests.checker.marks import assert_marked, lines_of
from tests.support import command, diagnostics, refusal

CASES = """
repeat 4 < node v >; for i in 4 < link v[i] -> v[«bad-index|i + 1»] >
repeat 4 < node v >; for i in 4*10^6 < link v[«bad-index|i»] -> v[0] >
repeat 4 < node v >; link v[«bad-index|-1»] -> v[«bad-index|2:2»]
repeat 4 < node v >; link v[0, «bad-index|0»] -> v[«bad-index|1/2»]
repeat 4 < node v; link v[«bad-index|0»] -> v >
repeat 8 < node a, b >; link a[:4] -- b[«bad-index|3:»]
repeat 8 < node a, b >; link a[:4] -- b[«bad-index|2»]
repeat 4 < node v >; remove v[1]; hops(«bad-index|v[1]», v)
node a; hops(«bad-index|nodes("b*")», a)
node a; hops(nodes(«bad-query|a»), a)
node a, b, c; a -- b; «bad-remove|remove a -- c»; remove b -- a; remove a -- b
node a, b; a -> b; «bad-remove|remove b -> a»
node a, b; a -> «unknown-name|bb»; remove a -> b
index i = 3; repeat i < node v; «bad-remove|remove v -- v» >; link v -- v with other i
node a, b; a -> b; remove a «mixed-arrows|--» b

for i in 3 < «syntax|node v» >; v -> v
for i in 3 < if (i) < «syntax|repeat 2 < node v >» > >
if (1) < «syntax|param n = 1» >; node a; a -> a : n
if (0) < «syntax|size()» >
if (0) < a -> nowhere : 1/0 >
repeat 2 < node a; «syntax|import networks» >; use fat_tree(4)
repeat 2 < node a; if (1) < «syntax|index i = 2» > >
component c() < «syntax|component d() < node a >» >; use d()
component c() < node a; «syntax|require (count(a) > 1)» >; use c()
if (1) < node a >⏎«syntax|else» < node b >⏎a -> b
if (1) < node a > else < node b > «syntax|else» < node c >
if «syntax|n» < 3 < node a > else < node b >⏎a -> b
param n = 1 «syntax|==» 1
if (1 «syntax|=» 1) < node a >

param n = 1; let «duplicate-name|n» = 2
let n = 1; repeat 2 < node a; let «duplicate-name|n» = 2 >
index i = 2; node a; for «duplicate-name|i» in 2 < link a -> a >
node a; for i in 2, «duplicate-name|i» in 2 < link a -> a >
component c() < node a >; param «duplicate-name|c» = 1
component c(n, «duplicate-name|n») < node a >; use c(1, 2)
component c() < node «duplicate-name|a» >; use c(); use c()
component c() < node «duplicate-name|a», b; a -- b >; use c() as x; use c() as x
component c() < index «duplicate-name|i» = 2; repeat i < node a > >; use c() as x; use c() as x
component c(n) < node a >; component «duplicate-name|c»() < node b >; use c(); b -> b
component c(n) < node a; use c(«limit|n*n») as x >; use c(2)
component c(n, m = n) < «unmet|require (n > 0)»; require (m > 0) >; use c(0)
param n = inf; require («bad-expression|n % 1» == 0); repeat n < node a >
component c() < node a >; use c() as x; node «duplicate-name|"x.a"»
node a; a -> a : «unknown-name|w»; let w = 1
repeat 2 < node a; let w = 1 >; a -> a : «unknown-name|w»
let a = n; param n = «unknown-name|a»
param n = 2; component c() < repeat «unknown-name|n» < node v > >; use c()
node hub; component c() < node v; v -- «unknown-name|hub» >; use c()
component c() < index i = 2; repeat i < node v > >; use c(); link v -- v with other «unknown-name|i»
component c() < node v; v -- «unknown-name|w» >; use c() as x; use c() as y
use «unknown-name|c»() as x; x.a -- x.b; x.a -- «unknown-name|y.b»
if («unknown-name|n» > 1) < node a >; a -> a
param n = «unknown-name|flor»(2)

component c(n) < repeat n < node v > >; «bad-use|use c()»; v -> v
component c(n) < node v >; use c(1, «bad-use|2»)
component c(n) < node v >; use c(«bad-use|m»=2)
component c(n, m) < node v >; use c(m=2, «bad-use|1»)
component c(n) < node v >; use c(1, «bad-use|n=2»)
component c(n) < node v >; use c(«bad-use|"text"»)
component c(part) < use «bad-use|part»() >; use c(3)
component c(i) < repeat i < node v >; link v -- v with other «bad-index|i» >; use c(3)
component c(n) < repeat «bad-expression|n» + 1 < node v > >; use c(c)

param k = 5; «unmet|require (k % 2 == 0)»; repeat k/2 < node a >; a -> a : «bad-weight|-1»
param k = 0; «unmet|require (k > 0)»; require (1/k < 1); «unmet|require (k > 5)»
component c(n) < «unmet|require (n >= 0)»; if (n) < use c(n - 1) > >; use c(-1)
node a; for i in 9 < «unmet|require (i < 5)»; link a -> a : 4 - i >
param n = «bad-expression|1 % 0»; param m = «bad-expression|xor(1/2, 1)»
param n = «bad-expression|min(1)»; param m = «bad-expression|floor(inf)»
param n = 1; param l = len(«bad-index|n»)
node a; for i in «bad-count|5/2» < link a -> a >
node a; for j in «bad-expression|0:4:0» < link a -> a >
import «bad-import|network»; use fat_tree(4)
import «bad-import|"parts.txt"»
node a; require (count(«unknown-name|b») > «unknown-name|n»)
"""


@pytest.mark.parametrize("case", lines_of(CASES))
def test_marked_errors(case):
    assert_marked(case)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("link a -> a with prev i", "`link b -> a with next i`"),
        ("link a -> a with next i + 2", "link a[k] -> b[k + 2]"),
        ("link a[0][1] -> a", "`a[0, 1]`"),
        ("link a[0:4:2] -> a", "no step"),
        ("a -> a[0]", "`link a[0] -> b`"),
        ("a[0] -- a[1] : 3", "`link a[0] -> b`"),
        ("for k in 2 < a -> a[k] >", "`link a[0] -> b`"),
        ("for k in 2 < a -> a[k + 1] >", "`link a[0] -> b`"),
        ("for k in 2 < node b >", "`repeat 8 < node v >`"),
        ("for k in range(2) < link a -> a >", "`for i in 8`"),
        ("for k in 0..2 < link a -> a >", "`2:8`"),
        ("if len(i) > 2 < node b >", "in parentheses"),
        ("if len(i) == 2 <\nnode b\n>", "in parentheses"),
        ("require len(i) > 2", "in parentheses"),
        ("if (1 && 2) < node b >", "`and`"),
        ("if (1) < node b > elif (2) < node c >", "else if"),
        ("use fat_tree(4, speed=400G)", "write `Gb/s`"),
        ('node b [kind="host"]; count(host)', '`nodes(kind="host")`'),
        ('node hosts [kind="host"]; set host [p=1]', '`nodes(kind="host")`'),
        ("use fat_tree(4)", "`import networks`"),
        ("use fat_tree", "`use rack(16, speed=25)`"),
        ("component c < node b >", "`component rack("),
        ("count(a)/2", "`require (...)`"),
    ],
)
def test_a_natural_mistake_gets_one_message_that_says_what_to_write(text, advice):
    (found,) = diagnostics(f"index i = 4; repeat i < node a >\n{text}")
    assert advice in found.hint


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-7 % 3 + 7 % -3 + 7/2 % 1", Fraction(1, 2)),
        ("2 + 7 % 4*2", 8),
        ("floor(-1/2) + ceil(1/2) + abs(-2)", 2),
        ("min(3, 1, 2) + max(1, 5) + xor(6, 3) + len(i)", 15),
    ],
)
def test_expressions(text, value):
    assert ptgl.loads(f"index i = 4; param x = {text}").params["x"] == value


@pytest.mark.parametrize(
    "condition",
    [
        "1 < 2 <= 2 != 3",
        "not 1 == 2",
        "0 and 1/0 or 1",
        "not (2 < 1 < 1/0)",
        "-2<-1",
        "(1 > 2) == 0",
    ],
)
def test_conditions_are_read_as_in_python(condition):
    text = f"if ({condition}) < node yes > else < node no >\nif (not (\n{condition}\n)) < node no >"
    assert list(ptgl.loads(text).size().counts) == ["yes"]


@pytest.mark.parametrize("word", ["not", "and", "or", "if", "else", "in", "let", "min", "len"])
def test_a_parameter_with_the_name_of_a_new_word_keeps_its_meaning(word):
    assert ptgl.loads(f"param {word} = 3; param x = ({word} - 1)*({word}\n)").params["x"] == 6


def test_brackets_are_attributes_if_they_start_with_a_key():
    graph = ptgl.loads(
        "repeat 2 < node a, b >; link a -> b []\n"
        'link a -> b [ # why\n"x" = 1]; link a -> b[1] [y=2]'
    )
    assert [
        data.keys() - {"weight"} for *_, data in graph.to_networkx().edges("a[1]", data=True)
    ] == [set(), {"x"}, {"y"}]


def test_a_branch_stands_as_if_written_in_place():
    text = """
        param n = 0
        repeat i < node v >
        if (n == 0) < let w = 5; index i = 2 > else if (n == 1) < let w = 6; index i = 3 > else <
          let w = 7; index i = 4
        >
        link v -- v with other i : w
    """
    assert [ptgl.loads(text, n=n).mincut().value for n in range(3)] == [5, 12, 21]


def test_let_is_seen_by_later_parameters_and_all_queries_but_is_not_set():
    graph = ptgl.loads("count(v[:g]); repeat p < node v >; let g = 2; param p = 3*g")
    assert graph.params == {"p": 6} and graph.run()[0].value == 2
    assert refusal(graph.with_params, g=3).code == "unknown-name"


def test_long_chains_and_deep_nests_need_no_stack():
    chain = "".join(f"param p{k + 1} = p{k} + 1\n" for k in range(3000))
    graph = ptgl.loads(f"repeat p3000 < node v >\nparam p0 = 1\n{chain}")
    assert graph.size(free="p0")(p0=2)["nodes"] == 3002
    nest = "if (1) < " * 20 + "repeat 2 < use c(n - 1) >" + " >" * 20
    deep = ptgl.loads(f"component c(n) < if (n == 0) < node v > else < {nest} > >; use c(255)")
    assert deep.size().value["nodes"] == 2**255
    variables = ", ".join(f"i{k} in 1" for k in range(1500))
    assert ptgl.loads(f"node a; for {variables} < a -> a >").size().value["edges"] == 1


def test_an_error_in_a_loop_and_a_component_says_how_it_came_about():
    (found,) = diagnostics(
        "component row(n) <\n repeat n < node v >\n"
        " for i in n, j in 2 < link v[i] -> v[i + j] >\n>\n"
        "component rack() < use row(3) >\nuse rack() as a; use rack() as b"
    )
    assert found.line == 3 and found.message.endswith("(at i = 2, j = 1)")
    assert [(note["line"], note["message"]) for note in found.to_json()["related"]] == [
        (5, "in `row`, used here"),
        (6, "in `rack`, used here"),
    ]


def test_selections_by_name_and_attribute():
    graph = ptgl.loads('node Host [n=2]; repeat 3 < node host1 [kind="gpu", n=2]; node host2 >')
    searches = ["", '"host*"', '"?ost"', 'kind="gpu"', "n=4/2", '"h*", n=2', '"*1", "H*"']
    assert [graph.count(f"nodes({search})").value for search in searches] == [7, 6, 1, 3, 4, 3, 4]


def test_a_pattern_can_be_composed():
    ring = "component ring(n) < repeat n < node v >; for i in n < link v[i] -- v[(i + 1) % n] > >"
    graph = ptgl.loads(
        f"{ring}; use ring(5); pattern five < use ring(5) >; pattern four < use ring(4) >"
    )
    assert sorted(graph.match("five").witness) == [f"v[{i}]" for i in range(5)]
    assert not graph.match("four")


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("if (n > 1) < node a >", "n > 1"),
        ("node a; let m = n; for i in 2, j in m < a -> a >", "m"),
        ("repeat 9 < node a >; link a[n] -> a", "a[n]"),
        ("repeat n < node a >; remove a[0]", "n"),
        ("repeat n % 5 < node a >", "n % 5"),
        ("component c(m) < repeat min(m, 5) < node a > >; use c(n)", "min(m, 5)"),
    ],
)
def test_a_parameter_that_cannot_be_free_is_refused_where_it_is_needed(text, place):
    error = refusal(ptgl.loads(f"param n = 2; {text}").size, free="n")
    assert (error.code, error.span.text) == ("bad-query", place)


def test_free_parameters_beside_cut_indices():
    graph = ptgl.loads(
        "param n = 2; param w = 1; node s\n"
        "component c(m) < index i = m; repeat 4 < repeat i < node v > > >\n"
        "use c(n) as x\n"
        "for k in 3 < let u = w*(k + 1); link s -> x.v[k] : u + len(x.i) >; remove x.v[0]"
    )
    assert graph.maxflow("s", "x.v", free=["n", "w"])(n=5, w=7) == 5 * (14 + 5 + 21 + 5)
    assert graph.count("x.v[:2, :n - 1]", free="n")(n=9) == 8
    star = ptgl.loads("param n = 1; repeat 3 < node e >; repeat n < node m >; link e[:2] -- m")
    assert star.paths("e[0]", "e[1]", count=3, length=2, free="n").setting == {"n": 3}
    assert not star.paths("e[0]", "e[2]", length=2, free="n")


def test_a_free_setting_for_paths_meets_the_requirements():
    text = (
        "param n = 4; node s, t; repeat n < node h; s -- h -- t >; require (n % 4 == 0 and n < 9)"
    )
    graph = ptgl.loads(text)
    assert graph.paths("s", "t", count=5, length=2, free="n").setting == {"n": 8}
    assert not graph.paths("s", "t", length=3, free="n")
    assert "n = 9" in refusal(graph.paths, "s", "t", count=9, length=2, free="n").message


@pytest.fixture
def project(tmp_path):
    (tmp_path / "parts").mkdir()
    files = {
        "main.ptg": 'import "parts/rack.ptg"\nparam n = 2\nlet cable = 1\nuse rack(n) as r\n',
        "parts/rack.ptg": 'import "../parts/cable.ptg"\nimport networks\n'
        "component rack(size) < repeat size < use cable() >; use hypercube(0) >\n"
        "param n = 1/0\nsize()\n",
        "parts/cable.ptg": "component cable() <\n  node a, b\n  a -- b : 3\n>\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    return tmp_path


def test_imports(project):
    graph = ptgl.load(project / "main.ptg")
    (row,) = graph.maxflow("r.a", "r.b").to_json()["cut"]
    assert (row["tail"], row["line"], row["file"]) == (
        "r.a",
        "3",
        str(project / "parts" / "cable.ptg"),
    )
    text = (project / "main.ptg").read_text("utf-8")
    assert ptgl.loads(text, base=project) == ptgl.loads(text, base=str(project)) == graph
    assert "base=" in refusal(ptgl.loads, text).hint
    assert refusal(ptgl.loads, text + "use cable()", base=project).code == "bad-use"
    assert refusal(ptgl.loads, text + "use hypercube(1)", base=project).code == "unknown-name"
    assert (
        refusal(ptgl.loads, text + "component rack() < node a >", base=project).code
        == "duplicate-name"
    )


def test_a_parameter_called_base_can_still_be_set():
    assert (
        ptgl.loads("param base = 1", base="2^3").params
        == ptgl.loads("param base = 1", base=8).params
        == {"base": 8}
    )


def test_own_names_hide_the_librarys():
    graph = ptgl.loads(
        "import networks; param tree = 2; component torus() < node mine >\n"
        "use torus(); use torus2(3, 3)"
    )
    assert graph.size().counts == {"mine": 1, "router": 9}


def test_what_is_stored_needs_no_other_file(project, tmp_path_factory):
    graph = ptgl.load(project / "main.ptg", n=3)
    model = tmp_path_factory.mktemp("elsewhere") / "main.model"
    graph.compile(model)
    (project / "parts" / "cable.ptg").unlink()
    document = json.loads(model.read_text("utf-8"))
    assert document["format"] == 2 and str(project) not in str(document)
    for stored in ptgl.load(model), ptgl.loads(graph.to_ptg()), pickle.loads(pickle.dumps(graph)):
        assert stored == graph and stored.with_params(n=5).count("r.a").value == 5
    assert ptgl.load(model).maxflow("r.a", "r.b").cut[0].file == "parts/cable.ptg"
    document["edges"][0]["weight"] = "4"
    model.write_text(json.dumps(document), "utf-8")
    assert "`edges`" in refusal(ptgl.load, model).message


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ('node "a.b"; count("a.b")', 1),
        ("node a.b", 2),
        ("param n = 5 % 2", 2),
        ("node a; count(nodes())", 2),
        ("repeat 2 < node a >; link a[:] -> a", 2),
    ],
)
def test_only_composed_programs_take_the_second_format(tmp_path, text, format):
    ptgl.loads(text).compile(tmp_path / "out.model")
    assert json.loads((tmp_path / "out.model").read_text("utf-8"))["format"] == format


def test_a_cycle_of_imports(project):
    (project / "parts" / "cable.ptg").write_text('\nimport "../main.ptg"', "utf-8")
    done = command("check", "main.ptg", cwd=project)
    assert (
        "parts/cable.ptg:2:8: error[bad-import]" in done.stderr and done.stderr.count("error[") == 1
    )
    assert "main.ptg -> parts/rack.ptg -> parts/cable.ptg -> main.ptg" in done.stderr


@pytest.mark.parametrize(
    ("limit", "text", "size"),
    [
        ("LOOP_STEPS", "for i in 3, j in 4 < let x = i >", 12),
        ("LOOP_STEPS", "for i in 5, j in i < let x = i >", 11),
        (
            "LOOP_STEPS",
            "for i in 4 < if (i == 2) < let m = 9 > else < let m = 0 >; for j in m < let x = i > >",
            12,
        ),
        ("TEMPLATE_EDGES", "node a; for i in 3 < a, a -> a >", 6),
        ("TEMPLATE_EDGES", "node a; for i in 9 < if (i % 2) < a -> a > >", 4),
        ("TEMPLATE_NODES", "component c() < node a, b >; use c() as x; use c() as y", 4),
        ("TEMPLATE_NODES", "repeat 9 < node a, b >; remove a[4]; size()", 6),
        (
            "FOLD_EDGES",
            "repeat 9 < node a >; repeat 9 < node b >; link a -> b; remove a[4], b[0]; size()",
            6,
        ),
        ("NESTED_USES", "component c(n) < if (n > 1) < use c(n - 1) > >; use c(7)", 7),
    ],
)
def test_both_sides_of_each_limit(monkeypatch, limit, text, size):
    monkeypatch.setattr(limits, limit, size)
    ptgl.loads(text).run()
    monkeypatch.setattr(limits, limit, size - 1)
    assert refusal(lambda: ptgl.loads(text).run()).code == "limit"


def test_a_large_use_that_is_repeated_is_written_out_in_full():
    halves = "use c(n - 1, 2*w) as a; use c(n - 1, 2*w + 1) as b"
    text = f"component c(n, w) < if (n) < {halves} > else < node v [w=w] > >"
    assert ptgl.loads(f"{text}; use c(11, 0)").total("w").value == sum(range(2**11))


def test_a_flat_files_attributes_match_as_numbers_and_as_text(tmp_path):
    (tmp_path / "net.dot").write_text('graph { a [rack="1", p=2.50]; b [rack=2]; a -- b }', "utf-8")
    graph = ptgl.load(tmp_path / "net.dot")
    for search in ('rack="1"', "rack=1", 'rack="2"', "p=2.5", 'p="2.50"'):
        assert graph.count(f"nodes({search})").value == 1
