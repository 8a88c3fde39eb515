"""Moved to `ptgl.api.comparing.report`."""

from ptgl.api.comparing.report import Section, column_names, csv_lines, page, section, table_lines

__all__ = ["Section", "column_names", "csv_lines", "page", "section", "table_lines"]
