"""In an InfiniBand dump only switches forward, unless `through=` says otherwise."""

import math

import pytest

import ptgl
from tests.tools.in_process import command

# Two switches are joined by one cable, and by an adapter that has a port on each.
DUMP = """\
Switch 8 "s1"
[1] "a"[1]
[2] "dual"[1]
[3] "s2"[3]

Switch 8 "s2"
[1] "b"[1]
[2] "dual"[2]
[3] "s1"[3]

Hca 1 "a"
[1] "s1"[1]

Hca 1 "b"
[1] "s2"[1]

Hca 2 "dual"
[1] "s1"[2]
[2] "s2"[2]
"""


@pytest.fixture
def dump(tmp_path):
    (path := tmp_path / "fabric.net").write_text(DUMP)
    return path


@pytest.fixture(params=["as it is", "as a part"])
def fabric(dump, request):
    if request.param == "as it is":
        return ptgl.load(dump)
    return ptgl.loads('use read("fabric.net")', base=dump.parent)


@pytest.mark.parametrize("query", ["maxflow(s1, s2{})", "alltoall([s1, s2]{})"])
def test_an_adapter_passes_nothing_on(fabric, query):
    honest, open_ = (fabric.query(query.format(more)) for more in ("", ", through=nodes()"))
    assert open_.value == 2 * honest.value > 0


@pytest.mark.parametrize("query", ["hops(a, b{})", "distance(a, b{})", "diameter([a, b]{})"])
def test_nor_does_it_under_failure(fabric, query):
    honest, open_ = (
        fabric.worst(query.format(more), edges=1, among="[s1, s2]")
        for more in ("", ", through=nodes()")
    )
    assert honest.value == math.inf > open_.value


@pytest.mark.parametrize(
    "query",
    ["mincut()", "allgather([a, b])", "2*mincut()", "worst(components(), edges=1)"],
)
def test_a_query_that_cannot_honour_it_warns(fabric, query):
    with pytest.warns(UserWarning, match="only switches and routers forward") as caught:
        fabric.query(query)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_command_warns_beside_the_answer(dump):
    done = command("run", dump, "-q", "mincut()", "-q", "hops(a, b)")
    assert done.returncode == 0 and done.stderr.count("warning[forwarding]") == 1
    assert "warning[forwarding]" in command("draw", dump, "-q", "mincut()", "-o", "-").stderr
