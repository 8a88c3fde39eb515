"""A template's weights and attributes as formulas in the free parameters.

The model holds only numbers. So each is traced back to the last statement that gave it, which is
a declaration or a `set`, and that statement's expression is read again with symbols.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress

from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.checker.steps import Step
from ptgl.model.family import Quantity
from ptgl.model.numerals import as_number
from ptgl.model.polynomial import Polynomial
from ptgl.syntax import ast


class FreeValues:
    def __init__(
        self, program: Program, quantity: Callable[[Scope, ast.Expression], Quantity | None]
    ) -> None:
        """`quantity` reads an expression with symbols, and gives None for infinity."""
        assert program.text, "only a program with a text has parameters"
        self._model, self._text, self._quantity = program.model, program.text, quantity
        self._quantities: dict[tuple[Scope, int], Quantity | None] = {}

    def weights(self) -> list[Quantity | None]:
        """Those of the edges of `model.template`. None is infinity."""
        model = self._model
        written, template = model.written.edge_columns, model.template
        constants = {
            weight: None if isinstance(weight, float) else Quantity(Polynomial.of(weight))
            for weight in set(written.weights)
        }
        weights = list(map(constants.__getitem__, written.weights))
        for edge in compress(range(len(weights)), written.expressions):
            weights[edge] = self._last_weight(self._edge_steps(edge), weights[edge])
        if template.origin:
            weights = list(map(weights.__getitem__, template.origin.edges))
        for edge, steps in self._later_steps(of_edges=True).items():
            weights[edge] = self._last_weight(steps, weights[edge])
        return weights

    def _last_weight(self, steps: list[Step], otherwise: Quantity | None) -> Quantity | None:
        for statement, scope in reversed(steps):
            if isinstance(statement, ast.EdgeStatement | ast.SetStatement) and statement.weight:
                return self._shared_quantity(scope, statement.weight)
        return otherwise

    def attributes(self, key: str, of_edges: bool) -> list[Quantity | None]:
        """A numeric attribute of each node, or each edge, of `model.template`, where it has one."""
        template, later = self._model.template, self._later_steps(of_edges)
        columns = template.edge_columns if of_edges else template.node_columns
        found: list[Quantity | None] = [None] * len(columns[0])
        for part in compress(range(len(found)), columns.attributes):
            value = next((as_number(a.value) for a in columns.attributes[part] if a.key == key), "")
            if isinstance(value, str):
                continue
            if of_edges:
                steps = self._edge_steps(template.written_edge(part))
            else:
                steps = self._node_steps(template.written_node(part))
            computed = self._last_attribute(steps + later.get(part, []), key)
            found[part] = computed or Quantity(Polynomial.of(value))
        return found

    def _last_attribute(self, steps: list[Step], key: str) -> Quantity | None:
        for statement, scope in reversed(steps):
            assert isinstance(statement, ast.NodeDeclaration | ast.EdgeStatement | ast.SetStatement)
            for name, expression, _ in statement.attributes:
                if name.text == key and not isinstance(expression, ast.String):
                    return self._shared_quantity(scope, expression)
        return None

    def _shared_quantity(self, scope: Scope, expression: ast.Expression) -> Quantity | None:
        """One statement may stand for very many edges, and is worked out once."""
        if (key := (scope, id(expression))) not in self._quantities:
            self._quantities[key] = self._quantity(scope, expression)
        return self._quantities[key]

    def _node_steps(self, node: int) -> list[Step]:
        """The statements that have given a written node its attributes, in their order."""
        text = self._text
        _, statement, scope = text.nesting.declarations[node]
        steps = [Step(statement, scope)] if isinstance(statement, ast.NodeDeclaration) else []
        return steps + text.finished.node_steps.get(node, [])

    def _edge_steps(self, edge: int) -> list[Step]:
        """As `_node_steps`. An edge's own statement is left out if it holds only plain numbers."""
        text = self._text
        steps = [step] if (step := text.connections.computed.get(edge)) else []
        return steps + text.finished.edge_steps.get(edge, [])

    def _later_steps(self, of_edges: bool) -> dict[int, list[Step]]:
        """The `set` statements that the split has applied, by node or edge of `model.template`."""
        model, steps = self._model, self._text.finished.wiring_steps
        if not model.wiring.settings:
            return {}
        settings = model.split().edge_settings if of_edges else model.split().node_settings
        return {part: [steps[number] for number in numbers] for part, numbers in settings.items()}
