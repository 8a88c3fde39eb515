"""Moved to `ptgl.api.outputs.formula_plot`."""

from ptgl.api.outputs.formula_plot import plot_first

__all__ = ["plot_first"]
