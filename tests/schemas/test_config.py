import re
from pathlib import Path

import pytest

from pickwave.engine import InputError, Options, Pace
from pickwave.engine.options import AreaOptions, Criteria
from pickwave.schemas.config import read_options, write_options

EXAMPLE = Path(__file__).parents[2] / "examples" / "config.toml"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "site.toml").write_text(text, encoding)
    return read_options(tmp_path / "site.toml")


def test_an_area_inherits_key_by_key():
    options = read_options(EXAMPLE)
    assert options.for_area("bulky").pace == Pace(speed_m_s=0.7, stop_seconds=12, aisle_seconds=20)
    assert options.for_area("secure").thesis == Criteria(
        partition="sequential-insertion", refiners=["merger"]
    )
    assert options.for_area("regular").routing == "shortest"


@pytest.mark.parametrize(
    "options",
    [
        Options(),
        read_options(EXAMPLE),
        Options(seed=-5, processes=3, iterations=0, time_limit=0.25, method="thesis"),
        Options(
            pace=Pace(stop_seconds=1), areas={'frío "2".\n': AreaOptions(pace=Pace()), "b": AreaOptions()}
        ),
    ],
)
def test_what_is_written_reads_back(tmp_path, options):
    write_options(options, tmp_path / "out.toml")
    assert read_options(tmp_path / "out.toml") == options


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_may_be_saved_and_spelt_in_several_ways(tmp_path, encoding):
    options = read(tmp_path, 'time-limit = 2\r\n[areas."frío-1"]\r\npolicy = "S_SHAPE"\r\n', encoding)
    assert options == Options(time_limit=2, areas={"frío-1": AreaOptions(policy="s-shape")})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("timelimit = 3", "'timelimit' is not a setting: did you mean time_limit?"),
        ("time_limit = nan", "time_limit is nan"),
        ('time_limit = "3"', "time_limit is '3'"),
        ("time_limit = 3\ntime-limit = 4", "time_limit is set twice"),
        ("pace = 3", "pace is 3: it must be a table"),
        ("[[areas]]", "areas is [{}]: it must be a table"),
        ("[areas]\nbulky = 1", "areas.'bulky' is 1: it must be a table"),
        ("[areas.a]\ntime_limit = 1", "areas.'a'.'time_limit' is not a setting"),
        ("[areas.a.pace]\nspeed_m_s = -1", "areas.'a'.pace.speed_m_s is -1"),
        ('[thesis]\nscorer = "near"', "thesis.scorer is 'near': it must be one of average-block-aisle"),
        ('[thesis]\nmethod = "thesis"', "thesis.'method' is not a setting"),
        ('partition = "global-route"', "'partition' is not a setting here: it belongs under [thesis]"),
        (
            "[thesis]\nrefiners = { merger = false }",
            "thesis.refiners is {'merger': False}: it must be a list",
        ),
        ("method =", "not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(f"site.toml: {message}")):
        read(tmp_path, text)
