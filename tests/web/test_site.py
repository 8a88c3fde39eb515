"""The manual on the site, and the command that builds it."""

import re
import subprocess
import sys
from html import unescape
from urllib.parse import unquote
from zipfile import ZipFile

import pytest

from tests.support import ENVIRONMENT, ROOT

pytestmark = pytest.mark.xdist_group("site")


def test_every_page_is_there_and_every_link_leads_somewhere(site, site_folder):
    pages = sorted(site_folder.rglob("*.html"))
    assert {path.stem for path in (ROOT / "docs").glob("*.md")} < {page.stem for page in pages}
    for page in pages:
        for link in re.findall(r'<\w+ [^>]*(?:href|src)="([^"]*)"', page.read_text("utf-8")):
            if link.startswith("https://"):
                continue
            path, _, anchor = unquote(unescape(link)).partition("#")
            target = page.parent / path if path else page
            assert target.exists(), f"{link} in {page.name}"
            if anchor and target.is_file():
                assert f'id="{anchor}"' in target.read_text("utf-8"), f"{link} in {page.name}"


def test_every_program_has_a_link_to_the_playground(site, site_folder):
    for source in (ROOT / "docs").glob("*.md"):
        html = (site_folder / "manual" / f"{source.stem}.html").read_text("utf-8")
        assert html.count('href="../#program=') == source.read_text("utf-8").count("```ptg")


def test_the_navigation_has_the_readmes_groups(site, site_folder):
    manual = (ROOT / "README.md").read_text("utf-8").partition("\n## Manual\n")[2]
    listed = re.findall(r"^### (.*)|^\| \[.*?\]\((?:docs/)?(.*?)\.md\)", manual, re.MULTILINE)
    html = (site_folder / "manual/index.html").read_text("utf-8")
    navigation = html.partition('aria-label="Pages"')[2].partition("</nav>")[0]
    shown = re.findall(r'<h2>(.*)</h2>|href="(.*?)\.html"', navigation)
    expected = [("", "index"), *((heading, page.lower()) for heading, page in listed)]
    assert len(expected) > 20 and shown[: len(expected)] == expected


def test_the_whole_library_is_shipped(site, site_folder):
    with ZipFile(site_folder / "assets/packages.zip") as packages:
        shipped = set(packages.namelist())
    library = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("ptgl/library/**/*.ptg")}
    assert "ptgl/library/format_2/networks.ptg" in library and library <= shipped


def test_a_folder_of_other_files_is_not_replaced(tmp_path):
    (tmp_path / "thesis.tex").write_text("years of work")
    arguments = [sys.executable, ROOT / "editors/web/build.py", "-o", tmp_path]
    done = subprocess.run(arguments, capture_output=True, text=True, env=ENVIRONMENT)
    assert done.returncode == 1 and "is not an earlier build" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]
