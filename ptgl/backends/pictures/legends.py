"""What stands under a picture: the answer, a key to the colours, and notes on what is not drawn."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Sequence

from ptgl.backends import escapes
from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.marks import MarkKind, Marks
from ptgl.backends.pictures.style import Attributes

_CHARACTERS_IN_A_LINE = 110
_MOST_LINES = 8
_FAULTS: dict[MarkKind, str] = {"missing": "missing", "extra": "extra", "weight": "wrong speed"}


def legend(marks: Marks, notes: Sequence[str] = (), kinds: Collection[MarkKind] = ()) -> Attributes:
    """The label of a whole picture. `kinds` are the marks that the picture has."""
    keys = [(text, style.MARK_COLOURS[kind]) for kind, text in _FAULTS.items() if kind in kinds]
    if marks.loads is not None:
        keys += ((grade.text, grade.colour) for grade in fullness.SCALE)
        if marks.cut:
            keys.append(("bottleneck", style.MARK))
    span = f'colspan="{max(len(keys), 1)}"'
    rows = [f"<td {span}>{_lines(marks.caption)}</td>"] if marks.caption else []
    if keys:
        rows.append("".join(_key(text, colour) for text, colour in keys))
    rows += (f'<td {span}><font color="{style.MUTED}">{_lines(note)}</font></td>' for note in notes)
    if not rows:
        return {}
    body = "".join(f"<tr>{row}</tr>" for row in ['<td height="10"></td>', *rows])
    return {"label": f'<<table border="0" cellspacing="0">{body}</table>>'}


def _lines(text: str) -> str:
    lines = textwrap.wrap("".join(style.rows(text)), _CHARACTERS_IN_A_LINE, max_lines=_MOST_LINES)
    return "<br/>".join(map(escapes.xml, lines))


def _key(text: str, colour: str) -> str:
    """The swatch is a character, since Graphviz would stretch a coloured cell to the caption."""
    return f'<td><font color="{colour}">\N{BLACK SQUARE}</font> {text}  </td>'
