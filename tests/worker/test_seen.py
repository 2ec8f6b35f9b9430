import time

import msgspec
from msgspec.structs import replace

from pickwave.engine import Depot
from pickwave.schemas.events import WAVE, parse_wave
from pickwave.schemas.identity import wave_digest
from pickwave.worker.seen import WINDOW_SECONDS, WINDOW_WAVES, SeenRecord, SeenWaves
from pickwave.worker.verdicts import Duplicate
from tests.support.waves import make_layout, make_wave

RECORD = SeenRecord("digest", 0, 0)


def test_the_digest_is_of_the_content_and_stays_as_stored():
    wave = make_wave({"s": 2}, [("s", 1, 1, 5)])
    spelt_out = replace(wave, layouts=[make_layout(depot=Depot())])
    forms = [parse_wave(WAVE.encode(wave)), parse_wave(msgspec.json.encode(wave)), spelt_out]
    assert {wave_digest(form) for form in forms} == {
        "9d8397f2daed35e5d2d9809de13c9195681d0b66bb5f3b8c9df55314039d4a57"
    }
    assert wave_digest(make_wave({"s": 2}, [("s", 1, 1, 6)])) != wave_digest(wave)


def test_the_window_ends_by_age_and_by_count():
    window, now = SeenWaves(), time.time()
    window.add(b"old", RECORD, 0, now - WINDOW_SECONDS - 1)
    assert window.verdict("old", "digest") is None
    for number in range(WINDOW_WAVES + 1):
        window.add(b"%d" % number, RECORD, number, now)
    assert window.verdict("0", "digest") is None
    assert window.verdict("1", "digest") == Duplicate("1")
    assert window.verdict("1", "other").reason == "conflict"
