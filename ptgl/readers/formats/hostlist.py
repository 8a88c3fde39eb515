"""Slurm's host lists: `gpu[08-10,12],login` is gpu08, gpu09, gpu10, gpu12 and login.

A range keeps the number of digits of its first bound. A name with several brackets stands for all
combinations. A list is parsed before it is written out, so its size is known beforehand.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from ptgl import progress

_NAME = re.compile(r"(?>\[[^\[\]]*+\]|[^\s,\[\]])++")
_STRAY = re.compile("[;'\u2018\u2019\u201c\u201d]")
"""Other quotes and separators than Slurm's would silently become part of a name."""
_BRACKETS = re.compile(r"\[(.*?)\]")
_RANGE = re.compile(r"\s*([0-9]{1,64})(?:-([0-9]{1,64}))?\s*")
_LONGEST_NAME = 255  # As for any host name.


class _Range(NamedTuple):
    first: int
    last: int
    digits: int


class _Pattern(NamedTuple):
    """One name of a list: the texts between its brackets, and the ranges in each bracket."""

    texts: list[str]
    brackets: list[list[_Range]]

    @property
    def size(self) -> int:
        return prod(sum(last - first + 1 for first, last, _ in ranges) for ranges in self.brackets)

    def names(self) -> Iterator[str]:
        numbers = [
            [f"{n:0{digits}}" for first, last, digits in ranges for n in range(first, last + 1)]
            for ranges in self.brackets
        ]
        for chosen in product(*numbers):
            progress.step()
            yield "".join(map(str.__add__, self.texts, (*chosen, "")))


class HostList:
    """The names that a text stands for. A malformed text raises a `ValueError` that says why."""

    def __init__(self, text: str) -> None:
        if _NAME.sub("", text).strip(", \t"):
            raise ValueError("its brackets do not pair up")
        if stray := _STRAY.search(text):
            raise ValueError(f"no name has a `{stray[0]}` in it")
        names = _NAME.findall(text)
        if any(len(_BRACKETS.sub("0", name)) > _LONGEST_NAME for name in names):
            raise ValueError(f"a name in it has more than {_LONGEST_NAME} characters")
        self._patterns = list(map(_pattern, names))
        self.size = sum(pattern.size for pattern in self._patterns)

    def __iter__(self) -> Iterator[str]:
        for pattern in self._patterns:
            yield from pattern.names()


def _pattern(name: str) -> _Pattern:
    parts = _BRACKETS.split(name)
    return _Pattern(parts[::2], [list(map(_range, part.split(","))) for part in parts[1::2]])


def _range(text: str) -> _Range:
    found = _RANGE.fullmatch(text)
    if not found:
        raise ValueError(f"`{text[:30]}` is not a number or a range")
    first, last = int(found[1]), int(found[2] or found[1])
    if first > last:
        raise ValueError(f"the range {text} runs backwards")
    return _Range(first, last, len(found[1]))
