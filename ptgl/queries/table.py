"""Every query. The command line, the REPL, the editors and the manual's test read this table."""

from __future__ import annotations

from ptgl.queries import failures, inventory, searches, sizes, structure, traffic
from ptgl.queries.spec import Argument, Query

_SOURCE = Argument("source", "selection", positional=True)
_SINK = Argument("sink", "selection", positional=True)
_TARGET = Argument("target", "selection", positional=True)
_PATTERN = Argument("pattern", "pattern", positional=True)
_START = Argument("source", "instance", positional=True)
_END = Argument("target", "instance", positional=True)
_LENGTHS = tuple(Argument(name, "number") for name in ("count", "length", "max_length"))
_METHOD = (Argument("method", "text"), Argument("seed", "number"), Argument("error", "number"))
_FREE = Argument("free", "parameters")
_THROUGH = Argument("through", "selection")
_SELECTION = Argument("selection", "selection", positional=True)
_MEMBERS = Argument("members", "selection", positional=True)
_NODE = Argument("node", "node", positional=True)

QUERIES = {
    query.name: query
    for query in (
        Query(
            "size",
            (_FREE,),
            "The numbers of nodes and edges, and the instances of each node.",
            "size()",
            sizes.size,
        ),
        Query(
            "count",
            (_SELECTION, _FREE),
            "The number of instances in a selection.",
            "count(host)",
            inventory.count,
            only_counts=True,
        ),
        Query(
            "degree",
            (_SELECTION,),
            "The most edge ends at one instance of a selection: the ports that it needs.",
            "degree(tor)",
            inventory.degree,
        ),
        Query(
            "total",
            (Argument("attribute", "text", positional=True), _FREE),
            "The sum of a numeric attribute over all nodes and edges, with a bill of materials.",
            'total("price")',
            inventory.total,
            inventory.require_attribute,
        ),
        Query(
            "maxflow",
            (_SOURCE, _SINK, _FREE, _THROUGH),
            "The maximum flow from one selection to another, and its bottleneck.",
            "maxflow(host[0], storage)",
            structure.maxflow,
            structure.require_disjoint,
            needs_weights=True,
        ),
        Query(
            "mincut",
            (_FREE,),
            "The least weight of edges that leave any proper subset of the nodes.",
            "mincut()",
            structure.mincut,
            structure.require_two_nodes,
            needs_weights=True,
        ),
        Query(
            "distance",
            (_SOURCE, _TARGET, _THROUGH, Argument("by", "text")),
            "The least weight of a path from one selection to another.",
            "distance(host[0, 0], storage)",
            structure.distance,
            structure.require_lengths,
        ),
        Query(
            "hops",
            (_SOURCE, _TARGET, _THROUGH),
            "The fewest edges on a path from one selection to another.",
            "hops(host[0, 0], host[1, 0])",
            structure.hops,
        ),
        Query(
            "alltoall",
            (
                Argument("senders", "selection", positional=True),
                Argument("receivers", "selection", positional=True, optional=True),
                Argument("within", "indices"),
                _THROUGH,
                Argument("routing", "text"),
            ),
            "The highest rate at which all senders can send to all receivers at once.",
            "alltoall(host)",
            traffic.alltoall,
            traffic.require_receivers,
            needs_weights=True,
        ),
        Query(
            "allgather",
            (_MEMBERS,),
            "The highest rate at which each member can receive the data of all the others.",
            "allgather(host)",
            traffic.allgather,
            traffic.require_two_members,
            needs_weights=True,
        ),
        Query(
            "diameter",
            (_MEMBERS._replace(optional=True), _THROUGH),
            "The most hops from one member to another, with the mean and a histogram.",
            "diameter(host)",
            traffic.diameter,
            traffic.require_two_members,
        ),
        Query(
            "worst",
            (
                Argument("query", "query", positional=True),
                Argument("edges", "number"),
                Argument("nodes", "number"),
                Argument("among", "selection"),
            ),
            "The worst value of a query after some edges, or nodes, fail.",
            "worst(maxflow(host[0], storage), edges=1)",
            failures.worst,
            failures.validate,
        ),
        Query(
            "components",
            (),
            "The number of connected components, with directions ignored.",
            "components()",
            structure.components,
        ),
        Query(
            "acyclic",
            (),
            "Whether the expanded graph has no cycle; if undirected, whether it is a forest.",
            "acyclic()",
            structure.acyclic,
        ),
        Query(
            "template_acyclic",
            (),
            "Whether no walk in the template leaves a block's own nodes and returns to them.",
            "template_acyclic()",
            structure.template_acyclic,
            structure.require_nesting,
        ),
        Query(
            "match",
            (_PATTERN, Argument("root", "selection"), *_METHOD),
            "Whether a pattern occurs as a subgraph, and where.",
            "match(star, root=tor)",
            searches.match,
            searches.validate,
        ),
        Query(
            "roots",
            (_PATTERN, *_METHOD),
            "The nodes with an instance at which a pattern can be rooted.",
            "roots(star)",
            searches.roots,
            searches.validate,
        ),
        Query(
            "paths",
            (_START, _END, *_LENGTHS, _FREE, *_METHOD),
            "Whether so many paths of a given length share only their two ends.",
            "paths(tor[0], tor[1], count=2, max_length=4)",
            searches.paths,
            searches.validate,
        ),
        Query(
            "sources",
            (_END, *_LENGTHS, *_METHOD),
            "The nodes with an instance that has such paths to a target.",
            "sources(storage, count=1, length=2)",
            searches.sources,
            searches.validate,
        ),
        Query(
            "reweight",
            (),
            "A flat program in which each edge weighs what all its instances do.",
            "reweight()",
            structure.reweight,
            needs_weights=True,
        ),
        Query(
            "partial",
            (Argument("instance", "instance", positional=True),),
            "A program for the same graph, with one instance moved to the top level.",
            "partial(host[0, 1])",
            structure.partial,
            structure.require_nesting,
            needs_weights=True,
        ),
        Query(
            "merge",
            (_NODE,),
            "A program in which all instances of a node are one.",
            "merge(host)",
            structure.merge,
            structure.require_nesting,
            needs_weights=True,
        ),
        Query(
            "induced",
            (_NODE,),
            "A program for one instance of a node's block, with its surroundings as one node.",
            "induced(tor)",
            structure.induced,
            structure.require_nesting,
            needs_weights=True,
        ),
    )
}
