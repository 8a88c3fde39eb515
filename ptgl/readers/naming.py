"""What the nodes of a flat graph are called: by their ids, or by an attribute with `--names`."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import filterfalse

from ptgl import progress
from ptgl.exact import counted
from ptgl.model.names import unused
from ptgl.readers.listing import Listing, MarkedText, find_key

_LABELS = ("label", "name")
_DOMAIN = re.compile(r"(?:\.[a-z0-9-]{1,63}){1,5}\.[a-z]{2,63}\Z")


def name_nodes(listing: Listing) -> None:
    keys = list({key: None for values in listing.nodes.values() for key in values})
    wish = listing.options.names
    if wish is None:
        for key in filter(None, (find_key(label, keys) for label in _LABELS)):
            _warn_of_misleading_labels(listing, key)
    elif (chosen := find_key(wish, keys)) is not None:
        _rename(listing, chosen)
    elif wish.casefold() != listing.named_by:
        message = f"no node has an attribute `{wish}`"
        raise listing.unknown_name(message, wish, keys, "the nodes have")


def warn_of_look_alikes(listing: Listing, names: Sequence[str]) -> None:
    """Two names that a reader would take for one give two nodes.

    A cabling table is typed by hand or joined from several tools, so there letter case counts as
    such a difference too, and so does the domain in `leaf1.example.com`.
    """
    if listing.lists_cables:
        forms = {name: _as_host_name(name) for name in progress.paced(names)}
    else:
        forms = {name: _as_seen(name) for name in filterfalse(str.isascii, names)}
    if not forms:
        return
    first_names: dict[str, str] = {}
    twins = []
    for name in names:
        first = first_names.setdefault(forms.get(name, name), name)
        if first != name and not _differ_in_domain(first, name):
            twins.append((first, name))
    if twins:
        first, name = twins[0]
        message = f"`{first}` and `{name}` are spelt differently, which gives two nodes"
        if unicodedata.normalize("NFC", first) == unicodedata.normalize("NFC", name):
            message = f"`{name}` is spelt with two kinds of accent, which gives two nodes"
        listing.warn_once(message, [_first_line(name, listing)] * len(twins), "name")


def _as_seen(name: str) -> str:
    """Without invisible characters, and with one kind of accent, of space and of letter width."""
    visible = (char for char in name if unicodedata.category(char) != "Cf")
    return unicodedata.normalize("NFKC", "".join(visible)).strip()


def _as_host_name(name: str) -> str:
    plain = " ".join((name if name.isascii() else _as_seen(name)).casefold().split())
    return _DOMAIN.sub("", plain.removesuffix("."))


def _differ_in_domain(first: str, second: str) -> bool:
    """`leaf1.east.example.com` and `leaf1.west.example.com` are meant to be two."""
    domains = [_DOMAIN.search(name.casefold()) for name in (first, second)]
    return bool(domains[0] and domains[1] and domains[0][0] != domains[1][0])


def _first_line(name: str, listing: Listing) -> int | None:
    edges = zip(listing.tails, listing.heads, listing.lines, strict=True)
    return next((line for tail, head, line in edges if name in (tail, head)), None)


def _labels(listing: Listing, key: str) -> dict[str, str]:
    texts = ((id, values.get(key, "").strip()) for id, values in listing.nodes.items())
    return {id: id if label == "\\N" else label for id, label in texts if label}  # DOT's default.


def _warn_of_misleading_labels(listing: Listing, key: str) -> None:
    """With the ids 0, 1, 2 and the labels 1, 2, 3, a query by label finds the wrong nodes."""
    for id, label in _labels(listing, key).items():
        if label != id and label in listing.nodes:
            message = (
                f"the {key} `{label}` of the node `{id}` is another node's id, and queries go by id"
            )
            listing.warn(message, None, f"pass --names {key} to go by {key}")
            return


def _rename(listing: Listing, key: str) -> None:
    """Nodes are never merged: one whose label is missing or shared keeps its id."""
    listing.nodes |= {end: {} for end in listing.undeclared_ends()}
    labels = _labels(listing, key)
    uses = Counter(labels.values())
    names = {id: label for id, label in labels.items() if uses[label] == 1}
    if missing := [id for id in listing.nodes if id not in labels]:
        message = f"the id is kept for {counted(len(missing), 'node')} with no `{key}`"
        listing.warn(f"{message}, such as `{missing[0]}`", None)
    if shared := [id for id in labels if id not in names]:
        message = f"the id is kept for {len(shared)} nodes that share their `{key}`"
        listing.warn(f"{message}, such as `{shared[0]}` with `{labels[shared[0]]}`", None)

    taken = {*names.values(), *missing, *shared}
    for id in missing + shared:
        if uses[id] == 1:
            names[id] = unused(id, taken)
            taken.add(names[id])
            listing.warn(f"`{id}` is another node's `{key}`, so it becomes `{names[id]}`", None)
    listing.nodes = {
        names.get(id, id): {listing.named_by: MarkedText(id), **values} if id in names else values
        for id, values in listing.nodes.items()
    }
    listing.rename_ends(names)
