"""The server, through a real client over standard input and output."""

import asyncio

import pytest
import pytest_asyncio
import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.tools.hard import HARD
from tests.tools.lsp_client import EVERYTHING, SERVER, close_all, open_text

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("lsp")]
URI = "file:///test.ptg"
FILE = lsp.TextDocumentIdentifier(URI)
TEXT = """\
param n = 4; param m = 2*n
node hub, "😀"
repeat m <
  repeat 3 < node w >
  node rack
  "😀", hub -> rack -> w
>
pattern p < node hub, x; hub -> x >
maxflow(hub, w[:n])
"""


@pytest_lsp.fixture(config=SERVER, scope="module")
async def connection(lsp_client: pytest_lsp.LanguageClient):
    await lsp_client.initialize_session(lsp.InitializeParams(lsp.ClientCapabilities()))
    yield
    await lsp_client.shutdown_session()


@pytest_asyncio.fixture(loop_scope="module")
async def client(connection):
    yield connection
    await close_all(connection, [URI])


async def edit(client, text, version=1):
    if version == 1:
        open_text(client, URI, text)
    else:
        identifier = lsp.VersionedTextDocumentIdentifier(version, URI)
        change = lsp.TextDocumentContentChangeWholeDocument(text)
        client.text_document_did_change(lsp.DidChangeTextDocumentParams(identifier, [change]))
    await client.wait_for_notification(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return client.diagnostics[URI]


def at(line, character):
    return {"text_document": FILE, "position": lsp.Position(line, character)}


def starts(items):
    return [(item.range.start.line, item.range.start.character) for item in items]


async def hover(client, line, character):
    return (
        await client.text_document_hover_async(lsp.HoverParams(**at(line, character)))
    ).contents.value


async def test_diagnostics_while_typing(client):
    assert not await edit(client, TEXT)
    found = await edit(
        client, 'node "😀é"\r\n"😀é" -> hub\x0c\r\nrepeat 2 <\r\n  node w\r\n  w ->', version=2
    )
    assert [d.code for d in found] == ["unknown-name", "syntax", "syntax"]
    assert starts(found) == [(1, 9), (2, 9), (4, 6)]
    assert "2 instances" in await hover(client, 3, 7)
    items = await client.text_document_completion_async(lsp.CompletionParams(**at(4, 6)))
    assert [item.label for item in items] == ['"😀é"', "w"]


async def test_hover_and_navigation(client):
    await edit(client, TEXT)
    assert await hover(client, 3, 18) == "node w, in repeat m < repeat 3\n24 instances (8 * 3)"
    assert await hover(client, 2, 7) == "param m = 2*n = 8"
    assert starts(
        await client.text_document_definition_async(lsp.DefinitionParams(**at(8, 16)))
    ) == [(0, 6)]
    asked = lsp.ReferenceParams(lsp.ReferenceContext(include_declaration=False), **at(1, 5))
    assert starts(await client.text_document_references_async(asked)) == [(5, 8), (8, 8)]
    outline = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(FILE))
    assert [s.name for s in outline] == [
        "n",
        "m",
        "hub",
        '"😀"',
        "repeat m",
        "p",
        "maxflow(hub, w[:n])",
    ]
    assert [s.name for s in outline[4].children] == ["repeat 3", "rack"]


async def test_rename_and_format(client):
    await edit(client, TEXT)

    async def rename(line, character, name):
        asked = lsp.RenameParams(new_name=name, **at(line, character))
        return (await client.text_document_rename_async(asked)).changes[URI]

    edits = await rename(7, 17, "a b")
    assert starts(edits) == [(7, 17), (7, 25)] and edits[0].new_text == '"a b"'
    for place, name in (((1, 5), "rack"), ((0, 6), "a b")):
        with pytest.raises(JsonRpcException, match=name):
            await rename(*place, name)
    asked = lsp.DocumentFormattingParams(FILE, lsp.FormattingOptions(4, True))
    (change,) = await client.text_document_formatting_async(asked)
    assert change.new_text.startswith("param n = 4\nparam m = 2*n\n") and change.range.end.line == 9


