"""Parametric graph templates: exact answers about graphs that are too large to build.

>>> import ptgl
>>> graph = ptgl.loads("node s, t; repeat 10^30 < node w; s -> w -> t : 7 >")
>>> graph.maxflow("s", "t").value
7000000000000000000000000000000
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ptgl.algorithms.audit.findings import Finding
    from ptgl.api.auditing import Audit, audit
    from ptgl.api.comparing import Design, compare
    from ptgl.api.discovering import Discovery, discover, discover_all
    from ptgl.api.graph import Graph
    from ptgl.api.loading import from_networkx, from_sets, load, loads
    from ptgl.api.sweeping.functions import summarize
    from ptgl.api.sweeping.rows import Row
    from ptgl.api.sweeping.summary import Distribution
    from ptgl.diagnostics import Diagnostic, Error, Undecided
    from ptgl.queries.formulas.formula import Formula
    from ptgl.queries.formulas.results import FormulaResult, SizeFormulaResult, TotalFormulaResult
    from ptgl.queries.results import Result, SizeResult, TextResult
    from ptgl.queries.results.failures import WorstResult
    from ptgl.queries.results.flows import BisectionResult, CutResult, FlowResult, PathResult
    from ptgl.queries.results.inventory import DegreeResult, TotalResult
    from ptgl.queries.results.jobs import TimeResult
    from ptgl.queries.results.requirements import RequirementResult
    from ptgl.queries.results.searches import MatchResult, PathsResult, SearchResult
    from ptgl.queries.results.traffic import AllGatherResult, AllToAllResult, DiameterResult

__version__ = "0.1.0"

__all__ = [
    "AllGatherResult",
    "AllToAllResult",
    "Audit",
    "BisectionResult",
    "CutResult",
    "DegreeResult",
    "Design",
    "Diagnostic",
    "DiameterResult",
    "Discovery",
    "Distribution",
    "Error",
    "Finding",
    "FlowResult",
    "Formula",
    "FormulaResult",
    "Graph",
    "MatchResult",
    "PathResult",
    "PathsResult",
    "RequirementResult",
    "Result",
    "Row",
    "SearchResult",
    "SizeFormulaResult",
    "SizeResult",
    "TextResult",
    "TimeResult",
    "TotalFormulaResult",
    "TotalResult",
    "Undecided",
    "WorstResult",
    "audit",
    "compare",
    "discover",
    "discover_all",
    "from_networkx",
    "from_sets",
    "load",
    "loads",
    "summarize",
]

# The cheapest first, since a name is looked for in one after another.
_HOMES = (
    "diagnostics",
    "queries.results",
    "api.graph",
    "api.loading",
    "queries.results.requirements",
    "queries.results.flows",
    "queries.results.failures",
    "queries.results.searches",
    "queries.results.inventory",
    "queries.results.jobs",
    "queries.results.traffic",
    "api.discovering",
    "api.sweeping.functions",
    "api.comparing",
    "api.auditing",
    "algorithms.audit.findings",
    "queries.formulas.results",
)


def __getattr__(name: str) -> object:
    """A name is imported when it is first used, so that each command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'ptgl' has no attribute {name!r}")
    homes = (vars(import_module(f"ptgl.{home}")) for home in _HOMES)
    return next(home[name] for home in homes if name in home)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
