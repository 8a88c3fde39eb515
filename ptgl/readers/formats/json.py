"""JSON: nodes and links, a list of edges, or each node with its neighbours."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

from ptgl.model.names import unused
from ptgl.readers.direction import state_direction
from ptgl.readers.formats.json_dialects import unwrapped
from ptgl.readers.json_text import JsonNumber, parse_json
from ptgl.readers.listing import Listing, MarkedText, Values
from ptgl.readers.weights import WEIGHT_NAMES

_ENDS = [("source", "target"), ("from", "to"), ("tail", "head"), ("src", "dst")]


def read(text: str, listing: Listing) -> None:
    document, dialect = unwrapped(parse_json(listing.source), listing)
    key = _key_of_edges(document, listing)
    if key is None:  # Each key is a node, and its value has the neighbours.
        listing.description, listing.lists_both_ways = "adjacency JSON", True
        for node, neighbours in document.items():
            listing.declare(node, {}, None)
            _add_neighbours(listing, node, neighbours)
        return
    if isinstance(document.get("directed"), bool):
        listing.directed = document["directed"]
    names, has_ids = _declare_nodes(listing, document.get("nodes", document.get("vertices", [])))
    if key == "adjacency":
        listing.description, listing.lists_both_ways = "adjacency JSON", True
        if len(names) != len(document[key]):
            raise listing.fault("`nodes` and `adjacency` differ in length", None)
        for node, neighbours in zip(names, document[key], strict=True):
            _add_neighbours(listing, node, neighbours)
    else:
        listing.description = f"{dialect or 'node-link'} JSON"
        if key == "links" and document.get("edges"):
            raise listing.fault("there are both `links` and `edges`", None, "keep one")
        are_numbers = _add_links(listing, document[key], key)
        if names and _are_places(listing, are_numbers, has_ids):
            _link_by_place(listing, names)
    if names:
        listing.require_declared_ends()
    if dialect == "graphology":
        _read_graphology_direction(listing)


def _key_of_edges(document: dict[str, Any], listing: Listing) -> str | None:
    """Where the list of edges is. A document with nothing but `nodes` gets an empty one."""
    for key in ("links", "edges", "adjacency"):
        if _holds_records(document, key):
            return key
    if not _holds_records(document, "nodes"):
        return None
    if lists := [key for key in document if key != "nodes" and _holds_records(document, key)]:
        message = "there are `nodes`, but no `links` or `edges`"
        raise listing.fault(message, None, f"rename `{lists[0]}`")
    document["edges"] = []
    return "edges"


def _read_graphology_direction(listing: Listing) -> None:
    undirected = [edge for edge, flag in listing.values("undirected").items() if flag == "true"]
    listing.columns.pop("undirected", None)
    if undirected and listing.directed is None:
        state_direction(listing, undirected)


def _holds_records(document: dict[str, Any], key: str) -> bool:
    """In an adjacency list, `edges` could be the name of a node."""
    items = document.get(key)
    if not isinstance(items, list):
        return False
    if items:
        return isinstance(items[0], dict | list)
    return key != "nodes" and ("nodes" in document or len(document) == 1)


def _declare_nodes(listing: Listing, nodes: Any) -> tuple[list[str], bool]:
    """Returns the names in order, and whether they are ids rather than labels or positions."""
    if isinstance(nodes, dict):
        nodes = [
            {**(values if isinstance(values, dict) else {}), "id": id}
            for id, values in nodes.items()
        ]
    if not isinstance(nodes, list):
        raise listing.fault("`nodes` is not a list", None)
    records = [dict(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    has_ids = any("id" in record for record in records)
    ids = [record.pop("id", None) for record in records] if has_ids else _names(listing, records)
    for number, (id, record) in enumerate(zip(ids, records, strict=True)):
        name = _name(listing, id, f"nodes[{number}]", nodes[number])
        listing.declare(name, _values(record), _line(nodes[number]))
    return list(listing.nodes), has_ids


def _names(listing: Listing, records: list[dict[str, Any]]) -> list[str]:
    """Nodes without ids go by `name`, even if a few of them have none or share one."""
    labels = [label if isinstance(label := r.get("name"), str) else None for r in records]
    uses = Counter(filter(None, labels))
    nameless = [at for at, label in enumerate(labels) if label is None or uses[label] > 1]
    if 2 * len(nameless) > len(records):
        if uses:
            message = "most nodes have no `name` of their own, so all are named by their places"
            listing.warn(message, None, "--names name uses those that there are")
        return [str(number) for number in range(len(records))]
    if nameless:
        message = f"`nodes[{nameless[0]}]` has no `name` of its own, and is named by its place"
        listing.warn_once(message, [None] * len(nameless), "node")
    listing.named_by = "name"
    places = {at: unused(str(at), uses) for at in nameless}
    return [places.get(at) or record.pop("name") for at, record in enumerate(records)]


def _add_links(listing: Listing, links: list[Any], key: str) -> bool:
    """Returns whether all ends are written as numbers."""
    ends, wish = [], listing.options.end_names()
    pairs = [wish] if wish else _ENDS
    for number, link in enumerate(links):
        place = f"{key}[{number}]"
        if isinstance(link, list) and len(link) in (2, 3):
            link = {
                **(_weighted(link[2]) if link[2:] else {}),
                "source": link[0],
                "target": link[1],
            }
        record = dict(link) if isinstance(link, dict) else {}
        pair = next((pair for pair in pairs if record.keys() >= set(pair)), None)
        if pair is None:
            message = f"`{place}` has no `{pairs[0][0]}` and `{pairs[0][1]}`"
            raise listing.fault(message, _line(link), "--ends A,B names the keys of the two ends")
        written = [end.get("id") if isinstance(end, dict) else end for end in map(record.pop, pair)]
        tail, head = (_name(listing, id, place, link) for id in written)
        listing.add(tail, head, _values(_with_inner_weights(record)), _line(link))
        ends += written
    return all(isinstance(end, JsonNumber) for end in ends)


def _are_places(listing: Listing, are_numbers: bool, has_ids: bool) -> bool:
    """Whether the links give places in `nodes`, as those of early D3 do, rather than names."""
    ids, ends = listing.nodes.keys(), {*listing.tails, *listing.heads}
    if not has_ids:
        return are_numbers or ids.isdisjoint(ends)
    if not are_numbers or ends <= ids:
        return False
    if ids.isdisjoint(ends):
        return True
    if "0" in ends - ids:
        listing.warn("no node has the id 0, so links are taken to give places in `nodes`", None)
        return True
    return False


def _link_by_place(listing: Listing, names: list[str]) -> None:
    places = {str(number): name for number, name in enumerate(names)}
    for tail, head, line in zip(listing.tails, listing.heads, listing.lines, strict=True):
        if tail not in places or head not in places:
            message = f"a link from {tail} to {head} is outside the {len(names)} nodes"
            raise listing.fault(message, line)
    listing.rename_ends(places)


def _with_inner_weights(record: dict[str, Any]) -> dict[str, Any]:
    """Several programs have an edge's values in an object of their own, such as `metadata`."""
    for inner in [value for value in record.values() if isinstance(value, dict)]:
        for key, value in inner.items():
            if key.lower() in WEIGHT_NAMES:
                record.setdefault(key, value)
    return record


