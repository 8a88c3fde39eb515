"""The commands, flags and formats of a release. These lists may grow, and must never shrink."""

from ptgl.backends.formats import FORMATS
from ptgl.readers.catalogue import READERS
from ptgl.tools.commands.parser import build_parser

READING = (
    "-D --from --directed --undirected --weight --unweighted --names --ends --sheet "
    "--port-separator --node-name-map --topology --tensors"
)
COMMANDS = {
    "run": f"{READING} -q --query --json --flow --plot --watch --timeout --limit",
    "check": f"{READING} --json --timeout",
    "compile": f"{READING} --to -o --output --shard --plain-ids --hosts --limit",
    "discover": (
        f"{READING} -o --output --mapping --links --keep --all --boundary --timeout --limit"
    ),
    "draw": f"{READING} -o --output -q --query --expand --tree --timeout --limit",
    "sweep": (
        f"{READING} --over -q --query --minimize --maximize --summary -o --output --plot --json "
        "--jobs --scheduler --timeout --limit"
    ),
    "fmt": "--check",
    "repl": f"{READING} --timeout",
    "lsp": "--stdio --clientProcessId",
    "audit": f"{READING} --plan -q --query --no-costs --mapping --draw --json --timeout --limit",
    "compare": f"{READING} -q --query -o --output --json --timeout --limit",
}
WRITTEN = (
    "booksim cables csv dimacs dot edges graphml ibsim model node-link ns3 ptm simai slurm "
    "template-dot"
)
READ = (
    "adjacency adjlist booksim cables containerlab csv cytoscape dimacs dot edges gexf gml graphml "
    "graphology iblinkinfo ibnetdiscover ibsim json matrix metis model mtx node-link ns3 onnx "
    "pajek ptg ptm simai slurm tsv xlsx"
)


def test_commands_and_flags():
    (commands,) = build_parser()._subparsers._group_actions
    flags = {
        name: " ".join(flag for action in parser._actions[1:] for flag in action.option_strings)
        for name, parser in commands.choices.items()
    }
    assert flags == COMMANDS


def test_formats():
    assert (" ".join(sorted(FORMATS)), " ".join(sorted(READERS))) == (WRITTEN, READ)
