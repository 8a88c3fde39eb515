"""Readable names for discovered nodes, from the labels or ids of the nodes that they stand for."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from itertools import takewhile

from ptgl.model.template import Node

_EMPTY_LABELS = frozenset({"", "none", "null", "nan", "\\n"})
_NUMBERING = re.compile(r"\[[0-9, ]*\]|(?<![a-z])(?:ID|id)?[0-9]+|[0-9]+")
_SAMPLE = 200
_LONGEST = 40


class Namer:
    def __init__(self) -> None:
        self._uses: Counter[str] = Counter(["inf"])

    def node(self, originals: list[Node]) -> str:
        titles = list(map(_title, originals[:_SAMPLE]))
        if titles.count(titles[0]) < len(titles):
            stems = Counter(_identifier(_NUMBERING.sub("_", title)) for title in titles)
            stem, share = stems.most_common(1)[0]
            prefix = "".join(
                letters[0] for letters in takewhile(_all_same, zip(*stems, strict=False))
            ).strip("_")
            shared = stem if 2 * share > len(titles) or len(prefix) < 3 else prefix
            titles[0] = shared or titles[0]
        name = _identifier(titles[0]) or "n"
        return self.unique(name if name.isidentifier() else f"n{name}")

    def unique(self, wish: str) -> str:
        name = wish
        while self._uses[name]:
            self._uses[wish] += 1
            name = f"{wish}_{self._uses[wish]}"
        self._uses[name] += 1
        return name


def _all_same(letters: tuple[str, ...]) -> bool:
    return len(set(letters)) == 1


def _title(node: Node) -> str:
    for key, value, _ in node.attributes:
        if (
            key.lower() in ("label", "name")
            and isinstance(value, str)
            and value.strip().lower() not in _EMPTY_LABELS
        ):
            return value.split("\\n")[0]
    return node.name


def _identifier(text: str) -> str:
    """What an identifier can keep of a text; it may still start with a digit."""
    if not (text.isascii() and text.isalnum()):
        letters = (
            c if f"_{c}".isidentifier() else "_" for c in unicodedata.normalize("NFC", text[:200])
        )
        text = re.sub("_+", "_", "".join(letters))
    return text[:_LONGEST].strip("_")
