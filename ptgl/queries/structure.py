"""The functions behind the queries on flows, cuts, distances and transforms."""

from __future__ import annotations

from ptgl.algorithms.components import count_components
from ptgl.algorithms.cut import min_cut
from ptgl.algorithms.cycles import is_acyclic, template_cycle
from ptgl.algorithms.distance import attribute_lengths, shortest_path
from ptgl.algorithms.flow import max_flow
from ptgl.backends.program import program_text
from ptgl.diagnostics import Error
from ptgl.model import transforms
from ptgl.model.model import Model
from ptgl.model.names import instance_name
from ptgl.model.selection import common_instance
from ptgl.model.template import Template
from ptgl.queries.evidence import CutResult, FlowResult, PathResult
from ptgl.queries.results import Result, TextResult
from ptgl.queries.spec import Call, unless_free


@unless_free
def maxflow(call: Call) -> Result:
    values = call.values
    flow = max_flow(call.template, values["source"], values["sink"], values.get("through"))
    return FlowResult(call.text, call.template, flow)


def require_disjoint(call: Call) -> None:
    if shared := common_instance(call.values["source"], call.values["sink"]):
        message = f"`{instance_name(call.template, shared)}` is both a source and a sink"
        raise call.fault(message, "sink", "a flow runs between selections that do not overlap")


@unless_free
def mincut(call: Call) -> Result:
    return CutResult(call.text, call.template, min_cut(call.template))


def require_two_nodes(call: Call) -> None:
    if call.template.node_total < 2 and not call.values.get("free"):
        raise call.fault("a cut needs two nodes or more")


def require_lengths(call: Call) -> None:
    if "by" in call.values:
        try:
            attribute_lengths(call.template, call.values["by"])
        except Error as error:
            raise error.at(call.spans["by"]) from None


def distance(call: Call, weighted: bool = True) -> Result:
    if weighted and "by" not in call.values:
        call.program.model.require_weights()
    ends = call.values["source"], call.values["target"]
    through, by = call.values.get("through"), call.values.get("by")
    value, path = shortest_path(call.template, *ends, weighted, through, by)
    return PathResult(call.text, value, call.template, path)


def hops(call: Call) -> Result:
    return distance(call, weighted=False)


def components(call: Call) -> Result:
    return Result(call.text, count_components(call.template))


def acyclic(call: Call) -> Result:
    return Result(call.text, is_acyclic(call.template))


def template_acyclic(call: Call) -> Result:
    return Result(call.text, template_cycle(call.template) is None)


def require_nesting(call: Call) -> None:
    try:
        transforms.require_nesting(call.template, f"`{call.query.name.text}`")
    except Error as error:
        (refusal,) = error.diagnostics
        related = (("the link", refusal.span),) if refusal.span else ()
        raise Error(refusal._replace(span=call.query.span, related=related)) from None


def reweight(call: Call) -> Result:
    return _as_program(call, transforms.reweight(call.template))


def partial(call: Call) -> Result:
    return _as_program(call, transforms.partial(call.template, call.values["instance"].node))


def merge(call: Call) -> Result:
    return _as_program(call, transforms.merge(call.template, call.values["node"]))


def induced(call: Call) -> Result:
    return _as_program(call, transforms.induced(call.template, call.values["node"]))


def _as_program(call: Call, template: Template) -> Result:
    return TextResult(call.text, program_text(Model(template)))
