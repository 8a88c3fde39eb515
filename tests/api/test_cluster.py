"""Sweeps on a Dask cluster, which the tests start on this machine."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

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


def test_a_worker_is_killed_in_the_middle(design):
    expected = [row.to_json() for row in ptgl.load(design).sweep({"n": "400"}, jobs=1)]
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as machines,
        machines.get_client() as client,
    ):
        address = machines.scheduler_address
        victim = min(client.run(os.getpid).values())
        with started(design, address, "n=400") as process:
            lines = [process.stdout.readline()]
            os.kill(victim, signal.SIGKILL)
            (design.parent / "star.ptg").unlink()  # The workers get the imports with the study.
            assert process.poll() is None
            lines += process.stdout.readlines()
    assert list(map(json.loads, lines)) == expected and process.returncode == 0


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


def test_a_scheduler_needs_no_ptgl_and_its_death_is_one_message(design, tmp_path):
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path, "env": ENVIRONMENT, "text": True}
    command = [sys.executable, "-c", SCHEDULER_WITHOUT_PTGL]
    with subprocess.Popen(command, stdout=subprocess.PIPE, **quiet) as scheduler:
        address = scheduler.stdout.readline().strip()
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        with subprocess.Popen([*command, "--no-dashboard", "--host=127.0.0.1"], **quiet) as worker:
            try:
                with started(design, address, "n=4:10^6") as process:
                    first = process.stdout.readline()
                    scheduler.kill()
                    _, errors = process.communicate(timeout=100)
            finally:
                scheduler.kill()
                worker.kill()
    assert json.loads(first)["status"] == "ok" and process.returncode == 1
    assert "no longer answers" in errors and "Traceback" not in errors
