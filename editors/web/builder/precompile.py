"""Runs inside Pyodide: installs the wheels, and packs them and the standard library with bytecode.

Much of a cold start goes into compiling Python, and each press of Stop costs a start. Bytecode is
added for all of ptgl and for what it imports at once; the other modules keep just their source.
"""

import importlib.util
import py_compile
import shutil
import site
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

PACKAGES = Path(site.getsitepackages()[0])
# Jinja and PyYAML fall back on pure Python, and ptgl brings the one lexer that it needs.
UNUSED = (".so", ".pyd", "pygments/lexers/", "pygments/formatters/", "pygments/styles/")


def bytecode(source: bytes, path: str) -> bytes:
    """It is not tied to the source's time stamp, which unpacking changes."""
    Path("/module.py").write_bytes(source)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile("/module.py", "/module.pyc", path, doraise=True, invalidation_mode=unchecked)
    return Path("/module.pyc").read_bytes()


def is_used(name: str) -> bool:
    return not name.endswith(UNUSED) and not name.startswith(UNUSED)


for wheel in Path("/wheels").iterdir():
    with ZipFile(wheel) as archive:
        archive.extractall(PACKAGES, filter(is_used, archive.namelist()))
importlib.invalidate_caches()
for name in ("jinja2", "ptgl.tools.playground.session"):
    importlib.import_module(name)
imported = {getattr(module, "__file__", None) for module in list(sys.modules.values())}

with ZipFile("/packages.zip", "w", ZIP_DEFLATED) as packages:
    for path in sorted(PACKAGES.rglob("*")):
        if path.is_file():
            packages.writestr(str(path)[1:], path.read_bytes())
        if str(path) in imported or (path.suffix == ".py" and PACKAGES / "ptgl" in path.parents):
            cached = importlib.util.cache_from_source(str(path))
            packages.writestr(cached[1:], bytecode(path.read_bytes(), str(path)))

(standard,) = (entry for entry in sys.path if entry.endswith(".zip"))
shutil.copy(standard, "/stdlib.zip")
with ZipFile("/stdlib.zip", "a", ZIP_DEFLATED) as stdlib:
    for name in stdlib.namelist():
        if f"{standard}/{name}" in imported:
            stdlib.writestr(f"{name}c", bytecode(stdlib.read(name), f"{standard}/{name}"))
