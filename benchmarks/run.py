"""Measure speed and memory through the public functions, and write results.json for the book.

Run it on an idle machine. The contenders take turns, and each figure is the median of the rounds
with their range, so that a noisy machine shows as a wide range and favours nobody.
"""

import argparse
import json
import platform
import re
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from cases import (
    BEYOND,
    NETWORKS,
    PAIRS,
    UNEQUAL,
    Case,
    K,
    conforming,
    following,
    own_rule,
    whole_call,
)
from rivals import baseline_rate, built_baseline, egttools_run

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.engines.graph_lanes import GraphLanes
from pdlib.engines.plain import play
from pdlib.model.options import RuleLike
from pdlib.model.points import Point
from pdlib.networks.reading import read_graph
from pdlib.paper.formatting import plus_minus
from pdlib.runs.measure import measure
from pdlib.runs.options import Running, SweepOptions
from pdlib.support.hints import Floats

ROUNDS = 5
COST = {"pairwise": 0.008, "local": 0.1}  # 64 points run from 0 to twice this
QUIET: Running = {"store": False, "progress": False}


def rate(
    rule: str, points: int, L: int = 100, steps: int = 4000, workers: int = 1, replicas: int = 1
) -> float:
    """Return the point-updates a second of a whole sweep, with its set-up and measuring."""
    r = np.linspace(0, 2 * COST[rule], points) if points > 1 else COST[rule]
    job: SweepOptions = {"L": L, "relax": 0, "steps": steps, "workers": workers}
    return whole_call(replicas * points * steps * L * L, rule, r, replicas, job)


def plain_rate(rule: str) -> float:
    started = time.perf_counter()
    play(read_experiment(rule, L=50, relax=0, steps=2, seed=0), Point(K, COST[rule]))
    return 5000 / (time.perf_counter() - started)


def general_rate(rule: str) -> float:
    started, experiment = time.perf_counter(), read_experiment(rule, L=100, relax=0, steps=600)
    measure(experiment, [Point(K, COST[rule])], 0, engine="general")
    return 6e6 / (time.perf_counter() - started)


def in_turns(
    contenders: dict[str, Callable[[], float]], rounds: int = ROUNDS, warm_up: int = 1
) -> dict[str, Floats]:
    rates = [[timed() for timed in contenders.values()] for _ in range(warm_up + rounds)]
    return dict(zip(contenders, np.array(rates[warm_up:]).T, strict=True))


def spread(values: Floats) -> str:
    digits = partial(np.format_float_positional, precision=3, fractional=False, trim="-")
    return f"{digits(np.median(values))} ({digits(min(values))}–{digits(max(values))})"


def speed_tables(baseline: str | None) -> dict[str, Any]:
    tables: dict[str, Any] = {
        "scaling": {"64 points": ["L = 400 against L = 100", "two workers against one"]}
    }
    for rule, r in COST.items():
        contenders: dict[str, Any] = {
            "plain version (Python, fractions)": partial(plain_rate, rule)
        }
        if rule == "pairwise" and find_spec("egttools"):
            contenders["EGTtools"] = lambda r=r: egttools_run(100, K, r, 20, seed=1)[1]
        if baseline:
            contenders["literal C"] = partial(baseline_rate, baseline, rule, K, r)
        contenders |= {
            "general engine": partial(general_rate, rule),
            "one point": partial(rate, rule, 1, steps=4000),
            "64 points": partial(rate, rule, 64, steps=5000),
        }
        scaling = {
            "large": partial(rate, rule, 64, L=400, steps=300),
            "one": partial(rate, rule, 64, steps=3000, replicas=2),
            "two": partial(rate, rule, 64, steps=3000, replicas=2, workers=2),
        }
        rates = in_turns(contenders | scaling)
        tables[rule] = {
            rule: list(contenders),
            "million a second": [spread(rates[name] / 1e6) for name in contenders],
        }
        if baseline:
            tables[rule]["ratio to literal C"] = [
                spread(rates[name] / rates["literal C"]) for name in contenders
            ]
        tables["scaling"][rule] = [
            spread(rates["large"] / rates["64 points"]),
            spread(rates["two"] / rates["one"]),
        ]
    return tables


