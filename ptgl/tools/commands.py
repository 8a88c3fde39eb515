"""What each subcommand does. Each returns the exit status, and imports what only it needs."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Callable

from ptgl import extras, limits
from ptgl.api.graph import program_of, weighted_model
from ptgl.diagnostics import Diagnostic, Error, Source
from ptgl.files import decode
from ptgl.syntax.parser import parse_query
from ptgl.tools import streams
from ptgl.tools.answering import Answerer
from ptgl.tools.terminal import report, watching


def run(options: Namespace) -> int:
    if not options.watch:
        return _answer(options)
    from ptgl.tools.watch import watch

    watch(options.file, lambda: _answer(options))
    return 0


def _answer(options: Namespace) -> int:
    program = program_of(streams.load_and_report(options.file, options))
    answerer = Answerer(options.json, options.flow, options.timeout, options.limit)
    results = answerer.print_all(program, options.query or program.queries or ["size()"])
    if options.plot and None not in results:
        from ptgl.api.plotting import plot_first

        streams.write(options.plot, [plot_first(results).encode()])
    return int(None in results)


def check(options: Namespace) -> int:
    failed = False
    for path in options.file:
        try:
            diagnostics = streams.load(path, options).diagnostics
        except Error as error:
            diagnostics = error.diagnostics
        failed |= any(diagnostic.severity == "error" for diagnostic in diagnostics)
        report(d for d in diagnostics if not options.json or d.severity == "note")
        for diagnostic in diagnostics:
            if options.json and diagnostic.severity != "note":
                print(json.dumps(diagnostic.to_json()))
    return int(failed)


def compile(options: Namespace) -> int:
    from ptgl.api.exporting import choose_format, export

    to_screen = options.output in (None, "-")
    format = choose_format(options.to or ("edges" if to_screen else None), options.output or "")
    program = program_of(streams.load_and_report(options.file, options))
    with watching(show=not (to_screen and sys.stdout.isatty())) as monitor:
        limit = options.limit or limits.EXPORT_EDGES
        losses, chunks = export(program, format, options.shard, limit, monitor)
        report(losses)
        streams.write(options.output, chunks)
    return 0


def discover(options: Namespace) -> int:
    from ptgl.api import discovering
    from ptgl.backends.program import program_text

    if options.boundary is not None and not options.all:
        raise Error.of("usage", "--boundary goes with --all")
    if options.mapping and options.mapping == options.output:
        raise Error.of("usage", "the template and the mapping need a file each")
    boundary = (2 if options.boundary is None else options.boundary) if options.all else None
    flat = discovering.flatten(streams.load_and_report(options.file, options))
    with watching(options.timeout) as monitor:
        limit = options.limit or limits.DISCOVERED_TEMPLATES
        templates = discovering.search(flat, options.keep, boundary, limit, monitor)
    for number, found in enumerate(templates, 1):
        summary, suffix = discovering.summary(found), f"-{number}" * options.all
        title = f"Template {number} of {len(templates)}: " * options.all
        text = f"# {title}{summary}\n{program_text(found.model)}" + "\n" * (number < len(templates))
        outputs = {streams.with_suffix(options.output, suffix): [text.encode()]}
        if options.mapping:
            rows = discovering.mapping_rows(flat, found)
            outputs[streams.with_suffix(options.mapping, suffix)] = list(map(str.encode, rows))
        streams.write_together(outputs)
    outcome = discovering.summary(templates[0])
    if len(templates) > 1:
        outcome = f"{len(templates)} templates; in the smallest, {outcome}"
    report([Diagnostic("discovered", outcome, severity="note")])
    return 0


def draw(options: Namespace) -> int:
    from ptgl.api import drawing

    format = drawing.picture_format(options.output)
    graph = streams.load_and_report(options.file, options)
    answerer = Answerer(timeout=options.timeout, limit=options.limit)
    result = (
        answerer.result(program_of(graph), parse_query(options.query)) if options.query else None
    )
    limit = options.limit or limits.PICTURE_NODES
    picture = drawing.draw(weighted_model(graph).template, format, options.view, result, limit)
    streams.write(options.output, [picture])
    return 0


def fmt(options: Namespace) -> int:
    from ptgl.api.formatting import format_source

    failed = False
    for path in options.file:
        try:
            data, name = streams.read(path)
            text, warnings = decode(data, name)
            report(warnings)
            formatted = format_source(Source(name, text)).encode()
            if options.check and formatted != data:
                raise Error.of("format", "this file would change", hint="run `ptgl fmt`").at(name)
            if not options.check and (formatted != data or path == "-"):
                streams.write(path, [formatted])
        except Error as error:
            report(error.diagnostics)
            failed = True
    return int(failed)


def repl(options: Namespace) -> int:
    from ptgl.tools.repl import loop

    return loop.run(options)


def lsp(_: Namespace) -> int:
    extras.require("pygls.lsp.server", "lsp", "the language server")
    from ptgl.tools.lsp.server import serve

    serve()
    return 0


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    command.__name__: command for command in (run, check, compile, discover, draw, fmt, repl, lsp)
}
