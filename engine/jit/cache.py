"""Where compiled kernels are kept. Never beside the source, so a read-only install works."""

import atexit
import hashlib
import os
import re
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import", re.MULTILINE)


@cache
def cache_folder(source: Path) -> str:
    """The folder for one module's kernels.

    Numba notices a change in a kernel's own file but not in the files that it calls into, so the folder
    is named after all of them.
    """
    files: set[Path] = set()
    _add_with_imports(source, files)
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files)))
    return str(_root() / digest.hexdigest()[:16])


def _add_with_imports(source: Path, files: set[Path]) -> None:
    if source not in files and source.is_file():
        files.add(source)
        for imported in _imports(source):
            _add_with_imports(imported, files)


@cache
def _imports(source: Path) -> list[Path]:
    modules = [
        source.parents[len(dots) - 1].joinpath(*name.split("."))
        for dots, name in _RELATIVE_IMPORT.findall(source.read_text(encoding="utf-8"))
    ]
    return [module / "__init__.py" if module.is_dir() else module.with_suffix(".py") for module in modules]


@cache
def _root() -> Path:
    """`PICKWAVE_CACHE_DIR` or the user's cache folder; if that is read-only, a copy in a temporary one."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    chosen = Path(os.environ.get("PICKWAVE_CACHE_DIR") or Path(home, "pickwave"))
    if _writable(chosen):
        return chosen
    spare = _private_folder()
    with suppress(OSError):
        for path in chosen.rglob("*.nb[ic]"):
            copy = spare / path.relative_to(chosen)
            if not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                partial = copy.with_name(f"{copy.name}.{os.getpid()}")
                shutil.copyfile(path, partial)
                partial.replace(copy)
    return spare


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