def compare(cases: list[Case], baseline: str | None, other: str = "local") -> dict[str, list[str]]:
    """Time each case at two sizes, in turns with literal C's pairwise rule or its `other` one."""
    contenders: dict[str, Callable[[], float]] = {
        f"{case} x {factor}": partial(case.rate, factor) for case in cases for factor in (1, 10)
    }
    for rule in COST if baseline else ():
        contenders[rule] = partial(baseline_rate, str(baseline), rule, K, COST[rule])
    for case in cases:  # to compile
        case._replace(steps=100).rate(1)
    rates, columns = in_turns(contenders, rounds=3, warm_up=0), defaultdict(list)
    for case in cases:
        small, large = rates[f"{case} x 1"], rates[f"{case} x 10"]
        columns["case"].append(str(case))
        columns["million a second"].append(spread(small / 1e6))
        if baseline:
            like = "pairwise" if case.rule == "pairwise" else other
            columns["ratio to literal C"].append(spread(small / rates[like]))
        columns["speed kept at ten times the players"].append(spread(large / small))
    return columns


def bytes_a_player(case: Case) -> str:
    """Add up the arrays of the lanes for any graph, with its links."""
    graph = read_graph(case.graph, case.side(100_000))
    states = [np.zeros(graph.players, bool)]
    lanes = GraphLanes("best", [(K, 1, 0, 1, 0)], graph.links(), states, False, False)
    return f"{sum(np.asarray(each).nbytes for each in lanes.world) / graph.players:.0f}"


def networks(baseline: str | None) -> dict[str, list[str]]:
    memory = {"bytes a player": [bytes_a_player(case) for case in NETWORKS]}
    return compare(NETWORKS, baseline) | memory


def loading() -> dict[str, str]:
    """Time the reading of a million links."""
    links = np.random.default_rng(0).integers(250_000, size=(1_000_000, 2))
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "links.txt"), links, "%d")
        memory = peak_megabytes({"r": 0.1, "steps": 1, "graph": str(path)})

        def seconds() -> float:
            started = time.perf_counter()
            read_graph(path)
            return time.perf_counter() - started

        took = spread(in_turns({"": seconds}, rounds=3)[""])
    return {"peak memory: an edge list of a million links": memory, "reading it": f"{took} s"}


def peak_megabytes(job: dict[str, Any]) -> str:
    """Run a sweep in a process of its own, and return the most memory that it held."""
    command = [sys.executable, __file__, "--peak", json.dumps(job)]
    subprocess.check_output(command)  # to compile, which takes memory of its own
    return f"{float(subprocess.check_output(command)):.0f} MB"


def start_up() -> float:
    line = "-m pdlib simulate --rule local --L 10 --K 0.83 --r 0.1 --relax 10 --steps 10 --no-store"
    started = time.perf_counter()
    subprocess.run([sys.executable, *line.split()], check=True, capture_output=True)
    return time.perf_counter() - started


def footprint() -> dict[str, Any]:
    lanes = {"r": "0:0.2:64", "steps": 8}
    mixed = {"r": "0:0.08:8", "steps": 8, "rule": "mixed", "traits": {"follower": "0.5:0.9:8"}}
    paired = lanes | {"rule": "paired", "graph": "moore"}
    jobs = {
        "64 points, L = 100, 8 steps": lanes | {"L": 100},
        "64 points, L = 100, 20,000 steps": lanes | {"L": 100, "steps": 20_000},
        "64 points, L = 1000": lanes | {"L": 1000},
        "64 points, L = 2000": lanes | {"L": 2000},
        "64 points, Moore lattice, L = 1000": lanes | {"L": 1000, "graph": "moore"},
        "64 points, scale-free, L = 500": lanes | {"L": 500, "graph": "scale-free"},
        "64 points of a user's rule in tables, L = 1000": lanes | {"L": 1000, "rule": "own"},
        "64 points of a rule of two cells, Moore lattice, L = 1000": paired | {"L": 1000},
        "8 shares and 8 costs of two rules, L = 1000": mixed | {"L": 1000},
        "8 shares and 8 costs of two rules, L = 2000": mixed | {"L": 2000},
        "64 points, occupancy 0.8, L = 1000": lanes | {"L": 1000, "occupancy": 0.8},
    }
    results = {f"peak memory: {name}": peak_megabytes(job) for name, job in jobs.items()}
    results |= loading()
    results["warm start of a tiny `pdlib simulate`"] = spread(in_turns({"": start_up})[""]) + " s"
    return {"case": list(results), "measured": list(results.values())}


