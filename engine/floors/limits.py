"""How large a floor may be, and how near two points must lie to count as one."""

from ..fields import shown
from ..model import InputError

MAX_AISLES = 100_000
MAX_ROWS = 1_000_000
MAX_BLOCKS = 1_000

MAX_WALKWAYS = 20_000
MAX_JUNCTIONS = 8_000
"""In one zone. The distances between them take 8 bytes a pair."""
MAX_JOINS = 500_000
"""Pairs of walkways that meet. Only very many walkways through one junction can come near it."""
MAX_BINS = 1_000_000
"""In all zones together, like the next. A bay of an irregular grid counts as a bin."""
MAX_SITE_JUNCTIONS = 100_000

JOIN_M = 1e-3 + 1e-9
"""Walkways join within a millimetre. The rest lets a gap of just 0.001 survive its subtraction."""
SAME_POINT_M = 1e-6
TIE_M = 1e-9


def check_count(count: int, most: int, what: str, scope: str = "a zone") -> None:
    if count > most:
        raise InputError(f"{shown(count, ',')} {what} pass the limit of {most:,} {what} {scope}")
