"""Where pdlib keeps files, and how it writes them."""

import contextlib
import errno
import os
import uuid
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parents[1]
SHIPPED = PACKAGE / "results"


def cache_folder() -> Path:
    """Return the home of compiled code and of the default store."""
    chosen = os.environ.get("PDLIB_CACHE", "").strip()
    return Path(chosen or platformdirs.user_cache_dir("pdlib")).expanduser()


def is_writable(folder: Path) -> bool:
    """Create `folder` if need be, and try to make a file in it.

    `tempfile` would not do: on Windows before Python 3.13, it tries two billion names in a folder
    that denies writing.
    """
    probe = _scratch_file(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
    except OSError:
        return False
    with contextlib.suppress(OSError):  # a virus scanner may hold it open
        probe.unlink()
    return True


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one move, so that no reader and no crash sees half a file.

    It returns once the file is on the disk, so the caller may delete what the file supersedes.
    """
    partial = _scratch_file(path.parent)
    try:
        partial.write_bytes(content)
        _sync(partial, os.O_RDWR)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    with contextlib.suppress(OSError):  # Windows cannot open a folder
        _sync(path.parent, os.O_RDONLY)


def _scratch_file(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.partial"


def _sync(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):  # some disks cannot
            raise
    finally:
        os.close(descriptor)
