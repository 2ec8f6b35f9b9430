"""The demo, as a newcomer runs it."""

import re
import signal
import subprocess
import sys
from contextlib import closing

from msgspec.structs import replace

from pickwave.dispatch.client import Client
from pickwave.engine.generate.waves import field_wave, preset_wave
from pickwave.engine.verifier import verify
from pickwave.schemas.files import read_plan, read_wave, write_wave
from tests.released.stored import FOLDERS
from tests.support.workers import until

DEMO = [sys.executable, "-m", "pickwave.cli", "demo", "--time-limit=0.2", "--processes=1"]


def run(*arguments):
    return subprocess.run([*DEMO, *map(str, arguments)], capture_output=True, text=True, timeout=280)


def test_once_writes_the_plan_that_it_read_back(tmp_path):
    write_wave(wave := preset_wave("areas", 400), str(tmp_path / "wave.json"))
    done = run(tmp_path / "wave.json", "--once", "-o", tmp_path / "plan.json")
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    plan = read_plan(str(tmp_path / "plan.json"))
    assert verify(wave, plan) == []
    assert {route.layout for route in plan.routes} == {None}


def test_once_keeps_totes_locations_and_split_orders(tmp_path):
    wave = replace(read_wave(FOLDERS[1] / "samples/wave.json"), whole_orders=False)
    write_wave(wave, tmp_path / "wave.json")
    done = run(tmp_path / "wave.json", "--once", "--whole-orders", "-o", tmp_path / "plan.json")
    assert done.returncode == 0, done.stderr
    plan = read_plan(tmp_path / "plan.json")
    assert verify(wave.with_rules(True, False), plan) == []
    assert (len(plan.split_orders), {route.path for route in plan.routes}) == (1, {()})


def test_a_wave_that_the_method_refuses_is_bad_input(tmp_path):
    write_wave(field_wave(5000), str(tmp_path / "wave.json"))
    done = run(tmp_path / "wave.json", "--once", "--method=ilp")
    assert done.returncode == 2
    assert re.search(r"^error: .*too large for the ilp method", done.stderr, re.MULTILINE), done.stderr


def test_a_newcomer_gets_a_route_and_waves_keep_coming():
    with subprocess.Popen([*DEMO, "--metrics-port=0"], stdout=subprocess.PIPE, text=True) as demo:
        try:
            url = next(line for line in demo.stdout if "Pick a route" in line).split()[-1]
            zone = field_wave(1).layouts[0]
            stations = (f"newcomer-{number}" for number in range(10**6))

            def claim():
                _, answer = client.post(
                    "/v1/claims", station_id=next(stations), area=zone.area, floor=zone.floor
                )
                return answer and answer.get("route")

            with closing(Client(url)) as client:
                assert until(claim)["picks"]
                until(lambda: (claim() or {}).get("wave_id") == "demo-3")
            demo.send_signal(signal.SIGINT)
            assert demo.wait(60) == 0
        finally:
            demo.kill()
