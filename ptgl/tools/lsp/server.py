"""The language server's wiring: which function answers which request, and when."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from ptgl import __version__
from ptgl.tools.lsp import features, lifetime
from ptgl.tools.lsp.answers import cheap_answers
from ptgl.tools.lsp.document import Document

_TYPING_PAUSE = 0.05
_REQUESTS: dict[str, Callable[[Document, Any], object]] = {
    lsp.TEXT_DOCUMENT_COMPLETION: features.completion,
    lsp.TEXT_DOCUMENT_DEFINITION: features.definition,
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: features.outline,
    lsp.TEXT_DOCUMENT_FORMATTING: features.formatting,
    lsp.TEXT_DOCUMENT_HOVER: features.hover,
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: features.prepare_rename,
    lsp.TEXT_DOCUMENT_REFERENCES: features.references,
    lsp.TEXT_DOCUMENT_RENAME: features.rename,
}


class _Version:
    """The work on one text of a file. Each piece starts when it is first asked for."""

    def __init__(self, uri: str, text: str, encoding: str) -> None:
        self.uri, self.text, self.encoding = uri, text, encoding
        self._document: asyncio.Future[Document] | None = None
        self._answers: asyncio.Task[dict[int, str]] | None = None

    async def document(self) -> Document:
        if not self._document:
            self._document = lifetime.in_background(
                lambda: Document(self.uri, self.text, self.encoding)
            )
        return await asyncio.shield(self._document)

    async def answers(self) -> dict[int, str]:
        self._answers = self._answers or asyncio.create_task(cheap_answers(self.text))
        await asyncio.wait([self._answers])
        return {} if self._answers.cancelled() else self._answers.result()

    def drop(self) -> None:
        if self._answers:
            self._answers.cancel()


def serve(editor: int | None = None) -> int:
    """Serve over standard input and output, and return the exit status."""
    # Whole texts are sent, since pygls and the protocol disagree on what ends a line.
    server = LanguageServer(
        "ptgl", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full
    )
    versions: dict[str, _Version] = {}

    def current(uri: str) -> _Version:
        text = server.workspace.get_text_document(uri).source
        if uri not in versions or versions[uri].text != text:
            forget(uri)
            encoding = lsp.PositionEncodingKind(server.workspace.position_encoding or "utf-16")
            versions[uri] = _Version(uri, text, encoding.value)
        return versions[uri]

    def forget(uri: str) -> None:
        if uri in versions:
            versions.pop(uri).drop()

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    async def check(params: Any) -> None:
        version = current(params.text_document.uri)
        await asyncio.sleep(_TYPING_PAUSE)
        if versions.get(version.uri) is version:
            found = features.diagnostics(await version.document())
            if versions.get(version.uri) is version:
                server.text_document_publish_diagnostics(
                    lsp.PublishDiagnosticsParams(version.uri, found)
                )

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def close(params: lsp.DidCloseTextDocumentParams) -> None:
        forget(params.text_document.uri)
        server.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(params.text_document.uri, [])
        )

    @server.feature(lsp.TEXT_DOCUMENT_INLAY_HINT)
    async def hints(params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
        version = current(params.text_document.uri)
        document = await version.document()
        queries = document.program.queries
        answers = await version.answers() if document.usable and queries else {}
        placed = ((document.position(queries[n].span.end), text) for n, text in answers.items())
        return [
            lsp.InlayHint(position, f"= {text}", padding_left=True)
            for position, text in placed
            if params.range.start.line <= position.line <= params.range.end.line
        ]

    def register(method: str, feature: Callable[[Document, Any], object]) -> None:
        @server.feature(method)
        async def handle(params: Any) -> object:
            return feature(await current(params.text_document.uri).document(), params)

    for method, feature in _REQUESTS.items():
        register(method, feature)
    logging.getLogger("pygls").addHandler(logging.NullHandler())  # The client gets each error.
    return lifetime.run(server, editor)
