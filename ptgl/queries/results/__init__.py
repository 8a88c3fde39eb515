"""What queries return, and how it is shown. `base` has what every answer has."""

from ptgl.queries.results.base import Result, SizeResult, TextResult, jsonable
from ptgl.queries.results.tables import Table

__all__ = ["Result", "SizeResult", "Table", "TextResult", "jsonable"]
