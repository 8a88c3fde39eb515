"""The files that commands read and write, where `-` is a standard stream."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from ptgl.api.compiling import as_overrides
from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes
from ptgl.files import read_bytes, read_stream, replacing
from ptgl.readers.options import ReadOptions
from ptgl.tools.terminal import report


def read(path: str) -> tuple[bytes, str]:
    """A file's content, and its name for diagnostics."""
    if path == "-":
        return read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>"
    return read_bytes(path), path


def reading(options: Namespace) -> ReadOptions:
    return ReadOptions(options.format, options.directed, options.weight, options.unweighted)


def load(path: str, options: Namespace) -> Graph:
    return from_bytes(*read(path), as_overrides(dict(options.define), "-D"), reading(options))


def load_and_report(path: str, options: Namespace) -> Graph:
    """Load a graph and show its warnings. A query's error waits until that query is run."""
    graph = load(path, options)
    report(diagnostic for diagnostic in graph.diagnostics if diagnostic.severity != "error")
    return graph


def write(path: str | None, chunks: Iterable[bytes]) -> None:
    if path is None or path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(chunks)
    else:
        with replacing(path) as stream:
            stream.writelines(chunks)


def with_suffix(path: str | None, suffix: str) -> str | None:
    """`out.ptg` as `out-2.ptg`."""
    if path is None or path == "-" or not suffix:
        return path
    return str(Path(path).parent / f"{Path(path).stem}{suffix}{Path(path).suffix}")
