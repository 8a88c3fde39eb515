"""Small inputs on the paths that only large ones take."""

from contextlib import contextmanager
from unittest.mock import patch

from ptgl.algorithms import solvers
from ptgl.model import columns


@contextmanager
def as_if_large(large=True):
    """Use NumPy and OR-Tools at every size, or else at none."""
    least = 1 if large else 10**9
    with (
        patch.multiple(columns, WORTH_CALLING=least, WORTH_IMPORTING=least),
        patch.object(solvers, "_WORTH_ORTOOLS", least),
    ):
        yield
