"""Rows share few files, and none is lost or held back for long on its way there."""

import errno
import os
import signal
import threading
import time
from pathlib import Path

import pandas as pd
import pytest
from jobs import JOB, checkpoints, entries, run, stored_replicas

from pdlib.calls.reading import read_experiment
from pdlib.runs import gathering, runner, tasks
from pdlib.runs import store as stores
from pdlib.runs.interrupts import uninterrupted
from pdlib.runs.store import MANY, Store

pytestmark = pytest.mark.filterwarnings("error::pdlib.StoreWarning")
KEY = read_experiment("local", L=JOB["L"], relax=JOB["relax"], steps=JOB["steps"]).describe()


@pytest.fixture
def ctrl_c():
    """A function that presses it. A test that runs in the background would else ignore that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(gathering, "monotonic", lambda: now[0])
    return now


def before_replica(monkeypatch, replica, action):
    usual = tasks.Task.run

    def preceded(task, *arguments):
        if task.replica == replica:
            action()
        return usual(task, *arguments)

    monkeypatch.setattr(tasks.Task, "run", preceded)


def test_short_runs_share_a_file(tmp_path, clock):
    table, _ = run(tmp_path, replicas=50)
    assert len(entries(tmp_path)) == 1
    again, origins = run(tmp_path, replicas=50)
    assert origins == {"stored": 100}
    pd.testing.assert_frame_equal(again, table, check_exact=True)


def test_rows_are_written_while_a_long_batch_says_nothing(tmp_path, monkeypatch, clock):
    seen = []

    def keep_silent():
        deadline = time.monotonic() + 60
        while stored_replicas(tmp_path) != {0, 1} and time.monotonic() < deadline:
            clock[0] += 1
            time.sleep(0.005)
        seen.append(stored_replicas(tmp_path))

    before_replica(monkeypatch, 2, keep_silent)
    run(tmp_path, workers=1)
    assert seen == [{0, 1}]
    assert gathering.LONGEST_WAIT + runner.INTERVAL < 60


def test_an_error_loses_no_run_that_had_ended(tmp_path, monkeypatch):
    """The first replica fails, and the rows of the next three are queued behind its error."""
    have_ended = threading.Event()

    def fail():
        raise ZeroDivisionError

    def fail_too():
        have_ended.set()
        raise OverflowError

    def after_the_workers():
        have_ended.wait()
        return uninterrupted()

    before_replica(monkeypatch, 0, fail)
    before_replica(monkeypatch, 4, fail_too)
    monkeypatch.setattr("pdlib.runs.pools.uninterrupted", after_the_workers)
    with pytest.raises(ZeroDivisionError):
        run(tmp_path, replicas=5, workers=1)
    assert stored_replicas(tmp_path) == {1, 2, 3}


@pytest.mark.parametrize(("owner", "name"), [(tasks.Pieces, "whole"), (Store, "add")])
def test_ctrl_c_spares_rows_on_their_way_to_the_store(tmp_path, monkeypatch, ctrl_c, owner, name):
    usual = getattr(owner, name)

    def interrupted(*arguments):
        ctrl_c()
        return usual(*arguments)

    monkeypatch.setattr(owner, name, interrupted)
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, replicas=1, workers=1)
    assert stored_replicas(tmp_path) == {0}


def test_a_second_ctrl_c_is_not_held_back(ctrl_c):
    survived = []
    with pytest.raises(KeyboardInterrupt), uninterrupted():
        for press in (1, 2):
            ctrl_c()
            survived.append(press)
    assert survived == [1]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_nothing_is_deleted_before_what_replaces_it_is_on_the_disk(tmp_path, monkeypatch):
    for replicas in range(1, MANY):
        run(tmp_path, replicas=replicas)
    synced, spared, unlink = {}, [], Path.unlink

    def sync(descriptor):
        """Note what a power cut would leave: a file's content, or a folder's names."""
        inode = os.fstat(descriptor).st_ino
        home = entries(tmp_path)[0].parent
        synced[inode] = set(home.iterdir()) if inode == home.stat().st_ino else None

    def delete(path, **options):
        if path.suffix != ".partial":
            others = {*entries(tmp_path), *checkpoints(tmp_path)} - {path}
            new = others - earlier
            is_listed = others <= synced[path.parent.stat().st_ino]
            is_whole = all(each.stat().st_ino in synced for each in new)
            spared.append((path.suffix, bool(new) and is_listed and is_whole))
        unlink(path, **options)

    earlier = set(entries(tmp_path))
    monkeypatch.setattr(runner, "INTERVAL", 0)
    monkeypatch.setattr(os, "fsync", sync)
    monkeypatch.setattr(Path, "unlink", delete)
    run(tmp_path, replicas=MANY, workers=1)
    assert set(spared) == {(".checkpoint", True), (".gz", True)}
    assert (len(entries(tmp_path)), checkpoints(tmp_path)) == (1, [])


def test_a_loop_of_small_calls_leaves_few_files(tmp_path):
    costs = [n / 100 for n in range(2 * MANY + 3)]
    tables = [run(tmp_path, r=r, replicas=1)[0] for r in costs]
    assert len(entries(tmp_path)) < MANY
    whole, origins = run(tmp_path, r=costs, replicas=1)
    assert origins == {"stored": len(costs)}
    pd.testing.assert_frame_equal(whole, pd.concat(tables, ignore_index=True), check_exact=True)


@pytest.fixture
def scattered(tmp_path):
    """A store with a file for each row, and those rows."""
    run(tmp_path / "source", replicas=MANY // 2)
    rows, store = list(Store(tmp_path / "source").rows(KEY)), Store(tmp_path / "scattered")
    for row in rows:
        store.add(KEY, [row])
    return store, rows


@pytest.mark.parametrize("reason", ["old", "large", "other software", "full disk"])
def test_files_that_are_not_merged(scattered, monkeypatch, reason):
    def fill_up(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    store, _ = scattered
    before = entries(store.folder)
    if reason == "old":
        os.utime(before[0], (0, 0))
    elif reason == "large":
        monkeypatch.setattr(stores, "SMALL", 10)
    elif reason == "other software":
        monkeypatch.setattr(stores, "_software", lambda: {"pdlib": "9.0.0"})
    else:
        monkeypatch.setattr(Path, "write_bytes", fill_up)
    store.merge(KEY)
    assert entries(store.folder) == before


def test_a_reader_misses_nothing_while_another_process_merges(scattered):
    store, rows = scattered
    reading = store.rows(KEY)
    found = [next(reading)]
    store.merge(KEY)
    assert len(entries(store.folder)) == 1
    assert set(map(repr, [*found, *reading])) == set(map(repr, rows))


def test_merging_the_same_rows_again_keeps_the_same_file(scattered):
    store, rows = scattered
    store.merge(KEY)
    merged = entries(store.folder)
    for row in rows:  # as if a copy of the store had been copied back
        store.add(KEY, [row])
    store.merge(KEY)
    assert entries(store.folder) == merged
