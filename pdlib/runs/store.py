"""Finished runs on disk: one folder an experiment, with immutable files of rows.

A file is gzipped JSON, named after the SHA-256 of its text. It appears in one move and is never
changed, so processes need no lock, and any damage shows. The book's reference gives the format.
Checkpoints lie beside them, and are files of the same nature.
"""

import contextlib
import gzip
import hashlib
import json
import os
import re
import time
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from itertools import starmap
from pathlib import Path
from typing import Any, TypeVar

import pdlib
from pdlib.model.experiment import Description
from pdlib.model.points import Point
from pdlib.runs.measure import Checkpoint, Row
from pdlib.support.errors import StoreError, StoreWarning, warn
from pdlib.support.folders import is_writable, write_whole

FORMAT_VERSION = 1
# Files are merged once an experiment has this many that are small (bytes) and recent (seconds).
MANY, SMALL, RECENT = 8, 100_000, 24 * 3600
_POINT = ("K", "r", "game")
_MEASURED = ("replica", "sums", "switches", "final", "absorbed_at", "clusters", "seconds")
# Only some kinds of run have these columns, and the others have these values.
_OPTIONAL: dict[str, object] = {"drawing": None, "by_time": [], "by_size": []}
_DIGEST = "[0-9a-f]{24}"
_ENTRY = _DIGEST + r"\.json\.gz"
_DAMAGE = gzip.BadGzipFile, EOFError, zlib.error, ValueError, KeyError, TypeError
Content = TypeVar("Content")


@dataclass(frozen=True)
class Entry:
    experiment: Description
    software: dict[str, str]
    rows: list[Row]


@dataclass(frozen=True)
class Store:
    folder: Path
    read_only: bool = False
    damaged: list[Path] = field(default_factory=list)  # as found so far
    unreadable: list[Path] = field(default_factory=list)

    def experiments(self) -> Iterator[Path]:
        """Yield the folder of each experiment."""
        return iter(self._listed(self.folder, _DIGEST))

    def rows(self, experiment: Description) -> Iterator[Row]:
        """Yield the sound rows of one experiment."""
        for entry in self.entries_of(experiment):
            yield from entry.rows

    def entries_of(self, experiment: Description) -> Iterator[Entry]:
        return self.entries(self._home(experiment))

    def takes(self, experiment: Description) -> bool:
        """Say whether new runs of this experiment can be written."""
        home = self._home(experiment)
        return not self.read_only and is_writable(home if os.path.isdir(home) else self.folder)  # noqa: PTH112

    def _home(self, experiment: Description) -> Path:
        return self.folder / _digest(_encode(experiment))

    def entries(self, folder: Path) -> Iterator[Entry]:
        """Yield the sound entries in an experiment's folder, and warn of the others."""
        for path in self._files(folder):
            try:
                entry = _read(path, self._patiently(path, Path.read_bytes))
            except _DAMAGE as error:
                self._set_aside(path, error)
            else:
                if entry:
                    yield entry

    def _files(self, folder: Path) -> Iterator[Path]:
        """Yield each entry's path. If one has gone since, look for the file that it merged into."""
        seen: set[Path] = set()
        while paths := [path for path in self._listed(folder, _ENTRY) if path not in seen]:
            yield from paths
            if all(map(os.path.exists, paths)):
                return
            seen.update(paths)

    def _listed(self, folder: Path, name: str) -> list[Path]:
        """Go by the whole name: file managers leave ._ files and copies beside the entries."""
        paths = self._patiently(folder, lambda folder: sorted(folder.iterdir()))
        return [path for path in paths or () if re.fullmatch(name, path.name)]

    def _patiently(self, path: Path, read: Callable[[Path], Content]) -> Content | None:
        """Read, and try once more: a network disk fails now and then, and that is no damage."""
        for _ in range(2):
            try:
                return read(path)
            except (FileNotFoundError, NotADirectoryError):
                return None  # nothing stored yet, or another process has just moved it
            except OSError as error:
                cause = error.strerror
        message = f"cannot read {path} ({cause}); it is left alone, and its runs count as missing"
        warn(message, StoreWarning)
        self.unreadable.append(path)
        return None

    def add(
        self,
        experiment: Description,
        rows: Iterable[Row],
        software: dict[str, str] | None = None,
    ) -> None:
        """Keep `rows`, which this installation computed unless `software` says otherwise."""
        try:
            self._write_entry(experiment, list(rows), software)
        except OSError as error:
            raise StoreError(
                f"cannot write to the store {self.folder}: {error.strerror}. What it holds is "
                "safe; free some space or choose another store, then run again to continue"
            ) from error

    def merge(self, experiment: Description) -> None:
        """Make one file of many small ones, which a loop of calls or a long sweep has just left.

        It takes only what this software wrote, and deletes nothing before the new file is on the
        disk. Equal rows make the very same file, so two processes may merge at once.
        """
        paths = self._listed(self._home(experiment), _ENTRY)
        paths = [path for path in paths if _is_small_and_recent(path)]
        if len(paths) < MANY:
            return
        files: dict[Path, list[Row]] = {}
        for path in paths:
            with contextlib.suppress(OSError, *_DAMAGE):  # whoever needs its rows will report it
                entry = _read(path, path.read_bytes())
                if entry and entry.software == _software():
                    files[path] = entry.rows
        if len(files) < MANY:
            return
        distinct = {repr(row): row for rows in files.values() for row in rows}
        with contextlib.suppress(OSError):  # without room for it, the small files stay
            merged = self._write_entry(experiment, [distinct[text] for text in sorted(distinct)])
            for path in files.keys() - {merged}:
                self.drop(path)

    def checkpoints(self, experiment: Description) -> Iterator[tuple[Path, Checkpoint]]:
        """Yield the sound checkpoints of one experiment, and drop the others with a warning."""
        for path in self._listed(self._home(experiment), _DIGEST + r"\.checkpoint"):
            try:
                checkpoint = _read_checkpoint(path, self._patiently(path, Path.read_bytes))
            except _DAMAGE as error:
                warn(f"checkpoint {path} is damaged ({error}), so it is dropped", StoreWarning)
                self.drop(path)
            else:
                if checkpoint:
                    yield path, checkpoint

    def add_checkpoint(self, experiment: Description, checkpoint: Checkpoint) -> Path:
        """Write a line of JSON, and then the states. Bits of a mixed state hardly compress."""
        text = _encode(_content(experiment, checkpoint.rows) | {"time": checkpoint.time})
        content = b"".join([text, b"\n", *checkpoint.states])
        return self._write(experiment, f"{_digest(content)}.checkpoint", content)

    def drop(self, path: Path) -> None:
        with contextlib.suppress(OSError):  # it is gone already, or not ours to delete
            path.unlink()

    def _write_entry(
        self, experiment: Description, rows: list[Row], software: dict[str, str] | None = None
    ) -> Path:
        text = _encode(_content(experiment, rows, software))
        return self._write(experiment, f"{_digest(text)}.json.gz", gzip.compress(text, mtime=0))

    def _write(self, experiment: Description, name: str, content: bytes) -> Path:
        path = self._home(experiment) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content)
        return path

    def _set_aside(self, path: Path, cause: Exception) -> None:
        message = f"stored entry {path} is damaged ({cause}); its runs count as missing"
        warn(message, StoreWarning)
        self.damaged.append(path)
        if not self.read_only:
            with contextlib.suppress(OSError):
                path.replace(path.with_suffix(".damaged"))


