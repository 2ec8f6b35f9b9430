import json

import msgspec
import pytest

from benchmarks.search import __main__ as command
from pickwave.engine import solve
from tests.engine.batching.waves import batching_wave


@pytest.mark.parametrize(
    ("change", "proven", "code", "text"),
    [
        (0, True, 0, "| own | 1 | 1 of 1 | 1 | 0 | 0.000% |"),
        (5, False, 0, "| w | "),
        (5, True, 1, "is below the proven"),
        (-5, False, 1, "its bound of"),
    ],
)
def test_the_benchmark_holds_a_plan_to_its_reference(
    tmp_path, capsys, monkeypatch, change, proven, code, text
):
    wave, path = batching_wave(0, 8), tmp_path / "cases.jsonl"
    case = {"set": "own", "reference_m": solve(wave).distance_m + change, "proven_optimal": proven}
    path.write_text(json.dumps(case | {"published_bound_m": 1.0, "wave": msgspec.to_builtins(wave)}))
    monkeypatch.setattr(command, "compile_kernels", lambda: None)
    assert command.main(["batching", str(path), "--out", str(tmp_path)]) == code
    assert text in "".join(capsys.readouterr())
