"""What queries return, and how it is shown.

Start at `base`, which has what every answer has. The answers of the single queries are in
`inventory`, `flows`, `traffic`, `jobs`, `failures`, `searches` and `requirements`. The others serve
them:

    tables, quantities     a table as text and HTML; a number with its unit
    edge_rows, flow_json   the edges of a cut or a flow, for Python and for JSON
    edge_tables, grouping  the same for a person, with rows that look alike made one
    job_steps              the statements of a job, each timed alone
    remove_statements      the failures that `worst` finds, as text to add to the program
"""

from ptgl.queries.results.base import Result, SizeResult, TextResult, jsonable
from ptgl.queries.results.tables import Table

__all__ = ["Result", "SizeResult", "Table", "TextResult", "jsonable"]
