"""The digest by which a resent wave is recognised."""

import hashlib

import msgspec

from ..engine.model import Depot, Wave


def digest_of(wave: Wave) -> str:
    """The same for the same content, whether it came as Avro or as JSON. Stored, so it must not change."""
    layouts = [msgspec.structs.replace(layout, depot=layout.depot or Depot()) for layout in wave.layouts]
    return hashlib.sha256(msgspec.json.encode(msgspec.structs.replace(wave, layouts=layouts))).hexdigest()
