"""Reading a file as text, and writing one whole or not at all."""

from __future__ import annotations

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ptgl import limits
from ptgl.diagnostics import Diagnostic, Error, Source, Span

PathLike = str | os.PathLike[str]

WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
"""The byte-order marks of encodings with more than one byte to a unit, the longer marks first."""
_MARKS = (*WIDE_MARKS, (codecs.BOM_UTF8, "utf-8-sig"))
# From the escape for a byte that is not UTF-8. Windows keeps the five that it has not assigned.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def read_bytes(path: PathLike) -> bytes:
    try:
        with Path(path).open("rb") as stream:
            return read_stream(stream, os.fspath(path))
    except OSError as error:
        raise _failure("read", path, error) from error


def read_stream(stream: IO[bytes], name: str) -> bytes:
    """All of a stream, unless it is longer than a source file may be."""
    chunks, size = [], 0
    while chunk := stream.read(2**20):
        chunks.append(chunk)
        size += len(chunk)
        if size > limits.SOURCE_BYTES:
            hint = "the limit is 256 MB; write what repeats as `repeat` blocks"
            raise limits.exceeded("bytes in a file", limits.SOURCE_BYTES, hint).at(name)
    return b"".join(chunks)


def decode(data: bytes, name: str) -> tuple[str, list[Diagnostic]]:
    """The text of a file with its line ends as they are, and a warning if that took a guess."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked and marked != "utf-8-sig":
            message = f"broken {marked.upper()} at byte {error.start}: {error.reason}"
            raise Error.of("encoding", message, hint="save the file as UTF-8").at(name) from error
        text = data.decode("utf-8-sig", "surrogateescape").translate(_WINDOWS_1252)
        offset = len(Source(name, error.object[: error.start].decode()).text)
        span = Span(Source(name, text), offset, offset + 1)
        message = "this byte is not UTF-8, so it and any like it are read as Windows-1252"
        return text, [Diagnostic("encoding", message, span, "save the file as UTF-8", "warning")]
    if not marked and len(text) > 1 and text[:200].count("\0") * 3 > len(text[:200]):
        message = "this looks like UTF-16 without a byte-order mark, or is not text"
        raise Error.of("encoding", message, hint="save the file as UTF-8").at(name)
    return text, []


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """A stream whose bytes replace the file only when the block ends without an exception."""
    try:
        mode = Path(path).stat().st_mode if Path(path).exists() else None
        if mode is not None and not stat.S_ISREG(mode):
            with Path(path).open("wb") as stream:  # A device or a pipe has no old content.
                yield stream
            return
        target = Path(path).resolve()
        if mode is not None:
            target.open("ab").close()  # Renaming would get round a write protection.
        draft = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part")
        try:
            with draft.open("xb") as stream:
                if mode is not None:
                    draft.chmod(stat.S_IMODE(mode))
                yield stream
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _failure("write", path, error) from error


def _failure(verb: str, path: PathLike, error: OSError) -> Error:
    return Error.of("io", f"cannot {verb} this file: {error.strerror or error}").at(os.fspath(path))
