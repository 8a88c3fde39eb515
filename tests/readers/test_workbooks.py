import io
import re
import sys
import zipfile

import openpyxl
import pytest

from ptgl import limits
from ptgl.readers.workbooks import archive
from tests.readers.support import cables, edge_attributes, read, sketch, warns
from tests.support import refusal

LINKS = [["from", "to", "weight"], ["a", "b", 0.1 + 0.2], [1, "c, d", 1.234]]
SKETCH = "a>b:3/10 1>c, d:617/500"


def workbook(cells=(), **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for place in cells:
            sheet[place] = 1
    book.save(stream)
    return stream.getvalue()


def test_a_table_anywhere_on_its_sheet():
    rows = [[], ["Our links"], [], *LINKS, ["Total", None, "=SUM(D5:D6)"]]
    graph = read(workbook(Links=[[None, *row] for row in rows]))
    assert sketch(graph) == SKETCH and warns(graph, "title", "totals")
    assert [d.line for d in graph.diagnostics[:2]] == [2, 7]
    assert graph.diagnostics[2].message.startswith("the sheet `Links`: a table with a header on")


def test_a_matrix():
    assert sketch(read(workbook(M=[[None, "a", "b"], ["a", None, 5], ["b", 2]]))) == "a>b:5 b>a:2"


def test_which_sheet_is_read():
    data = workbook(Notes=[["x", "y"]], Links=LINKS)
    assert sketch(read(data)) == SKETCH and warns(read(data), "not `Notes`")
    assert sketch(read(data, sheet="notes")) == "x>y" and warns(read(data, sheet="notes"))
    assert "`Links`" in refusal(read, data, sheet="Link").command_hint


def test_a_matrix_on_a_later_sheet():
    data = workbook(Notes=[["Our traffic"]], M=[[None, "a", "b"], ["a", None, 5], ["b", 2]])
    assert sketch(read(data)) == "a>b:5 b>a:2"


def test_a_number_such_as_a_cables_is_no_comment():
    graph = read(workbook(S=[["cable", "from", "to"], ["#1", "a", "b"], ["# A remark"]]))
    assert sketch(graph) == "a>b" and warns(graph)


def test_a_formula_that_was_never_worked_out_is_no_weight():
    assert "=2*3" in refusal(read(workbook(S=[*LINKS, ["a", "b", "=2*3"]])).mincut).message


def rewritten(data, change):
    """The workbook with each part's path and content passed through a function."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w", 8) as new:
        for path in old.namelist():
            new.writestr(change(path), change(old.read(path).decode()))
    return stream.getvalue()


def with_last_row(cells):
    data = workbook(S=[["from", "to"], ["a", "b"]])
    return rewritten(data, lambda text: text.replace("</row></s", f"</row><row>{cells}</row></s"))


TEXT = '<c t="inlineStr"><is><t>{}</t></is></c>'


@pytest.mark.parametrize(
    ("cells", "expected", "warnings"),
    [
        ('<c t="str"><f t="array" ref="A3">B2</f><v>b</v></c>' + TEXT.format("c"), "a>b b>c", []),
        ('<c><f t="dataTable" ref="A3" r1="B1"/><v>7</v></c>' + TEXT.format("c"), "a>b 7>c", []),
        ('<c t="str"><f>""</f><v></v></c><c t="str"><f>""</f><v/></c>', "a>b", []),
        ('<c t="e"><f>NA()</f><v>#N/A</v></c>' + TEXT.format("c"), "a>b", ["error"]),
        (TEXT.format("c") + '<c t="e"><f>Z9</f><v>#REF!</v></c>', "a>b", ["error"]),
        (TEXT.format("=x") + TEXT.format("c"), "a>b =x>c", []),
    ],
)
def test_a_formula_stands_for_its_saved_value(cells, expected, warnings):
    graph = read(with_last_row(cells))
    assert sketch(graph) == expected and warns(graph, *warnings)


@pytest.mark.parametrize("formula", ["<f>B2</f>", '<f t="array" ref="A3">B2</f><v/>'])
def test_a_formula_that_was_never_worked_out_is_no_node(formula):
    error = refusal(read, with_last_row(f"<c>{formula}</c>" + TEXT.format("c")))
    assert error.line == 3 and "`=B2`" in error.message


HEADER = ["Source", "Port", "Destination", "Port"]


def test_several_sheets():
    data = workbook(
        Notes=[["Cabling of hall 1", "draft"]],
        Rack1=[HEADER, ["a", 1, "s", 1]],
        Rack2=[["Rack 2"], HEADER, ["b", 1, "s", 2, "a remark"], ["s", 1, "a", 1]],
    )
    graph = read(data, sheet="*")
    assert cables(graph) == "a:1 s:1, b:1 s:2" and warns(graph, "`Notes`", "title", "again")
    assert [(e["sheet"], e["row"]) for e in edge_attributes(graph)] == [("Rack1", 2), ("Rack2", 3)]
    assert (graph.diagnostics[1].file, graph.diagnostics[1].line) == ("file[Rack2]", 1)
    assert cables(read(data, sheet=["rack1", "R*?"])) == cables(graph)
    assert cables(read(data, format="cables")) == "a:1 s:1"
    assert refusal(read, data, sheet=["Rack1", "Row*"]).code == "unknown-name"


def test_a_device_that_is_merged_over_its_ports():
    data = workbook(S=[HEADER, ["s", 1, "a", 1], [None, 2, "b", 1]])
    merge = '</sheetData><mergeCells><mergeCell ref="A2:A9"/></mergeCells>'
    merged = rewritten(data, lambda text: text.replace("</sheetData>", merge))
    assert cables(read(merged)) == "s:1 a:1, s:2 b:1"


def test_a_row_or_a_style_sheet_of_too_many_elements(monkeypatch):
    assert refusal(read, with_last_row("<c/>" * 10**5)).code == "limit"
    monkeypatch.setattr(archive, "_MOST_OUTSIDE_RECORDS", 5000)
    styles = rewritten(
        workbook(S=LINKS), lambda text: text.replace("</fonts>", "<x/>" * 5000 + "</fonts>")
    )
    assert refusal(read, styles).code == "limit"


def test_a_part_counts_by_its_content_wherever_it_is_stored(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 50_000)

    def moved(text):
        return re.sub(r"worksheets/(sheet\d)\.xml", r"media/\1.png", text)

    assert sketch(read(rewritten(workbook(S=LINKS), moved))) == SKETCH
    assert refusal(read, rewritten(workbook(S=LINKS * 500), moved)).code == "limit"
    stream = io.BytesIO(workbook(S=LINKS))
    with zipfile.ZipFile(stream, "a") as with_photo:
        with_photo.writestr("xl/media/photo.png", b"\x89PNG" * 10**5)
    assert sketch(read(stream.getvalue())) == SKETCH


def test_huge_sheets(monkeypatch):
    assert refusal(read, workbook(["XFD2000"], Links=LINKS)).code == "limit"
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 50_000)
    assert refusal(read, workbook(Links=LINKS * 500)).code == "limit"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (workbook(), "no cells"),
        (workbook(Links=LINKS)[:-30], "damaged"),
        (b"a,b\n", "not an .xlsx"),
    ],
    ids=["empty", "cut short", "text"],
)
def test_broken_workbooks(data, words):
    assert words in refusal(read, data, "net.xlsx").message


@pytest.mark.parametrize(
    ("old", "new", "warnings"),
    [
        ('<fills count="2">', "<fills><fill/>", ["styles"]),
        ('name="Normal" xfId="0"', 'name="Normal" xfId="7"', ["styles"]),
        ('W3CDTF">2', 'W3CDTF">x', []),
    ],
)
def test_flaws_outside_the_cells_do_not_stop_the_reading(old, new, warnings, capsys):
    graph = read(rewritten(workbook(S=LINKS), lambda text: text.replace(old, new)))
    assert sketch(graph) == SKETCH and warns(graph, *warnings) and not capsys.readouterr().out


def test_without_the_extra(monkeypatch):
    data = workbook(Links=LINKS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "`xlsx` extra" in refusal(read, data).message
