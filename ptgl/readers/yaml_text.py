"""YAML as a tree of texts with their lines, from PyYAML's safe loader.

No value is constructed, so that a node called `no` or `010` keeps its name. An alias costs nothing
until it is followed, and nine lines of them can stand for a billion values. So the size of the
document with its aliases written out is counted first.
"""

from __future__ import annotations

import yaml

from ptgl import limits
from ptgl.diagnostics import Error, Source

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MERGE = "tag:yaml.org,2002:merge"
_NULL = "tag:yaml.org,2002:null"


def parse_yaml(source: Source) -> list[yaml.Node]:
    """The documents of a file."""
    try:
        _require_room(source)
        return list(yaml.compose_all(source.text, _LOADER))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        reason = getattr(error, "problem", None) or getattr(error, "reason", "it cannot be parsed")
        hint = "if it is a template, fill it in first" if "{{" in source.text else None
        span = source.line_span(mark.line + 1) if mark else None
        if "nesting depth" in str(reason):  # libyaml looks ahead, and may meet its own limit first.
            raise limits.too_deep("YAML", span) from error
        failure = Error.of("bad-file", f"this is not YAML: {reason}", span, hint)
        raise failure.at(source.name) from error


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


def _require_room(source: Source) -> None:
    """Count the values and the depth of each collection, as if its aliases were written out."""
    measures: dict[str, tuple[int, int]] = {}
    opened: list[tuple[str | None, int]] = []  # Each one's anchor, and the count before it.
    deepest, count = [0], 0  # `deepest` has the depth found so far inside each open collection.
    for event in yaml.parse(source.text, _LOADER):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
            deepest.append(0)
            count += 1
            if event.anchor:  # An alias inside it would never end.
                measures[event.anchor] = limits.YAML_VALUES + 1, 0
        elif isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), depth = opened.pop(), deepest.pop() + 1
            deepest[-1] = max(deepest[-1], depth)
            if anchor:
                measures[anchor] = count - before, depth
        elif isinstance(event, yaml.AliasEvent):
            size, depth = measures.get(event.anchor or "", (1, 0))
            count, deepest[-1] = count + size, max(deepest[-1], depth)
        else:
            count += 1
        if count > limits.YAML_VALUES or len(opened) + deepest[-1] > limits.NESTING:
            span = source.line_span(event.start_mark.line + 1 if event.start_mark else 1)
            if count <= limits.YAML_VALUES:
                raise limits.too_deep("YAML", span)
            what = "values in a YAML file, with its aliases written out"
            raise limits.exceeded(what, limits.YAML_VALUES, "nest fewer aliases", span)
