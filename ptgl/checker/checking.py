"""Checking a whole file: its parameters, its graph, its patterns, its jobs and its queries."""

from __future__ import annotations

import math
from dataclasses import replace

from ptgl import progress
from ptgl.checker import expressions
from ptgl.checker.elaboration import Elaborator
from ptgl.checker.evaluation import evaluate, value_of
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.graph.direction import direction
from ptgl.checker.graph.edges import Connections
from ptgl.checker.graph.finishing import FinishedGraph
from ptgl.checker.imports import Module
from ptgl.checker.parts import FlatFiles
from ptgl.checker.program import Overrides, Program, Provenance, unknown_overrides
from ptgl.checker.scope import Namespace, Scope
from ptgl.checker.steps import Step
from ptgl.checker.uses import component_scope
from ptgl.diagnostics import Diagnostic, Error, Span, Undecided
from ptgl.model.model import Model, Parameter
from ptgl.model.template import Template
from ptgl.syntax import ast
from ptgl.syntax.features import is_composed
from ptgl.syntax.printer import query_text

_IMPORTING_WORDS = frozenset({"import", "from", "include"})
"""A statement that does not parse was meant to import something if it starts with one of these."""


def check(module: Module, overrides: Overrides) -> tuple[Program, list[Diagnostic]]:
    """The program that a file stands for, and all that is wrong with it apart from its queries.

    With errors the program is good only for checking its queries and for an editor's hints.
    """
    checker = _Checker(module, overrides)
    try:
        checker.elaborate()
        program = checker.program()
    except Undecided:
        raise
    except Error as error:  # A limit. Nothing can be said of the graph, or of queries about it.
        checker.scope.errors += error.diagnostics
        program = Program(Model(Template((), ())))
    return program, _each_once(checker.scope.errors)


def unmet_requirement(module: Module, overrides: Overrides) -> Error | None:
    """The first of a program's requirements outside loops that fails at some parameter values."""
    checker = _Checker(module, overrides)
    checker.elaborate()
    return next((Error(error) for error in checker.scope.errors if error.code == "unmet"), None)


