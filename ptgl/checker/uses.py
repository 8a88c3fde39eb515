"""Which components each file sees, and the scope that a `use` gives a component's body."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from ptgl.checker.arguments import CallForm, match_arguments
from ptgl.checker.evaluation import compute
from ptgl.checker.imports import Module
from ptgl.checker.scope import Definition, Scope
from ptgl.diagnostics import Span
from ptgl.syntax import ast
from ptgl.syntax.printer import value_text

_ARGUMENT_KINDS = "an argument is a number, an index or a component"


def component_scope(main: Module) -> Scope:
    """The components that the main file sees: its own, and those of its imports.

    Each imported file gets such a scope too, which is all that its components see.
    """
    modules, blank = main.closure(), Scope()
    imports = [pair for module in modules for pair in module.imports.items()]
    libraries = {imported for statement, imported in imports if _is_of_library(statement)}
    blank.recovery.imports = any(imported is None for _, imported in imports)
    scopes = {m: replace(blank, names={}, may_be_hidden=m in libraries) for m in modules}
    own = {module: _own_components(module, scope) for module, scope in scopes.items()}
    for module, scope in scopes.items():
        # The library comes first, so that a file's components can take the place of its own.
        for statement in sorted(module.imports, key=_is_of_library, reverse=True):
            if imported := module.imports[statement]:
                _import(own[imported], statement, scope)
        for definition in own[module]:
            scope.declare(definition)
    return scopes[main]


def _is_of_library(statement: ast.Import) -> bool:
    return isinstance(statement.target, ast.Name)


def _own_components(module: Module, scope: Scope) -> list[Definition]:
    return [Definition("component", c.name, scope, component=c) for c in module.components]


def _import(components: list[Definition], statement: ast.Import, scope: Scope) -> None:
    # Two with one name are an error in their own file, so only the first is passed on.
    offered = {definition.name.text: definition for definition in reversed(components)}
    for name, definition in offered.items():
        if scope.names.get(name) is not definition:
            scope.declare(definition, definition.name._replace(span=statement.span))


def enter(use: ast.Use, outside: Scope, inside: Scope) -> ast.Component | None:
    """Find the component of a `use`, and declare its parameters `inside`. None after an error."""
    found = _find_component(outside, use.name)
    if not found or not found.component or not found.component.body.closed:
        return None
    inside.parent = found.scope
    if not _bind(use, found.component, outside, inside):
        return None
    is_faulty = any(given.is_faulty_argument for given in inside.names.values())
    if is_faulty and any(use.name.text == outer.name.text for outer in outside.namespace.uses()):
        return None  # The recursion might never end, and that would be no new mistake.
    return found.component


def _find_component(scope: Scope, name: ast.Name) -> Definition | None:
    found = scope.find(name)
    if name.text in scope.recovery.duplicates:
        return None
    if found and found.kind != "component":
        if not found.is_faulty_argument:
            what = "an index" if found.kind == "index" else "a number"
            scope.error("bad-use", f"`{name.text}` is {what}, not a component", name.span)
        return None
    if not found:
        hint = "declare it, or `import` the file that does; the library is `import networks`"
        scope.unknown("component", name, scope.visible("component"), hint)
    return found


def _bind(use: ast.Use, component: ast.Component, outside: Scope, inside: Scope) -> bool:
    """Declare the component's parameters inside. False if the arguments do not fit them."""
    places: dict[str, Span] = {}
    if not all(inside.is_new(formal.name, places) for formal in component.parameters):
        return False
    given = arguments_of(use, component, outside)
    if given is None:
        return False
    for name, default, _ in component.parameters:
        scope, value = (outside, given[name.text]) if name.text in given else (inside, default)
        assert value
        passed = scope.find(value) if isinstance(value, ast.Name) else None
        if passed and passed.kind in ("index", "component"):
            inside.declare(passed, name)
        else:
            number = compute(scope, value, _ARGUMENT_KINDS)
            inside.declare(Definition("argument", name, scope, value).assign(number))
    return True


def signature(component: ast.Component) -> str:
    """`rack(hosts, speed = 25)`."""
    formals = (
        f"{name.text} = {value_text(default)}" if default else name.text
        for name, default, _ in component.parameters
    )
    return f"{component.name.text}({', '.join(formals)})"


def arguments_of(
    use: ast.Use, component: ast.Component, scope: Scope
) -> dict[str, ast.Expression] | None:
    """The arguments by the names of their parameters, or None after an error."""
    for before, argument in pairwise(use.arguments):
        if before.keyword and not argument.keyword:
            message = "an argument without a name cannot follow one with a name"
            scope.error("bad-use", message, argument.span, f"it is `{signature(component)}`")
            return None
    errors_before = len(scope.errors)
    names = [formal.name.text for formal in component.parameters]
    required = [formal.name.text for formal in component.parameters if not formal.default]
    form = CallForm(names, (), required, signature(component))
    given = {}
    for name, value in match_arguments(use, form, scope, "bad-use").items():
        if isinstance(value, ast.Expression):
            given[name] = value
        else:
            scope.error("bad-use", _ARGUMENT_KINDS, value.span, f"it is `{signature(component)}`")
    return given if len(scope.errors) == errors_before else None
