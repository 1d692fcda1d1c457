"""Time this checkout beside another one, to see that a change has slowed nothing down.

Each runs in a process of its own, and the two take turns. Nothing is written.
"""

import argparse
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from cases import BEYOND, NETWORKS, UNEQUAL, conforming, own_rule, paired

ROUNDS, STEPS = 3, 1200
CASES = [
    BEYOND[0],
    NETWORKS[0],
    *(case for case in BEYOND if case.rule is own_rule),
    paired("two payoffs and a count, square", conforming, "square"),
    *UNEQUAL[1:3],
]


def serve() -> None:
    """Answer each line "case factor steps" with a rate."""
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        at, factor, steps = map(int, line.split())
        print(CASES[at]._replace(steps=steps).rate(factor), flush=True)


def started(checkout: Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, __file__, "--serve", str(checkout)],
        env=os.environ | {"PYTHONPATH": str(checkout.resolve())},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def rate(server: subprocess.Popen[str], at: int, factor: int, steps: int = STEPS) -> float:
    assert server.stdin and server.stdout
    print(at, factor, steps, file=server.stdin, flush=True)
    return float(server.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the folder of the other checkout")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve:
        serve()
        return
    if not (options.other / "pdlib" / "__init__.py").is_file():
        parser.error(f"{options.other} holds no package pdlib")
    print(f"Million steps a second here and there, and the ratio: medians of {ROUNDS} rounds.")
    with started(Path(__file__).parents[1]) as here, started(options.other) as there:
        for at, case in enumerate(CASES):
            for server in (here, there):  # to compile
                rate(server, at, 1, steps=100)
            for factor in (1, 10):
                rates = [(rate(here, at, factor), rate(there, at, factor)) for _ in range(ROUNDS)]
                ours, theirs = np.median(rates, axis=0) / 1e6
                title = f"{case}, {factor * 10_000:,} players"
                print(f"{title:50} {ours:6.0f} {theirs:6.0f} {ours / theirs:6.2f}", flush=True)


if __name__ == "__main__":
    main()
