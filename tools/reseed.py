"""Run Figures 1 to 5 with another seed, and note how each check ends, for the scorecard.

The runs go to the default store, so an interrupted call continues from there. They do not ship.
"""

import argparse
import json
from pathlib import Path
from tempfile import TemporaryDirectory

import pdlib
from pdlib.paper.notebooks import FIGURES, judged_at

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("seed", type=int, help="a seed that had no part in the criteria")
seed = parser.parse_args().seed

checks = {}
with TemporaryDirectory() as folder:
    pdlib.reproduce(FIGURES, profile="paper", parameters={"seed": seed}, out=folder)
    for name in FIGURES:
        claims = json.loads(Path(folder, f"{name}.json").read_bytes())["claims"]
        if not claims:
            raise SystemExit(f"{name} gave no verdicts; run `make notebooks ONLY={name}` first")
        checks[name] = [
            {key: claim[key] for key in ("headline", "statement", "ours", "verdict")}
            for claim in claims
        ]

outcome = json.dumps({"seed": seed, "checks": checks}, indent=1, ensure_ascii=False)
judged_at("reseeded").write_text(outcome + "\n", "utf-8")
