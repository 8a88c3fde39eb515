import pandas as pd
from dask.distributed import Client, LocalCluster

import ptgl
from tests.backends.support import compiled
from tests.support import example


def as_text(frame):
    return "".join(f"{s}\t{t}\t{w}\n" for s, t, w in frame.itertuples(index=False))


def test_a_worker_process_writes_the_shards_as_parquet(tmp_path):
    graph = example("fat_tree", k=8)
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "work"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, processes=True, **options) as cluster,
        Client(cluster),
    ):
        graph.to_dask(5).to_parquet(tmp_path / "edges", write_index=False)
    for part in range(5):
        written = pd.read_parquet(tmp_path / "edges" / f"part.{part}.parquet")
        assert as_text(written) == compiled(graph, "edges", (part + 1, 5))[0]


def test_only_the_partitions_asked_for_are_made():
    graph = ptgl.loads('node s; repeat 10^5 < node a; s -> a : 1/3 [kind="x"] >')
    last = graph.to_dask(10**4).partitions[-1].compute()
    assert len(last) == 10
    assert last.iloc[-1].to_dict() == {
        "source": "s",
        "target": "a[99999]",
        "weight": "1/3",
        "kind": "x",
    }
