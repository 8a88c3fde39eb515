"""A workbook's zip archive, checked so that opening it takes bounded time and memory.

openpyxl keeps a whole row in memory, and all of a part such as the styles. A few kilobytes of zip
can hold millions of XML elements, so those are counted first, without being kept. Any part can be
named as a sheet, wherever it is stored. So parts are told apart by their content, and openpyxl gets
an archive in which all that is not XML, such as a photograph, is empty.
"""

from __future__ import annotations

import io
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from ptgl import limits, progress
from ptgl.diagnostics import Error
from ptgl.readers.listing import READING

_AS_CSV = "save the sheet as CSV, which may be larger"
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
"""What can stand before the first `<` of XML, in any of its encodings."""
_PEEKED_BYTES = 1024

_RECORDS = ("row", "si")
"""A sheet's rows and the shared strings. openpyxl lets go of each when it has read it."""
_MOST_IN_A_RECORD = 4 * 2**14  # A row has up to 2^14 cells, each with a formula and a value.
_MOST_OUTSIDE_RECORDS = 500_000
_MOST_RECORDS = 2_000_000
_MOST_ELEMENTS = 8_000_000


@dataclass
class PartFacts:
    """What the count has seen of one part, and openpyxl does not tell."""

    merged: list[str] = field(default_factory=list)
    """The ranges of a sheet's merged cells, such as `A2:A5`."""
    has_formulas: bool = False


class CheckedArchive(NamedTuple):
    data: bytes
    parts: dict[str, PartFacts]
    """By their paths."""


def checked_archive(data: bytes, without: tuple[str, ...]) -> CheckedArchive:
    """The parts whose paths start with one of `without` are left out."""
    packed, counter, size = io.BytesIO(), _ElementCounter(), 0
    parts = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(packed, "w") as copy:
        for path in dict.fromkeys(archive.namelist()):
            progress.step(READING)
            if path.startswith(without):
                continue
            content = b""
            if _could_be_xml(archive, path):
                size += archive.getinfo(path).file_size
                if size > limits.WORKBOOK_BYTES:
                    what = "bytes in an unpacked workbook"
                    raise limits.exceeded(what, limits.WORKBOOK_BYTES, _AS_CSV)
                with archive.open(path) as stream:
                    content = stream.read(archive.getinfo(path).file_size)
                parts[path] = counter.count(content)
            copy.writestr(path, content)
    return CheckedArchive(packed.getvalue(), parts)


def _could_be_xml(archive: zipfile.ZipFile, path: str) -> bool:
    with archive.open(path) as stream:
        start = stream.read(_PEEKED_BYTES).lstrip(_MARKS_AND_SPACE)
    return not start or start.startswith(b"<")


class _ElementCounter:
    """Its counts go on from one part to the next."""

    def __init__(self) -> None:
        self.elements = self.records = self.outside = self.inside = 0
        self.depth_in_record = 0
        self.facts = PartFacts()

    def count(self, content: bytes) -> PartFacts:
        self.depth_in_record, self.facts = 0, PartFacts()
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.EntityDeclHandler = self.refuse_entity
        # A part that is not well-formed is an error only if openpyxl needs it, and it says so then.
        with suppress(expat.ExpatError):
            parser.Parse(content, True)
        return self.facts

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.elements += 1
        if self.depth_in_record:
            self.depth_in_record += 1
            self.inside += 1
            if name == "f" or name.endswith(":f"):
                self.facts.has_formulas = True
            if self.inside > _MOST_IN_A_RECORD:
                raise limits.exceeded("XML elements in one row or text", _MOST_IN_A_RECORD, _AS_CSV)
            return
        progress.step()
        tag = name.rpartition(":")[2]
        if tag in _RECORDS:
            self.records += 1
            self.depth_in_record, self.inside = 1, 0
        else:
            self.outside += 1
        if tag == "mergeCell":
            self.facts.merged.append(attributes.get("ref", ""))
        for what, count, limit in (
            ("XML elements in a workbook", self.elements, _MOST_ELEMENTS),
            ("rows and texts in a workbook", self.records, _MOST_RECORDS),
            ("styles, links and the like in a workbook", self.outside, _MOST_OUTSIDE_RECORDS),
        ):
            if count > limit:
                raise limits.exceeded(what, limit, _AS_CSV)

    def end(self, _: str) -> None:
        if self.depth_in_record:
            self.depth_in_record -= 1

    def refuse_entity(self, name: str, *_: object) -> None:
        raise Error.of("bad-file", f"this workbook uses the XML entity `{name}`, which is refused")
