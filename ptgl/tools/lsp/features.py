"""The answer to each request, as a function of one document."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ptgl.api.formatting import format_source
from ptgl.diagnostics import Error, Span
from ptgl.exact import counted, show, show_decimal
from ptgl.model.names import spell
from ptgl.model.template import Template
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast
from ptgl.syntax.printer import expression_text, query_text
from ptgl.tools.completion import complete
from ptgl.tools.lsp.document import Document
from ptgl.tools.symbols import Symbol

_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}
_RENAMEABLE = ("node", "parameter", "index", "pattern")
_ITEM_KINDS = {
    "keyword": lsp.CompletionItemKind.Keyword,
    "query": lsp.CompletionItemKind.Function,
    "node": lsp.CompletionItemKind.Variable,
    "pattern": lsp.CompletionItemKind.Class,
    "key": lsp.CompletionItemKind.Property,
}


def diagnostics(document: Document) -> list[lsp.Diagnostic]:
    return [
        lsp.Diagnostic(
            document.range(found.span or Span(document.source, 0, 0)),
            found.message + (f"\n{found.hint}" if found.hint else ""),
            _SEVERITIES.get(found.severity),
            found.code,
            source="ptgl",
            related_information=[
                lsp.DiagnosticRelatedInformation(document.location(span), note)
                for note, span in found.related
            ],
        )
        for found in document.diagnostics
    ]


def hover(document: Document, params: lsp.HoverParams) -> lsp.Hover | None:
    mention = document.mention_at(params.position)
    text = mention and _describe(document, mention.symbol)
    if not mention or not text:
        return None
    return lsp.Hover(
        lsp.MarkupContent(lsp.MarkupKind.PlainText, text), document.range(mention.span)
    )


def completion(document: Document, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    offset = document.offset(params.position)
    around = (s for s in document.tree.statements if s.span.start < offset <= s.span.end)
    pattern = next((s.name.text for s in around if isinstance(s, ast.Pattern)), None)
    visible = (
        m.symbol
        for m in document.mentions
        if m.declares
        and (m.symbol.pattern == pattern or (m.symbol.kind != "node" and not m.symbol.pattern))
    )
    word, suggestions = complete(document.source.text[:offset], visible)
    replaced = document.range(Span(document.source, offset - len(word), offset))
    return [
        lsp.CompletionItem(
            text,
            kind=_ITEM_KINDS.get(kind, lsp.CompletionItemKind.Constant),
            detail=detail or kind,
            text_edit=lsp.TextEdit(replaced, text),
        )
        for text, kind, detail in suggestions
    ]


def definition(document: Document, params: lsp.DefinitionParams) -> list[lsp.Location]:
    mention = document.mention_at(params.position)
    uses = document.uses(mention.symbol) if mention else []
    return [document.location(use.span) for use in uses if use.declares]


def references(document: Document, params: lsp.ReferenceParams) -> list[lsp.Location]:
    mention = document.mention_at(params.position)
    uses = document.uses(mention.symbol) if mention else []
    return [
        document.location(m.span)
        for m in uses
        if params.context.include_declaration or not m.declares
    ]


def prepare_rename(document: Document, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    mention = document.mention_at(params.position)
    return document.range(mention.span) if mention and mention.symbol.kind in _RENAMEABLE else None


def rename(document: Document, params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    mention = document.mention_at(params.position)
    if not mention or mention.symbol.kind not in _RENAMEABLE:
        return None
    symbol, name = mention.symbol, unicodedata.normalize("NFC", params.new_name)
    name = name[1:-1] if len(name) > 1 and name[0] == name[-1] == '"' else name
    if symbol.kind != "node" and (not name.isidentifier() or name == "inf"):
        raise JsonRpcInvalidParams(f"`{name}` cannot name a {symbol.kind}")
    if any(
        m.symbol.name == name != symbol.name and _clash(m.symbol, symbol) for m in document.mentions
    ):
        raise JsonRpcInvalidParams(f"`{name}` is already in use")
    if symbol.name in document.program.scope.uncertain:
        raise JsonRpcInvalidParams(f"`{symbol.name}` stands in a statement with a syntax error")
    edits = [lsp.TextEdit(document.range(m.span), spell(name)) for m in document.uses(symbol)]
    return lsp.WorkspaceEdit({document.uri: edits})


def outline(document: Document, _: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
    def entries(statements: tuple[ast.Statement, ...]) -> Iterator[lsp.DocumentSymbol]:
        for statement in statements:
            body = statement.body if isinstance(statement, ast.Repeat | ast.Pattern) else None
            for name, kind, span in _headings(statement):
                ranges = document.range(statement.span), document.range(span)
                children = list(entries(body.statements)) if body else None
                yield lsp.DocumentSymbol(name, kind, *ranges, children=children)

    return list(entries(document.tree.statements))


def formatting(document: Document, _: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    try:
        text = format_source(document.source)
    except Error:
        return []
    changed = text != document.source.text
    text = text.replace("\n", document.line_end)
    return [lsp.TextEdit(document.range(document.source.whole()), text)] if changed else []


def _clash(first: Symbol, second: Symbol) -> bool:
    if {first.kind, second.kind} <= {"parameter", "index"}:
        return first.pattern == second.pattern or None in (first.pattern, second.pattern)
    return (first.kind, first.pattern) == (second.kind, second.pattern)


def _headings(statement: ast.Statement) -> list[tuple[str, lsp.SymbolKind, Span]]:
    match statement:
        case ast.Param(name):
            return [(name.text, lsp.SymbolKind.Constant, name.span)]
        case ast.Index(names):
            return [(name.text, lsp.SymbolKind.TypeParameter, name.span) for name in names]
        case ast.Node(names):
            return [(spell(name.text), lsp.SymbolKind.Variable, name.span) for name in names]
        case ast.Repeat(times):
            return [(f"repeat {expression_text(times)}", lsp.SymbolKind.Namespace, times.span)]
        case ast.Pattern(name):
            return [(name.text, lsp.SymbolKind.Class, name.span)]
        case ast.Query(name):
            return [(query_text(statement), lsp.SymbolKind.Function, name.span)]
    return []


def _describe(document: Document, symbol: Symbol) -> str | None:
    program, (kind, name, pattern) = document.program, symbol
    model = program.model
    template = model.patterns.get(pattern) if pattern else model.template
    if kind == "query" and name in QUERIES:
        return f"{QUERIES[name].signature}\n{QUERIES[name].summary}"
    if kind == "parameter" and (value := program.scope.parameters.get(name)) is not None:
        return " = ".join(
            filter(None, [f"param {name}", model.parameters[name].expression, show_decimal(value)])
        )
    if kind == "index" and template and (pattern or program.scope.indices.get(name)):
        return next(
            (f"index {name} = {show(i.size)}" for i in template.indices if i.name == name), None
        )
    if kind == "pattern" and name in model.patterns:
        return f"pattern {name}: {counted(model.patterns[name].node_total, 'node')}"
    if kind == "node" and template and name in template.node_ids:
        node = template.node_ids[name]
        unknown = program.unknown_counts
        known = document.usable if pattern else unknown.isdisjoint(template.node_indices(node))
        return _describe_node(template, node, doubtful=not known)
    return None


def _describe_node(template: Template, node: int, doubtful: bool) -> str:
    title = f"node {spell(template.nodes[node].name)}"
    indices = [template.indices[index] for index in template.node_indices(node)]
    blocks = " < ".join(f"repeat {i.name or i.expression or show(i.size)}" for i in indices)
    place = f"in {blocks}" if indices else "at the top level"
    if doubtful:
        return f"{title}, {place}"
    shape = f" ({' * '.join(show(index.size) for index in indices)})" * (len(indices) > 1)
    return f"{title}, {place}\n{counted(template.node_instances(node), 'instance')}{shape}"
