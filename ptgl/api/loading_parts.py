"""Moved to `ptgl.api.loading.parts`."""

from ptgl.api.loading.parts import READ_ARGUMENTS, read_part

__all__ = ["READ_ARGUMENTS", "read_part"]
