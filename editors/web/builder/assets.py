"""The scripts, the styles and the Python that the site serves, all under assets/."""

import re
import shutil
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from builder import ROOT, WEB

_ENTRY_POINTS = ("playground", "manual", "python.worker", "graphviz.worker")
_PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)
# Of ptgl's other dependencies, prompt_toolkit and rich serve the terminal, and NetworkX serves only
# discovery and the Python API.
_PYTHON_PACKAGES = ("jinja2", "lark", "markupsafe", "pygments", "pyyaml")
# Commands, and code compiled for this machine, for which Jinja and PyYAML have a fallback in
# Python. And ptgl brings the one lexer that it needs.
_UNUSED = re.compile(r"^\.\./|\.(pyc|so|pyd)$|^pygments/(lexers|formatters|styles)/")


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
    """Pyodide, and the ptgl of this checkout with the installed packages that it needs."""
    (assets / "pyodide").mkdir()
    for name in _PYODIDE_FILES:
        shutil.copy(WEB / "node_modules/pyodide" / name, assets / "pyodide")
    with tempfile.TemporaryDirectory() as folder:
        packages, stdlib = Path(folder, "packages"), Path(folder, "stdlib")
        shutil.copytree(ROOT / "ptgl", packages / "ptgl", ignore=shutil.ignore_patterns("*.pyc"))
        shutil.copy(ROOT / "grammar/ptg.lark", packages / "ptgl/syntax")
        shutil.copy(ROOT / "LICENSE", packages / "ptgl")
        for name in _PYTHON_PACKAGES:
            _copy_installed(name, packages)
        _run("node", "builder/precompile.js", folder)
        _add_to_zip(assets / "packages.zip", packages)
        _add_to_zip(assets / "pyodide/python_stdlib.zip", stdlib)


def _copy_installed(name: str, packages: Path) -> None:
    """The files of a package that a browser can use, its licence among them."""
    for file in metadata.files(name) or ():
        if not _UNUSED.search(file.as_posix()):
            (packages / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file.locate(), packages / file)


def _add_to_zip(path: Path, folder: Path) -> None:
    with ZipFile(path, "a", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(filter(Path.is_file, folder.rglob("*"))):
            archive.write(file, file.relative_to(folder))


def licences() -> str:
    """The licence of each npm package, as the site passes their code on. Python's have theirs."""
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
