"""Designs side by side: `designs` asks the questions, and `report` shows the answers."""

from ptgl.api.comparing.designs import Design, compare

__all__ = ["Design", "compare"]
