"""The sizes past which ptgl refuses at once instead of running out of time or memory."""

from ptgl.diagnostics import Error, Span

# What is read.
NESTING = 256  # Of blocks, brackets or imports.
DIGITS = 1_000  # In a literal or an expression's value.
SOURCE_BYTES = 256 * 2**20
WORKBOOK_BYTES = 64 * 2**20  # An .xlsx file, unpacked.
SHEET_CELLS = 20_000_000
YAML_VALUES = 5_000_000  # With every alias written out.

# What a program writes out.
TEMPLATE_EDGES = 5_000_000
TEMPLATE_NODES = 5_000_000
LOOP_STEPS = 10_000_000  # Also the uses of components, and the runs of `remove` and `set`.
DRAWN_PARTS = 1_000_000  # The K of one `remove K of`.
NESTED_USES = 256

# What one query works on.
FOLD_CLASSES = 2_000_000
FOLD_EDGES = 10_000_000
WRITTEN_OUT_RANKS = 300_000  # Those of a job that is out of step with the machine.
FAILURE_CASES = 100_000  # The sets of failures that `worst` tries.
PATTERN_NODES = 2_000
FORMULA_DEGREE = 256
FORMULA_MONOMIALS = 50_000
FORMULA_TERMS = 500

# Past these an answer is weakened rather than refused.
TRAFFIC_PAIRS = 20_000_000  # Classes of senders times arcs; past it the best routing is bounded.
TRAFFIC_VARIABLES = 100_000  # Likewise, for the variables that colour refinement leaves of those.
LISTED_HOPS = 1_000_000  # Past this diameter, `pairs` and `witness` are left out.
LISTED_ROWS = 100_000  # Past this, the `flow` or `bottleneck` of `time` is left out.

# What is handed out.
SWEEP_SETTINGS = 10**7
PLOT_POINTS = 100_000
EXPORT_EDGES = 10**9
EXPANDED_EDGES = 10**7  # Held in memory one by one: by `to_networkx`, an audit or discovery.
PICTURE_NODES = 2_000
DISCOVERED_TEMPLATES = 1_000


def exceeded(what: str, limit: int, hint: str, span: Span | None = None) -> Error:
    """The error for too many of something; `what` reads like "edges in the template"."""
    return Error.of("limit", f"more than {limit:,} {what}", span, hint)


def too_deep(what: str, span: Span | None = None) -> Error:
    return exceeded(f"levels of nested {what}", NESTING, "nest less deeply", span)
