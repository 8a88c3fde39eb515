"""Moved to `ptgl.queries.questions`."""

from ptgl.queries.questions import answer, answering, bind, faults

__all__ = ["answer", "answering", "bind", "faults"]
