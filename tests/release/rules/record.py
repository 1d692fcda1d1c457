"""Run the rules in `typed.py` with one release, and keep what it gives and what it stores.

    python record.py COMMIT FOLDER

FOLDER holds that release, unpacked. Rules that have a record already are left alone.
"""

import json
import sys
import tempfile
import tomllib
import warnings
import zipfile
from pathlib import Path

HERE = Path(__file__).parent
JOB = {"K": 0.5, "r": [0.0625, 0.3125], "relax": 0, "steps": 8, "replicas": 1}


def job(call):
    lattice = {} if "graph" in call else {"L": 6}
    return JOB | lattice | {"workers": 1} | call


def use_release(folder, scratch):
    """Put a release first on the path, with the version number that its stores have to show."""
    version = tomllib.loads((folder / "pyproject.toml").read_text())["project"]["version"]
    metadata = scratch / f"pdlib-{version}.dist-info" / "METADATA"
    metadata.parent.mkdir()
    metadata.write_text(f"Metadata-Version: 2.1\nName: pdlib\nVersion: {version}\n")
    sys.path[:0] = [str(folder), str(scratch)]


def record(commit, store):
    from typed import CALLS

    import pdlib

    path = HERE / "results.json"
    results = json.loads(path.read_text()) if path.exists() else {}
    for name, call in CALLS.items():
        by_release = results.setdefault(name, {})
        if commit not in by_release:
            try:
                by_release[commit] = pdlib.sweep(**job(call), store=store).rho.tolist()
            except Exception as error:
                by_release[commit] = f"{type(error).__name__}: {error}"
    lines = [f" {json.dumps(name)}: {json.dumps(each)}" for name, each in results.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (HERE / "python.txt").write_text(sys.version + "\n")
    with zipfile.ZipFile(HERE / f"{commit}.zip", "a") as archive:
        for entry in sorted(store.glob("*/*.json.gz")):
            archive.write(entry, entry.relative_to(store))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        use_release(Path(sys.argv[2]), Path(scratch))
        record(sys.argv[1], Path(scratch) / "store")
