"""Reading a `model` file of format 2 or 3.

Its `sources` are the program and all that it imports, and its `files` are what those read. So they
are checked like any other text, and parameters can be set and left free. Its tables are for other
programs, and must agree with them.
"""

from __future__ import annotations

import base64
from typing import Any, NamedTuple

from ptgl.backends.model_file import composed_tables
from ptgl.checker.imports import DataFile
from ptgl.checker.program import Overrides, Program
from ptgl.diagnostics import Error, Source
from ptgl.readers.model_files.fields import Field
from ptgl.syntax.parser import parse_expression

_PLACES = ("file", "line")
"""Fields that tell where a thing was first written, which need not be in these sources."""


class StoredFiles(NamedTuple):
    """The texts that a model file holds, each with where its imports and its paths lead."""

    main: Source
    imports: dict[Source, dict[str, Source]]
    reads: dict[Source, dict[str, DataFile]]

    def file(self, path: str, importer: Source) -> Source:
        if path not in self.imports[importer]:
            raise _not_held(path)
        return self.imports[importer][path]

    def data(self, path: str, importer: Source) -> DataFile:
        if path not in self.reads[importer]:
            raise _not_held(path)
        return self.reads[importer][path]

    def library(self, name: str) -> Source:
        holders = (importer for importer, imported in self.imports.items() if name in imported)
        return self.file(name, next(holders, self.main))


def _not_held(path: str) -> Error:
    return Error.of("bad-file", f"this model file does not hold `{path}`")


def read_sources(top: Field, name: str) -> tuple[StoredFiles, Overrides]:
    """The stored texts, and the parameters that were set when the file was written."""
    records = top.records("sources")
    if not records:
        raise top.fault("sources", "is empty")
    sources = [Source(field.get("name", str), field.get("text", str)) for field in records]
    files = [_data_file(field) for field in top.records("files", [])]
    imports, reads = {}, {}
    for source, field in zip(sources, records, strict=True):
        listed = field.child("imports")
        imports[source] = {
            key: sources[listed.position(key, len(sources))] for key in listed.values
        }
        paths = field.child("reads") if "reads" in field.values else Field({}, "")
        reads[source] = {key: files[paths.position(key, len(files))] for key in paths.values}
    overrides = {
        field.identifier("name"): parse_expression(Source(name, field.get("set", str)))
        for field in top.records("parameters")
        if "set" in field.values
    }
    return StoredFiles(sources[0], imports, reads), overrides


def _data_file(field: Field) -> DataFile:
    name = field.get("name", str)
    if "base64" not in field.values:
        return DataFile(name, field.get("text", str).encode(errors="replace"))
    try:
        return DataFile(name, base64.b64decode(field.get("base64", str), validate=True))
    except ValueError:
        raise field.fault("base64", "is not Base64") from None


def require_same_tables(top: Field, program: Program) -> None:
    """Refuse a file in which a table was edited but the sources that give it were not."""

    def content(records: Any) -> object:
        if not isinstance(records, list):
            return records
        return [
            {k: v for k, v in r.items() if k not in _PLACES} if isinstance(r, dict) else r
            for r in records
        ]

    for key, table in composed_tables(program, top.get("format", int)).items():
        if content(top.values.get(key)) != content(table):
            hint = "set a parameter with -D, or change the program and compile it again"
            raise Error.of(
                "bad-file", f"`{key}` in this model file is not what its `sources` give", hint=hint
            )
