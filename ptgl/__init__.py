"""Parametric graph templates: exact answers about graphs that are too large to build.

>>> import ptgl
>>> graph = ptgl.loads("node s, t; repeat 10^30 < node w; s -> w -> t : 7 >")
>>> graph.maxflow("s", "t").value
7000000000000000000000000000000
"""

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
