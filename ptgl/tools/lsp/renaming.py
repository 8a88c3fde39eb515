"""Finding all mentions of a symbol, in every file that can see it, and renaming them."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from itertools import groupby
from pathlib import PurePath

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ptgl.model.names import DottedName, spell
from ptgl.syntax import ast
from ptgl.syntax.printer import would_be_rate
from ptgl.tools.editing.imports import is_library
from ptgl.tools.editing.members import Members
from ptgl.tools.editing.scopes import Symbol
from ptgl.tools.editing.symbols import Mention
from ptgl.tools.lsp.document import Document, Project

_VALUES = ("parameter", "value", "variable", "index", "component")
_RENAMEABLE = (*_VALUES, "node", "alias", "pattern", "job", "axis")


def references(document: Document, params: lsp.ReferenceParams) -> list[lsp.Location]:
    mention = document.mention_at(params.position)
    if not mention:
        return []
    return [
        document.positions.location(other.span)
        for other in document.project(mention.symbol).mentions
        if mention.symbol in other.symbols
        and (params.context.include_declaration or not other.declares)
    ]


def prepare_rename(document: Document, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    mention = _renameable(document, params.position)
    return document.positions.range(mention.span) if mention else None


def rename(document: Document, params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    mention = _renameable(document, params.position)
    if not mention:
        return None
    symbol, name = mention.symbol, unicodedata.normalize("NFC", params.new_name)
    name = name[1:-1] if len(name) > 1 and name[0] == name[-1] == '"' else name
    if symbol.kind != "node" and (not name.isidentifier() or name == "inf"):
        raise JsonRpcInvalidParams(f"`{name}` is no identifier, as all but a node's name must be")
    project = document.project(symbol)
    own = [other for other in project.mentions if symbol in other.symbols]
    _check_renaming(project, symbol, own, name)
    edits = defaultdict(list)
    for written, parts in groupby(own, key=lambda other: other.written):
        text = _renamed(written, list(parts), name)
        edit = lsp.TextEdit(document.positions.range(written.span), text)
        edits[document.positions.uri(written.span.source)].append(edit)
    return lsp.WorkspaceEdit(dict(edits))


def _check_renaming(project: Project, symbol: Symbol, own: list[Mention], name: str) -> None:
    """Refuse a renaming of the mentions `own` that would change the meaning of any file."""
    for other in own:
        place = f"{PurePath(other.span.source.name).name}:{other.span.line}"
        if is_library(other.span.source):
            raise JsonRpcInvalidParams(f"the library relies on this name, in {place}")
        if other.alternatives:
            raise JsonRpcInvalidParams(f"in {place} this name also stands for another component's")
    if name != symbol.name and _is_taken(project, symbol, name):
        raise JsonRpcInvalidParams(f"`{name}` is already in use")
    for tree in project.trees:
        broken = (s for s in ast.walk(tree.statements) if isinstance(s, ast.Broken))
        if any(symbol.name in statement.words for statement in broken):
            place = PurePath(tree.span.source.name).name
            raise JsonRpcInvalidParams(f"`{symbol.name}` stands in a syntax error in {place}")


def _renamed(written: ast.Name, parts: list[Mention], name: str) -> str:
    """A name as it is to be written, with a new `name` for some of its dotted parts."""
    text = written.text
    for part in reversed(parts):  # An alias may stand twice, as in `sub.sub.leaf`.
        text = text[: part.offset] + name + text[part.offset + len(part.symbol.name) :]
    text = spell(DottedName(text))
    before = written.span.source.text[: written.span.start]
    needs_space = before.endswith("/") and would_be_rate(before[:-1], text)
    return f" {text}" if needs_space else text


def _renameable(document: Document, position: lsp.Position) -> Mention | None:
    mention = document.mention_at(position)
    if not mention or mention.symbol.kind not in _RENAMEABLE:
        return None
    if mention.symbol in document.nodes_read:
        raise JsonRpcInvalidParams(f"`{mention.symbol.name}` has its name from a file that is read")
    for name, _, _ in document.scopes.declarations.get(mention.symbol, ()):
        if is_library(name.span.source):
            raise JsonRpcInvalidParams(f"`{name.text}` belongs to ptgl's library")
    return mention


def _is_taken(project: Project, symbol: Symbol, name: str) -> bool:
    """Whether a new name would meet another, anywhere that the symbol can be seen."""
    scopes, members = project.scopes, Members(project.scopes)
    if symbol.kind in _VALUES:
        seeing = (s for s in project.all_scopes if scopes.value(s, symbol.name) == symbol)
        return any(scopes.value(scope, name) for scope in seeing)
    if symbol.kind != "node":
        return symbol._replace(name=name) in scopes.declarations
    # A node also shows, under its own name or a longer one, wherever its component is used.
    return any(
        members.meanings(scope, "node", known.name.removesuffix(symbol.name) + name)
        for scope in project.all_scopes
        if scope is scope.graph
        for known in members.visible(scope)
        if known.home == symbol.home and f".{known.name}".endswith(f".{symbol.name}")
    )
