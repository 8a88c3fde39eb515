"""What instances are called in a fabric's files: their own names, host names, or ids.

A host name has letters, digits and hyphens, so `leaf[3]` becomes `leaf3` and `net.host[3,0]`
becomes `net-host3-0`. A name that is valid already stays. Where two would be equal, also in
another case, the later one gets a letter: `leaf-b3`.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from math import prod
from operator import mul
from string import ascii_lowercase

from ptgl.backends import losses
from ptgl.backends.linear import Position, Row
from ptgl.backends.stamping import marker
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import show
from ptgl.model.names import DottedName, spell, stem, subscript
from ptgl.model.template import Template

_INDEX = marker(0)
"""Stands in a name for the value of an index."""
_LONGEST_HOST_NAME = 63
_ROOM_FOR_LETTERS = 6
_LABEL = r"[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?"
_HOST_NAME = re.compile(rf"(?![0-9]+\Z){_LABEL}(?:\.{_LABEL})*")
_RESERVED = ("all",)
"""To Slurm this means every node."""


class InstanceNames:
    """Each instance's name as part of a row, with the values of its indices as numbers."""

    def __init__(self, template: Template, pattern: Callable[[int], str]) -> None:
        """`pattern` gives a written node's name, with a mark for each index."""
        patterns = [pattern(node).split(_INDEX) for node in range(len(template.written.nodes))]
        self._texts = [patterns[template.written_node(node)] for node in range(len(template.nodes))]
        self._offsets = list(map(template.offsets, range(len(template.nodes))))

    @classmethod
    def as_written(cls, template: Template, escape: Callable[[str], str]) -> InstanceNames:
        written = template.written

        def pattern(node: int) -> str:
            return escape(stem(written, node) + subscript(_INDEX * len(written.shape(node))))

        return cls(template, pattern)

    def __call__(self, node: int, position: Position) -> Row:
        texts = self._texts[node]
        if not position:
            return texts
        parts: list[str | int] = [texts[0]]
        for value, offset, text in zip(position, self._offsets[node], texts[1:], strict=True):
            parts += value + offset, text
        return parts


def host_names(template: Template) -> tuple[InstanceNames, list[Diagnostic]]:
    """Valid and distinct host names, and a warning about those that are not the obvious ones."""
    written, register = template.written, _HostNames()
    names, patterns, changed = written.node_columns.names, dict[int, str](), list[int]()
    for node, name in enumerate(names):
        is_valid = len(name) <= _LONGEST_HOST_NAME and _HOST_NAME.fullmatch(name)
        is_own = not written.shape(node) and not isinstance(name, DottedName)
        if is_valid and is_own and register.claim(name, 0):
            patterns[node] = name
    for node, name in enumerate(names):
        if node not in patterns:
            shape = written.shape(node)
            start = register.invent(name, shape)
            patterns[node] = start + "-".join(_INDEX * len(shape))
            obvious = name.replace(".", "-") if isinstance(name, DottedName) else name
            if start.removesuffix("-") != obvious:
                changed.append(node)
    warnings = []
    if changed:
        example = patterns[changed[0]].replace(_INDEX, "0")
        message = f"the names {losses.some(names[node] for node in changed)} are changed"
        hint = "a host name has only letters, digits and hyphens, and must differ in more than case"
        warnings.append(losses.loss(f"{message} into host names such as `{example}`", hint))
    return InstanceNames(template, patterns.__getitem__), warnings