def _is_small_and_recent(path: Path) -> bool:
    try:
        status = path.stat()
    except OSError:
        return False
    return status.st_size < SMALL and status.st_mtime > time.time() - RECENT


def _content(
    experiment: Description, rows: list[Row], software: dict[str, str] | None = None
) -> dict[str, object]:
    columns = {name: [getattr(row.point, name) for row in rows] for name in _POINT}
    columns |= {name: [getattr(row, name) for row in rows] for name in _MEASURED}
    optional = {name: [getattr(row, name) for row in rows] for name in _OPTIONAL}
    optional["parameters"] = [dict(row.point.parameters) for row in rows]
    columns |= {name: column for name, column in optional.items() if any(column)}
    header = {"format": FORMAT_VERSION, "software": software or _software()}
    return header | {"experiment": experiment, "rows": columns}


def _read(path: Path, packed: bytes | None) -> Entry | None:
    if packed is None:
        return None
    return _entry(path, json.loads(_checked(path, gzip.decompress(packed))))


def _read_checkpoint(path: Path, whole: bytes | None) -> Checkpoint | None:
    if whole is None:
        return None
    text, _, bits = _checked(path, whole).partition(b"\n")
    content = json.loads(text)
    if not (entry := _entry(path, content)):
        return None
    size = len(bits) // len(entry.rows)
    states = [bits[at : at + size] for at in range(0, len(bits), size)]
    return Checkpoint(content["time"], entry.rows, states)


def _checked(path: Path, content: bytes) -> bytes:
    if not path.name.startswith(_digest(content)):
        raise ValueError("its checksum does not match")
    return content


def _entry(path: Path, content: dict[str, Any]) -> Entry | None:
    if content["format"] > FORMAT_VERSION:
        message = f"stored entry {path} has format {content['format']}; upgrade pdlib to use it"
        warn(message, StoreWarning)
        return None
    if path.parent.name != _digest(_encode(content["experiment"])):
        raise ValueError("it belongs to another experiment")
    columns, absent = content["rows"], [None] * len(content["rows"]["K"])
    points = [
        Point(K, r, game and tuple(game), tuple(setting.items()) if setting else ())
        for K, r, game, setting in zip(
            *(columns[name] for name in _POINT), columns.get("parameters", absent), strict=True
        )
    ]
    measured = [columns[name] for name in _MEASURED]
    optional = [columns.get(name, [usual] * len(points)) for name, usual in _OPTIONAL.items()]
    rows = list(starmap(Row, zip(points, *measured, *optional, strict=True)))
    return Entry(content["experiment"], content["software"], rows)


def _encode(content: Mapping[str, object]) -> bytes:
    return json.dumps(content, sort_keys=True, separators=(",", ":")).encode()


def _digest(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()[:24]


@cache
def _software() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numba", "numpy", "networkx")}
    return {"pdlib": pdlib.__version__, **libraries}  # a checkout's metadata may be out of date
