"""The store serves the right runs, and loses none to damage or a full disk."""

import errno
import gzip
import json
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from jobs import entries, run

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.cli import main
from pdlib.model import families, graphs
from pdlib.runs import store as stores
from pdlib.runs.store import Store
from pdlib.support.folders import SHIPPED


def test_only_what_is_missing_is_computed(tmp_path):
    first, origins = run(tmp_path)
    assert origins == {"simulated": 6}
    again, origins = run(tmp_path)
    assert origins == {"stored": 6}
    pd.testing.assert_frame_equal(first, again, check_exact=True)
    more = {"r": [0.0, 0.05, 0.1], "replicas": 4}
    grown, origins = run(tmp_path, **more)
    assert origins == {"stored": 6, "simulated": 6}
    pd.testing.assert_frame_equal(grown, run(False, **more)[0], check_exact=True)
    assert run(tmp_path, fresh=True)[1] == {"simulated": 6}


@pytest.mark.parametrize(
    "change",
    [
        {"rule": "pairwise"},
        {"K": 0.8300001},
        {"L": 13},
        {"relax": 41},
        {"steps": 41},
        {"seed": 1},
        {"graph": "kagome"},
        {"normalise": True},
        {"initial": 0.4},
        {"initial": pdlib.place("CC/CC", 12)},
        {"snapshots": 1},
        {"game": lambda r: (1, -r, 1 + r, 0)},
    ],
)
def test_all_that_decides_a_run_is_in_its_key(tmp_path, change):
    run(tmp_path)
    assert run(tmp_path, **change)[1] == {"simulated": 6}


