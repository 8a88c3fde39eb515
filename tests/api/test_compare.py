"""Designs side by side, in the terminal, in Python and on a page."""

import base64
import csv
import json
import re
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import ptgl
from tests.support import refusal
from tests.tools.in_process import command

STAR = """param n = 4
node hub [price=100]
repeat n < node host [price=7]; host -- hub : 10 Gb/s [price=1] >
"""
RING = "param k = 6; import networks; use torus(k, 1)\n"
HOSTILE = 'node "<script>alert(1)</script>" [price=1]; node b; "<script>alert(1)</script>" -- b\n'


@pytest.fixture
def compared(tmp_path):
    files = {"star.ptg": STAR, "ring.ptg": RING, "<b>.ptg": HOSTILE, "broken.ptg": "a -- b"}
    for name, text in (files | {"path.csv": "source,target\na,b\nb,c\n"}).items():
        (tmp_path / name).write_text(text, "utf-8")
    return lambda *arguments: command("compare", *arguments, cwd=tmp_path)


def test_the_usual_rows(compared):
    assert [
        re.split(" {2,}", line) for line in compared("star.ptg", "ring.ptg").stdout.splitlines()
    ] == [
        ["", "star", "ring"],
        ["hosts", "4", "0"],
        ["switches", "1", "6"],
        ["cables", "4", "6"],
        ["diameter", "2", "3"],
        ["bisection", "20 Gb/s", "2"],
        ["all-to-all rate", "10 Gb/s", "~1.111"],
        ["cost", "132", "no prices"],
    ]
    assert "cost" not in compared("ring.ptg", "path.csv", "--undirected").stdout


def test_a_servers_backplane_is_no_switch_of_the_network():
    text = "import networks; index rail = 2; node leaf; use switched_server(rail) as server\n"
    (design,) = ptgl.compare([ptgl.loads(text + "link server.host -- leaf")])
    assert (design["hosts"], design["switches"]) == (2, 1)


def test_a_price_that_is_no_number_is_not_taken_for_none():
    (design,) = ptgl.compare([ptgl.loads('node a, b [price="ask"]; a -- b')])
    assert "not a number" in design.cell("cost")


def test_a_parameter_is_set_where_it_exists_and_a_failure_fills_its_cell(compared):
    done = compared("star.ptg", "ring.ptg", "path.csv", "-D", "n=9", "-q", "count(host)", "--json")
    star, ring, _ = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 0 and star == {"file": "star.ptg", "values": {"count(host)": "9"}}
    assert "`host`" in ring["values"]["count(host)"] and "`host`" in ring["errors"]["count(host)"]
    done = compared("star.ptg", "ring.ptg", "-D", "m=9")
    assert done.returncode == 1 and "unknown-name" in done.stderr and not done.stdout


def test_a_design_that_does_not_load_leaves_the_others(compared, tmp_path):
    done = compared("broken.ptg", "absent.ptg", "star.ptg", "-q", "mincut()", "-o", "out.html")
    assert done.returncode == 1 and "broken.ptg:1:1" in done.stderr and "10 Gb/s" in done.stdout
    assert (tmp_path / "out.html").read_text("utf-8").count("<section") == 3


def test_csv_has_exact_numbers_with_their_bounds_and_units(compared, tmp_path):
    queries = ["-q", "bisection(nodes())", "-q", "count(nodes())/3"]
    (tmp_path / "odd.ptg").write_text("import networks; use torus(1001, 2)", "utf-8")
    compared("star.ptg", "odd.ptg", *queries, "-o", "out.csv")
    assert list(csv.reader((tmp_path / "out.csv").read_text("utf-8").splitlines())) == [
        ["query", "star.ptg", "odd.ptg"],
        ["bisection(nodes())", "20", "2004"],
        ["bisection(nodes()) lower", "", "2003"],
        ["bisection(nodes()) upper", "", "2004"],
        ["bisection(nodes()) unit", "Gb/s", ""],
        ["count(nodes())/3", "5/3", "1002001/3"],
    ]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_page_stands_alone_and_keeps_text_as_text(compared, tmp_path):
    compared("star.ptg", "<b>.ptg", "ring.ptg", "-q", "size()", "-o", "out.html")
    page = Page((tmp_path / "out.html").read_text("utf-8"))
    assert "script" not in page.tags and "<script>alert(1)</script>" in page.text
    assert all(address.startswith(("data:", "#")) for address in page.addresses)
    pictures = [a.partition(",")[2] for a in page.addresses if a.startswith("data:image/svg")]
    assert [ElementTree.fromstring(base64.b64decode(p)).tag[-3:] for p in pictures] == ["svg"] * 3
    assert page.text.count("Bottlenecks") == page.text.count("Bill of materials") == 3
    assert "alltoall(host) = 10 Gb/s" in page.text and "cable of 16" in page.text


@pytest.mark.parametrize("output", ["out.txt", "path.csv"])
def test_a_wrong_output_is_refused(compared, output):
    assert compared("path.csv", "-o", output).returncode == 2


def test_in_python_a_comparison_is_flat_columns():
    pandas = pytest.importorskip("pandas")
    designs = ptgl.compare({"star": ptgl.loads(STAR), "ring": ptgl.loads(RING)})
    assert designs[1].values["alltoall(nodes())"] == Fraction(10, 9)
    frame = pandas.DataFrame(designs).set_index("file")
    assert " ".join(frame) == "hosts switches cables diameter bisection all-to-all rate cost"
    assert frame["all-to-all rate"].tolist() == [10, 10 / 9] and frame["cost"].isna()["ring"]
    assert refusal(ptgl.compare, "one.ptg").code == "usage"


@pytest.mark.parametrize("ending", [".csv", ".html"])
def test_python_writes_what_the_command_does(compared, tmp_path, monkeypatch, ending):
    monkeypatch.chdir(tmp_path)
    compared("star.ptg", "-o", f"command{ending}")
    ptgl.compare(["star.ptg"], output=tmp_path / f"python{ending}")
    assert Path(f"python{ending}").read_bytes() == Path(f"command{ending}").read_bytes()
    assert refusal(ptgl.compare, {"a": "path.csv"}, output="path.csv").code == "usage"
