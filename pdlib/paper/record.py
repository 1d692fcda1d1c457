"""Keep what a notebook makes: its figure with the numbers, caption and protocol, and verdicts."""

import io
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from pdlib import __version__
from pdlib.paper import ran
from pdlib.paper.checking import Parameters
from pdlib.paper.claims.verdicts import CAVEAT, NOT_REPRODUCED, REPRODUCED, Claim
from pdlib.paper.notebooks import WHAT_RAN, Values, file_stem, of_the_book
from pdlib.runs.ledger import Ledger
from pdlib.runs.options import Running
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.folders import is_writable, write_whole

__all__ = ["Parameters", "Record"]

DRIFTING = "points still drifting"
_ORIGINS = {
    "simulated": "simulated for this figure",
    "shipped": "loaded from the results that ship with pdlib, not recomputed",
    "stored": "loaded from the store, not recomputed",
}


class Record:
    """The results of a notebook. If `out` is a folder, they are written there as `name`.png etc.

    `page` is the chapter of the book that the notebook is, or is a copy of. Verdicts are given only
    if both the `parameters` and what ran are those of that chapter, but for the seeds.
    """

    def __init__(self, page: str, parameters: Parameters, name: str, out: object = None) -> None:
        folder = inputs.folder("out", out)
        self.folder = Path(folder).expanduser() if type(folder) is str else None
        self.name = str(file_stem(name, page))
        if folder is True or (self.folder and not is_writable(self.folder)):
            raise InputError(f"out must be a folder that can be written to, not {out!r}")
        self._parameters, self._book = parameters, of_the_book(page)
        self._ran_in_the_book: dict[str, ran.Settings] = self._book.get(WHAT_RAN, {})
        self._ran: dict[str, ran.Settings] = {}  # for each series of the figure
        self.is_paper = parameters.are(self._book)
        self.ledger = Ledger()
        self.summary: Values = {"parameters": dict(parameters.values), "tables": {}, "claims": []}
        self.summary["is_paper"] = self.is_paper

    def running(
        self, store: object = True, fresh: object = False, workers: object = None
    ) -> Running:
        """Return these arguments for `sweep` and its like, with a ledger that counts the runs."""
        folder, is_default = inputs.folder("store", store), str(workers).lower() in ("none", "null")
        given = Running(store=True if folder is None else folder, fresh=inputs.flag("fresh", fresh))
        given["workers"] = None if is_default else inputs.count("workers", workers)
        self.summary["parameters"] |= given
        return given | Running(ledger=self.ledger)

    def table(self, name: str, table: pd.DataFrame) -> None:
        """Show a table, and keep its text so that other chapters can quote it."""
        text = table.map(lambda cell: f"{cell:.4g}" if isinstance(cell, float) else str(cell))
        self.summary["tables"][name] = text.to_dict("list")
        _display(text)

    def protocol(self, settings: Mapping[str, object], paper: Mapping[str, str] = {}) -> None:
        """Note how the figure's numbers came about, and what the `paper` has in their place."""
        if self.ledger.drifting and DRIFTING not in settings:
            settings = {**settings, DRIFTING: len(self.ledger.drifting)}
        ours = [f"{each:,}" if isinstance(each, int) else str(each) for each in settings.values()]
        columns = {"protocol": list(settings), "here": ours}
        theirs = {"in the paper": [paper.get(name, "") for name in settings]} if paper else {}
        self.summary["protocol"] = columns | theirs

    def provenance(self) -> str:
        """Say how many of the runs so far were simulated, and how many were loaded."""
        counts = self.ledger.origins()
        origins = [f"{counts[key]:,} {text}" for key, text in _ORIGINS.items() if counts[key]]
        return f"Runs: {'; '.join(origins) or 'all were computed here'}."

    def figure(self, figure: Figure, caption: str, alt: str, **numbers: pd.DataFrame) -> None:
        """Show the caption and the protocol, and write the figure with the `numbers` in it."""
        self._ran = {name: ran.settings(table) for name, table in numbers.items()}
        if others := ran.departures(*numbers.values(), usual=_joined(self._ran_in_the_book)):
            caption += f" This is not the book's model: {'; '.join(others)}."
        self._note_edits()
        if "seed" in _joined(self._ran) and not self.ledger.runs:
            self._warn("no simulation has used **running since the parameters were checked")
        seeds = _joined(self._ran).get("seed", [])
        has_its_seeds = set(seeds) <= set(_joined(self._ran_in_the_book).get("seed", seeds))
        self.is_paper = self._parameters.are(self._book) and has_its_seeds and not self._changes()
        self.summary |= {"is_paper": self.is_paper, "ran": self._ran}

        provenance = self.provenance()
        versions = {"pdlib": __version__}
        versions |= {name: version(name) for name in ("numba", "numpy", "scipy")}
        self.summary |= {"caption": caption, "alt": alt, "provenance": provenance}
        self.summary |= {"seconds": self.ledger.seconds(), "versions": versions}
        print(caption, provenance, sep="\n")
        if not self.is_paper:
            print("The text speaks of the book's runs, which these are not.")
        if "protocol" in self.summary:
            _display(pd.DataFrame(self.summary["protocol"]))
        if not self.folder:
            return

        series = [table.assign(series=name) for name, table in numbers.items()]
        self._write("csv", pd.concat(series).set_index("series").to_csv().encode())
        for kind, no_date in {"png": None, "pdf": {"CreationDate": None}}.items():
            figure.savefig(image := io.BytesIO(), format=kind, metadata=no_date)
            self._write(kind, image.getvalue())
        self._write_summary()

    def judge(self, criteria: Callable[..., Iterable[Claim]], *results: object) -> None:
        """Show what the `criteria` make of the `results`, but only for the book's protocol."""
        tables = [each for each in results if isinstance(each, pd.DataFrame)]
        claims = []
        if not self._parameters.are(self._book, but_for_seeds=True):
            print("No verdict on the paper: these are not the book's parameters.")
        elif changes := self._changes() or self._novelties(tables):
            names = ", ".join(name for name in changes if name != "experiment") or "the model"
            print(f"No verdict on the paper: these runs differ from the book's in {names}.")
        else:
            claims = list(criteria(*results))
        self.summary["claims"] = [asdict(claim) for claim in claims]
        self._write_summary()
        for each in claims:
            print(f"{each.statement} [{outcome(each)}]\n    We find: {each.ours}")

    def _note_edits(self) -> None:
        """In a live kernel, a reader can edit a parameter and skip the cell that checks it."""
        edited = self._parameters.edited()
        self.summary.pop("warning", None)
        self.summary["parameters"] |= self._parameters.values
        self.summary["parameters"] |= {key: edited[key] for key in edited.keys() - {"name", "out"}}
        if edited:
            self._warn(f"{', '.join(edited)} changed after the cell that checks the parameters")

    def _warn(self, cause: str) -> None:
        """Say, in the JSON file too, that the parameters may not be those that ran."""
        self.summary["warning"] = f"{cause}, so the figure may show other values"
        print(f"Warning: {self.summary['warning']}. Run all cells again.")

    def _changes(self) -> list[str]:
        """Name the settings in which the figure's runs differ from the book's, but for the seed."""
        changes = []
        for series, settings in self._ran.items():
            book = self._ran_in_the_book.get(series, {})
            for name, values in _comparable(settings, book).items():
                if values != book.get(name) and name not in changes:
                    changes.append(name)
        return changes

    def _novelties(self, tables: list[pd.DataFrame]) -> list[str]:
        """Name the settings of these `tables` that have a value which the book's figure has not."""
        book = _joined(self._ran_in_the_book)
        novelties = []
        for name, values in _comparable(ran.settings(*tables), book).items():
            if not set(values) <= set(book.get(name, [])):
                novelties.append(name)
        return novelties

    def _write_summary(self) -> None:
        self._write("json", json.dumps(self.summary, indent=1, default=str).encode())

    def _write(self, suffix: str, content: bytes) -> None:
        if self.folder:
            path = self.folder / f"{self.name}.{suffix}"
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, content)


def _joined(by_series: dict[str, ran.Settings]) -> ran.Settings:
    joined: ran.Settings = {}
    for settings in by_series.values():
        for name, values in settings.items():
            joined.setdefault(name, []).extend(values)
    return joined


def _comparable(settings: ran.Settings, book: ran.Settings) -> ran.Settings:
    """Leave out the seed, and with another seed the digest too, since that depends on it."""
    if not book:
        return {}
    is_seed_kept = set(settings.get("seed", [])) <= set(book.get("seed", []))
    ignored = ["seed"] if is_seed_kept else ["seed", "experiment"]
    return {name: values for name, values in settings.items() if name not in ignored}


def outcome(check: Claim) -> str:
    """Word how one check ends. The verdict on a claim is that of all its checks together."""
    words = {REPRODUCED: "holds", CAVEAT: "holds in part", NOT_REPRODUCED: "does not hold"}
    return words.get(check.verdict, check.verdict) if check.headline else check.answer


def _display(table: pd.DataFrame) -> None:
    table = table.rename_axis(columns=None)
    text, html = table.to_string(index=False), table.to_html(index=False, border=0)
    display({"text/plain": text, "text/html": html}, raw=True)
