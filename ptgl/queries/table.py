"""Every query. The command line, the REPL, the editors and the manual read this table."""

from __future__ import annotations

from ptgl.queries.base import CheckedQuery
from ptgl.queries.definitions import (
    bisection,
    failures,
    flows,
    inventory,
    jobs,
    searches,
    structure,
    traffic,
    transforms,
)
from ptgl.queries.results import Result

_KINDS: tuple[type[CheckedQuery[Result]], ...] = (
    inventory.SizeQuery,
    inventory.CountQuery,
    inventory.DegreeQuery,
    inventory.TotalQuery,
    flows.MaxFlowQuery,
    flows.MinCutQuery,
    bisection.BisectionQuery,
    flows.DistanceQuery,
    flows.HopsQuery,
    traffic.AllToAllQuery,
    traffic.AllGatherQuery,
    traffic.DiameterQuery,
    jobs.TimeQuery,
    failures.WorstQuery,
    structure.ComponentsQuery,
    structure.AcyclicQuery,
    structure.TemplateAcyclicQuery,
    searches.MatchQuery,
    searches.RootsQuery,
    searches.PathsQuery,
    searches.SourcesQuery,
    transforms.ReweightQuery,
    transforms.PartialQuery,
    transforms.MergeQuery,
    transforms.InducedQuery,
)

QUERIES = {kind.name: kind for kind in _KINDS}
