"""Components, loops, imports and requirements in the REPL, and imports under --watch."""

import ptgl
from tests.support import ROOT, command
from tests.tools.pseudo_terminal import enter, spawn, status

__all__ = ["spawn"]
RACK = "# One rack.\ncomponent rack(n) < node tor; repeat n < node host; tor -- host > >\n"


def repl(script, *arguments, cwd):
    done = command("repl", *arguments, input=script, cwd=cwd)
    return done.returncode, [x for x in done.stdout.splitlines() if x[:1] != " "], done.stderr


def test_blocks_over_several_lines_and_definitions_typed_again(tmp_path):
    script = """\
component ring(n)
<
  repeat n < node v >
  for i in 0:n
  <
    if (i < n - 1) <
      link v[i] -- v[i + 1]
    > else
    <
      link v[i] -- v[0] : 2
    >
  >
>
let n = 4
use ring(n) as r
size()
let n = 6
remove r.v[0]
size()
component ring(n) < repeat 2*n < node v > >
count(r.v)/n + 1
floor(n/4)
n % 4
"""
    assert repl(script, cwd=tmp_path) == (
        0,
        [
            "size() = 4 nodes, 4 edges",
            "size() = 5 nodes, 4 edges",
            "count(r.v)/n + 1 = 17/6",
            "floor(n/4) = 1",
            "2",
        ],
        "",
    )


def test_a_requirement_on_answers_stays_in_the_program(tmp_path):
    script = "param n = 2; repeat n < node v >\nrequire (n > 5)\nrequire (count(v) > 2)\n"
    failed, lines, errors = repl(script + "param n = 3\n:check\n:show\n", cwd=tmp_path)
    assert failed and errors.count("error[unmet]") == 2
    assert lines == [
        "require (count(v) > 2) = false",
        "require (count(v) > 2) = true",
        "param n = 3; repeat n < node v >",
        "require (count(v) > 2)",
    ]


def test_imports_are_relative_to_the_loaded_file_also_when_saved_elsewhere(tmp_path):
    (tmp_path / "design").mkdir()
    (tmp_path / "design/rack.ptg").write_text(RACK)
    (tmp_path / "design/main.ptg").write_text("node core\n")
    script = 'import "rack.ptg"\nuse rack(3)\n:help rack\n:save copy.ptg\ncore -- tor\n:save\n'
    done = command("repl", "design/main.ptg", input=script, cwd=tmp_path)
    assert done.stdout.startswith("component rack(n)\n  One rack.\n") and not done.stderr
    assert command("run", tmp_path / "copy.ptg").stdout.startswith("size() = 5 nodes, 4 edges")


def test_completion_and_indentation_at_the_prompt(spawn, tmp_path):
    (tmp_path / "rack.ptg").write_text(RACK)
    child = spawn("repl")
    enter(child, 'import "rack.ptg"\r')
    enter(child, "use ra\t", "ck")
    child.send("(2) as first\r")
    enter(child, "count(first.h\t", "ost")
    child.send(")\r")
    child.expect_exact("= 2")
    enter(child, "if (1 > 2) <\rnode a\r> else <\rnode b\r>\r")
    enter(child, ":save out.ptg\r", "saved")
    enter(child, "\x04")
    assert status(child) == 0
    assert (tmp_path / "out.ptg").read_text().endswith("<\n  node a\n> else <\n  node b\n>\n")


def test_watch_follows_imports_even_while_they_are_missing(spawn, tmp_path):
    (tmp_path / "g.ptg").write_text('import "rack.ptg"\nuse rack(2)')
    child = spawn("run", "g.ptg", "--watch")
    child.expect_exact("error[bad-import]")
    for text, reply in ((RACK, "3 nodes"), (RACK.replace("repeat n", "repeat 2*n"), "5 nodes")):
        child.expect_exact("watching g.ptg and 1 import")
        (tmp_path / "rack.ptg").write_text(text)
        child.expect_exact(reply)
    child.expect_exact("watching")
    child.sendintr()
    assert status(child) == 0


def test_units_jobs_and_changes(tmp_path):
    script = """\
17 GB/(400 Gb/s)
node s; repeat 4 < node a; a -- s : 50 GB/s >
job j on a
<
  shift(1 GB)
>
time(j)*1000/(1 s)
job j on a < shift(2 GB) >
set a[0] -- s : 100 Gb/s
time(j)*1000/(1 s)
remove 1 of a
count(a)
:help shift
:help set
"""
    assert repl(script, cwd=tmp_path) == (
        0,
        [
            "0.34 s",
            "time(j)*1000/(1 s) = 20",
            "time(j)*1000/(1 s) = 160",
            "count(a) = 3",
            "In a job: shift(size, over=AXES, by=1)",
            "set a [price=4] | set a -- b : WEIGHT [price=1]",
        ],
        "",
    )


def test_a_comparison_and_an_ambiguous_command_are_explained(tmp_path):
    _, _, errors = repl("param n = 2\nn > 1\n:s\n", cwd=tmp_path)
    assert "write `require (n > 1)`" in errors and "could be `:save` or `:show`" in errors


def test_a_flat_file_keeps_its_unit_under_a_job_and_is_found_from_where_that_is_saved(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "a.csv").write_text("source,target,capacity\nx,y,100 Mb/s\n")
    script = "job j < send(1 Gb, y, x) >\n:save out/a.ptg\n"
    assert repl(script, "a.csv", "--undirected", cwd=tmp_path)[0] == 0
    assert ptgl.load(tmp_path / "out/a.ptg").query("time(j)").value == 10


def test_a_model_file_keeps_the_files_that_it_holds(tmp_path):
    model = ROOT / "tests/compatibility/format-3.model.json"
    code, lines, errors = repl("node more\ncount(nodes())\n:save a.ptg\n", model, cwd=tmp_path)
    assert (code, lines) == (1, ["count(nodes()) = 18"]) and "only its model file holds" in errors
