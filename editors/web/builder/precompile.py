"""Runs inside Pyodide: does beforehand what each start of the playground would have to do.

Much of a start goes into compiling Python and making the parser's tables, and each press of Stop
costs a start. So all of ptgl, and what it imports at once, becomes bytecode in /build/packages, and
the tables go beside it. The bytecode of the standard modules that it imports goes to /build/stdlib.
"""

import importlib
import py_compile
import shutil
import sys
from pathlib import Path
from zipfile import ZipFile

PACKAGES, STDLIB = Path("/build/packages"), Path("/build/stdlib")


def replace_by_bytecode(source: Path) -> None:
    """Python imports `a.pyc` in place of `a.py`. It is not tied to the source's time stamp."""
    shown = source.relative_to(PACKAGES if source.is_relative_to(PACKAGES) else STDLIB)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(source, f"{source}c", shown, doraise=True, invalidation_mode=unchecked)
    source.unlink()


for path in list((PACKAGES / "ptgl").rglob("*.py")):
    replace_by_bytecode(path)

sys.path.append(str(PACKAGES))
for name in ("jinja2", "ptgl.tools.playground.session"):
    importlib.import_module(name)
importlib.import_module("ptgl").loads("node a [kind=1]")  # This writes the tables.
shutil.copytree(Path.home() / ".cache", PACKAGES / ".cache")

(standard,) = (entry for entry in sys.path if entry.endswith(".zip"))
imported = {getattr(module, "__file__", None) or "" for module in list(sys.modules.values())}
with ZipFile(standard) as archive:
    for path in (Path(file) for file in imported if file.endswith(".py")):
        if path.is_relative_to(standard):
            path = Path(archive.extract(str(path.relative_to(standard)), STDLIB))
        if path.is_relative_to("/build"):
            replace_by_bytecode(path)
