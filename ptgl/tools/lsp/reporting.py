"""A document's diagnostics, for the files that they are about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePath

from lsprotocol import types as lsp

from ptgl.diagnostics import Diagnostic, Source, Span
from ptgl.tools.editing.imports import is_library
from ptgl.tools.lsp.document import Document

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}


def by_uri(document: Document, more: Iterable[Diagnostic] = ()) -> dict[str, list[lsp.Diagnostic]]:
    """An error in an imported file is shown there, and also where the document leads to it.

    One in the library is shown only in the document, whose argument is at fault.
    """
    own = document.positions.uri(document.source)
    found: dict[str, list[lsp.Diagnostic]] = defaultdict(list, {own: []})
    for diagnostic in (*document.diagnostics, *more):
        span = diagnostic.span or Span(document.source, 0, 0)
        if not is_library(span.source):
            found[document.positions.uri(span.source)].append(_shown(document, diagnostic, span))
        if span.source is not document.source:
            near = _place_in_document(document, diagnostic, span.source)
            place = f"{PurePath(span.source.name).name}:{span.line}"
            related = [
                ("the error is here", span),
                *(r for r in diagnostic.related if r[1] != near),
            ]
            relayed = diagnostic._replace(
                message=f"{place}: {diagnostic.message}", related=tuple(related)
            )
            found[own].append(_shown(document, relayed, near))
    return found


def _place_in_document(document: Document, diagnostic: Diagnostic, source: Source) -> Span:
    """The document's own part in an error elsewhere: the outermost use, or else the import."""
    own = [span for _, span in diagnostic.related if span.source is document.source]
    imports = (
        statement.span
        for statement, module in document.module.imports.items()
        if module and any(reached.source is source for reached in module.closure())
    )
    return own[-1] if own else next(imports, Span(document.source, 0, 0))


def _shown(document: Document, diagnostic: Diagnostic, span: Span) -> lsp.Diagnostic:
    return lsp.Diagnostic(
        document.positions.range(span),
        "\n".join(filter(None, [diagnostic.message, diagnostic.command_hint])),
        _SEVERITIES[diagnostic.severity],
        diagnostic.code,
        source="ptgl",
        related_information=[
            lsp.DiagnosticRelatedInformation(document.positions.location(place), note)
            for note, place in diagnostic.related
        ],
    )
