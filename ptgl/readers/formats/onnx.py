"""A neural model in ONNX: a node for each input and operator, and edges that weigh bytes.

A tensor that several operators read gives an edge to each, so a cut can count it several times.
With `tensors`, the graph is instead the flow network whose cuts are the splits over two devices:

    producer -> tensor : bytes      A cut crosses this once, however many consumers there are,
    tensor -> consumer : inf        since it cannot cross these.
    consumer -> producer : inf      No operator on the first device waits for the second.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ptgl.diagnostics import Error, Source
from ptgl.exact import show
from ptgl.extras import require
from ptgl.model.names import unused
from ptgl.readers import signs
from ptgl.readers.listing import Listing, MarkedText
from ptgl.units import UNITS

if TYPE_CHECKING:
    from onnx import GraphProto

    from ptgl.readers.neural.dataflow import Dataflow, ModelOperator

_TENSOR = "Tensor"
"""The `op` of a node that stands for a tensor."""
_LARGEST_DIMENSION = 2**63 - 1


def read(text: str, listing: Listing) -> None:
    listing.source = Source(listing.source.name, "")  # There are no lines to quote.
    listing.description, listing.directed = "an ONNX model", True
    listing.unnamed_weight, listing.units["weight"] = "the tensors' sizes", UNITS["B"]
    if not re.match(signs.ONNX, text):
        is_pointer = text.startswith("version https://git-lfs")
        hint = "it is a pointer of Git LFS; `git lfs pull` gets the model" if is_pointer else None
        raise listing.fault("this is not an ONNX model", None, hint)
    try:
        flow = _dataflow(text.encode("latin-1"), listing)
    except Error as error:
        raise error.at(listing.source.name) from error

    for operator in flow.operators:
        operator.name = _free_name(operator.name, listing)
        listing.declare(operator.name, _operator_values(operator, flow), None)
    producers = {name: op for op in flow.operators for name in op.outputs}
    uses = [(tensor, op.name) for op in flow.operators for tensor in op.inputs]
    carried = {tensor for tensor, _ in uses}
    if listing.options.tensors:
        carried |= set(flow.outputs)
    sizes = {tensor: flow.sizes.bytes(tensor) for tensor in producers if tensor in carried}
    if listing.options.tensors:
        _add_tensor_nodes(sizes, producers, uses, listing)
    else:
        for tensor, consumer in uses:
            values = {"weight": str(sizes[tensor]), "tensor": MarkedText(tensor)}
            listing.add(producers[tensor].name, consumer, values, None)

    if unknown := [tensor for tensor, size in sizes.items() if size is None]:
        _report_unknown_sizes(unknown, producers[unknown[0]], listing)
    if nested := [operator for operator in flow.operators if operator.has_subgraphs]:
        message = f"the `{nested[0].op}` `{nested[0].name}` is one node, with all that is inside it"
        listing.warn_once(message, [None] * len(nested), "operator")


def _dataflow(data: bytes, listing: Listing) -> Dataflow:
    onnx = require("onnx", "onnx", "reading a neural model")
    from ptgl.readers.neural.dataflow import Dataflow, real_inputs
    from ptgl.readers.neural.functions import with_functions_inlined
    from ptgl.readers.neural.sizes import name_open_dimensions

    try:
        model = with_functions_inlined(onnx.ModelProto.FromString(data))
    except Error:
        raise
    except Exception as error:  # Those of protobuf, and of onnx's C++ code.
        raise listing.fault(f"this ONNX model is damaged: {error}", None) from error
    if not (inputs := real_inputs(model.graph)):
        raise listing.fault("this ONNX model has no inputs", None)
    _require_text(model.graph, listing)
    listing.settable = name_open_dimensions(inputs)
    return Dataflow(model, _dimensions(listing))


def _require_text(graph: GraphProto, listing: Listing) -> None:
    """Where a name is not UTF-8, protobuf gives its bytes."""
    names = [name for node in graph.node for name in (node.name, node.op_type, *node.output)]
    for info in graph.input:
        names += [info.name, *(d.dim_param for d in info.type.tensor_type.shape.dim)]
    if not all(isinstance(name, str) for name in names):
        raise listing.fault("this ONNX model is damaged: a name in it is not UTF-8", None)


def _dimensions(listing: Listing) -> dict[str, int]:
    found = {}
    for name, value in listing.settings.items():
        if not isinstance(value, int) or not 0 <= value <= _LARGEST_DIMENSION:
            message = f"the dimension `{name}` must be a whole number from 0 to 2^63 - 1"
            raise Error.of("bad-count", f"{message}, not {show(value)}")
        found[name] = value
    return found


def _free_name(name: str, listing: Listing) -> str:
    """Operators may share a name, with one another and with tensors."""
    taken = listing.nodes
    return unused(f"{name}_{len(taken)}", taken) if name in taken else name


def _operator_values(operator: ModelOperator, flow: Dataflow) -> dict[str, str]:
    return {
        "op": MarkedText(operator.op),
        "parameters": str(sum(flow.sizes.count(name) or 0 for name in operator.parameters)),
        "parameter_bytes": str(sum(flow.sizes.bytes(name) or 0 for name in operator.parameters)),
    }


def _add_tensor_nodes(
    sizes: dict[str, int | None],
    producers: dict[str, ModelOperator],
    uses: list[tuple[str, str]],
    listing: Listing,
) -> None:
    nodes = {}
    for tensor, size in sizes.items():
        nodes[tensor] = _free_name(tensor, listing)
        listing.declare(nodes[tensor], {"op": _TENSOR}, None)
        listing.add(producers[tensor].name, nodes[tensor], {"weight": str(size)}, None)
    for tensor, consumer in uses:
        listing.add(nodes[tensor], consumer, {"weight": "inf"}, None)
        listing.add(consumer, producers[tensor].name, {"weight": "inf"}, None)


def _report_unknown_sizes(tensors: list[str], producer: ModelOperator, listing: Listing) -> None:
    """No size is guessed. The graph then has no weights, which stops only what needs them."""
    message = f"the size of `{tensors[0]}` is not known"
    if unset := [name for name in listing.settable if name not in listing.settings]:
        names = ", ".join(f"`{name}`" for name in unset[:10])
        hint = f"give a value to {names}, as in -D {unset[0]}=1"
    else:
        hint = (
            f"ONNX cannot infer it for this `{producer.op}`, and the file does not declare it; "
            "--unweighted counts edges instead"
        )
    listing.weight_fault = listing.finding("unknown-size", message, None, hint)
    if not listing.options.unweighted:
        listing.warn_once(message, [None] * len(tensors), "tensor", hint)
