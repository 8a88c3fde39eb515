"""What a graph was made from, so that it can be made again with other parameter values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ptgl.api.graph import Graph
from ptgl.api.loading.pipeline import compile_module
from ptgl.checker.imports import Module
from ptgl.checker.program import Overrides
from ptgl.diagnostics import Diagnostic, Error
from ptgl.model.model import Model
from ptgl.syntax import ast


class Recipe(NamedTuple):
    """A parsed program with its imports, and the parameters that are set. It reads no file."""

    module: Module
    overrides: Overrides
    notes: Sequence[Diagnostic]
    """The warnings from decoding the files. Each graph that is made has them."""
    stated: Model | None = None
    """What a model file of format 1 says that the module stands for, if it came from one."""

    @property
    def parameters(self) -> list[str]:
        return [s.name.text for s in self.module.tree.statements if isinstance(s, ast.Param)]

    @property
    def queries(self) -> list[ast.Query]:
        return [s for s in self.module.tree.statements if isinstance(s, ast.Query)]

    def graph(self, errors: Sequence[Diagnostic] = ()) -> Graph:
        """Check the program. `errors` are those that reading the module has found."""
        _, program, diagnostics, usable = compile_module(self.module, self.overrides, [*errors])
        if not usable:
            raise Error(*self.notes, *diagnostics)
        if self.stated:
            from ptgl.readers.model_files.plain import with_stated_lines

            program = replace(program, model=with_stated_lines(self.stated, program.model))
        return Graph(program, [*self.notes, *diagnostics], self.rebuild)

    def setting(self, more: Overrides) -> Recipe:
        """The same program with more parameters set."""
        return self._replace(overrides={**self.overrides, **more})

    def rebuild(self, more: Overrides) -> Graph:
        return self.setting(more).graph()