JOBS = """\
param tp = 2; param t = 4; param size = 8 GB/t
node s; repeat 4 < node a; a -- s : 50 GB/s >
job a on a as dp = 2, tp = tp <
  allreduce(size, over=[dp, tp])
>
time(a)
"""


async def test_jobs_and_their_axes_have_namespaces_of_their_own(client):
    async def rename(line, character, name):
        asked = lsp.RenameParams(new_name=name, **at(line, character))
        return (await client.text_document_rename_async(asked)).changes[URI]

    assert not await edit(client, JOBS)
    assert await hover(client, 5, 5) == "job a on a as dp = 2, tp = tp\n4 ranks, 1 step"
    assert await hover(client, 3, 28) == "tp = tp, an axis of a"
    assert await hover(client, 3, 13) == "param size = 8 GB/t = 16 Gb"
    assert "round the ring" in await hover(client, 3, 3)
    assert "overlap" in await hover(client, 5, 1)
    assert starts(await rename(5, 5, "s")) == [(2, 4), (5, 5)]
    assert starts(await rename(3, 28, "size")) == [(2, 22), (3, 28)]
    with pytest.raises(JsonRpcException, match="in use"):
        await rename(3, 28, "dp")
    assert [change.new_text for change in await rename(0, 20, "s")] == ["s", " s"]  # Not `GB/s`.
    outline = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(FILE))
    job = outline[-2]
    assert [job.name, *(child.name for child in job.children[:2])] == ["job a", "dp", "tp"]
    items = await client.text_document_completion_async(lsp.CompletionParams(**at(5, 5)))
    assert [(item.label, item.detail) for item in items] == [("a", "job")]


async def test_the_nodes_of_a_file_that_is_read_are_known(client, tmp_path):
    (tmp_path / "a.csv").write_text("source,target\nx,y\n")
    await edit(client, f'use read("{tmp_path.as_posix()}/a.csv") as p\nhops(p.x, p.y)')
    assert "flat graph" in await hover(client, 0, 5)
    assert await hover(client, 1, 7) == "node p.x, at the top level\n1 instance"
    with pytest.raises(JsonRpcException, match="from a file"):
        await client.text_document_rename_async(lsp.RenameParams(new_name="z", **at(1, 7)))
    items = await client.text_document_completion_async(lsp.CompletionParams(**at(1, 5)))
    assert {"p.x", "p.y"} <= {item.label for item in items}


async def test_slow_queries_block_neither_the_editor_nor_other_answers(client):
    await edit(client, HARD + "match(clique); " * 4 + "\ncomponents()\n")
    hints = asyncio.ensure_future(
        client.text_document_inlay_hint_async(lsp.InlayHintParams(FILE, EVERYTHING))
    )
    await asyncio.sleep(0)
    assert await hover(client, 0, 6) == "index i = 40"
    assert not hints.done()
    assert [(hint.position.line, hint.position.character, hint.label) for hint in await hints] == [
        (HARD.count("\n") + 1, 12, "= 1")
    ]


@pytest_lsp.fixture(config=SERVER, scope="module")
async def refreshing(lsp_client: pytest_lsp.LanguageClient):
    hints = lsp.InlayHintWorkspaceClientCapabilities(refresh_support=True)
    able = lsp.ClientCapabilities(workspace=lsp.WorkspaceClientCapabilities(inlay_hint=hints))
    await lsp_client.initialize_session(lsp.InitializeParams(able))
    yield
    await lsp_client.shutdown_session()


async def test_the_editor_is_told_when_an_import_changes_its_hints(refreshing):
    async def labels():
        asked = lsp.InlayHintParams(FILE, EVERYTHING)
        return [hint.label for hint in await refreshing.text_document_inlay_hint_async(asked)]

    def show_part(count):
        text = f"component c() < repeat {count} < node v > >"
        open_text(refreshing, "file:///part.ptg", text)

    told = asyncio.Event()
    refreshing.feature(lsp.WORKSPACE_INLAY_HINT_REFRESH)(lambda _: told.set())
    show_part(2)
    open_text(refreshing, URI, 'import "part.ptg"; use c(); count(v)')
    assert await labels() == ["= 2"]
    show_part(3)
    await asyncio.wait_for(told.wait(), 60)
    assert await labels() == ["= 3"]
