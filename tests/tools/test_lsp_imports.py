"""The server on components and imports, through a real client and real files."""

import asyncio
import shutil
from pathlib import Path

import pytest
import pytest_asyncio
import pytest_lsp
from lsprotocol import types as lsp
from pygls import uris
from pygls.exceptions import JsonRpcException

from tests.tools.lsp_client import EVERYTHING, SERVER, close_all, open_text

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("lsp_imports")]
PARTS = """\
# A switch and its hosts.
component rack(hosts, speed = 25) <
  require (hosts >= 1) "a rack needs hosts"
  index port = hosts
  node tor
  repeat port < node host; tor -- host : speed >
>
component pair(part) < use part(2) as left; use part(3) as right >
"""
MAIN = """\
import "lib/parts.ptg"
import networks
let n = 2*2
use rack(hosts=n) as a
use pair(rack) as b
use hypercube(2) as cube
link a.tor -- b.left.tor, "b.right.tor"
for i in n < link a.host[i] -- a.tor >
"""


@pytest_lsp.fixture(config=SERVER, scope="module")
async def connection(lsp_client: pytest_lsp.LanguageClient, tmp_path_factory):
    lsp_client.folder = tmp_path_factory.mktemp("workspace")
    await lsp_client.initialize_session(
        lsp.InitializeParams(lsp.ClientCapabilities(), root_uri=lsp_client.folder.as_uri())
    )
    yield
    await lsp_client.shutdown_session()


@pytest_asyncio.fixture(loop_scope="module")
async def editor(connection):
    """The client, with no file open and a workspace that holds just two."""
    folder, connection.shown = connection.folder, set()
    shutil.rmtree(folder)
    (folder / "lib").mkdir(parents=True)
    (folder / "lib/parts.ptg").write_text(PARTS)
    (folder / "main.ptg").write_text(MAIN)
    yield connection
    await close_all(connection, connection.shown)


def show(editor, name, text):
    uri = (editor.folder / name).as_uri()
    editor.shown.add(uri)
    open_text(editor, uri, text)


async def problems(editor, name, count):
    """A file's diagnostics, once there are so many."""
    uri = (editor.folder / name).as_uri()
    async with asyncio.timeout(60):
        while uri not in editor.diagnostics or len(editor.diagnostics[uri]) != count:
            await asyncio.sleep(0.02)
    return editor.diagnostics[uri]


def at(editor, marked, text=MAIN, name="main.ptg"):
    """The place of the `|` in a piece of a text."""
    *above, line = text[: text.index(marked.replace("|", "")) + marked.index("|")].split("\n")
    document = lsp.TextDocumentIdentifier((editor.folder / name).as_uri())
    return {"text_document": document, "position": lsp.Position(len(above), len(line))}


def edited(text, edits):
    lines = text.split("\n")
    for edit in reversed(edits):
        start, end = edit.range.start, edit.range.end
        line = lines[start.line]
        lines[start.line] = line[: start.character] + edit.new_text + line[end.character :]
    return "\n".join(lines)


async def test_definitions_across_imports(editor):
    async def definition(marked):
        asked = lsp.DefinitionParams(**at(editor, marked))
        (place,) = await editor.text_document_definition_async(asked)
        return Path(uris.to_fs_path(place.uri)), place.range.start.line, place.range.start.character

    show(editor, "main.ptg", MAIN)
    parts = editor.folder / "lib/parts.ptg"
    assert await definition("use r|ack") == (parts, 1, 10)
    assert await definition("ho|sts=") == (parts, 1, 15)
    assert await definition("b.le|ft") == (parts, 7, 38)
    assert await definition("b.left.t|or") == await definition("right.t|or") == (parts, 4, 7)
    assert await definition("|b.left") == (editor.folder / "main.ptg", 4, 18)
    assert await definition("lib/p|arts") == (parts, 0, 0)
    library, line, column = await definition("hyper|cube")
    assert library.read_text().split("\n")[line][column:].startswith("hypercube(")
    show(editor, "lib/parts.ptg", "\n\n" + PARTS)
    assert await definition("use r|ack") == (parts, 3, 10)


async def test_hover_and_outline(editor):
    async def hover(marked, *where):
        asked = lsp.HoverParams(**at(editor, marked, *where))
        return (await editor.text_document_hover_async(asked)).contents.value

    show(editor, "main.ptg", MAIN)
    assert await hover("use r|ack") == "component rack(hosts, speed = 25)\nA switch and its hosts."
    assert await hover("a.ho|st") == "node a.host, in repeat a.port\n4 instances"
    assert await hover("in |n") == "let n = 2*2 = 4"
    assert await hover("[|i]") == "for i in n"
    assert await hover("|a.tor") == "use rack(hosts=n) as a"
    show(editor, "lib/parts.ptg", PARTS)
    assert await hover(": sp|eed", PARTS, "lib/parts.ptg") == "speed = 25, a parameter of rack"
    assert await hover("-- h|ost", PARTS, "lib/parts.ptg") == "node host, in repeat port of rack"
    asked = lsp.DocumentSymbolParams(at(editor, "|let")["text_document"])
    names = [symbol.name for symbol in await editor.text_document_document_symbol_async(asked)]
    assert names[1:4] + names[-1:] == ["import networks", "n", "use rack as a", "for i in n"]


