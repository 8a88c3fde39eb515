"""Programs for the graphs that discovery should recognise, and a way to hide what they are."""

from random import Random

import networkx as nx

import ptgl
from tests.oracle.expansion import edge_bag


def leaf_spine(spines, leaves, hosts):
    return f"""
        repeat {spines} < node spine >
        repeat {leaves} < node leaf; repeat {hosts} < node host; leaf -- host > >
        link spine -- leaf"""


def perceptron(*widths):
    layers = [f"repeat {width} < node v{k} >" for k, width in enumerate(widths)]
    return "\n".join(layers + [f"link v{k} -- v{k + 1}" for k in range(len(widths) - 1)])


def fat_tree(k):
    return f"""
        index plane = {k // 2}
        repeat plane < repeat {k // 2} < node core > >
        repeat {k} <
          repeat plane < node agg >
          repeat {k // 2} < node edge; repeat {k // 2} < node host; edge -- host > >
          link agg -- edge
        >
        link core -- agg"""


def rail_fabric(servers, rails, nvswitches, spines):
    """Each GPU reaches its server's NVSwitches, and the switch of its rail in both planes."""
    return f"""
        index rail = {rails}; index plane = 2
        repeat {servers} < repeat rail < node gpu >; repeat {nvswitches} < node nvswitch > >
        repeat plane < repeat rail < node leaf >; repeat {spines} < node spine > >
        link gpu -- nvswitch; link gpu -- leaf; link leaf -- spine"""


def grid(relation, sides, hosts=0):
    """One relation for all axes, such as "other {}", or a list with one for each."""
    relations = [relation] * len(sides) if isinstance(relation, str) else relation
    lines = [f"index i{k} = {side}" for k, side in enumerate(sides)]
    lines += [f"repeat i{k} <" for k in range(len(sides))]
    lines += ["node v", f"repeat {hosts} < node host; v -- host >" if hosts else ""]
    lines += [">" * len(sides)]
    lines += [f"link v -- v with {each.format(f'i{k}')}" for k, each in enumerate(relations)]
    return "\n".join(lines)


def layers(count, heads, relation="next {}", head="node h; a -- h -- b", seam="b -- a"):
    return f"""
        index layer = {count}
        repeat layer < node a, b; repeat {heads} < {head} > >
        link {seam} with {relation.format("layer")}"""


def workflow(samples, methods, chunks):
    """Each sample meets each method in a branch that is scattered into chunks."""
    return f"""
        index sample = {samples}; index method = {methods}
        node start, report
        repeat sample < node fetch, trim; start -> fetch -> trim >
        repeat method < node build, compare; start -> build; compare -> report >
        repeat sample < repeat method <
          node scatter, gather
          repeat {chunks} < node align, sort; scatter -> align -> sort -> gather >
        > >
        link trim, build -> scatter
        link gather -> compare"""


def shuffled(graph, random):
    """The same graph with numbers for names, and its nodes and edges in a random order."""
    names = dict(zip(graph, random.sample(range(len(graph)), len(graph)), strict=True))
    result = type(graph)()
    result.add_nodes_from(sorted(names.values()))
    edges = [(names[tail], names[head], data) for tail, head, data in graph.edges(data=True)]
    result.add_edges_from(random.sample(edges, len(edges)))
    return result


def scrambled(program, seed=0):
    """The shuffled expansion of a text or a loaded program, without attributes on its nodes."""
    graph = (ptgl.loads(program) if isinstance(program, str) else program).to_networkx()
    return shuffled(graph, Random(seed))


def verified_size(graph, discovery):
    """The number of template nodes, once the program is seen to expand to the graph."""
    template, mapping = discovery
    expanded = template.to_networkx()
    renamed = nx.relabel_nodes(graph, mapping)
    for _, _, data in renamed.edges(data=True):
        data.setdefault("weight", 1)
    assert len(renamed) == len(graph) and set(renamed) == set(expanded)
    assert edge_bag(renamed) == edge_bag(expanded)
    return len(template.template.nodes)