def test_another_model_version_has_other_rows(tmp_path):
    run(tmp_path)
    experiment = read_experiment("local", L=12, relax=40, steps=40, seed=0)
    assert len(list(Store(tmp_path).rows(experiment.describe()))) == 6
    assert not list(Store(tmp_path).rows(replace(experiment, model=2).describe()))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: b"",
        lambda data: data[:40] + bytes([data[40] ^ 1]) + data[41:],
        lambda data: gzip.compress(gzip.decompress(data).replace(b'"sums":[[', b'"sums":[[1')),
    ],
    ids=["cut", "empty", "one bit", "edited"],
)
def test_a_damaged_entry_is_reported_and_recomputed(tmp_path, damage):
    run(tmp_path, replicas=1)
    (path,) = entries(tmp_path)
    expected, _ = run(tmp_path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.warns(pdlib.StoreWarning, match="damaged"):
        table, origins = run(tmp_path)
    assert origins == {"stored": 4, "simulated": 2}
    pd.testing.assert_frame_equal(table, expected, check_exact=True)
    assert path.with_suffix(".damaged").exists()


def test_a_fresh_run_takes_the_place_of_an_earlier_releases(tmp_path):
    expected, _ = run(tmp_path)
    store = Store(tmp_path)
    (entry,) = store.entries(next(store.experiments()))
    (new,) = entries(tmp_path)
    wrong = 0
    while entries(tmp_path)[-1] == new:  # until a wrong file's name comes last
        wrong += 1
        rows = [replace(row, sums=[wrong] * 8) for row in entry.rows]
        store.add(entry.experiment, rows, {"pdlib": "1.2.0"})
    pd.testing.assert_frame_equal(run(tmp_path)[0], expected, check_exact=True)


def test_a_newer_format_is_reported_and_left_alone(tmp_path, monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(stores, "FORMAT_VERSION", 2)
        run(tmp_path)
    newer = entries(tmp_path)
    with pytest.warns(pdlib.StoreWarning, match="upgrade"):
        assert run(tmp_path)[1] == {"simulated": 6}
    assert set(newer) < set(entries(tmp_path))


def test_a_full_disk_is_a_clear_error_and_loses_nothing(tmp_path, monkeypatch):
    run(tmp_path, replicas=1)
    before, write = set(tmp_path.rglob("*")), Path.write_bytes

    def fill_up(path, content):
        write(path, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(Path, "write_bytes", fill_up)
        with pytest.raises(pdlib.StoreError, match="No space left"):
            run(tmp_path)
    assert set(tmp_path.rglob("*")) == before
    assert run(tmp_path)[1] == {"stored": 2, "simulated": 4}


def test_verify_catches_an_altered_row(tmp_path, capsys):
    run(tmp_path / "true")
    main(["verify", "--store", str(tmp_path / "true")])
    source = Store(tmp_path / "true")
    first = next(source.entries(next(source.experiments())))
    altered = replace(first.rows[0], sums=[first.rows[0].sums[0] + 1, *first.rows[0].sums[1:]])
    Store(tmp_path / "altered").add(
        first.experiment, [altered, *first.rows[1:]]
    )  # a sound checksum
    with pytest.raises(SystemExit) as stop:
        main(["verify", "--store", str(tmp_path / "altered")])
    assert stop.value.code == 1
    assert "1 rows differ" in capsys.readouterr().err


def test_the_shipped_results_are_small_and_say_what_made_them():
    assert 0 < sum(path.stat().st_size for path in entries(SHIPPED)) < 15e6
    content = json.loads(gzip.decompress(entries(SHIPPED)[0].read_bytes()))
    assert {"seed", "model", "L", "steps"} <= content["experiment"].keys()
    assert {"pdlib", "numba"} <= content["software"].keys()


@pytest.mark.parametrize("method", ["read_bytes", "iterdir"])
def test_a_passing_read_error_is_no_damage(tmp_path, monkeypatch, method):
    run(tmp_path)
    before, real, failures = entries(tmp_path), getattr(Path, method), []

    def stale(path):
        if tmp_path in path.parents and failures:
            raise failures.pop()
        return real(path)

    monkeypatch.setattr(Path, method, stale)
    failures += [OSError(errno.ESTALE, "Stale file handle")]
    assert run(tmp_path)[1] == {"stored": 6}
    failures += [OSError(errno.ESTALE, "Stale file handle")] * 2
    with pytest.warns(pdlib.StoreWarning, match="Stale file handle.*left alone"):
        assert "simulated" in run(tmp_path)[1]
    assert set(before) <= set(entries(tmp_path))
    assert not list(tmp_path.rglob("*.damaged"))


@pytest.mark.filterwarnings("error::pdlib.StoreWarning")
def test_what_file_managers_leave_is_no_entry(tmp_path):
    run(tmp_path)
    entry = entries(tmp_path)[0]
    for name in (f"._{entry.name}", ".DS_Store", "Thumbs.db", entry.name.replace(".", " (1).", 1)):
        (entry.parent / name).write_bytes(b"\0\5\26\7")
    shutil.copytree(entry.parent, tmp_path / "__MACOSX")
    assert run(tmp_path)[1] == {"stored": 6}
    assert pdlib.verify(tmp_path, seconds=0.2).attrs["damaged"] == []


def forget_networks():
    families.build.cache_clear()
    graphs._drawing.cache_clear()


@pytest.mark.parametrize("has_digests", [True, False], ids=["new rows", "rows of version 1.0"])
def test_a_network_that_is_drawn_otherwise_is_another_run(tmp_path, monkeypatch, has_digests):
    with monkeypatch.context() as old:
        if not has_digests:
            old.setattr(graphs.Graph, "drawing", lambda *_: None)
        first, _ = run(tmp_path, graph="scale-free")
    assert run(tmp_path, graph="scale-free")[1] == {"stored": 6}
    draw = nx.barabasi_albert_graph
    with monkeypatch.context() as newer:
        newer.setattr(nx, "barabasi_albert_graph", lambda n, m, seed: draw(n, m, seed + 1))
        forget_networks()
        second, origins = run(tmp_path, graph="scale-free")
    forget_networks()
    assert origins == {"simulated": 6}
    assert run(tmp_path, graph="scale-free")[0].equals(first)
    assert not first.equals(second)


def test_only_the_networks_of_the_replicas_asked_for_are_drawn(tmp_path):
    seeds = []

    def draw(seed):
        seeds.append(seed)
        return nx.random_regular_graph(4, 20, seed)

    job = {"graph": draw, "L": None}
    run(tmp_path, replicas=6, **job)
    seeds.clear()
    assert run(tmp_path, replicas=1, **job)[1] == {"stored": 2}
    assert len({*seeds} - {0}) == 1  # seed 0 draws the sample that names the function


@pytest.mark.parametrize("is_default", [False, True])
def test_a_read_only_store_is_read_and_warns_only_of_new_runs(tmp_path, monkeypatch, is_default):
    expected, _ = run(tmp_path)
    before, store = set(tmp_path.rglob("*")), True if is_default else tmp_path
    monkeypatch.setenv("PDLIB_STORE", str(tmp_path))
    monkeypatch.setattr(stores, "is_writable", lambda folder: False)  # root could write anywhere
    with warnings.catch_warnings(action="error", category=pdlib.StoreWarning):
        table, origins = run(store)
    assert (origins, table.equals(expected)) == ({"stored": 6}, True)
    with pytest.warns(pdlib.StoreWarning, match="new results are not kept"):
        assert run(store, replicas=4)[1] == {"stored": 6, "simulated": 2}
    assert set(tmp_path.rglob("*")) == before
