"""The README and docs/ as pages of the site, with the sections that the search looks through."""

from __future__ import annotations

import base64
import json
import os
import re
import shlex
import shutil
import sys
import zlib
from collections.abc import Iterator
from functools import cache
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from markdown_it import MarkdownIt
from markdown_it.token import Token
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import TextLexer, get_lexer_by_name
from pygments.util import ClassNotFound

from builder import ROOT
from ptgl.tools.lexer import PtgLexer

_README = ROOT / "README.md"
_ROW = re.compile(r"^\| \[.*?\]\((.*?\.md)\)", re.MULTILINE)
_FENCE = re.compile(r'(\w*)(?: title="(.*)")?')


class Section(NamedTuple):
    heading: str
    anchor: str
    level: int
    prose: list[str]
    code: list[str]


class Page(NamedTuple):
    address: str
    title: str
    html: str
    sections: list[Section]


@cache
def contents() -> dict[str, list[Path]]:
    """The pages under the headings of the README's manual, and then any that it does not list.

    The README comes first, under an empty heading, and so does a table that has no heading.
    """
    manual = _README.read_text("utf-8").partition("\n## Manual\n")[2].partition("\n## ")[0]
    parts = ["", *re.split(r"^### (.*)", manual, flags=re.MULTILINE)]
    groups = {
        heading: [ROOT / link for link in _ROW.findall(text) if (ROOT / link).exists()]
        for heading, text in zip(parts[::2], parts[1::2], strict=True)
    }
    groups[""].insert(0, _README)
    listed = {source for group in groups.values() for source in group}
    if others := sorted(set((ROOT / "docs").glob("*.md")) - listed):
        groups["More"] = others
    return groups


def address(source: Path) -> str:
    return "index.html" if source == _README else f"{source.stem.lower()}.html"


def render(source: Path, folder: Path) -> Page:
    """The page for a Markdown file. The pictures and files that it links to go into `folder`."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(source.read_text("utf-8"))
    sections = _sections(tokens)
    for token in tokens:
        for child in token.children or ():
            if key := {"link_open": "href", "image": "src"}.get(child.type):
                child.attrs[key] = _relinked(str(child.attrs[key]), source, folder)
    _render_fences([token for token in tokens if token.type == "fence"])
    html = markdown.renderer.render(tokens, markdown.options, {})
    # A wide table scrolls by itself, and the keyboard must be able to reach it.
    html = html.replace("<table>", '<div class="scrolls" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>")
    title = "Overview" if source == _README else sections[0].heading
    return Page(address(source), title, html, sections)


def search_index(pages: list[Page]) -> str:
    """A section's prose comes before its code, since a result shows the first match."""
    entries = [
        {
            "id": f"{page.address}#{section.anchor}",
            "page": page.title,
            "heading": section.heading,
            "text": re.sub(r"\s+", " ", " ".join(section.prose + section.code)),
        }
        for page in pages
        for section in page.sections
    ]
    return json.dumps(entries, ensure_ascii=False)


def _sections(tokens: list[Token]) -> list[Section]:
    """Also gives each heading the anchor that it has on GitHub."""
    sections: list[Section] = []
    for before, token in pairwise(tokens):
        pieces = token.children if token.type == "inline" else [token]
        text = "".join(" " if p.type == "softbreak" else p.content for p in pieces or ())
        if before.type == "heading_open":
            anchor = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            while anchor in (section.anchor for section in sections):
                anchor += "-1"
            before.attrs["id"] = anchor
            sections.append(Section(text, anchor, int(before.tag[1]), [], []))
        elif text:
            (sections[-1].code if token.type == "fence" else sections[-1].prose).append(text)
    return sections


def _relinked(link: str, source: Path, folder: Path) -> str:
    """Where a link in the repository leads on the site."""
    path, mark, anchor = link.partition("#")
    if not path or "://" in path:
        return link
    target = Path(os.path.normpath(source.parent / path))
    if any(target in group for group in contents().values()):
        return address(target) + mark + anchor
    if target.suffix == ".ptg" and target.is_relative_to(ROOT / "examples"):
        return "../#" + urlencode({"example": target.relative_to(ROOT / "examples").as_posix()})
    if target.is_dir():
        return "../"
    if not target.exists():
        print(f"warning: {source.name} links to {link}, which is not there", file=sys.stderr)
        return link
    # With `.txt` a browser shows a source file instead of saving it.
    is_picture = target.suffix in (".svg", ".png")
    copy = f"files/{target.relative_to(ROOT).as_posix()}{'' if is_picture else '.txt'}"
    (folder / copy).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(target, folder / copy)
    return copy


def _render_fences(fences: list[Token]) -> None:
    """Turn each block of code into HTML. A program gets a link to the playground."""
    files: dict[str, str] = {}
    for at, fence in enumerate(fences):
        match = _FENCE.match(fence.info)
        assert match
        language, title = match.groups()
        caption = f"<span>{escape(title)}</span>" if title else ""
        if language == "ptg":
            imports = {name: text for name, text in files.items() if f'"{name}"' in fence.content}
            fields = [("program", _packed(title, fence.content, imports))]
            fields += _first_command(title, fences[at + 1 : at + 2])
            caption += f'<a href="../#{escape(urlencode(fields))}">Open in the playground</a>'
        if title:
            files[title] = fence.content
        caption = caption and f"<figcaption>{caption}</figcaption>"
        code = f'<pre tabindex="0"><code>{_highlighted(fence.content, language)}</code></pre>'
        fence.type, fence.content = "html_block", f'<figure class="code">{caption}{code}</figure>\n'


def _first_command(name: str, following: list[Token]) -> Iterator[tuple[str, str]]:
    """The `-q` and `-D` with which the manual goes on to run a program."""
    text = "".join(fence.content for fence in following).replace("\\\n", "")
    if command := re.search(rf"^\$ ptgl run {re.escape(name)}(?!\S)(.*)", text, re.MULTILINE):
        words = shlex.split(command[1])
        yield from ((flag[1], value) for flag, value in pairwise(words) if flag in ("-q", "-D"))


def _packed(name: str, text: str, imports: dict[str, str]) -> str:
    """As `pack` in src/address.js."""
    deflated = zlib.compress(json.dumps({"name": name, "text": text, "imports": imports}).encode())
    return base64.urlsafe_b64encode(deflated).decode().rstrip("=")


def _highlighted(code: str, language: str) -> str:
    try:
        lexer = PtgLexer() if language == "ptg" else get_lexer_by_name(language)
    except ClassNotFound:
        lexer = TextLexer()
    return highlight(code, lexer, HtmlFormatter(nowrap=True, classprefix="token-"))
