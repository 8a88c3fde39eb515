"""Names for discovered nodes, from the words that the nodes they stand for have in common.

    align_1, align_2, align_3                                  align
    H-0c42a1030079, ... described as "r1-dgx-07 mlx5_0", ...   dgx_mlx5
    H-0c42a1030079, ... with only kind="host"                  host
    1832, 77, 406, each with one neighbour                     terminal

Labels are tried first, then ids, descriptions, operators and kinds. Serial numbers and GUIDs are
not words.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile

from ptgl.model.template import Node

_SOURCES = ("label", "name", None, "description", "op", "kind")  # None stands for the id.
_EMPTY_LABELS = frozenset({"", "none", "null", "nan", "\\n"})
_EMPTY_WORDS = frozenset({"id", "node", "vertex"})
_GUID = re.compile(
    r"""
    [0-9a-f]{8} (-[0-9a-f]{4}){3} -[0-9a-f]{12}           # a UUID
    | [0-9a-f]{2,4} (:[0-9a-f]{2,4}){3,}                  # in groups, as a MAC address is
    | 0x[0-9a-f]{4,}
    | (?=[0-9]*[a-f]) [0-9a-f]{12,}
    | (?<![a-z0-9]) (?=[0-9a-f]*[0-9][a-f]) [0-9a-f]{6,} (?![a-z0-9])   # a short hash
    | [0-9]{16,}
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SWITCH_DESCRIPTION = re.compile(r"MF0;(.+):[^:/]+/\w+")
_DIGITS = re.compile(r"[0-9]+")
_PRONOUNCEABLE = re.compile(r"(?!.*[^aeiouy_]{4})(?=.*[aeiouy])[a-z_]+", re.IGNORECASE)
_SAMPLE = 200  # A name is chosen from so many of the nodes that it stands for.
_READ_CHARACTERS = 200  # The rest of a long text is not searched for words.
_LONGEST = 40  # The characters of a name.
_MOST_JOINED = 3  # The different words that are joined into one name.
_GUID_DIGITS = 16  # A number of this length is a serial number, and no name.


class Namer:
    """Hands out each name once: `host`, `host_2`, `host_3`."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter(["inf"])

    def unique(self, wish: str) -> str:
        name = wish
        while self._uses[name]:
            self._uses[wish] += 1
            name = f"{wish}_{self._uses[wish]}"
        self._uses[name] += 1
        return name


def common_name(originals: Sequence[Node], filler: str) -> str | None:
    """What to call some nodes, if their texts tell. `filler` is a word that all ids have."""
    originals = originals[:_SAMPLE]
    if not originals[0].attributes and originals[0].name.isdecimal():
        short = len(originals) == 1 and len(originals[0].name) < _GUID_DIGITS
        return _identifier([originals[0].name]) if short else None
    texts = list(_texts(originals))
    shared = [_shared_words([_words(text) for text in source]) for source in texts]
    for words in shared:
        if any(map(_is_telling, words)):
            return _identifier(words)
    ids = [node.name for node in originals]
    for source, words in zip(texts, shared, strict=True):
        if _GUID.search(source[0]):
            continue  # The `H` of H-0c42a1030079 means nothing.
        # A bare letter or number will do, unless every node has it.
        if words and (len(originals) == 1 or (words != [filler] and not _is_empty(words))):
            return _identifier(words)
        if words := _joined_words(source, is_label=source != ids):
            return _identifier(words)
    return None


def filler_word(nodes: Sequence[Node]) -> str:
    """The `v` of v1, v2, v3, if all ids are like that."""
    stem = _stem("".join(_words(nodes[0].name))) if nodes else ""
    numbered = re.compile(rf"[\W_]*{re.escape(stem)}[\W_0-9]*")
    return stem if all(numbered.fullmatch(node.name) for node in nodes) else ""


def without_model(description: str) -> str:
    """The name alone of an InfiniBand switch, which describes itself as `MF0;NAME:MODEL/U1`."""
    return _SWITCH_DESCRIPTION.sub(r"\1", description)


def _texts(nodes: Sequence[Node]) -> Iterator[list[str]]:
    """For each source that most of the nodes have, their texts."""
    tables = [{key.lower(): value for key, value, *_ in node.attributes} for node in nodes]
    for source in _SOURCES:
        if source is None:
            yield [node.name for node in nodes]
            continue
        values = (table.get(source) for table in tables)
        texts = [v for v in values if isinstance(v, str) and v.strip().lower() not in _EMPTY_LABELS]
        if 2 * len(texts) > len(nodes):
            yield [without_model(text.split("\\n")[0]) for text in texts]


def _stem(word: str) -> str:
    """A word without its digits."""
    return _DIGITS.sub("", word)


def _words(text: str) -> list[str]:
    text = _GUID.sub(" ", unicodedata.normalize("NFC", text[:_READ_CHARACTERS]))
    return "".join(c if c != "_" and f"_{c}".isidentifier() else " " for c in text).split()


def _shared_words(titles: list[list[str]]) -> list[str]:
    """The words that most titles have. One keeps its number only if that is the same in all."""
    if titles.count(titles[0]) == len(titles):
        return titles[0]
    whole = Counter(word for title in titles for word in set(title))
    stems = Counter(stem for title in titles for stem in {_stem(w) for w in title})
    common = {stem for stem, uses in stems.items() if stem and 2 * uses > len(titles)}
    typical = max(titles, key=lambda title: len(common & {_stem(w) for w in title}))
    words = [word for word in typical if _stem(word) in common]
    if any(map(_is_telling, words)):  # Then r1, c07 and ID0003 are only positions.
        words = [word for word in words if _is_telling(word) or word.isalpha()]
    return [word if whole[word] == len(titles) else _stem(word) for word in words]


def _joined_words(texts: list[str], is_label: bool) -> list[str]:
    """For titles with no word in common: a common beginning, or a few names, as in `query_key`."""
    titles = ([_stem(word) for word in _words(text)] for text in texts)
    counts = Counter("_".join(w for w in title if not _is_empty([w])) for title in titles)
    stems = [stem for stem in counts if stem]
    agreed = takewhile(lambda letters: len(set(letters)) == 1, zip(*stems, strict=False))
    if len(prefix := "".join(letters[0] for letters in agreed).strip("_")) > 2:
        return [prefix]
    # Ids may be random letters, but somebody chose the labels.
    readable = is_label or all(len(s) == 1 or _PRONOUNCEABLE.fullmatch(s) for s in stems)
    if len(stems) < 2 or not readable:
        return []
    if len(stems) <= _MOST_JOINED and len("_".join(stems)) <= _LONGEST:
        return stems
    return [max(stems, key=counts.__getitem__)] if is_label or len(stems) <= _MOST_JOINED else []


def _is_empty(words: list[str]) -> bool:
    return all(not word or word.lower() in _EMPTY_WORDS for word in words)


def _is_telling(word: str) -> bool:
    """Whether a word says what a node is, as a lone letter, a number or `id` does not."""
    stem = _stem(word)
    return (len(stem) > 1 or not stem.isascii()) and stem.lower() not in _EMPTY_WORDS


def _identifier(words: list[str]) -> str:
    name = "_".join(words)[:_LONGEST].strip("_")
    return name if name.isidentifier() else f"n{name}"
