"""The files that commands read and write, where `-` is a standard stream."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from ptgl.api.compiling import as_overrides
from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes
from ptgl.files import read_bytes, read_stream, replacing
from ptgl.tools.inputs import reading
from ptgl.tools.terminal import report


def read(path: str) -> tuple[bytes, str]:
    """A file's content, and its name for diagnostics."""
    if path == "-":
        return read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>"
    return read_bytes(path), path


def load(path: str, options: Namespace) -> Graph:
    return from_bytes(*read(path), as_overrides(dict(options.define), "-D"), reading(options))


def load_and_report(path: str, options: Namespace) -> Graph:
    """Load a graph and show its warnings. A query's error waits until that query is run."""
    graph = load(path, options)
    report(diagnostic for diagnostic in graph.diagnostics if diagnostic.severity != "error")
    return graph


def write(path: str | None, chunks: Iterable[bytes]) -> None:
    write_together({path: chunks})


def write_together(outputs: Mapping[str | None, Iterable[bytes]]) -> None:
    """No file is replaced until all are written."""
    with ExitStack() as files:
        for path, chunks in outputs.items():
            sys.stdout.flush()
            stream = (
                sys.stdout.buffer
                if path is None or path == "-"
                else files.enter_context(replacing(path))
            )
            stream.writelines(chunks)
            stream.flush()


def with_suffix(path: str | None, suffix: str) -> str | None:
    """`out.ptg` as `out-2.ptg`."""
    if path is None or path == "-" or not suffix:
        return path
    return str(Path(path).parent / f"{Path(path).stem}{suffix}{Path(path).suffix}")
