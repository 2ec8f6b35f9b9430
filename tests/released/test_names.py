"""Every released command, flag, environment twin and Python name is still there. New ones may join them."""

from tests.released import surface
from tests.released.stored import every_release, load, losses


@every_release
def test_commands_keep_their_flags_twins_and_defaults(release):
    assert losses(load(release / "commands.json"), surface.commands()) == []


@every_release
def test_python_names_keep_their_signatures_and_fields(release):
    assert losses(load(release / "python.json"), surface.python_names()) == []


def test_the_comparison_allows_additions_and_nothing_else():
    then = {"kept": [1, {"a": 2}], "gone": 1, "changed": [1]}
    now = {"kept": (1, {"a": 2, "b": 3}), "new": 1, "changed": [1, 2]}
    assert losses(then, now) == ["$.gone is gone", "$.changed was [1] and is [1, 2]"]
