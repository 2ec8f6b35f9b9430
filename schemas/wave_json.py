"""Waves as JSON."""

from collections.abc import Sequence

import msgspec

from ..engine.model import InputError, Layout, Wave
from ..engine.validate import check_wave


def with_layouts(wave: Wave, layouts: Sequence[Layout]) -> Wave:
    """The wave, with these layouts for the zones that it has none of its own for."""
    own = {layout.zone for layout in wave.layouts}
    extra = [layout for layout in layouts if layout.zone not in own]
    return msgspec.structs.replace(wave, layouts=wave.layouts + extra) if extra else wave


def parse_wave_json(data: bytes) -> Wave:
    """The wave that the bytes spell, not yet checked against itself."""
    try:
        return msgspec.json.decode(data, type=Wave)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(str(error)) from None


def decode_wave_json(data: bytes, layouts: Sequence[Layout] = ()) -> Wave:
    """A checked wave."""
    wave = with_layouts(parse_wave_json(data), layouts)
    check_wave(wave)
    return wave
