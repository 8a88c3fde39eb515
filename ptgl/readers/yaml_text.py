"""YAML as a tree of texts with their lines, from PyYAML's parser.

No value is constructed, so that a node called `no` or `010` keeps its name. An alias costs nothing
until it is followed, and nine lines of them can stand for a billion values. So the size of the
document with its aliases written out is counted as it is read.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import yaml

from ptgl import limits, progress
from ptgl.diagnostics import Error, Source
from ptgl.readers.listing import Listing

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MERGE = "tag:yaml.org,2002:merge"
_ENDLESS = 2**63
_NULL = "tag:yaml.org,2002:null"


def parse_yaml(listing: Listing) -> list[yaml.Node]:
    """The documents of a file. A key that stands twice in a mapping gets a warning."""
    source = listing.source
    composer = _Composer(source)
    try:
        for event in yaml.parse(source.text, _LOADER):
            composer.take(event)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        reason = getattr(error, "problem", None) or getattr(error, "reason", "it cannot be parsed")
        hint = "if it is a template, fill it in first" if "{{" in source.text else None
        span = source.line_span(mark.line + 1) if mark else None
        if "nesting depth" in str(reason):  # libyaml looks ahead, and may meet its own limit first.
            raise limits.too_deep("YAML", span) from error
        failure = Error.of("bad-file", f"this is not YAML: {reason}", span, hint)
        raise failure.at(source.name) from error
    if repeated := composer.repeated_keys:
        message = f"the key `{scalar(repeated[0])}` stands twice, and only its last value is read"
        listing.warn_once(message, list(map(line_of, repeated)), "key")
    return composer.documents


def line_of(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1


def scalar(node: yaml.Node | None) -> str | None:
    is_text = isinstance(node, yaml.ScalarNode) and node.tag != _NULL
    return str(node.value) if node and is_text else None


def items(node: yaml.Node | None) -> list[yaml.Node]:
    return list(node.value) if isinstance(node, yaml.SequenceNode) else []


def entries(node: yaml.Node | None) -> dict[str, yaml.Node]:
    """Those of a mapping, with what `<<` merges into it. Anything else has none."""
    own: dict[str, yaml.Node] = {}
    merged: dict[str, yaml.Node] = {}
    for key, value in node.value if isinstance(node, yaml.MappingNode) else ():
        if key.tag == _MERGE:
            for other in reversed(items(value) or [value]):  # The first one prevails.
                merged |= entries(other)
        elif isinstance(key, yaml.ScalarNode):
            own[key.value] = value
    return merged | own


class _Composed(NamedTuple):
    """A node, and how many values and levels it has with its aliases written out."""

    node: yaml.Node
    size: int = 1
    depth: int = 0


class _Composer:
    """Makes the trees from the parser's events.

    PyYAML's own composer refuses an anchor that is defined again. YAML allows that, and an alias
    then stands for the latest.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.anchors: dict[str, _Composed] = {}
        self.opened: list[tuple[Any, list[_Composed]]] = []
        """For each collection that has not ended yet, its first event and its children so far."""
        self.documents: list[yaml.Node] = []
        self.repeated_keys: list[yaml.Node] = []
        self.count = 0
        self.resolver: Any = yaml.resolver.Resolver()

    def take(self, event: Any) -> None:
        progress.step()
        mark = event.start_mark
        if isinstance(event, yaml.ScalarEvent):
            tag = event.tag or self.resolver.resolve(yaml.ScalarNode, event.value, event.implicit)
            self.require_room(1, 0, event)
            self.add(_Composed(yaml.ScalarNode(tag, event.value, mark)), event.anchor)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                span = self.source.line_span(mark.line + 1)
                raise Error.of("bad-file", f"no anchor `&{event.anchor}` is defined above", span)
            target = self.anchors[event.anchor]
            self.require_room(target.size, target.depth, event)
            self.add(target, None)
        elif isinstance(event, yaml.CollectionStartEvent):
            self.require_room(1, 1, event)
            self.opened.append((event, []))
            if event.anchor:  # An alias inside it would never end.
                self.anchors[event.anchor] = _Composed(yaml.Node("", None, None, None), _ENDLESS)
        elif isinstance(event, yaml.CollectionEndEvent):
            start, children = self.opened.pop()
            self.add(_collection(start, children), start.anchor)
            if isinstance(start, yaml.MappingStartEvent):
                self.note_repeats([key.node for key in children[::2]])

    def note_repeats(self, keys: list[yaml.Node]) -> None:
        seen = set()
        for key in keys:
            if key.tag != _MERGE and (text := scalar(key)) is not None:
                if text in seen:
                    self.repeated_keys.append(key)
                seen.add(text)

    def add(self, composed: _Composed, anchor: str | None) -> None:
        if anchor:
            self.anchors[anchor] = composed
        if self.opened:
            self.opened[-1][1].append(composed)
        else:
            self.documents.append(composed.node)

    def require_room(self, size: int, depth: int, event: Any) -> None:
        self.count += size
        if self.count > limits.YAML_VALUES or len(self.opened) + depth > limits.NESTING:
            span = self.source.line_span(event.start_mark.line + 1)
            if self.count <= limits.YAML_VALUES:
                raise limits.too_deep("YAML", span)
            what = "values in a YAML file, with its aliases written out"
            raise limits.exceeded(what, limits.YAML_VALUES, "nest fewer aliases", span)


def _collection(start: Any, children: list[_Composed]) -> _Composed:
    nodes, mark = [child.node for child in children], start.start_mark
    node: yaml.Node = yaml.SequenceNode("", nodes, mark)
    if isinstance(start, yaml.MappingStartEvent):
        node = yaml.MappingNode("", list(zip(nodes[::2], nodes[1::2], strict=True)), mark)
    depth = max((child.depth for child in children), default=0)
    return _Composed(node, 1 + sum(child.size for child in children), 1 + depth)
