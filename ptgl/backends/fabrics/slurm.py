"""Slurm's topology.conf: a line for each switch, with its hosts or the switches below it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from itertools import chain, product

from ptgl.backends.fabrics import rows
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.fabrics.names import InstanceNames, host_names
from ptgl.backends.fabrics.ports import Bundle
from ptgl.backends.fabrics.switch_tree import SwitchTree
from ptgl.backends.linear import Position, Row, RowBox, row_text
from ptgl.backends.writing import ExportRequest, Output
from ptgl.model.selection import everything

_LAST_NUMBER = re.compile(r"(.*?)(?<![0-9])([0-9]{1,9})")
_LISTS_KEPT = 256
_LONGEST_RANGE = 2**16
"""Slurm refuses a longer one."""


def write(request: ExportRequest) -> Output:
    fabric, warnings = CabledGraph.of(request).simple_graph()
    template, tree = fabric.template, SwitchTree(fabric)
    names, renamed = host_names(template)
    warnings += [*renamed, *tree.losses()]

    @lru_cache(_LISTS_KEPT)
    def children(switch: int, here: Position) -> str:
        bundles = tree.down[switch]
        key = "Nodes" if fabric.is_host[bundles[0].far_node] else "Switches"
        return f" {key}={_host_list(names, bundles, here)}\n"

    @cache
    def shared_axes(switch: int) -> set[int | None]:
        return {axis for bundle in tree.down[switch] for axis in bundle.reach.near_axes}

    def line(switch: int, here: Position) -> Row:
        """Spines that differ only in an index that their leaves lack have the same list."""
        like = tuple(value * (axis in shared_axes(switch)) for axis, value in enumerate(here))
        return "SwitchName=", *names(switch, here), children(switch, like)

    boxes = [
        RowBox(everything(template, switch).intervals, partial(line, switch), is_linear=False)
        for switch in tree.switches
    ]
    return warnings, rows.stream(request, sum(box.size for box in boxes), boxes)


def _host_list(names: InstanceNames, bundles: list[Bundle], here: Position) -> str:
    """The far ends of some bundles, such as `host3-[0-15],login`."""
    unnumbered: list[str] = []
    runs: dict[tuple[str, int], list[range]] = defaultdict(list)  # By prefix and padded width.
    for bundle in bundles:
        if ranges := bundle.reach.ranges(here):
            for prefix, numbers in _instance_runs(names, bundle.far_node, ranges):
                runs[prefix, 1] += numbers
            continue
        name = row_text(names(bundle.far_node, ()))
        if numbered := _LAST_NUMBER.fullmatch(name):
            prefix, digits = numbered.groups()
            width = len(digits) if digits[0] == "0" else 1
            runs[prefix, width].append(range(int(digits), int(digits) + 1))
        else:
            unnumbered.append(name)
    for prefix, width in [key for key in runs if key[1] > 1]:  # c10 goes on from c09.
        plain = runs.get((prefix, 1), [])
        runs[prefix, width] += (run for run in plain if len(str(run.start)) == width)
        plain[:] = (run for run in plain if len(str(run.start)) != width)
    return ",".join([*(_bracketed(*key, own) for key, own in runs.items() if own), *unnumbered])


def _instance_runs(
    names: InstanceNames, node: int, ranges: list[list[range]]
) -> Iterator[tuple[str, list[range]]]:
    """The names of some instances, as prefixes with the numbers that their last index adds."""
    *outer_ranges, last_runs = ranges
    for outer in product(*map(chain.from_iterable, outer_ranges)):
        *prefix, first, _ = names(node, (*outer, 0))
        yield (
            row_text(prefix),
            [range(int(first) + run.start, int(first) + run.stop) for run in last_runs],
        )


def _bracketed(prefix: str, width: int, runs: list[range]) -> str:
    """One entry of a host list, such as `c[08-11,13]`. Its numbers are padded to `width` digits."""
    if len(runs) == 1 and len(runs[0]) == 1:
        return f"{prefix}{runs[0].start:0{width}}"
    joined: list[range] = []
    for run in sorted(runs, key=lambda run: run.start):
        if joined and joined[-1].stop == run.start:
            run = range(joined.pop().start, run.stop)
        joined.append(run)
    pieces = (
        r[at : at + _LONGEST_RANGE] for r in joined for at in range(0, len(r), _LONGEST_RANGE)
    )
    texts = (f"{r[0]:0{width}}" + (f"-{r[-1]:0{width}}" if len(r) > 1 else "") for r in pieces)
    return f"{prefix}[{','.join(texts)}]"
