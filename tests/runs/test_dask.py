"""A cluster gives the same numbers as threads do, and says what went wrong."""

import contextlib
import importlib
import subprocess
import sys

import children
import pandas as pd
import pytest
from jobs import JOB, checkpoints, printed, run, start, stored_replicas, wait_for_replicas

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.model.points import Point
from pdlib.runs import gathering
from pdlib.runs.tasks import Task

pytestmark = pytest.mark.slow


@contextlib.contextmanager
def local_cluster(folder):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": folder / "dask"}
    local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}  # any free port
    with LocalCluster(n_workers=0, **local) as cluster, contextlib.ExitStack() as workers:

        def add_worker():
            command = ["-m", "distributed.cli.dask_worker", cluster.scheduler_address]
            command += ["--nthreads=1", "--memory-limit=2GB"]
            command += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
            worker = children.python(*command, cwd=folder, stderr=subprocess.DEVNULL)
            return workers.enter_context(worker)

        cluster.add_worker = add_worker
        yield cluster


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A cluster with one worker, which has to outlive every test."""
    with local_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        worker = cluster.add_worker()
        cluster.wait_for_workers(1, timeout=120)
        yield cluster
        assert worker.poll() is None


@pytest.fixture
def client(cluster):
    from distributed import Client

    with Client(cluster, set_as_default=False) as client:
        yield client


def copies_half(x, y, neighbours, cooperates, payoff, K):
    return 0.5 * (cooperates[x] != cooperates[y])


def test_dask_gives_the_same_numbers_although_a_worker_is_killed(tmp_path, cluster):
    doomed = cluster.add_worker()
    cluster.wait_for_workers(2, timeout=120)
    with start(120, tmp_path, "--scheduler", cluster.scheduler_address) as process:
        wait_for_replicas(tmp_path, process, 4)
        doomed.kill()
        assert len(stored_replicas(tmp_path)) < 120
        assert process.communicate(timeout=300)[0] == printed(120, "--no-store")


def test_dask_runs_an_own_rule_and_spreading_and_minds_its_memory(client):
    trials = {"L": 32, "steps": 64, "trials": 9, "replicas": 2, "per": "time", "store": False}
    remote, _ = run(False, rule=copies_half, client=client)  # workers cannot import this file
    spread = pdlib.spread("local", 0.3, 0, client=client, **trials)
    with pytest.raises(pdlib.InputError, match=r"on a Dask worker.* 1\.\d GB is free"):
        run(False, L=9000, client=client)
    pd.testing.assert_frame_equal(remote, run(False, rule=copies_half)[0], check_exact=True)
    pd.testing.assert_frame_equal(spread, pdlib.spread("local", 0.3, 0, **trials), check_exact=True)


def test_a_module_that_the_workers_lack_ends_the_sweep_with_its_name(tmp_path, monkeypatch, client):
    source = "import networkx\ndef ring(seed):\n    return networkx.cycle_graph(9)\n"
    (tmp_path / "only_here.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "only_here", importlib.import_module("only_here"))
    with pytest.raises(pdlib.PdlibError, match=r"No module named 'only_here'.*upload_file"):
        run(False, graph=sys.modules["only_here"].ring, L=None, client=client)
    assert run(False, client=client)[1] == {"simulated": 6}


def test_a_failing_task_loses_no_run_that_had_ended(tmp_path, client):
    def fails_on_the_worker(seed):
        import distributed
        import networkx

        with contextlib.suppress(ValueError):  # this is no worker
            seeds = vars(distributed.get_worker()).setdefault("seeds", set())
            seeds.add(seed)
            assert len(seeds) < 4
        return networkx.cycle_graph(9)

    with pytest.raises(pdlib.InputError, match="gave no network"):
        run(tmp_path, graph=fails_on_the_worker, L=None, r=0.1, replicas=6, client=client)
    assert len(stored_replicas(tmp_path)) == 3


def test_ended_runs_are_written_beside_an_endless_one_which_ctrl_c_stops(
    tmp_path, monkeypatch, client
):
    monkeypatch.setattr(gathering, "LONGEST_WAIT", 0.3)
    monkeypatch.setattr("pdlib.runs.runner.INTERVAL", 1e6)
    monkeypatch.setattr("pdlib.runs.runner.share_out", short_then_endless)
    experiment = read_experiment(JOB["rule"], L=60, relax=0, steps=10**9)

    def interrupt_once_stored(share):
        if stored_replicas(tmp_path):
            raise KeyboardInterrupt

    runner = pdlib.Runner(client=client, store=tmp_path)
    with pytest.raises(KeyboardInterrupt):
        runner.rows(experiment, [Point(0.83, 0.9)], 3, interrupt_once_stored)
    assert (stored_replicas(tmp_path), len(checkpoints(tmp_path))) == ({0}, 1)
    # The worker's only thread is free again, and the task that was waiting does not take it.
    assert client.submit(abs, -1, pure=False).result(timeout=60) == 1


def short_then_endless(*_):
    """Cooperators die at once in the first task, and never in the other two."""
    dying, lasting = Point(0.83, 0.9), Point(0.83, 0.05)
    return [Task([dying], 0), Task([lasting], 1), Task([lasting], 2)], []


def test_dask_says_what_it_waits_for_and_what_was_lost(tmp_path):
    store = tmp_path / "store"
    with (
        local_cluster(tmp_path) as cluster,
        start(500, store, "--scheduler", cluster.scheduler_address) as process,
    ):
        assert "has no workers; waiting" in process.stderr.readline()
        cluster.add_worker()
        wait_for_replicas(store, process, 2)
        cluster.close()
        _, complaint = process.communicate(timeout=120)
    kept = len(stored_replicas(store))
    assert (process.returncode, complaint.count("\n")) == (1, 1), complaint
    assert "lost the Dask scheduler" in complaint
    assert f"{500 - kept} batches of runs are still missing; the {kept} that had" in complaint
