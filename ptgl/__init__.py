"""Parametric graph templates: exact answers about graphs that are too large to build.

>>> import ptgl
>>> graph = ptgl.loads("node s, t; repeat 10^30 < node w; s -> w -> t : 7 >")
>>> graph.maxflow("s", "t").value
7000000000000000000000000000000
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ptgl.api.discovering import Discovery, discover, discover_all
    from ptgl.api.graph import Graph
    from ptgl.api.loading import from_sets, load, loads
    from ptgl.diagnostics import Diagnostic, Error, Undecided
    from ptgl.queries.results import Result

__version__ = "0.1.0"

__all__ = [
    "Diagnostic",
    "Discovery",
    "Error",
    "Graph",
    "Result",
    "Undecided",
    "discover",
    "discover_all",
    "from_sets",
    "load",
    "loads",
]

_HOMES = ("diagnostics", "queries.results", "api.graph", "api.loading", "api.discovering")


def __getattr__(name: str) -> object:
    """A name is imported when it is first used, so that each command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'ptgl' has no attribute {name!r}")
    homes = (vars(import_module(f"ptgl.{home}")) for home in _HOMES)
    return next(home[name] for home in homes if name in home)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
