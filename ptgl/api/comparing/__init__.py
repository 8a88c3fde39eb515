"""Designs side by side: `designs` asks the questions, and `report` shows the answers."""

from ptgl.api.comparing.designs import COST, Design, Examiner, compare, usual_questions

__all__ = ["COST", "Design", "Examiner", "compare", "usual_questions"]
