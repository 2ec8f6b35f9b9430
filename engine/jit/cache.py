"""Keeps compiled kernels on disk, one file each. They never lie beside the source, which may be read-only."""

import atexit
import hashlib
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

UNUSED_DAYS = 30
MOST_VERSIONS = 8
"""Of one kernel, the cache keeps so many versions: those that were used last."""

_CHECKSUM_BYTES = 32
_ENTRY_FILE = re.compile(r".+-[0-9a-f]{24}\.kernel(\.lock|\.\d+)?")
_RELEASE_1_FOLDER = re.compile(r"[0-9a-f]{16}")


class Entry:
    """The file of one version of a kernel. It starts with a checksum, so a damaged one counts as missing."""

    def __init__(self, name: str) -> None:
        self._name = f"{name}.kernel"

    def read(self) -> bytes | None:
        for path in self._paths():
            with suppress(OSError):
                stored = path.read_bytes()
                checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if hashlib.sha256(code).digest() == checksum:
                    with suppress(OSError):
                        path.touch()  # its time of change tells `prune` when it was last used
                    return code
        return None

    def write(self, code: bytes) -> None:
        """A full disk costs only another compilation later, so it is no error."""
        partial = writable_folder() / f"{self._name}.{os.getpid()}"
        with suppress(OSError):
            partial.write_bytes(hashlib.sha256(code).digest() + code)
            partial.replace(partial.with_name(self._name))
        prune(partial.parent)

    @contextmanager
    def lock(self, *, wait: bool = True) -> Iterator[bool]:
        """Keeps processes from compiling one kernel twice. It yields False if another one has the lock."""
        import filelock

        free = True
        with ExitStack() as held:
            try:
                held.enter_context(filelock.FileLock(writable_folder() / f"{self._name}.lock", blocking=wait))
            except filelock.Timeout:
                free = False
            except (OSError, NotImplementedError):
                pass  # On a file system without locks, each process compiles for itself.
            yield free

    def _paths(self) -> Iterator[Path]:
        yield chosen_folder() / self._name
        if writable_folder() != chosen_folder():
            yield writable_folder() / self._name


def chosen_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("PICKWAVE_CACHE_DIR") or Path(home, "pickwave"))


def writable_folder() -> Path:
    """Where new kernels go: the chosen folder, or a temporary one if that is read-only."""
    return chosen_folder() if _writable(chosen_folder()) else _private_folder()


def prune(folder: Path) -> None:
    """Remove what has long been unused, and surplus versions. Files that are not the cache's stay."""
    expiry = time.time() - UNUSED_DAYS * 86_400
    versions: dict[str, list[tuple[float, Path]]] = {}
    for path in folder.glob("*"):
        with suppress(OSError):
            used, ours = path.stat().st_mtime, _ENTRY_FILE.fullmatch(path.name)
            if used < expiry and ours:
                path.unlink()
            elif used < expiry and _is_release_1_folder(path):
                shutil.rmtree(path)
            elif ours and path.suffix == ".kernel":
                versions.setdefault(path.name.rpartition("-")[0], []).append((used, path))
    for of_kernel in versions.values():
        for _, path in sorted(of_kernel, reverse=True)[MOST_VERSIONS:]:
            with suppress(OSError):
                path.unlink()


def _is_release_1_folder(path: Path) -> bool:
    """The first release kept Numba's own files, in a folder for each module."""
    if not (_RELEASE_1_FOLDER.fullmatch(path.name) and path.is_dir()):
        return False
    return all(file.suffix in (".nbi", ".nbc") for file in path.rglob("*") if file.is_file())


@cache
def _private_folder() -> Path:
    """Cached kernels are code, so a folder in the shared temporary one must be ours alone."""
    with suppress(OSError, AttributeError):
        folder = Path(tempfile.gettempdir(), f"pickwave-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    folder = Path(tempfile.mkdtemp(prefix="pickwave-kernels-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
