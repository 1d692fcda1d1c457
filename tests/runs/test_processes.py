"""A sweep loses nothing to a signal or to a second process."""

import signal

import children
import pytest
from jobs import ENDLESS, printed, start, stored_replicas, wait_for_replicas

import pdlib

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_rerun_after_a_signal_equals_an_unbroken_run(tmp_path, blow, status):
    with start(ENDLESS, tmp_path) as process:
        wait_for_replicas(tmp_path, process, 3)
        process.send_signal(blow)
        _, complaint = process.communicate(timeout=60)
    assert process.returncode == status
    assert "Traceback" not in complaint
    kept = stored_replicas(tmp_path)
    assert 3 <= len(kept) < ENDLESS
    replicas = max(kept) + 4
    assert printed(replicas, "--store", tmp_path) == printed(replicas, "--no-store")
    assert stored_replicas(tmp_path) == set(range(replicas))


def test_ctrl_c_stops_the_workers_of_a_sweep_that_would_take_days():
    script = """if True:
        import os, signal, threading, pdlib
        pdlib.sweep("local", 1, [0, 0.1], L=5, relax=0, steps=8)
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            pdlib.sweep("local", 0.83, [0, 0.1], L=500, steps=1e8)
        except KeyboardInterrupt:
            print("interrupted")
    """  # Python exits only when its threads have ended
    with children.python("-c", script) as process:
        assert process.communicate(timeout=120)[0] == "interrupted\n"


def test_two_processes_share_a_store(tmp_path):
    with start(40, tmp_path) as first, start(40, tmp_path) as second:
        outputs = [process.communicate(timeout=120)[0] for process in (first, second)]
    assert outputs == [printed(40, "--no-store")] * 2
    audit = pdlib.verify(tmp_path, seconds=0.5)
    assert (audit.different.sum(), audit.attrs["damaged"]) == (0, [])
