"""Hints for a name that no node has, but that is some node's label or kind."""

from __future__ import annotations

from collections.abc import Iterable

from ptgl.exact import show_decimal
from ptgl.model.names import quote, spell
from ptgl.model.template import Node, Template, attribute

_LABELS = ("label", "name", "description")


def label_hint(template: Template, text: str) -> str | None:
    """Which node of a flat graph is labelled so, and how to go by labels."""
    for node in template.nodes:
        for key, value, *_ in node.attributes:
            if key.lower() in _LABELS:
                label = value if isinstance(value, str) else show_decimal(value)
                if label.strip() == text:
                    return (
                        f"that is the {key} of `{spell(node.name)}`; "
                        f"--names {key} names the nodes of a flat graph so"
                    )
    return None


def kind_hints(nodes: Iterable[Node]) -> dict[str, str]:
    """For each `kind` that some nodes have, how to select those."""
    kinds = {attribute(node, "kind") for node in nodes}
    return {
        kind: f"that is a kind, whose nodes are selected by `nodes(kind={quote(kind)})`"
        for kind in kinds
        if isinstance(kind, str)
    }