class _Checker:
    def __init__(self, module: Module, overrides: Overrides) -> None:
        self.module, self.overrides = module, overrides
        self.scope = component_scope(module).inner()
        self.statements = list(module.tree.statements)
        self.steps: list[Step] = []
        self.patterns: list[tuple[ast.Pattern, list[Step]]] = []
        misplaced: list[ast.Statement] = []
        for file in module.closure():
            self._recover_from_syntax_errors(file)
            misplaced += file.misplaced.declarations
        self.files = FlatFiles(module)
        self.elaborator = Elaborator(overrides, misplaced, self.files)

    def _recover_from_syntax_errors(self, file: Module) -> None:
        """Report a file's misplaced statements, and note the names that faulty ones may declare."""
        errors, declarations, strays = file.misplaced
        self.scope.errors += errors
        recovery = self.scope.recovery
        recovery.excuse(strays, "")
        if file is self.module:
            self.statements += declarations
        else:
            recovery.names.update(name.text for s in declarations for name in ast.declared(s))
        for statement in file.unparsed:
            if isinstance(statement, ast.Broken):
                recovery.names.update(statement.words)
                recovery.imports |= not _IMPORTING_WORDS.isdisjoint(statement.words[:1])
            else:
                recovery.names.add(statement.name.text)
                recovery.excuse([statement], "")
        recovery.imports |= any(isinstance(statement, ast.Import) for statement in declarations)

    def elaborate(self) -> None:
        self.steps = self.elaborator.steps(self.statements, self.scope)
        for pattern in self.statements:
            if isinstance(pattern, ast.Pattern) and pattern.body.closed:
                steps = self.elaborator.steps(pattern.body.statements, self._scope_of(pattern))
                self.patterns.append((pattern, steps))

    def _scope_of(self, pattern: ast.Pattern) -> Scope:
        """A pattern sees the file's names, but its own indices may hide the file's."""
        inside = ast.walk(pattern.body.statements)
        own = {name.text for s in inside if isinstance(s, ast.IndexDeclaration) for name in s.names}
        names = self.scope.names.items()
        seen = {name: d for name, d in names if d.kind != "index" or name not in own}
        scope = replace(self.scope, names=seen).inner()
        scope.namespace = Namespace(is_pattern=True)
        return scope

    def program(self) -> Program:
        """The passes that follow elaboration."""
        scope, source = self.scope, self.module.source
        for definition in progress.paced(self.elaborator.definitions):
            value_of(definition)
        nesting = Nesting(self.steps)
        for definition in scope.names.values():
            if definition.kind == "index":
                nesting.named_index(definition)
        connections = Connections(nesting, source)
        patterns = self._patterns()
        directed = direction([connections, *(own for _, own in patterns.values())], source, scope)

        queries: list[ast.Query | ast.Require] = [*self.elaborator.questions]
        queries += (statement for statement in self.statements if isinstance(statement, ast.Query))
        queries.sort(key=lambda query: query.span.start)
        finished = self._finished(nesting, connections, directed)
        model = replace(
            finished.model,
            parameters=self._parameters(),
            patterns={
                name: self._finished(*parts, directed).model.template
                for name, parts in patterns.items()
            },
            queries=tuple(map(query_text, queries)),
            is_composed=is_composed(self.module.tree, self.overrides.values()),
        )
        conditions = self.elaborator.conditions
        text = Provenance(self.module, self.overrides, nesting, connections, finished, conditions)
        program = Program(model, replace(scope, errors=[], position=math.inf), tuple(queries), text)
        return self._with_jobs(program)

    def _with_jobs(self, program: Program) -> Program:
        declared = (job for job in self.statements if isinstance(job, ast.JobDeclaration))
        written = [job for job in declared if job.body.closed]
        if not written:
            return program
        from ptgl.checker.jobs.checking import check_jobs

        jobs = check_jobs(program, written, self.scope, self.files)
        return replace(program, model=program.model.with_jobs(jobs))

    def _parameters(self) -> dict[str, Parameter]:
        written = [statement for statement in self.statements if isinstance(statement, ast.Param)]
        declared = {statement.name.text for statement in written}
        self.scope.errors += unknown_overrides(self.overrides, declared | self.scope.recovery.names)
        parameters = {}
        for name, default, _ in written:
            found = self.scope.names.get(name.text)
            if not (found and found.name is name and found.expression):
                continue
            text = expressions.as_written(found.expression)
            parameters[name.text] = Parameter(found.value or 0, text, found.dimension)
            if found.expression is not default:
                # The default's value plays no part, but its names must exist.
                aside = found.scope.aside()
                evaluate(aside, default)
                self.scope.errors += (e for e in aside.errors if e.code == "unknown-name")
        return parameters

    def _patterns(self) -> dict[str, tuple[Nesting, Connections]]:
        patterns = {}
        places: dict[str, Span] = {}
        for (name, _, _), steps in self.patterns:
            nesting = Nesting(steps)
            if nesting.is_empty:
                message = f"the pattern `{name.text}` has no node"
                hint = "declare its nodes; the first is its root"
                self.scope.error("empty-block", message, name.span, hint)
            connections = Connections(nesting, self.module.source)
            if self.scope.is_new(name, places):
                patterns[name.text] = nesting, connections
        return patterns

    def _finished(
        self, nesting: Nesting, connections: Connections, directed: bool
    ) -> FinishedGraph:
        parts = tuple(nesting.blocks), tuple(nesting.indices), self.module.source
        declared = Template(tuple(nesting.nodes), connections.edges.edges(), directed, *parts)
        recovery = self.scope.recovery
        has_gaps = recovery.names or recovery.prefixes or nesting.unknown_counts
        return FinishedGraph(declared, connections, connections.is_complete and not has_gaps)


def _each_once(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """A mistake in a component comes up in each use, and only its first report is kept."""
    first: dict[object, Diagnostic] = {}
    for diagnostic in diagnostics:
        first.setdefault((diagnostic.code, diagnostic.span or diagnostic), diagnostic)
    return list(first.values())
