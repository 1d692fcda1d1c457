import gc
import os
import subprocess
import sys

import pytest
from hypothesis import Phase, settings

gc.set_threshold(100_000)  # numba and matplotlib make so many objects that collecting takes long
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    phases=[Phase.generate],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    """No test reads or fills the user's store."""
    monkeypatch.setenv("PDLIB_STORE", str(tmp_path / "default-store"))
    monkeypatch.setenv("TQDM_DISABLE", "1")


@pytest.fixture
def common_store(own_store, tmp_path_factory, monkeypatch):
    """Tests that ask for the same runs, and do not care where they come from, share a store."""
    monkeypatch.setenv("PDLIB_STORE", str(tmp_path_factory.getbasetemp() / "common-store"))


@pytest.fixture
def pdlib_command():
    def run(line, *more, **options):
        command = [sys.executable, "-m", "pdlib", *line.split(), *map(os.fspath, more)]
        return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)

    return run
