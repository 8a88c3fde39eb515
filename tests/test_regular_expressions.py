"""A group that is repeated possessively must be atomic: `(?>ab)*+`, and never `(?:ab)*+`.

The two mean the same. But in early releases of Python 3.11, such as Debian 12's, the second keeps
the text that a failed round has consumed, and programs and files are then misread.
"""

import re

from tests.support import ROOT

# An escape, a class of characters, an opening, or a closing with its possessive quantifier, if any.
TOKEN = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|(\((?:\?>)?)|(\))((?:[*+?]|\{[\w{}]*,\d*\}+)\+)?")


def unsafe_groups(line):
    """Where each group opens that is repeated possessively and is not atomic."""
    open_groups = []
    for token in TOKEN.finditer(line):
        if token[1]:
            open_groups.append(token)
        elif token[2] and open_groups:
            opening = open_groups.pop()
            if token[3] and opening[1] != "(?>":
                yield opening.start()


def test_an_unsafe_group_is_found():
    assert list(unsafe_groups(r"(?>a)*+ (?:[)]\)(b))++ (?:c)* (?:d){2,}+")) == [8, 30]


def test_every_possessive_group_is_atomic():
    paths = [ROOT / "grammar/ptg.lark", *(ROOT / "ptgl").rglob("*.py")]
    lines = (line for path in paths for line in path.read_text("utf-8").splitlines())
    assert [line for line in lines if list(unsafe_groups(line))] == []
