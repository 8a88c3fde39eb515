"""Moved to `ptgl.api.loading.recipe`."""

from ptgl.api.loading.recipe import Recipe

__all__ = ["Recipe"]
