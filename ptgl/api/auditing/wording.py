"""Faults in a technician's words: `leaf03 port 37 goes to spine07; it should go to spine02`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ptgl.algorithms.audit.fabric import HOST, FlatFabric, Port
from ptgl.algorithms.audit.faults import Fault
from ptgl.algorithms.audit.findings import Finding
from ptgl.algorithms.discovery.naming import without_model
from ptgl.diagnostics import printable
from ptgl.exact import Weight, counted, show_decimal
from ptgl.units import Unit

_NAMES_SHOWN = 6


def label(fabric: FlatFabric, node: int) -> str:
    """A node's name. A dump's names are GUIDs, so its description comes first."""
    name, description = fabric.names[node], without_model(fabric.description(node))
    return name if description in name else f"{description} ({name})"


def listed(names: Sequence[str]) -> str:
    """The first few of some names, and how many more there are."""
    shown, more = ", ".join(names[:_NAMES_SHOWN]), len(names) - _NAMES_SHOWN
    return f"{shown} and {more:,} more" if more > 0 else shown


def fault_noun(fault: Fault) -> str:
    """What a fault is, in a few words: `the swap`, `the slow cable`."""
    first = fault.findings[0]
    if fault.kind == "swap":
        return "the swap"
    if fault.kind == "move":
        return "the misplaced plug"
    if fault.kind == "nodes":
        return "the missing node" if first.kind == "missing-node" else "the extra node"
    adjective: str = first.kind
    if first.found is not None and first.expected is not None:
        adjective = "slow" if first.found < first.expected else "fast"
    return f"the {adjective} {'cable' if len(fault.findings) == 1 else 'cables'}"


class Wording:
    """The sentences for the faults of one fabric, whose weights are in `unit`."""

    def __init__(self, fabric: FlatFabric, unit: Unit | None) -> None:
        self._fabric, self._unit = fabric, unit

    def height(self, name: str) -> tuple[int, ...]:
        """Hosts come first, then the switches with hosts, and then those with fewer neighbours."""
        fabric, node = self._fabric, self._fabric.flat.node_ids.get(name)
        if node is None:
            return (0,)

        def is_host(other: int) -> bool:
            looks_so = fabric.kinds[other] == HOST or len(fabric.neighbours[other]) == 1
            return looks_so and not fabric.is_built_in(other)

        around = fabric.neighbours[node]
        return 1, not is_host(node), -sum(map(is_host, around)), len(around)

    def in_order(self, faults: Sequence[Fault]) -> list[Fault]:
        """The faults of single cables come last, by their switches' names, as the racks stand."""

        def place(fault: Fault) -> list[list[str]]:
            ends = self._ends(fault.findings[0]) if fault.kind == "cables" else ()
            return [_natural_key(self._name(end)) for end in ends]

        return sorted(faults, key=place)

    def lines(self, fault: Fault) -> list[str]:
        findings = fault.findings
        if fault.kind == "nodes":
            lines = self._nodes(findings)
        elif fault.kind == "swap":
            lines = self._swap(*findings)
        elif fault.kind == "move":
            lines = [self._move(*findings)]
        else:
            lines = [self._cables(findings)]
        return list(map(printable, lines))

    def _ends(self, cable: Finding) -> Sequence[str]:
        """The end from which a cable is described, and the other."""
        return cable.ends if self._fabric.directed else sorted(cable.ends, key=self.height)

    def _shared_end(self, extra: Finding, missing: Finding) -> str:
        return min((end for end in extra.ends if end in missing.ends), key=self.height)

    def _swap(self, ab: Finding, ad: Finding, cd: Finding, cb: Finding) -> list[str]:
        """The cables a-b and c-d are extra, and a-d and c-b are missing."""
        b, d = ab.far_end(self._shared_end(ab, ad)), cd.far_end(self._shared_end(cd, cb))
        summary = (
            f"two plugs are swapped: exchange those in {self._at(b, ab)} and {self._at(d, cd)}"
        )
        return [summary, self._move(ab, ad), self._move(cd, cb)]

    def _move(self, extra: Finding, missing: Finding) -> str:
        near = self._shared_end(extra, missing)
        wrong, right = self._name(extra.far_end(near)), self._name(missing.far_end(near))
        start = self._at(near, extra)
        if extra.port(near) is None:
            start = f"a cable from {start}"
        line = f"{start} goes to {wrong}; it should go to {right}"
        if extra.found != missing.expected:
            line += f", at {self._speed(missing.expected)} and not {self._speed(extra.found)}"
        return line

    def _cables(self, findings: Sequence[Finding]) -> str:
        first, count = findings[0], len(findings)
        near, far = self._ends(first)
        start, end = self._at(near, *findings), self._at(far, *findings)
        if first.kind == "missing":
            cables = "a cable" if count == 1 else counted(count, "cable")
            if first.expected != 1 or self._unit:
                cables += f" of {self._speed(first.expected)}"
            line = f"{start} lacks {cables} to {end}"
            if first.port(near) is None and (ports := self._likely_ports(near, far)):
                line += f"; check its {_ports(ports)}, which the others use for that"
            return line
        cables = f"the {'cable' if count == 1 else counted(count, 'cable')} from {start} to {end}"
        if first.kind == "extra":
            return f"{cables} should not be there"
        runs, it = ("runs", "it") if count == 1 else ("run", "they")
        found, expected = self._speed(first.found), self._speed(first.expected)
        return f"{cables} {runs} at {found}; {it} should run at {expected}"

    def _likely_ports(self, near: str, far: str) -> list[Port]:
        """The ports by which most neighbours of `far` reach it, of those that `near` has free."""
        fabric, numbers = self._fabric, self._fabric.flat.node_ids
        half = max(1, len(fabric.neighbours[numbers[far]]) / 2)
        tally, used = Counter(fabric.far_ports(numbers[far])), fabric.own_ports(numbers[near])
        return [port for port, count in tally.items() if count > half and port not in used]

    def _nodes(self, findings: Sequence[Finding]) -> list[str]:
        nodes = [finding.node for finding in findings if finding.node is not None]
        cables, is_missing = findings[len(nodes) :], findings[0].kind == "missing-node"
        line = f"{self._name(nodes[0])} {'is missing' if is_missing else 'should not be there'}"
        if nodes[1:]:
            line += f", and with it {listed([self._name(node) for node in nodes[1:]])}"
        inside = set(nodes)
        ends = [self._at(end, cable) for cable in cables for end in cable.ends if end not in inside]
        if not ends:
            return [line]
        verb = "should go" if is_missing else "goes" if len(ends) == 1 else "go"
        return [line, f"{counted(len(ends), 'cable')} {verb} to {listed([*dict.fromkeys(ends)])}"]

    def _name(self, name: str) -> str:
        node = self._fabric.flat.node_ids.get(name)
        return name if node is None else label(self._fabric, node)

    def _at(self, name: str, *cables: Finding) -> str:
        """A node, with the ports that some cables have there."""
        ports = [port for cable in cables if (port := cable.port(name)) is not None]
        return f"{self._name(name)} {_ports(ports)}" if ports else self._name(name)

    def _speed(self, weight: Weight | None) -> str:
        assert weight is not None
        return f"{show_decimal(weight)} {self._unit}" if self._unit else show_decimal(weight)


def _ports(ports: Iterable[Port]) -> str:
    *others, last = sorted(map(str, ports), key=_natural_key)
    return f"ports {', '.join(others)} and {last}" if others else f"port {last}"


def _natural_key(text: str) -> list[str]:
    """A key that sorts `leaf2` before `leaf10`."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"([0-9]+)", text)]
