"""Dinic's maximum flow in plain Python: O(n^2 m) steps, whatever the size of the capacities."""

from __future__ import annotations

from ptgl.algorithms.solvers.network import Network, Residual


def max_flow(network: Network, source: int, sink: int) -> Residual:
    out, heads, spare = network.arcs()
    while sink in (levels := _levels(out, heads, spare, source)):
        _block(out, heads, spare, levels, source, sink)
    flows = [capacity - left for capacity, left in zip(network.capacities, spare[::2], strict=True)]
    return Residual(flows, set(levels))


def _levels(
    out: list[list[int]], heads: list[int], spare: list[int], source: int
) -> dict[int, int]:
    levels, queue = {source: 0}, [source]
    for vertex in queue:
        below = levels[vertex] + 1
        for arc in out[vertex]:
            if spare[arc] and heads[arc] not in levels:
                levels[heads[arc]] = below
                queue.append(heads[arc])
    return levels


def _block(
    out: list[list[int]],
    heads: list[int],
    spare: list[int],
    levels: dict[int, int],
    source: int,
    sink: int,
) -> None:
    """Fill paths that go down one level at each step, until none is left."""
    untried = {
        vertex: [arc for arc in out[vertex] if spare[arc] and levels[heads[arc]] > level]
        for vertex, level in levels.items()
    }
    path: list[int] = []
    while True:
        vertex = heads[path[-1]] if path else source
        if vertex == sink:
            amounts = [spare[arc] for arc in path]
            amount = min(amounts)
            for arc in path:
                spare[arc] -= amount
                spare[arc ^ 1] += amount
            del path[amounts.index(amount) :]
            continue
        arcs = untried[vertex]
        while arcs and not spare[arcs[-1]]:
            arcs.pop()
        if arcs:
            path.append(arcs[-1])
        elif path:
            untried[heads[path.pop() ^ 1]].pop()
        else:
            return