def _weighted(value: Any) -> dict[str, Any]:
    """An edge's attributes, of which a bare value is the weight."""
    return value if isinstance(value, dict) else {"weight": value}


def _add_neighbours(listing: Listing, node: str, neighbours: Any) -> None:
    if isinstance(neighbours, dict):
        neighbours = [{**_weighted(value), "id": id} for id, value in neighbours.items()]
    if not isinstance(neighbours, list):
        hint = 'ptgl reads {"nodes": [...], "links": [...]} and {"a": ["b", "c"], ...}'
        raise listing.fault(f"`{node}` is not a list of neighbours", None, hint)
    for neighbour in neighbours:
        if isinstance(neighbour, list) and len(neighbour) == 2:
            neighbour = {"id": neighbour[0], "weight": neighbour[1]}
        record = dict(neighbour) if isinstance(neighbour, dict) else {"id": neighbour}
        head = _name(listing, record.pop("id", None), node, neighbour)
        listing.add(node, head, _values(record), _line(neighbour))


def _name(listing: Listing, id: Any, place: str, record: Any) -> str:
    if id is None or isinstance(id, dict):
        raise listing.fault(f"`{place}` lacks the id of a node", _line(record))
    return id.removesuffix(".0") if isinstance(id, JsonNumber) else _text(id)


def _values(record: dict[str, Any]) -> Values:
    texts = ((key, value, _text(value)) for key, value in record.items() if value is not None)
    return {
        key: text if isinstance(value, JsonNumber) else MarkedText(text)
        for key, value, text in texts
    }


def _text(value: Any) -> str:
    if isinstance(value, list):  # NetworkX writes a tuple this way.
        return f"({', '.join(map(_text, value))})"
    return str(value) if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _line(record: Any) -> int | None:
    return getattr(record, "line", None)
