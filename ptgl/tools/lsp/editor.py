"""The files that are open in the editor, and the analysis and answers of each one's text.

A file's analysis also rests on the files that it imports. So typing in `parts.ptg` checks every
open file that uses it again, with the text as it is on the screen.
"""

from __future__ import annotations

import asyncio
import os
from pathlib import Path

from lsprotocol import types as lsp
from pygls import uris
from pygls.lsp.server import LanguageServer

from ptgl.diagnostics import Diagnostic
from ptgl.syntax import ast
from ptgl.tools.editing.imports import Readings
from ptgl.tools.lsp import lifetime, reporting
from ptgl.tools.lsp.answers import LiveAnswers
from ptgl.tools.lsp.document import Document
from ptgl.tools.lsp.positions import Positions
from ptgl.tools.lsp.worker import Hint

_TYPING_PAUSE = 0.05
_PATIENCE = 2
"""How long hints wait for slower answers, in an editor that cannot be told to ask again."""
_LONGEST_HINT = 80


class _Version:
    """The work on one state of a file. Each piece starts when it is first asked for."""

    def __init__(self, uri: str, readings: Readings) -> None:
        self.uri, self.readings = uri, readings
        self.document: asyncio.Future[Document] | None = None
        self.answers: LiveAnswers | None = None
        self.is_checked = False
        self.is_hinted = False
        """Whether the editor has all hints that were found so far."""

    def is_current(self, texts: dict[str, str]) -> bool:
        if self.document and self.document.done():
            return self.readings.now(texts) == self.readings.seen
        return self.readings.texts == texts  # Nobody knows yet which of them it imports.


class Editor:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._versions: dict[str, _Version] = {}
        self._reported: dict[str, dict[str, list[lsp.Diagnostic]]] = {}
        """For each open file, what its check has found in each file."""

    async def document(self, uri: str) -> Document:
        return await self._document(uri, self._version(uri))

    async def check_all(self) -> None:
        """Publish the diagnostics of each open file that has changed, or whose imports have."""
        versions = {uri: self._version(uri) for uri in self._server.workspace.text_documents}
        await asyncio.gather(*(self._check(uri, version) for uri, version in versions.items()))

    def forget(self, uri: str) -> None:
        self._drop(uri)
        self._publish(uri, {})

    async def hints(self, params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
        uri = params.text_document.uri
        version = self._version(uri)
        document = await self._document(uri, version)
        answers = self._answers(version, document)
        if answers and self._can_refresh:
            await answers.wait(rounds=1)
        elif answers:
            await answers.wait(rounds=2, patience=_PATIENCE)
        version.is_hinted = True
        found = []
        for number, text, _ in sorted(answers.found if answers else []):
            source, _, end = document.program.queries[number].span
            position = document.positions.position(source, end)
            is_asked_for = params.range.start.line <= position.line <= params.range.end.line
            if source is document.source and is_asked_for:
                text = text if len(text) <= _LONGEST_HINT else f"{text[: _LONGEST_HINT - 3]}..."
                found.append(lsp.InlayHint(position, text, padding_left=True))
        return found

    @property
    def _can_refresh(self) -> bool:
        workspace = self._server.client_capabilities.workspace
        return bool(workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support)

    def _version(self, uri: str) -> _Version:
        """The work on a file so far, or a new start if it or one of its imports has changed."""
        workspace = self._server.workspace
        open_uris = {uri, *workspace.text_documents}
        texts = {
            _real_path(other): workspace.get_text_document(other).source for other in open_uris
        }
        old = self._versions.get(uri)
        if old and old.is_current(texts):
            return old
        self._drop(uri)
        if old and old.is_hinted and old.readings.texts[_real_path(uri)] == texts[_real_path(uri)]:
            self._refresh_hints()  # The editor has seen no change in this file.
        self._versions[uri] = _Version(uri, Readings(texts))
        return self._versions[uri]

    def _drop(self, uri: str) -> None:
        version = self._versions.pop(uri, None)
        if version and version.answers:
            version.answers.cancel()

    async def _document(self, uri: str, version: _Version) -> Document:
        if not version.document:
            workspace = self._server.workspace
            encoding = lsp.PositionEncodingKind(workspace.position_encoding or "utf-16").value
            spelt = {_real_path(other): other for other in (*workspace.text_documents, uri)}
            positions = Positions(encoding, spelt)
            roots = [workspace.root_path, *map(uris.to_fs_path, workspace.folders)]
            folders = [Path(root) for root in dict.fromkeys(roots) if root]
            version.document = lifetime.in_background(
                lambda: Document(_path(uri), version.readings, positions, folders)
            )
        return await asyncio.shield(version.document)

    async def _check(self, uri: str, version: _Version) -> None:
        await asyncio.sleep(_TYPING_PAUSE)
        if self._versions.get(uri) is not version or version.is_checked:
            return
        version.is_checked = True
        document = await self._document(uri, version)
        if self._versions.get(uri) is version:
            self._report(version, document)
            if any(isinstance(question, ast.Require) for question in document.program.queries):
                self._answers(version, document)

    def _answers(self, version: _Version, document: Document) -> LiveAnswers | None:
        """Start to answer the file's queries, unless that has begun or there are none."""

        def on_news(answer: Hint) -> None:
            if answer.failure:
                self._report(version, document)
            if version.is_hinted:
                version.is_hinted = False  # One call is enough until the editor has asked again.
                self._refresh_hints()

        is_current = self._versions.get(version.uri) is version
        if not version.answers and is_current and document.usable and document.program.queries:
            version.answers = LiveAnswers(document.source.name, version.readings.texts, on_news)
        return version.answers

    def _refresh_hints(self) -> None:
        if self._can_refresh:
            self._server.workspace_inlay_hint_refresh(None)

    def _report(self, version: _Version, document: Document) -> None:
        unmet = [
            Diagnostic("unmet", failure, document.program.queries[number].span)
            for number, _, failure in (version.answers.found if version.answers else ())
            if failure
        ]
        self._publish(version.uri, reporting.by_uri(document, unmet))

    def _publish(self, checked: str, found: dict[str, list[lsp.Diagnostic]]) -> None:
        """The protocol replaces all of a file's diagnostics, so those of all checks are joined."""
        affected = dict.fromkeys([*self._reported.pop(checked, {}), *found])
        self._reported |= {checked: found} if found else {}
        for uri in affected:
            every = (d for by_uri in self._reported.values() for d in by_uri.get(uri, ()))
            once = {(str(d.range), d.code, d.message): d for d in every}
            params = lsp.PublishDiagnosticsParams(uri, list(once.values()))
            self._server.text_document_publish_diagnostics(params)


def _path(uri: str) -> str:
    """A text that is not saved anywhere goes by its URI."""
    return (uris.to_fs_path(uri) if uri.startswith("file:") else None) or uri


def _real_path(uri: str) -> str:
    return os.path.realpath(_path(uri))
