"""What the nodes of a flat graph are called: by their ids, or by an attribute with `--names`."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import filterfalse

from ptgl.exact import counted
from ptgl.model.names import unused
from ptgl.readers.listing import Listing, MarkedText, find_key

_LABELS = ("label", "name")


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


def warn_of_look_alikes(listing: Listing, names: Iterable[str]) -> None:
    accented = filterfalse(str.isascii, names)
    composed = Counter(unicodedata.normalize("NFC", name) for name in accented)
    for name in [name for name, spellings in composed.items() if spellings > 1][:1]:
        listing.warn(f"`{name}` is spelt with two kinds of accent, which gives two nodes", None)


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
