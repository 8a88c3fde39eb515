"""The language server's wiring: which function answers which request."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from ptgl import __version__
from ptgl.tools.lsp import features, lifetime, renaming
from ptgl.tools.lsp.document import Document
from ptgl.tools.lsp.editor import Editor

_REQUESTS: dict[str, Callable[[Document, Any], object]] = {
    lsp.TEXT_DOCUMENT_COMPLETION: features.completion,
    lsp.TEXT_DOCUMENT_DEFINITION: features.definition,
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: features.outline,
    lsp.TEXT_DOCUMENT_FORMATTING: features.formatting,
    lsp.TEXT_DOCUMENT_HOVER: features.hover,
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: renaming.prepare_rename,
    lsp.TEXT_DOCUMENT_REFERENCES: renaming.references,
    lsp.TEXT_DOCUMENT_RENAME: renaming.rename,
}
_OPTIONS = {lsp.TEXT_DOCUMENT_COMPLETION: lsp.CompletionOptions(trigger_characters=["."])}


def serve(editor_process: int | None = None) -> int:
    """Serve over standard input and output, and return the exit status."""
    # Whole texts are sent, since pygls and the protocol disagree on what ends a line.
    server = LanguageServer(
        "ptgl", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full
    )
    editor = Editor(server)

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    @server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
    @server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    async def check(_: Any) -> None:
        await editor.check_all()

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    async def close(params: lsp.DidCloseTextDocumentParams) -> None:
        editor.forget(params.text_document.uri)
        await editor.check_all()  # Its unsaved text is gone.

    @server.feature(lsp.TEXT_DOCUMENT_INLAY_HINT)
    async def hints(params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
        return await editor.hints(params)

    def register(method: str, feature: Callable[[Document, Any], object]) -> None:
        @server.feature(method, _OPTIONS.get(method))
        async def handle(params: Any) -> object:
            return feature(await editor.document(params.text_document.uri), params)

    for method, feature in _REQUESTS.items():
        register(method, feature)
    logging.getLogger("pygls").addHandler(logging.NullHandler())  # The client gets each error.
    return lifetime.run(server, editor_process)