class _HostNames:
    """The host names that are taken, without a list of the instances.

    A name is a word and then some numbers. A node's instances fix the first few numbers, perhaps
    none, and leave the rest to their indices: `l2[5]` is `l2-5`, which is `l` with 2 and an index.
    Two nodes may clash if their words and counts of numbers agree, and what one fixes is the start
    of what the other does.
    """

    def __init__(self) -> None:
        self._claimed: set[tuple[object, ...]] = {(word, 0) for word in _RESERVED}
        self._starts_of_claimed: set[tuple[object, ...]] = set()
        self._tries = Counter[str]()

    def claim(self, start: str, indices: int) -> bool:
        """Take the names that begin like this and go on with some indices, if they are free."""
        start = start.lower()
        word = start.rstrip("0123456789-")
        rest = start[len(word) :]
        fixed = rest.split("-") if rest else []
        if indices and fixed:
            fixed.pop()  # The hyphen before the first index leaves an empty number.
        key = word, len(fixed) + indices, *fixed
        starts = [key[:length] for length in range(2, len(key) + 1)]
        if key in self._starts_of_claimed or not self._claimed.isdisjoint(starts):
            return False
        self._claimed.add(key)
        self._starts_of_claimed.update(starts[:-1])
        return True

    def invent(self, name: str, shape: tuple[int, ...]) -> str:
        """What the host names of a node's instances start with."""
        room = _LONGEST_HOST_NAME - sum(len(show(size - 1)) + 1 for size in shape)
        if room <= _ROOM_FOR_LETTERS:
            message = f"the indices of `{spell(name)}` do not fit into a host name"
            raise Error.of("cannot-export", message, hint="a host name has 63 characters at most")
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        word = "-".join(re.findall("[A-Za-z0-9]+", plain)) or "node"
        word = f"n{word}" if word.isdigit() else word
        if len(word) > room - _ROOM_FOR_LETTERS:
            word = word[: room - _ROOM_FOR_LETTERS].rstrip("-")
        tries = 0
        while True:
            start = f"{word}-{_letters(tries)}" if tries else word
            start += "-" if shape and start[-1].isdigit() else ""
            if self.claim(start, len(shape)):
                return start
            self._tries[word.lower()] += 1
            tries = self._tries[word.lower()]


def _letters(number: int) -> str:
    """The number in base 26: `b` for 1, and `ba` for 26."""
    higher, last = divmod(number, len(ascii_lowercase))
    return (_letters(higher) if higher else "") + ascii_lowercase[last]


class InstanceIds:
    """Whole numbers for instances. Those of one node are linear in its position."""

    def __init__(self, template: Template) -> None:
        self._template = template
        self._firsts: dict[int, int] = {}
        self._strides: dict[int, list[int]] = {}

    def __call__(self, node: int, position: Position) -> int:
        if not position:
            return self._firsts[node]
        return self._firsts[node] + sum(map(mul, self._strides[node], position))

    def within(self, node: int, ranges: list[list[range]]) -> list[int]:
        """The ids of the instances that have each index in one of its ranges, in order."""
        found = [self._firsts[node]]
        for stride, runs in zip(self._strides[node], ranges, strict=True):
            found = [base + stride * value for base in found for run in runs for value in run]
        return found

    def count_through(self, nodes: Iterable[int], first: int = 0) -> int:
        """Number some nodes' instances on from `first`, and return the next free id.

        They are in the order of their indices, unless some of a written node's are missing here.
        Then its pieces follow one another.
        """
        template = self._template
        for written, group in groupby(nodes, template.written_node):
            pieces = list(group)
            count = sum(map(template.node_instances, pieces))
            if len(pieces) > 1 and count == template.written.node_instances(written):
                strides = list(_strides(template.written.shape(written)))
                for piece in pieces:
                    offset = sum(map(mul, strides, template.offsets(piece)))
                    self.assign(piece, first + offset, strides)
                first += count
                continue
            for piece in pieces:
                self.assign(piece, first, list(_strides(template.shape(piece))))
                first += template.node_instances(piece)
        return first

    def assign(self, node: int, first: int, strides: list[int]) -> None:
        self._firsts[node], self._strides[node] = first, strides


def _strides(shape: tuple[int, ...]) -> Iterator[int]:
    return (prod(shape[axis + 1 :]) for axis in range(len(shape)))
