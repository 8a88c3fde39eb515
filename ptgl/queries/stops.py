"""The bounds that a stopped query has proved.

A query that is stopped raises `Undecided` or `KeyboardInterrupt`. If it has proved bounds on its
value by then, the exception has them as `lower` and `upper`.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ptgl.diagnostics import Undecided
from ptgl.exact import Weight


def proved_before(stop: BaseException) -> tuple[Weight, Weight] | None:
    """The bounds on the answer to the question that was stopped, if any are known."""
    lower, upper = getattr(stop, "lower", None), getattr(stop, "upper", None)
    return None if lower is None or upper is None else (lower, upper)


@contextmanager
def bounds_replaced(bounds: tuple[Weight, Weight] | None = None) -> Iterator[None]:
    """Give a stop within this other bounds, or none: its own are on a part of the question."""
    try:
        yield
    except (Undecided, KeyboardInterrupt) as cause:
        is_timeout = isinstance(cause, Undecided)
        stop = Undecided(*cause.args) if is_timeout else KeyboardInterrupt()
        if bounds:
            vars(stop).update(lower=bounds[0], upper=bounds[1])
        raise stop from None
