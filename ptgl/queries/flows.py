"""Moved to `ptgl.queries.definitions.flows`."""

from ptgl.queries.definitions.flows import DistanceQuery, HopsQuery, MaxFlowQuery, MinCutQuery

__all__ = ["DistanceQuery", "HopsQuery", "MaxFlowQuery", "MinCutQuery"]
