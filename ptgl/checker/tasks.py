"""Recursion without Python's stack, which 256 nested uses with a few blocks each would exhaust.

A task is a generator. Where a function would call another, it yields that one's task instead, and
is sent its result: `steps = yield self.count(loop)`.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

_Result = TypeVar("_Result")

Task: TypeAlias = Generator[Any, Any, _Result]


def run(task: Task[_Result]) -> _Result:
    stack: list[Task[Any]] = [task]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
    return result  # type: ignore[no-any-return]
