"""The audits that the page asks for. Each is written as a command, among the typed queries:

    ptgl audit                               the open file, against the nearest regular fabric
    ptgl audit dump.out --plan design.ptg    any two files that the page has

The open file counts as it is on the screen, with its own sliders and flags. The command's `-D` and
flags are for the other files.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ptgl.api.arguments import as_overrides
from ptgl.api.graph import Graph
from ptgl.diagnostics import Diagnostic
from ptgl.tools.console.input_flags import reading
from ptgl.tools.playground.document import FlagParser, OpenFile

if TYPE_CHECKING:
    from ptgl.api.auditing import Audit

_PARSER = FlagParser()
_PARSER.add_argument("--plan")


def is_audit(query: str) -> bool:
    return query.split()[:2] == ["ptgl", "audit"]


def run_audit(command: str, document: OpenFile, loaded: Graph) -> Audit:
    """`loaded` is the open file's graph. The other files' warnings join the audit's own."""
    from ptgl.api.auditing import Audit
    from ptgl.api.auditing.files import InputFile

    given = _PARSER.parse_text(command.partition("audit")[2])
    warnings: list[Diagnostic] = []

    def graph(name: str) -> Graph:
        if name != document.name:
            overrides = as_overrides(dict(given.define), "-D")
            other = InputFile(document.read(name), name, overrides, reading(given))
            found = other.graph(document.read)
            warnings.extend(each for each in found.diagnostics if each.severity != "error")
            return found
        if not loaded.template.directed:
            return loaded
        # A list of edges is read again, since those of an audit are cables and go both ways.
        own = InputFile(document.data, name, document.overrides, document.options)
        return own.graph(document.read)

    fabric = graph(given.file or document.name)
    plan = graph(given.plan) if given.plan else None
    audit = Audit(fabric, plan, given.unweighted or document.options.unweighted)
    audit.diagnostics[:0] = warnings
    return audit