async def test_completion(editor):
    async def offered(typed, kind):
        show(editor, "main.ptg", MAIN + typed)
        asked = lsp.CompletionParams(**at(editor, f">\n{typed}|", MAIN + typed))
        items = await editor.text_document_completion_async(asked)
        return {item.label for item in items if item.kind == lsp.CompletionItemKind[kind]}

    components = await offered("use ", "Constructor")
    assert {"rack", "pair", "fat_tree"} <= components and not any(c[0] == "_" for c in components)
    assert await offered("use rack(4, ", "Property") == {"speed="}
    assert await offered("link b.left.", "Variable") == {"b.left.tor", "b.left.host"}
    assert {"a.port", "b.right.port"} <= await offered("link x -- y with other ", "Constant")
    assert await offered("component c(m) <\n  for j in m <\n let x = ", "Constant") == {"m", "j"}


async def test_rename_reaches_every_file_that_sees_the_name(editor):
    async def rename(marked, name):
        asked = lsp.RenameParams(new_name=name, **at(editor, marked))
        changes = (await editor.text_document_rename_async(asked)).changes
        paths = {Path(uris.to_fs_path(uri)): edits for uri, edits in changes.items()}
        return {path.stem: edited(path.read_text(), edits) for path, edits in paths.items()}

    (editor.folder / "closed.ptg").write_text('import "lib/parts.ptg"\nuse rack(1)\ncount(tor)')
    (editor.folder / "other.ptg").write_text("import networks\nnode tor")
    show(editor, "main.ptg", MAIN)
    texts = await rename("a.t|or", "top")
    assert texts.keys() == {"main", "parts", "closed"}
    assert "link a.top -- b.left.top, b.right.top\n" in texts["main"]
    assert texts["parts"] == PARTS.replace("tor", "top") and texts["closed"].endswith("count(top)")
    assert 'link "a.t 1" -- "b.left.t 1"' in (await rename("a.t|or", "t 1"))["main"]
    texts = await rename("ho|sts=", "size")
    assert "rack(size=n)" in texts["main"] and "index port = size" in texts["parts"]
    assert await rename("as |a", "r") == {"main": MAIN.replace("a.", "r.").replace("as a", "as r")}
    for marked, name, why in (
        ("hyper|cube", "x", "library"),
        ("a.t|or", "host", "in use"),
        ("let |n", "i", "in use"),
        ("use r|ack", "n", "in use"),
    ):
        with pytest.raises(JsonRpcException, match=why):
            await rename(marked, name)


async def test_a_name_that_other_components_must_share_is_not_renamed(editor):
    servers = "component a(rail) < node host >; component b(rail) < node host >\n"
    for text, why in (
        (servers + "component c(s) < use s(1); host -> host >; use c(a); use c(b) as p", "another"),
        (servers + "import networks; use rail_fabric(a, 1, 1, 1)", "library relies"),
    ):
        show(editor, "main.ptg", text)
        asked = lsp.RenameParams(new_name="gpu", **at(editor, "node h|ost", text))
        with pytest.raises(JsonRpcException, match=why):
            await editor.text_document_rename_async(asked)


async def test_an_error_in_an_import_shows_in_both_files_until_it_is_mended(editor):
    show(editor, "main.ptg", MAIN.replace("hosts=n", "hosts=0").replace("for", "# for"))
    (here,), (there,) = [await problems(editor, name, 1) for name in ("main.ptg", "lib/parts.ptg")]
    assert (here.code, here.range.start.line, there.range.start.line) == ("unmet", 3, 2)
    assert here.message.startswith("parts.ptg:3: a rack needs hosts")
    assert here.related_information[0].location.uri.endswith("lib/parts.ptg")
    show(editor, "main.ptg", MAIN)
    await problems(editor, "lib/parts.ptg", 0)

    show(editor, "lib/parts.ptg", PARTS + "node ,\n")
    (here,) = await problems(editor, "main.ptg", 1)
    assert (here.code, here.range.start.line) == ("syntax", 0)
    assert len(await problems(editor, "lib/parts.ptg", 1)) == 1
    closed = at(editor, "|#", PARTS, "lib/parts.ptg")["text_document"]
    editor.text_document_did_close(lsp.DidCloseTextDocumentParams(closed))
    await problems(editor, "main.ptg", 0)

    (editor.folder / "lib/parts.ptg").unlink()
    editor.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([]))
    assert (await problems(editor, "main.ptg", 1))[0].code == "bad-import"


async def test_a_failed_requirement_shows_its_values(editor):
    text = MAIN + 'require (count(a.host) >= 2*n) "too few"\nrequire (count(a.tor) == 1)\n'
    show(editor, "lib/parts.ptg", PARTS.replace("port = hosts", "port = hosts + 1"))
    show(editor, "main.ptg", text)
    (unmet,) = await problems(editor, "main.ptg", 1)
    assert (unmet.code, unmet.range.start.line) == ("unmet", 8)
    assert unmet.message == "too few, with count(a.host) = 5, 2*n = 8"
    asked = lsp.InlayHintParams(at(editor, "|let")["text_document"], EVERYTHING)
    labels = [hint.label for hint in await editor.text_document_inlay_hint_async(asked)]
    assert labels == ["= false, with count(a.host) = 5, 2*n = 8", "= true, with count(a.tor) = 1"]
