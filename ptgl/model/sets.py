"""Templates as the paper gives them: a graph, a family of nested sets of nodes, and counts."""

from __future__ import annotations

from collections.abc import Sequence

from ptgl import limits
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import from_python
from ptgl.model.names import edge_text, spell
from ptgl.model.records import ROOT_BLOCK
from ptgl.model.template import ROOT, Block, Index, Template

_NAMES_SHOWN = 8


def nest(flat: Template, sets: Sequence[set[str]], counts: Sequence[object]) -> Template:
    """Make each set of a flat template's nodes a block, or say which rule that would break."""
    if len(sets) != len(counts):
        raise Error.of("bad-count", f"there are {len(sets)} templates but {len(counts)} counts")
    sizes = [from_python(count) for count in counts]
    errors = [e for pair in zip(sets, sizes, strict=True) for e in _faults(flat, *pair)]
    if errors:
        raise Error(*errors)

    home = dict.fromkeys(flat.node_ids, ROOT)
    blocks, indices, contents = [ROOT_BLOCK], list[Index](), [set(flat.node_ids)]
    for names, size in sorted(zip(sets, sizes, strict=True), key=lambda pair: -len(pair[0])):
        if size == 1 and len(names) == len(home):
            continue  # The paper's root template.
        parent = max(home[name] for name in names)
        if not names <= contents[parent] or (parent != ROOT and names == contents[parent]):
            around = contents[parent]
            first, second, both = map(_set_text, (around, names, names & around))
            message = f"the templates {first} and {second} overlap in {both}"
            hint = "the nesting rule: two templates are disjoint, or one is strictly in the other"
            errors.append(Diagnostic("duplicate-name", message, hint=hint))
            continue
        assert isinstance(size, int)
        home |= dict.fromkeys(names, len(blocks))
        blocks.append(Block(parent, len(indices)))
        indices.append(Index(size))
        contents.append(names)
    nodes = tuple(node._replace(block=home[node.name]) for node in flat.nodes)
    template = Template(nodes, flat.edges, flat.directed, tuple(blocks), tuple(indices))
    if errors := errors or _skipping_edges(template):
        raise Error(*errors)
    if max(map(len, template.block_indices)) > limits.NESTING:
        raise limits.too_deep("blocks")
    return in_text_order(template)


def in_text_order(template: Template) -> Template:
    """The template with its parts numbered as a program that wrote it out would number them."""
    order, pending = [], [ROOT]
    while pending:
        order.append(pending.pop())
        pending += reversed(template.children[order[-1]])
    block_ids = {-1: -1} | {old: new for new, old in enumerate(order)}
    used = dict.fromkeys([template.blocks[block].over for block in order[1:]])
    used |= dict.fromkeys(range(len(template.indices)))
    index_ids = {-1: -1} | {old: new for new, old in enumerate(used)}
    members = [node for block in order for node in template.members[block]]
    node_ids = {old: new for new, old in enumerate(members)}
    nodes = (template.nodes[node] for node in members)
    blocks = (template.blocks[block] for block in order)
    edges = (
        edge._replace(
            tail=node_ids[edge.tail],
            head=node_ids[edge.head],
            relation=edge.relation and edge.relation._replace(over=index_ids[edge.relation.over]),
        )
        for edge in template.edges
    )
    return Template(
        tuple(node._replace(block=block_ids[node.block]) for node in nodes),
        tuple(edges),
        template.directed,
        tuple(Block(block_ids[block.parent], index_ids[block.over]) for block in blocks),
        tuple(template.indices[index] for index in used),
    )


def _faults(flat: Template, names: set[str], size: object) -> list[Diagnostic]:
    errors = [
        Diagnostic("unknown-name", f"the graph has no node `{spell(name)}`")
        for name in sorted(names - flat.node_ids.keys())
    ]
    if not names:
        errors.append(Diagnostic("empty-block", "a template has no node"))
    if not isinstance(size, int) or size < 1:
        message = f"the count of {_set_text(names)} is not a whole number from 1"
        errors.append(Diagnostic("bad-count", message))
    return errors


def _skipping_edges(template: Template) -> list[Diagnostic]:
    errors = []
    for edge in template.edges:
        outer, inner = sorted(template.nodes[end].block for end in (edge.tail, edge.head))
        if outer not in (inner, template.blocks[inner].parent):
            hint = "an edge stays in one template, or joins a template and its parent"
            message = f"the edge `{edge_text(template, edge)}` skips a level"
            errors.append(Diagnostic("skips-level", message, hint=hint))
    return errors


def _set_text(names: set[str]) -> str:
    shown = [spell(name) for name in sorted(names)[:_NAMES_SHOWN]]
    if len(names) > _NAMES_SHOWN:
        shown.append("...")
    return "{" + ", ".join(shown) + "}"
