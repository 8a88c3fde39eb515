"""Notes and warnings on what an audit has compared, and on what it saw and did not count."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from ptgl.algorithms.audit.fabric import FlatFabric, Pair
from ptgl.algorithms.audit.regular.rails import exchanged_adapters, off_rail
from ptgl.algorithms.audit.votes import clear_majority
from ptgl.api.auditing.wording import label, listed
from ptgl.diagnostics import Diagnostic
from ptgl.exact import counted

if TYPE_CHECKING:
    from ptgl.algorithms.audit.pairing.search import Paired
    from ptgl.algorithms.audit.regular.nearest import Target


def note(message: str, hint: str | None = None) -> Diagnostic:
    return Diagnostic("audit", message, hint=hint, severity="note")


def warning(message: str, hint: str | None = None) -> Diagnostic:
    return Diagnostic("audit", message, hint=hint, severity="warning")


def on_pairing(fabric: FlatFabric, plan: FlatFabric, paired: Paired) -> Iterator[Diagnostic]:
    if paired.ignores_names:
        yield warning("the two share names, but not for the same nodes, so the wiring pairs them")
    if not paired.is_settled:
        message = "a work limit cut the search short, so fewer changes may do"
        hint = "check that this is the fabric's plan"
        yield note(message) if paired.is_near else warning(message, hint)
    renamed = [v for v, partner in paired.image.items() if fabric.names[v] != plan.names[partner]]
    if 2 * len(renamed) >= len(paired.image):
        return  # The plan's names are not the fabric's, and neither are its ports.
    if renamed:
        first = min(renamed)
        example = f"`{fabric.names[first]}` is the plan's `{plan.names[paired.image[first]]}`"
        yield note(f"{example}, by its wiring ({counted(len(renamed), 'node')} with another name)")
    yield from _on_ports(fabric, plan, paired.image)


def _on_ports(
    fabric: FlatFabric, plan: FlatFabric, image: Mapping[int, int]
) -> Iterator[Diagnostic]:
    """A note on the cables that join the right nodes by other ports than the plan has."""
    moved: dict[Pair, list[str]] = {}
    for (near, far), ports in fabric.ports_towards.items():
        planned = plan.ports_towards.get((image.get(near, -1), image.get(far, -1)), set())
        others = sorted(map(str, ports - planned))
        if others and len(ports) <= len(planned) and (far, near) not in moved:
            start, end = label(fabric, near), label(fabric, far)
            moved[near, far] = [f"from {start} port {port} to {end}" for port in others]
    if cables := [cable for parallel in moved.values() for cable in parallel]:
        message = f"the cable {cables[0]} joins the right nodes, but not by the plan's ports"
        yield note(f"{message} ({counted(len(cables), 'such cable')})")


def on_regularity(fabric: FlatFabric, target: Target | None) -> Iterator[Diagnostic]:
    if not (target and target.has_wiring):
        families = "a leaf-spine, a fat tree, a rail fabric or a HyperX"
        message = f"the wiring has no regularity to go by: it is not near {families}"
        yield warning(message, "give the design, or an older dump, with --plan")
    if not target:
        return
    if not target.has_wiring:
        yield from _on_degrees(fabric)
    for pair in exchanged_adapters(off_rail(fabric)):
        one, other = (label(fabric, stray.adapter) for stray in pair)
        leaves = " and ".join(label(fabric, stray.leaf) for stray in pair)
        message = f"by their descriptions, {one} and {other} are on each other's rails"
        yield warning(
            message, f"exchange their plugs in {leaves}, unless the descriptions are wrong"
        )
    idle = [v for v, around in enumerate(fabric.neighbours) if not around and v in target.image]
    if idle and target.has_wiring:
        yield note(f"no cable leads to {listed([label(fabric, node) for node in idle])}")


def _on_degrees(fabric: FlatFabric) -> Iterator[Diagnostic]:
    """In a direct network, the few switches that differ are where to look."""
    degrees = fabric.degrees_among(set(range(len(fabric))) - fabric.hosts)
    usual = clear_majority(degrees.values())
    odd = [label(fabric, node) for node in sorted(degrees) if degrees[node] != usual]
    if usual is not None and odd:
        yield note(f"most switches have {counted(usual, 'cable')} to others, but not {listed(odd)}")
