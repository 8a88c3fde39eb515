"""`size`, `maxflow` and `mincut` with free parameters."""

from __future__ import annotations

from ptgl.algorithms.formulas import networks
from ptgl.algorithms.formulas.notation import Notation
from ptgl.algorithms.formulas.ordering import valid_region
from ptgl.algorithms.formulas.solution import solve
from ptgl.algorithms.formulas.trees import Leaf
from ptgl.checker.symbolic import family
from ptgl.model.polynomial import Polynomial
from ptgl.queries.formula import Formula
from ptgl.queries.formula_results import FormulaResult, SizeFormulaResult
from ptgl.queries.results import Result
from ptgl.queries.spec import Call


def size(call: Call) -> Result:
    sizes = family(call.program, call.values["free"], (), weighted=False)
    region, template = valid_region(sizes, strict=False), call.template
    notation = Notation(count.value - 1 for count in sizes.counts)
    counts = {node.name: sizes.node_instances(number) for number, node in enumerate(template.nodes)}
    totals = {
        "nodes": Polynomial.sum(counts.values()),
        "edges": Polynomial.sum(map(sizes.edge_instances, template.edges)),
    }
    value, each = (
        {name: Formula(notation.text(value), Leaf(value), region) for name, value in group.items()}
        for group in (totals, counts)
    )
    return SizeFormulaResult(call.text, value, each)


def maxflow(call: Call) -> Result:
    selections = [call.items["source"], call.items["sink"]]
    flows = family(call.program, call.values["free"], selections, weighted=True)
    return FormulaResult(call.text, solve(flows, networks.flow_formula, call.monitor))


def mincut(call: Call) -> Result:
    cuts = family(call.program, call.values["free"], (), weighted=True)
    return FormulaResult(call.text, solve(cuts, networks.cut_formula, call.monitor))
