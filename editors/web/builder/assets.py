"""The scripts, the styles and the Python that the site serves, all under assets/."""

import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from builder import ROOT, WEB

_ENTRY_POINTS = ("playground", "manual", "python.worker", "graphviz.worker")
_PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json")
# The terminal needs the first two, and NetworkX serves only discovery and the Python API.
_NOT_IN_A_BROWSER = {"prompt_toolkit", "rich", "networkx"}


def install_packages() -> None:
    _run("npm", "install", "--no-package-lock", "--no-audit", "--no-fund", "--loglevel=error")


def bundle(assets: Path) -> None:
    _run(
        *("npm", "exec", "--no", "--", "esbuild"),
        *(f"src/{name}.js" for name in _ENTRY_POINTS),
        *("--bundle", "--minify", "--format=esm", "--target=es2022", "--log-level=warning"),
        *("--loader:.woff2=file", "--legal-comments=linked", f"--outdir={assets}"),
    )


def add_python(assets: Path) -> None:
    """Pyodide, and the wheel of this checkout with its dependencies."""
    (assets / "pyodide").mkdir()
    for name in _PYODIDE_FILES:
        shutil.copy(WEB / "node_modules/pyodide" / name, assets / "pyodide")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [d for d in project["dependencies"] if re.split(r"\W", d)[0] not in _NOT_IN_A_BROWSER]
    pip = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
    with tempfile.TemporaryDirectory() as wheels:
        _run(*pip, "wheel", "--wheel-dir", wheels, "--no-deps", str(ROOT))
        _run(*pip, "wheel", "--wheel-dir", wheels, *wanted)
        _run("node", "builder/precompile.js", str(assets), *map(str, Path(wheels).iterdir()))


def licences() -> str:
    """The licence of each npm package, since the site passes their code on. Wheels carry theirs."""
    files = sorted(WEB.glob("node_modules/*/LICEN*")) + sorted(WEB.glob("node_modules/@*/*/LICEN*"))
    return "\n\n".join(
        f"===== {file.parent.relative_to(WEB / 'node_modules')}\n\n{file.read_text('utf-8')}"
        for file in files
    )


def _run(program: str, *arguments: str) -> None:
    found = shutil.which(program)
    if not found:
        sys.exit(f"building the site needs `{program}`: install Node.js 20 or later, with npm")
    if subprocess.run([found, *arguments], cwd=WEB, check=False).returncode:
        sys.exit(f"this step failed: {program} {' '.join(arguments)}")
