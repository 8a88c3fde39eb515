"""The flags that say which file to read, and how."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from ptgl.diagnostics import Error
from ptgl.readers.catalogue import READERS
from ptgl.readers.options import ReadOptions


def add_input(parser: ArgumentParser, count: str | None = None, undirected: bool = False) -> None:
    """`count` is the `nargs` of the files. `undirected` says which default the help is to name."""
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs=count,
        help="a .ptg, model or flat graph file; - is standard input",
    )
    parser.add_argument(
        "-D",
        dest="define",
        action="append",
        default=[],
        type=_definition,
        metavar="NAME=EXPR",
        help="set a parameter, or a neural model's dimension; may be repeated",
    )
    flat = parser.add_argument_group("reading flat graphs")
    flat.add_argument(
        "--from",
        dest="format",
        choices=sorted(READERS),
        metavar="FORMAT",
        help=f"one of {', '.join(sorted(READERS))}",
    )
    direction = flat.add_mutually_exclusive_group()
    for flag, is_directed in (("--directed", True), ("--undirected", False)):
        help = "where the file does not say" + (
            "" if is_directed == undirected else " (the default)"
        )
        direction.add_argument(
            flag, dest="directed", action="store_const", const=is_directed, help=help
        )
    weights = flat.add_mutually_exclusive_group()
    weights.add_argument(
        "--weight", metavar="ATTR", help="default: weight, capacity or a third column"
    )
    weights.add_argument("--unweighted", action="store_true", help="give every edge the weight 1")
    flat.add_argument("--names", metavar="ATTR", help="name the nodes by this, such as label")
    flat.add_argument(
        "--ends",
        type=_ends,
        metavar="A,B",
        help="the columns of an edge's ends, by name or by number from 1",
    )
    flat.add_argument(
        "--sheet",
        action="append",
        metavar="NAME",
        help="a sheet of an .xlsx workbook, or a pattern such as '*'; may be repeated",
    )
    flat.add_argument(
        "--port-separator", metavar="MARK", help="split cells such as leaf1:e1 into device and port"
    )
    flat.add_argument(
        "--node-name-map", metavar="FILE", help="names for the GUIDs of an InfiniBand dump"
    )
    flat.add_argument("--topology", metavar="NAME", help="which one in Slurm's topology.yaml")
    flat.add_argument(
        "--tensors",
        action="store_true",
        help="make each tensor of an .onnx model a node, so that a cut counts it once",
    )


def reading(options: Namespace) -> ReadOptions:
    """What the flags of `add_input` say about reading a flat graph."""
    return ReadOptions(*(getattr(options, field) for field in ReadOptions._fields))


def _ends(text: str) -> str:
    try:
        ReadOptions(ends=text).end_names()
    except Error as error:
        raise ArgumentTypeError(error.diagnostics[0].message) from error
    return text


def _definition(text: str) -> tuple[str, str]:
    name, equals, expression = text.partition("=")
    if not equals or not name.strip():
        raise ArgumentTypeError(f"expected NAME=EXPR, such as racks=10, not {text!r}")
    return name.strip(), expression
