"""Imports of the optional libraries."""

from importlib import import_module
from types import ModuleType

from ptgl.diagnostics import Error


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module that an extra brings, or say in one line what to install."""
    try:
        return import_module(module)
    except ImportError as error:
        message = (
            f"{purpose} needs {module.partition('.')[0]}: install ptgl's `{extra}` extra, "
            f"with `pip install '.[{extra}]'` in its source folder"
        )
        raise Error.of("missing-extra", message) from error