def densities() -> dict[str, Any]:
    """Compare the pairwise rule's density with that from an independent library."""
    columns: dict[str, Any] = {"program": ["pdlib"]}
    ours = pdlib.sweep("pairwise", 0.1, 0.01, L=50, relax=199, steps=1, replicas=400, **QUIET)
    found = [(ours.rho[0], ours.rho_sem[0])]
    if find_spec("egttools"):
        theirs = np.array([egttools_run(50, 0.1, 0.01, 200, seed)[0] for seed in range(40)])
        columns["program"].append(f"EGTtools {version('egttools')}")
        found.append((theirs.mean(), theirs.std(ddof=1) / np.sqrt(len(theirs))))
    return columns | {"density": [plus_minus(*each) for each in found]}


def machine() -> str:
    from llvmlite import binding

    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    processor = f"{len(names)} cores of {names[0]}" if names else platform.processor()
    software = f"Python {platform.python_version()}, numba {version('numba')}"
    return f"{processor} ({binding.get_host_cpu_name()}), {platform.system()}, {software}"


def provenance(machines: dict[str, str]) -> str:
    """Say where the tables were measured, and name the groups if that was on several machines."""
    groups = defaultdict(list)
    for name, each in machines.items():
        groups[each].append(name)
    return " ".join(
        f"Measured on {each}" + (f": {', '.join(names)}." if len(groups) > 1 else ".")
        for each, names in groups.items()
    )


# Memory comes first: a child process starts its peak from its parent's.
GROUPS: dict[str, Callable[[str | None], dict[str, Any]]] = {
    "footprint": lambda _: {"footprint": footprint()},
    "speed": speed_tables,
    "networks": lambda baseline: {"networks": networks(baseline)},
    "beyond": lambda baseline: {"beyond": compare(BEYOND, baseline)},
    "unequal": lambda baseline: {"unequal": compare(UNEQUAL, baseline, "pairwise")},
    "pairs": lambda baseline: {"pairs": compare(PAIRS, baseline, "pairwise")},
    "densities": lambda _: {"densities": densities()},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", help="a program to compare with, in place of literal.c")
    parser.add_argument("--only", nargs="+", choices=GROUPS, help="keep the other groups' tables")
    parser.add_argument("--peak", help=argparse.SUPPRESS)
    options = parser.parse_args()
    warnings.simplefilter("ignore", pdlib.ShortRunWarning)
    warnings.simplefilter("ignore", pdlib.InputWarning)
    if options.peak:
        job = json.loads(options.peak)
        named: dict[str, RuleLike] = {"own": own_rule, "mixed": following, "paired": conforming}
        pdlib.sweep(named.get(job.pop("rule", ""), "local"), K, relax=0, replicas=1, **job, **QUIET)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(peak / (1e6 if sys.platform == "darwin" else 1e3))
        return
    path = Path(__file__).with_name("results.json")
    results, baseline = json.loads(path.read_bytes()), options.baseline or built_baseline()
    for name, group in GROUPS.items():
        if name in (options.only or GROUPS):
            results["tables"] |= (tables := group(baseline))
            results["machines"] |= {} if name == "densities" else {name: machine()}
            results["machine"] = provenance(results["machines"])
            print(json.dumps(tables, indent=1, ensure_ascii=False), flush=True)
            path.write_text(json.dumps(results, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main()
