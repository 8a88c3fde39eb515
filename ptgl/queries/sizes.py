"""The function behind `size`."""

from __future__ import annotations

from ptgl.queries.results import Result, SizeResult
from ptgl.queries.spec import Call, unless_free


@unless_free
def size(call: Call) -> Result:
    model = call.program.model
    written = model.written
    if model.wiring:
        split = model.split(for_counting=True)
        instances, edges = split.node_counts(), split.edge_total()
    else:
        instances = [written.block_instances[block] for block in written.node_blocks]
        edges = written.edge_total
    counts = dict(zip(written.node_columns.names, instances, strict=True))
    return SizeResult(call.text, {"nodes": sum(instances), "edges": edges}, counts)
