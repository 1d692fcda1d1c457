"""The guards know how much memory is really left."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor, wait

import networkx as nx
import psutil
import pytest

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.engines.batch import Batch
from pdlib.engines.choice import KINDS
from pdlib.model.points import read_points
from pdlib.runs import memory

VERSION_2 = {
    "proc/self/cgroup": "0::/slurm/job_7/step_0",
    "sys/fs/cgroup/memory.max": "max",
    "sys/fs/cgroup/slurm/job_7/memory.max": "4000\n",
    "sys/fs/cgroup/slurm/job_7/memory.current": "3000\n",
    "sys/fs/cgroup/slurm/job_7/memory.stat": "anon 2500\nactive_file 200\ninactive_file 300\n",
}
VERSION_1 = {
    "proc/self/cgroup": "3:cpu:/\n4:memory:/slurm/job_7/step_0",
    "sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes": "4000\n",
    "sys/fs/cgroup/memory/slurm/job_7/memory.usage_in_bytes": "3000\n",
    "sys/fs/cgroup/memory/slurm/job_7/memory.stat": (
        "active_file 0\ninactive_file 0\ntotal_active_file 200\ntotal_inactive_file 300\n"
    ),
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2], ids=["version 1", "version 2"])
def test_a_batch_job_has_its_limit_less_what_all_its_processes_use(tmp_path, files):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    assert set(memory._rooms(100, tmp_path)) == {1500}
    next(tmp_path.rglob("memory.stat")).unlink()
    assert set(memory._rooms(100, tmp_path)) == {3900}  # only this process's share is known


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_AS"), reason="this system does not enforce it")
@pytest.mark.parametrize(("kind", "use"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_a_limit_from_ulimit_counts(kind, use):
    process, kind = psutil.Process(), getattr(psutil, kind)
    before = process.rlimit(kind)
    process.rlimit(kind, (getattr(process.memory_info(), use) + 3 * 10**8, before[1]))
    try:
        with pytest.raises(pdlib.InputError, match=r"but 0\.[23] GB is free"):
            pdlib.sweep("local", 1, 0, L=8000, relax=0, steps=1)
    finally:
        process.rlimit(kind, before)


def test_threads_of_one_worker_wait_until_their_batch_fits(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda limit: limit)

    def hold(size):
        with memory.reserved(size, "a batch", "L", limit=100):
            return sum(memory._reserved)

    with ThreadPoolExecutor(1) as pool:
        with memory.reserved(60, "a batch", "L", limit=100):
            assert pool.submit(hold, 40).result(timeout=60) == 100
            later = pool.submit(hold, 41)
            assert wait([later], timeout=0.1).not_done
        assert later.result(timeout=60) == 41
    with pytest.raises(pdlib.InputError, match="lower L"):
        hold(101)
    assert not memory._reserved


@pytest.mark.parametrize("hub", [100, 200, 33_000])
def test_the_budget_of_the_graph_lanes_covers_their_peak_on_a_sparse_graph_with_a_hub(hub):
    graph = nx.compose(nx.star_graph(hub), nx.empty_graph(40_000))
    experiment, points = read_experiment("local", graph=graph), read_points(1, "0:0.1:64")
    Batch(experiment, points, 0, engine="graph lanes")  # to compile
    tracemalloc.start()
    Batch(experiment, points, 0, engine="graph lanes")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak <= KINDS["graph lanes"].memory(experiment, 64) <= 2 * peak
