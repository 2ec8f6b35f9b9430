"""Bytes and files to the engine's types and back. The names in `__all__` are the public surface."""

from .config import read_options, write_options
from .files import read_plan, read_wave, write_plan, write_wave
from .layouts import read_layouts

__all__ = [
    "read_layouts",
    "read_options",
    "read_plan",
    "read_wave",
    "write_options",
    "write_plan",
    "write_wave",
]
