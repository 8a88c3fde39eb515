"""The table of the formats that `ptgl compile` writes."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import PurePath

from ptgl.backends import losses
from ptgl.backends.expanded import RowFormat
from ptgl.backends.writing import ExportOption, ExportRequest, Format, Output


def _template_dot(request: ExportRequest) -> Output:
    from ptgl.backends.pictures.marks import Marks
    from ptgl.backends.pictures.nested import template_picture

    picture = template_picture(request.program.model, Marks(), adds_points=False)
    return [], iter([picture.dot().encode()])


def _writer(module: str) -> Callable[[ExportRequest], Output]:
    """The function `write` of a module, which is imported only when it is called."""

    def write(request: ExportRequest) -> Output:
        output: Output = import_module(f"ptgl.backends.{module}").write(request)
        return output

    return write


def _fabric_format(name: str, summary: str, *endings: str) -> Format:
    return Format(name, summary, _writer(f"fabrics.{name}"), endings, ("shard", "hosts"))


_EDGES = RowFormat(lists_nodes=False, holds_attributes=False, check=losses.quoted_names)
_CSV = RowFormat(lists_nodes=False, edge_keys=("source", "target", "weight"), check=losses.formulas)
_DOT = RowFormat(edge_keys=("key", "weight"), check=losses.require_dot_text)
_GRAPHML = RowFormat(edge_keys=("id", "key", "weight"), check=losses.require_xml_text)
_NODE_LINK = RowFormat(
    node_keys=("id",), edge_keys=("key", "source", "target", "weight"), separator=","
)
_DIMACS = RowFormat(holds_attributes=False, numbers_nodes=True, check=losses.require_whole_weights)

_SHARDS: tuple[ExportOption, ...] = ("shard",)
_WORKBOOK = Format("cables", "a workbook", _writer("fabrics.workbook"), (".xlsx",), ("hosts",))

FORMATS = {
    format.name: format
    for format in (
        Format("model", "the template as JSON", _writer("model_file"), (".model.json", ".model")),
        Format("template-dot", "the template for Graphviz", _template_dot, (".template.dot",)),
        Format(
            "edges",
            "tail, head and weight, separated by tabs",
            _EDGES.write,
            (".edges", ".edgelist", ".tsv", ".txt"),
            _SHARDS,
        ),
        Format("csv", "a header, and a row for each edge", _CSV.write, (".csv",), _SHARDS),
        Format("dot", "Graphviz", _DOT.write, (".dot", ".gv"), _SHARDS),
        Format("graphml", "GraphML", _GRAPHML.write, (".graphml",), ("shard", "plain_ids")),
        Format(
            "node-link", "JSON, as NetworkX and D3 read it", _NODE_LINK.write, (".json",), _SHARDS
        ),
        Format("dimacs", "DIMACS", _DIMACS.write, (".dimacs", ".max"), _SHARDS),
        _fabric_format("cables", "a cable list, as CSV or .xlsx")._replace(workbook=_WORKBOOK),
        _fabric_format("ptm", "DOT with ports, for cabling checks on switches", ".ptm"),
        _fabric_format("slurm", "Slurm's topology.conf", ".conf"),
        _fabric_format("ibsim", "the InfiniBand simulator", ".ibsim"),
        _fabric_format("ns3", "HPCC's and ASTRA-sim's ns-3", ".ns3"),
        _fabric_format("simai", "SimAI", ".simai"),
        _fabric_format("booksim", "BookSim's anynet", ".anynet", ".booksim"),
    )
}


def format_for(path: str, name: str | None = None) -> Format | None:
    """The format with this name, or else the first that the file's ending stands for."""
    file = PurePath(path).name.lower()
    for format in FORMATS.values():
        if name and name != format.name:
            continue
        if format.workbook and file.endswith(format.workbook.endings):
            return format.workbook
        if name or file.endswith(format.endings):
            return format
    return None
