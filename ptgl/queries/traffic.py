"""The functions behind `alltoall`, `allgather` and `diameter`, and their checks of arguments."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ptgl.algorithms.inventory import count_instances
from ptgl.diagnostics import did_you_mean
from ptgl.model.names import quote, spell
from ptgl.model.selection import Selection, common_instance, everything
from ptgl.queries.results import Result
from ptgl.queries.spec import Call

if TYPE_CHECKING:
    from ptgl.algorithms.traffic.demands import Traffic

ROUTINGS = ("optimal", "ecmp")


def alltoall(call: Call) -> Result:
    from ptgl.algorithms.traffic.alltoall import all_to_all
    from ptgl.queries.traffic_results import AllToAllResult

    ecmp = call.values.get("routing") == "ecmp"
    throughput = all_to_all(call.template, traffic_of(call), ecmp, call.limit)
    return AllToAllResult(call.text, throughput)


def traffic_of(call: Call) -> Traffic:
    from ptgl.algorithms.traffic.demands import Traffic

    senders, within = call.values["senders"], call.values.get("within", {})
    receivers = call.values.get("receivers", senders)
    return Traffic(senders, receivers, list(within.values()), call.values.get("through"))


def require_receivers(call: Call) -> None:
    """What shows without folding. A team that has senders but no receivers is found later."""
    routing = call.values.get("routing", ROUTINGS[0])
    if routing not in ROUTINGS:
        hint = did_you_mean(routing, ROUTINGS) or 'it is "optimal" or "ecmp"'
        raise call.fault(f"there is no routing {quote(routing)}", "routing", hint)
    senders = call.values["senders"]
    receivers = call.values.get("receivers", senders)
    for name, pieces in call.values.get("within", {}).items():
        for node in dict.fromkeys(box.node for box in senders + receivers):
            if pieces.isdisjoint(call.template.node_indices(node)):
                message = f"`{spell(call.template.nodes[node].name)}` has no index `{name}`"
                hint = f"every sender and receiver must be inside `repeat {name}`"
                raise call.fault(message, "within", hint)
    if count_instances(receivers) == 1 and common_instance(senders, receivers):
        argument = "receivers" if "receivers" in call.values else "senders"
        message = "the only receiver is a sender too, and has nobody to send to"
        raise call.fault(message, argument, "a sender's receivers are the others")


def allgather(call: Call) -> Result:
    from ptgl.algorithms.traffic.allgather import all_gather
    from ptgl.queries.traffic_results import AllGatherResult

    return AllGatherResult(call.text, call.template, all_gather(call.template, members_of(call)))


def diameter(call: Call) -> Result:
    from ptgl.algorithms.traffic.diameter import diameter
    from ptgl.queries.traffic_results import DiameterResult

    spread = diameter(call.template, members_of(call), call.values.get("through"))
    return DiameterResult(call.text, call.template, spread)


def members_of(call: Call) -> Selection:
    """The selection, or else everything."""
    if "members" in call.values:
        return tuple(call.values["members"])
    return tuple(everything(call.template, node) for node in range(len(call.template.nodes)))


def require_two_members(call: Call) -> None:
    given = call.values.get("members")
    if (count_instances(given) if given else call.template.node_total) < 2:
        raise call.fault(f"`{call.query.name.text}` needs two instances or more", "members")
