"""Sweeps on a Dask cluster, which the tests start on this machine."""

import json
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from itertools import islice

import pytest

import ptgl
from ptgl.api.sweeping import cluster, study
from tests.support import COMMAND, ENVIRONMENT, refusal

distributed = pytest.importorskip("distributed")

PART = "component star(n) < node hub; repeat n < node v; hub -- v > >\n"
DESIGN = 'import "star.ptg"\nparam n = 4\nuse star(n)\nrequire (maxflow(v, hub) >= 4)\ncount(v)\n'
LOCAL = {"host": "127.0.0.1", "dashboard_address": None}
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
SCHEDULER_WITHOUT_PTGL = """
import asyncio, sys
from distributed import Scheduler
sys.modules["ptgl"] = None
async def serve():
    async with Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(serve())
"""


@pytest.fixture
def design(tmp_path):
    (tmp_path / "star.ptg").write_text(PART, "utf-8")
    (tmp_path / "design.ptg").write_text(DESIGN, "utf-8")
    return tmp_path / "design.ptg"


def in_this_process(workers, threads=1):
    options = {"processes": False, "protocol": "tcp", "threads_per_worker": threads}
    return distributed.LocalCluster(n_workers=workers, **options, **LOCAL)


def started(design, address, over):
    arguments = ["sweep", design, "--over", over, "--json", "--scheduler", address]
    return subprocess.Popen([*COMMAND, *arguments], env=ENVIRONMENT, **PIPES)


def test_a_worker_with_many_threads_times_one_setting_at_a_time(design, monkeypatch):
    running, most, run = set(), [], study.Study.run

    def watched(study, batch):
        running.add(threading.get_ident())
        time.sleep(0.02)
        most.append(len(running))
        running.remove(threading.get_ident())
        return run(study, batch)

    monkeypatch.setattr(study.Study, "run", watched)
    with in_this_process(workers=2, threads=4) as machines:
        rows = ptgl.load(design).sweep({"n": "4:24"}, scheduler=machines.scheduler_address)
    assert max(most) == 1 and rows == ptgl.load(design).sweep({"n": "4:24"}, jobs=1)


def test_no_workers(design, monkeypatch):
    monkeypatch.setattr(cluster, "_WORKERLESS_SECONDS", 0)
    with in_this_process(workers=0) as machines, pytest.warns(UserWarning, match="waiting"):
        error = refusal(ptgl.load(design).sweep, {"n": "9"}, scheduler=machines.scheduler_address)
    assert error.message.endswith("has no workers")


def test_a_worker_with_other_code(design, monkeypatch):
    client = threading.get_ident()
    monkeypatch.setattr(cluster, "source_digest", lambda: str(threading.get_ident() == client))
    with in_this_process(workers=1) as machines:
        error = refusal(ptgl.load(design).sweep, {"n": "9"}, scheduler=machines.scheduler_address)
    assert "another version of ptgl" in error.message


@pytest.fixture
def machines(tmp_path):
    """The address of a scheduler that has no ptgl, its process, and those of two workers."""
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path, "env": ENVIRONMENT, "text": True}
    with ExitStack() as stack:

        def start(*arguments, **options):
            process = subprocess.Popen([sys.executable, *arguments], **quiet, **options)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("-c", SCHEDULER_WITHOUT_PTGL, stdout=subprocess.PIPE)
        address = scheduler.stdout.readline().strip()
        flags = ["--no-nanny", "--nthreads=1", "--no-dashboard", "--host=127.0.0.1"]
        workers = [start("-m", "distributed.cli.dask_worker", address, *flags) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=100)
        yield address, scheduler, workers


def test_a_lost_worker_loses_no_row_and_a_lost_scheduler_is_one_message(design, machines):
    address, scheduler, workers = machines
    expected = [row.to_json() for row in ptgl.load(design).sweep({"n": "400"}, jobs=1)]
    with started(design, address, "n=10^6") as process:
        try:
            lines = [process.stdout.readline()]
            workers[0].kill()
            (design.parent / "star.ptg").unlink()  # The workers get the imports with the study.
            lines += islice(process.stdout, len(expected) - 1)
        finally:
            scheduler.kill()
        _, errors = process.communicate(timeout=100)
    assert list(map(json.loads, lines)) == expected and process.returncode == 1
    assert "no longer answers" in errors and "Traceback" not in errors
