"""From a file, a text or a NetworkX graph to a `Graph`. Start at `loaders`."""

from ptgl.api.loading.loaders import (
    from_bytes,
    from_networkx,
    from_sets,
    from_source,
    load,
    loads,
    origin_of,
)

__all__ = ["from_bytes", "from_networkx", "from_sets", "from_source", "load", "loads", "origin_of"]
