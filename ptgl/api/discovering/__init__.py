"""Discovery: `functions` is what Python calls, and `searching` runs the search."""

from ptgl.api.discovering.functions import Discovery, discover, discover_all

__all__ = ["Discovery", "discover", "discover_all"]
