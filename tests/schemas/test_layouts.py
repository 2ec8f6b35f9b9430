import re

import pytest
from msgspec.structs import replace

from pickwave.engine import InputError
from pickwave.schemas import read_layouts, read_wave, write_wave
from tests.schemas.exports import ENCODINGS, EXAMPLES, assert_clean_plan, clean_wave, load

TOML = (EXAMPLES / "layout.toml").read_text()


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_toml_in_any_encoding_gives_the_clean_plan(tmp_path, encoding):
    text = f"# Almacén\n{TOML}".replace("\n", "\r\n").replace("aisles = 6", "aisles =\xa06.0")
    assert_clean_plan(load(tmp_path, layout=text.encode(encoding)))


def test_one_zone_needs_no_table_header(tmp_path):
    assert_clean_plan(load(tmp_path, layout=TOML.replace("\n[[layouts]]", "").encode()))


def test_a_waves_own_layout_beats_the_files(tmp_path):
    held, wave = read_layouts(EXAMPLES / "layout.toml"), clean_wave()
    write_wave(replace(wave, layouts=[]), tmp_path / "bare.json")
    assert read_wave(tmp_path / "bare.json", held).layouts == held
    assert read_wave(EXAMPLES / "example.json", [replace(held[0], aisles=99)]).layouts == wave.layouts


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOML.replace("fill =", "fil ="), "layouts[0].cart has an unknown key 'fil': did you mean fill?"),
        (TOML.replace("[[layouts]]", "[[layout]]"), "did you mean layouts?"),
        (TOML.replace("aisles = 6", ""), "layouts[0].aisles is missing"),
        (TOML.replace("aisles = 6", "aisles = 0"), "layouts[0].aisles is 0"),
        (TOML.replace("= 1.0", "= nan"), "layouts[0].bay_length_m is nan"),
        (TOML.replace("= 1.0", "= 1,0"), "line 9"),
        (TOML + TOML, "layouts[1]: a second layout"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("", "it has no [[layouts]] table"),
    ],
    ids=range(9),
)
def test_a_wrong_layout_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "site.toml").write_text(text)
    with pytest.raises(InputError, match=f"site.toml: .*{re.escape(message)}"):
        read_layouts(tmp_path / "site.toml")
