"""After Ctrl-C the command lets a notebook save, and promises only what a second call would do."""

import os
import signal
import sys

import nbformat
import pytest

from pdlib import cli

POINT = "--rule local --K 1 --r 0"


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (f"simulate {POINT}", "run it again to continue"),
        ("reproduce fig1 -p L 50", "run it again to continue"),
        (f"simulate {POINT} --fresh", "without --fresh"),
        ("reproduce fig1 --fresh", "without --fresh"),
        ("reproduce fig1 -p fresh true", "without --fresh"),
        (f"threshold {POINT} --no-store", "nothing is kept"),
        (f"spread {POINT} --store false --fresh", "nothing is kept"),
        ("reproduce fig1 -p store false", "nothing is kept"),
        (f"time-course {POINT}", "nothing is kept"),
        (f"approximate {POINT}", "nothing is kept"),
        ("verify --store runs", "nothing is kept"),
    ],
)
def test_the_advice(monkeypatch, capsys, line, advice):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli, "_run", interrupt)
    monkeypatch.setattr(os, "_exit", sys.exit)
    with pytest.raises(SystemExit, match="130"):
        cli.main(line.split())
    assert advice in capsys.readouterr().err


@pytest.mark.slow
def test_a_notebook_gets_to_save_before_its_kernel_is_killed(tmp_path, monkeypatch):
    from pdlib.paper import execution

    cell = f"""if True:
        import os, signal, time
        try:
            os.kill({os.getpid()}, signal.SIGINT)
            time.sleep(300)
        except KeyboardInterrupt:
            time.sleep(0.3)
            open("saved", "w").close()
            raise
    """
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)])
    monkeypatch.setattr(execution, "_LAST_CALL", 120)  # a busy machine may need longer
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), execution.Kernel(tmp_path) as kernel:
            kernel.run(notebook, {}, tmp_path / "sweeping.ipynb")
    finally:
        signal.signal(signal.SIGINT, before)
    assert (tmp_path / "saved").exists()
