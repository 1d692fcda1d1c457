"""After Ctrl-C the command promises only what a second call would do."""

import os
import sys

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
