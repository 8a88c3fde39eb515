"""What the XML formats share. They are read with Expat; entities are refused, never expanded."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from xml.parsers import expat

from ptgl import progress
from ptgl.readers.listing import READING, Listing

_OTHER_ROOTS = {
    "html": "HTML",
    "svg": "SVG",
    "gxl": "GXL",
    "mxfile": "a draw.io diagram",
    "mxGraphModel": "a draw.io diagram",
    "DirectedGraph": "DGML",
    "topology": "such as hwloc's",
    "system": "such as NCCL's topology",
}
_STRUCTURE = ("graph", "node", "edge")


class XmlReader(ABC):
    """Hands the elements of the root's namespace to a subclass, and skips those of others."""

    roots: tuple[str, ...]
    """The tags that a file of this format may start with."""

    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.path: list[str] = []
        """The tags of the elements around the place being read, the root first."""
        self._namespace = ""
        self._skipped_lines = self._foreign_depth = 0
        self._has_warned = False
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self.characters
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._refuse_entity

    @abstractmethod
    def start(self, tag: str, attributes: Mapping[str, str]) -> None: ...

    @abstractmethod
    def end(self, tag: str) -> None: ...

    @abstractmethod
    def characters(self, text: str) -> None: ...

    def is_in_value(self) -> bool:
        """Whether any markup is allowed here, so that it goes to `start` whatever its namespace."""
        return False

    def parse(self, text: str) -> None:
        indent = len(text) - len(text.lstrip())  # Nothing may stand before `<?xml`.
        self._skipped_lines = text.count("\n", 0, indent)
        try:
            self._parser.Parse(text[indent:], True)
        except expat.ExpatError as error:
            message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise self.listing.fault(message, error.lineno + self._skipped_lines) from error

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def required(self, name: str, attributes: Mapping[str, str]) -> str:
        if name not in attributes:
            raise self.listing.fault(f"this <{self.path[-1]}> has no `{name}`", self.line)
        return attributes[name]

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        progress.step(READING)
        namespace, _, tag = name.rpartition(" ")
        if not self.path:
            self._namespace = namespace
            self._require_root(tag, attributes)
        if self._foreign_depth or not (self._is_own(namespace) or self.is_in_value()):
            if not self._foreign_depth and tag in _STRUCTURE and not self._has_warned:
                self.listing.warn(f"a <{tag}> of another namespace is skipped", self.line)
                self._has_warned = True
            self._foreign_depth += 1
            return
        self.path.append(tag)
        self.start(tag, attributes)

    def _is_own(self, namespace: str) -> bool:
        """Below a root without a namespace, GraphML's counts as the file's own too."""
        if not namespace or namespace == self._namespace:
            return True
        return not self._namespace and namespace.rstrip("/").endswith("graphdrawing.org/xmlns")

    def _end(self, _: str) -> None:
        if self._foreign_depth:
            self._foreign_depth -= 1
        else:
            self.end(self.path.pop())

    def _require_root(self, tag: str, attributes: Mapping[str, str]) -> None:
        is_xgmml = "xgmml" in self._namespace.lower() or (
            tag == "graph" and "directed" in attributes
        )
        if is_xgmml or tag not in self.roots:
            known = "XGMML" if is_xgmml else _OTHER_ROOTS.get(tag)
            what = f"XML with the root <{tag}>" + (f" ({known})" if known else "")
            hint = "of the XML formats, ptgl reads GraphML and GEXF"
            raise self.listing.fault(
                f"this is {what}, not {self.listing.description}", self.line, hint
            )

    def _refuse_entity(self, name: str, *_: object) -> None:
        message = f"this file uses the XML entity `{name}`, and entities are not expanded"
        raise self.listing.fault(message, self.line, "write its text in place")
