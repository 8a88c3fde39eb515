"""From a file, a text or a NetworkX graph to a `Graph`.

`loaders` has the functions to call. A program goes through `pipeline`, with the files that
`imports` finds and the flat graphs that `parts` reads. Its `recipe` is kept, so that it can be made
again with other parameter values.
"""

from ptgl.api.loading.loaders import (
    from_bytes,
    from_networkx,
    from_sets,
    from_source,
    load,
    loads,
    recipe_of,
)

__all__ = [
    "from_bytes",
    "from_networkx",
    "from_sets",
    "from_source",
    "load",
    "loads",
    "recipe_of",
]
