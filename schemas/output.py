"""Writes a file whole or not at all."""

import errno
import gzip
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ..engine.model import InputError
from .text import STANDARD_STREAM, printable


class OutputError(InputError):
    """A file cannot be written. What it held before is untouched."""


def check_writable(path: str | None) -> None:
    """Raise `OutputError` now if `write_bytes` would fail for this path later."""
    if path is None or path == STANDARD_STREAM:
        return
    with _explained(path):
        if not _is_stream(path):
            with _draft_of(path) as draft:
                draft.touch(exist_ok=False)


def check_outputs(outputs: Sequence[str], inputs: Sequence[str]) -> None:
    """Raise `OutputError` unless each output can be written without replacing an input or another output."""
    if outputs.count(STANDARD_STREAM) > 1:
        raise OutputError("only one result can go to standard output")
    read = {os.path.realpath(name) for path in inputs for name in (path, path.rpartition("#")[0])}
    written = set()
    for path in outputs:
        check_writable(path)
        if path != STANDARD_STREAM and not _is_stream(path):
            real = os.path.realpath(path)
            if real in read or real in written:
                other = "an input" if real in read else "another output"
                raise OutputError(f"cannot write {printable(path)}: it is also {other}")
            written.add(real)


def write_bytes(data: bytes, path: str | None) -> None:
    """Write to the path, gzipped if it ends in `.gz`, or to standard output for none or `-`."""
    if path is None or path == STANDARD_STREAM:
        return _write_standard_output(data)
    if path.lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    with _explained(path):
        if _is_stream(path):
            with open(path, "ab") as stream:
                stream.write(data)
        else:
            _replace(data, path)


def _write_standard_output(data: bytes) -> None:
    with _explained("standard output"):
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def _replace(data: bytes, path: str) -> None:
    with _draft_of(path) as draft:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(path, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(os.path.realpath(path))


def _is_stream(path: str) -> bool:
    """Devices and pipes are written in place. Raises for a folder, and for a read-only file."""
    if os.path.isdir(path) or not os.path.basename(path):
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    try:
        os.stat(path)
    except FileNotFoundError:
        return False
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return not os.path.isfile(path) or path.startswith(("/dev/std", "/dev/fd/"))


@contextmanager
def _draft_of(path: str) -> Iterator[Path]:
    """A free name beside the path. Whatever still has that name in the end is removed."""
    draft = Path(os.path.realpath(path)).with_name(f".pickwave-{os.urandom(6).hex()}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
        raise OutputError(f"cannot write {printable(name)}: {cause}") from None
