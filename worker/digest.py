"""The digest by which a resent wave is recognised."""

from ..schemas.identity import wave_digest as digest_of

__all__ = ["digest_of"]
