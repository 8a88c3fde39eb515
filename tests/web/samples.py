"""What both the page and its Python side are tested on."""

import tomllib

from tests.support import ROOT

FOLDER = ROOT / "examples"
PROGRAMS = sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.ptg"))
STARTS = tomllib.loads((ROOT / "editors/web/starts.toml").read_text("utf-8"))
DESIGN = """\
import networks
param spines = 4
use leaf_spine(8, spines, 6, uplink=400, downlink=100)
"""
"""What `faulty_cables` should be."""


def start_settings(name):
    return STARTS.get(name, {}).get("settings", {})


def faulty_cables():
    """A leaf-spine as a table, in which leaf3 lacks its cable to spine1."""
    rows = [f"leaf{n},host{n}_{host},100" for n in range(8) for host in range(6)]
    rows += [f"leaf{n},spine{s},400" for n in range(8) for s in range(4) if (n, s) != (3, 1)]
    return "\n".join(["source,target,weight", *rows])
