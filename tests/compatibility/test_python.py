"""The names that Python programs rely on. These lists may grow, and must never shrink."""

import inspect

import ptgl
from ptgl.queries.table import QUERIES
from tests.support import example

CLASSES = """
    Audit Design Diagnostic Discovery Distribution Error Finding Formula Graph Row Undecided
    AllGatherResult AllToAllResult BisectionResult CutResult DegreeResult DiameterResult FlowResult
    FormulaResult MatchResult PathResult PathsResult RequirementResult Result SearchResult
    SizeFormulaResult SizeResult TextResult TimeResult TotalFormulaResult TotalResult WorstResult
"""
FUNCTIONS = {
    "audit": "fabric plan timeout",
    "compare": "designs queries timeout limit output",
    "discover": "graph keep links weight",
    "discover_all": "graph boundary keep limit weight",
    "from_networkx": "graph weight",
    "from_sets": "graph templates counts weight",
    "load": "path params",
    "loads": "text params",
    "summarize": "rows",
}
METHODS = {
    "acyclic": "timeout",
    "allgather": "members lost timeout",
    "alltoall": "senders receivers within through routing lost tolerance timeout limit",
    "bisection": "members tolerance timeout",
    "compile": "path to shard limit plain_ids hosts",
    "components": "timeout",
    "count": "selection free timeout",
    "degree": "selection timeout",
    "diameter": "members through lost timeout",
    "distance": "source target through by timeout",
    "draw": "path query view limit",
    "hops": "source target through timeout",
    "induced": "node timeout",
    "match": "pattern root options",
    "maxflow": "source sink free through timeout",
    "merge": "node timeout",
    "mincut": "free timeout",
    "partial": "instance timeout",
    "paths": "source target count length max_length free options",
    "query": "text timeout limit",
    "reweight": "timeout",
    "roots": "pattern options",
    "run": "",
    "size": "free timeout",
    "sources": "target count length max_length options",
    "sweep": "over queries minimize maximize jobs scheduler timeout limit",
    "template_acyclic": "timeout",
    "time": "jobs through routing overlap tolerance timeout limit",
    "to_dask": "partitions",
    "to_networkx": "limit",
    "to_ptg": "",
    "total": "attribute free timeout",
    "with_params": "params",
    "worst": "query edges nodes among timeout limit",
}


def parameters(function):
    return " ".join(name for name in inspect.signature(function).parameters if name != "self")


def test_python_names():
    assert ptgl.__all__ == [*sorted(CLASSES.split()), *FUNCTIONS]
    assert all(getattr(ptgl, name).__name__ == name for name in ptgl.__all__)
    assert {name: parameters(getattr(ptgl, name)) for name in FUNCTIONS} == FUNCTIONS
    public = {name for name in dir(example("tree")) if not name.startswith("_")}
    assert public == {*METHODS, "diagnostics", "params", "template"}
    assert {name: parameters(getattr(ptgl.Graph, name)) for name in METHODS} == METHODS
    assert QUERIES.keys() <= METHODS.keys()
