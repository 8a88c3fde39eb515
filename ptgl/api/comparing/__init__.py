"""Designs side by side.

`designs` asks the questions of one, `report` shows the answers, and `comparison` runs the whole.
"""

from ptgl.api.comparing.comparison import compare
from ptgl.api.comparing.designs import Design

__all__ = ["Design", "compare"]
