"""The pairs of nodes that names give, and those that they only suggest."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from ptgl import progress
from ptgl.algorithms.audit.fabric import FlatFabric

_WORD = re.compile(r"[1-9][0-9]*|0(?![0-9])|[^\W0-9_]+")  # Leading zeros are skipped.


def same_names(fabric: FlatFabric, plan: FlatFabric) -> dict[int, int]:
    numbers = plan.flat.node_ids
    return {node: numbers[name] for node, name in enumerate(fabric.names) if name in numbers}


def similar_names(fabric: FlatFabric, plan: FlatFabric) -> dict[int, int]:
    """Pairs whose names or descriptions have the same words, as `leaf[3]` and `Leaf-03`."""
    theirs = _by_words(plan)
    pairs = {node: theirs[words] for words, node in _by_words(fabric).items() if words in theirs}
    claims = Counter(pairs.values())
    return {node: partner for node, partner in pairs.items() if claims[partner] == 1}


def _by_words(fabric: FlatFabric) -> dict[tuple[str, ...], int]:
    """The nodes by the words of their names and descriptions, where only one node has those."""
    found: dict[tuple[str, ...], set[int]] = defaultdict(set)
    for node, name in enumerate(progress.paced(fabric.names)):
        for text in dict.fromkeys((name, fabric.description(node))):
            found[tuple(_WORD.findall(text.casefold()))].add(node)
    return {words: min(nodes) for words, nodes in found.items() if len(nodes) == 1}


def share_confirmed(fabric: FlatFabric, plan: FlatFabric, pairs: dict[int, int]) -> float:
    """Of the links between paired nodes, the share that the plan has too."""
    links = [
        pairs[other] in plan.neighbours[partner]
        for node, partner in progress.paced(pairs.items())
        for other in fabric.neighbours[node]
        if other in pairs
    ]
    return sum(links) / len(links) if links else 1
