"""The files that commands read and write, where `-` is a standard stream."""

from __future__ import annotations

import codecs
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from ptgl.api.arguments import as_overrides
from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes
from ptgl.api.loading.imports import Reader
from ptgl.diagnostics import Error, Undecided
from ptgl.files import WIDE_MARKS, decode, read_bytes, read_stream, replacing
from ptgl.readers.detection import read_input
from ptgl.tools.console.input_flags import reading
from ptgl.tools.console.terminal import report, watching

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def read(path: str) -> tuple[bytes, str]:
    """A file's content, and its name for diagnostics."""
    if path == "-":
        return read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>"
    return read_input(path), path


def input_lines() -> Iterator[str]:
    """The lines of standard input as they come, in any encoding that a file may have.

    In UTF-16 and UTF-32 the byte of a line feed is also part of other characters, so those are
    decoded before they are split. Their mark has no such byte, and is whole in the first line.
    """
    stream = sys.stdin.buffer
    first = stream.readline()
    codec = next((codec for mark, codec in WIDE_MARKS if first.startswith(mark)), None)
    if not codec:
        for line in chain([first] if first else [], stream):
            yield from _LINE.findall(decode(line, "<stdin>")[0])
        return
    decoder, pending = codecs.getincrementaldecoder(codec)(), ""
    try:
        for data in chain([first], iter(lambda: stream.read(1), b"")):
            pending += decoder.decode(data)
            if pending.endswith("\n"):
                yield from _LINE.findall(pending)
                pending = ""
        yield from _LINE.findall(pending + decoder.decode(b"", final=True))
    except UnicodeDecodeError as error:
        message = f"broken {codec.upper()}: {error.reason}"
        raise Error.of("encoding", message, hint="pipe in UTF-8").at("<stdin>") from error


def line_end(text: str) -> str:
    """What a file's lines end in when it is written again: CRLF if its first line does."""
    return "\r\n" if text.partition("\n")[0].endswith("\r") and "\n" in text else "\n"


def load(path: str, options: Namespace, read_import: Reader = read_bytes) -> Graph:
    """Loading has the time that `--timeout` allows, as each query then has."""
    overrides = as_overrides(dict(options.define), "-D")
    data, name = read(path)
    try:
        with watching(getattr(options, "timeout", None)):
            return from_bytes(data, name, overrides, reading(options), read_import)
    except Undecided as error:
        raise error.at(name) from None


def load_and_report(path: str, options: Namespace, read_import: Reader = read_bytes) -> Graph:
    """Load a graph and show its warnings. A query's error waits until that query is run."""
    graph = load(path, options, read_import)
    report(diagnostic for diagnostic in graph.diagnostics if diagnostic.severity != "error")
    return graph


def is_same_file(output: str | None, source: str) -> bool:
    if output is None or "-" in (output, source):
        return False
    return os.path.realpath(output) == os.path.realpath(source)


def refuse_program(output: str | None, source: str) -> None:
    """Refuse to write a table or a plot over the input, or over any other program."""
    if output and (is_same_file(output, source) or output.lower().endswith(".ptg")):
        raise Error.of("usage", f"`{output}` is the input or a program, and would be overwritten")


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
