"""The function behind `size`."""

from __future__ import annotations

from ptgl.queries.results import Result, SizeResult
from ptgl.queries.spec import Call, unless_free


@unless_free
def size(call: Call) -> Result:
    template = call.template
    counts = {node.name: template.block_instances[node.block] for node in template.nodes}
    value = {"nodes": template.node_total, "edges": template.edge_total}
    return SizeResult(call.text, value, counts)
