"""Run the benchmarks that are named, or all, and print their tables as Markdown."""

import compileall
import os
import platform
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import ptgl
from benchmarks import (
    audit,
    composition,
    design,
    discovery,
    exports,
    flows,
    formulas,
    growth,
    imperfect,
    jobs,
    patterns,
    traffic,
    unfolded,
)

PEERS = ("networkx", "ortools", "highspy", "igraph", "ngraph")
SUITES = {
    "flows": flows.run,
    "unfolded": unfolded.run,
    "traffic": traffic.run,
    "imperfect": imperfect.run,
    "jobs": jobs.run,
    "composition": composition.run,
    "design": design.run,
    "discovery": discovery.run,
    "audit": audit.run,
    "exports": exports.run,
    "growth": growth.run,
    "patterns": patterns.run,
    "formulas": formulas.run,
}


def main() -> None:
    if unknown := set(sys.argv[1:]) - SUITES.keys():
        sys.exit(f"there is no benchmark {unknown.pop()}; there are {', '.join(SUITES)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in PEERS)
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {libraries}\n")
    compileall.compile_dir(Path(ptgl.__file__).parent, quiet=1)  # As pip does for the peers.
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or SUITES:
            SUITES[name](Path(folder))


main()
