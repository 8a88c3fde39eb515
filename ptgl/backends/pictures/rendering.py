"""Graphviz's layout of a picture."""

from __future__ import annotations

import subprocess
import sys

from ptgl import extras
from ptgl.backends.pictures.style import Picture, plain
from ptgl.diagnostics import Error

FORMATS = ("svg", "png", "pdf")

# Graphviz gets a process of its own: its C code cannot be interrupted, and writes to the terminal.
_SCRIPT = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
engine = graph.graph_attr.get("layout") or "dot"
sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog=engine))
"""


def render(picture: Picture, format: str) -> bytes:
    extras.require("pygraphviz", "draw", "drawing")
    if format == "png":
        picture.defaults["graph"] |= plain(dpi="160", size="60,60")
    command = [sys.executable, "-P", "-c", _SCRIPT, format]
    done = subprocess.run(command, input=picture.dot().encode(), capture_output=True, check=False)
    if done.returncode or not done.stdout:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        hint = "try --tree, or set smaller parameters with -D"
        raise Error.of(
            "cannot-export", f"Graphviz could not lay this picture out: {cause}", hint=hint
        )
    return done.stdout
