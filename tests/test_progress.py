"""Every query can be stopped. The clock here ticks once for each time it is read."""

import os
import signal
import time

import pytest

import ptgl
from ptgl import progress
from ptgl.algorithms.solvers import dinic, global_cut, scaling, shortest, stoppable
from ptgl.algorithms.solvers.network import Network
from ptgl.progress import Monitor

CHAIN = "index i = 300; repeat i < node v >; link v -> v with next i"
PAIRS = "".join(f"repeat 2 < node v{k}; r -- v{k} >\n" for k in range(300)) + "node r"


@pytest.mark.parametrize(
    ("text", "query"),
    [
        *((CHAIN, f"{name}(v[0], v[299])") for name in ("maxflow", "distance", "hops")),
        *((CHAIN, f"{name}()") for name in ("mincut", "components", "acyclic", "reweight")),
        *((PAIRS, query) for query in ("mincut()", "partial(v0[0])", "merge(v0)", "induced(r)")),
    ],
    ids=lambda value: value[:12],
)
def test_a_timeout_stops_a_query(ticking, text, query):
    graph = ptgl.loads(text)
    with pytest.raises(ptgl.Undecided):
        graph.query(query, timeout=3)
    assert graph.query(query, timeout=10**6).value == graph.query(query).value


@pytest.mark.parametrize(
    "solve",
    [
        lambda ring: dinic.max_flow(ring, 0, 1000),
        global_cut.min_cut,
        lambda ring: shortest.shortest_path(*ring[:3], True, None, [0], [1999]),
        lambda ring: shortest.shortest_path(*ring[:3], True, ring.capacities, [0], [1999]),
    ],
)
def test_the_solvers_read_the_clock_as_they_go(ticking, solve):
    ring = Network(2000, range(2000), [*range(1, 2000), 0], [1] * 2000, False)
    with Monitor(timeout=10).active(), pytest.raises(ptgl.Undecided):
        solve(ring)


def test_a_paced_loop_has_every_item_and_shows_how_far_it_is():
    seen = []
    with Monitor(listener=lambda *report: seen.append(report)).active():
        assert list(progress.paced(range(9000), "counting")) == list(range(9000))
        progress.check()
    progress.report("unheard", 1)
    assert seen == [("counting", done, 9000) for done in (0, 4096, 8192, 8192)]


def test_a_child_that_is_stopped_is_gone(ticking, monkeypatch):
    children, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: children.append(fork()) or children[-1])
    with Monitor(timeout=3).active(), pytest.raises(ptgl.Undecided):
        stoppable.run(lambda: time.sleep(600))
    with pytest.raises(ProcessLookupError):
        os.kill(children[0], 0)


def test_what_a_child_hands_back(monkeypatch):
    assert stoppable.run(lambda: bytes(300_000)) == bytes(300_000)
    assert stoppable.run(os.getpid) != os.getpid()
    with pytest.raises(ZeroDivisionError):
        stoppable.run(lambda: 1 / 0)
    with pytest.raises(MemoryError):
        stoppable.run(lambda: os.kill(os.getpid(), signal.SIGKILL))
    monkeypatch.delattr(os, "fork")
    assert stoppable.run(os.getpid) == os.getpid()


def test_or_tools_can_be_stopped_while_it_solves(ticking, monkeypatch):
    network = Network(3, [0, 2], [2, 1], [5, 4], True)
    monkeypatch.setattr(scaling, "WORTH_FORKING", 1)
    assert list(scaling.max_flow(network, 0, 1).flows) == [4, 4]
    monkeypatch.setattr(scaling, "SimpleMaxFlow", lambda: time.sleep(600))
    with Monitor(timeout=3).active(), pytest.raises(ptgl.Undecided):
        scaling.max_flow(network, 0, 1)
