"""Stores what an installed release writes: `python -m tests.released.record FOLDER`.

Run it with the release's own Python. It reads FOLDER/inputs and starts a Kafka of its own. It takes six
minutes, because a quiet dispatcher writes its first snapshot after five.
"""

import base64
import json
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path

import httpx
import msgspec

import pickwave.schemas
from pickwave.schemas import read_layouts, read_options, read_wave, write_options, write_wave
from tests.dispatch.support import Running
from tests.released import surface
from tests.support.kafka import Broker, MockRegistry, Site
from tests.support.workers import WorkerProcess, until

TOPICS = ("waves", "assignments", "results", "dead-letters", "replays", "seen", "progress", "dispatch-state")
PAGES = ("/", "/floor", "/docs", "/openapi.json", "/healthz", "/readyz", "/metrics")
VIEWS = ("/v1/zones", "/v1/floor", "/v1/short-picks")


def main(folder):
    with chdir(folder / "inputs"):
        record_files(folder / "files")
        save(folder / "commands.json", surface.commands())
        save(folder / "python.json", surface.python_names())
        (folder / "schemas").mkdir(exist_ok=True)
        for name in ("wave", "route", "result", "progress"):
            shutil.copy(Path(pickwave.schemas.__file__).with_name(f"{name}.avsc"), folder / "schemas")
        with Broker() as broker, MockRegistry() as registry, ThreadPoolExecutor() as threads:
            plain = threads.submit(record_site, folder / "single-object", Site(broker.address, "plain"))
            framed = Site(broker.address, "framed")
            record_site(folder / "confluent", framed, f"--schema-registry-url={registry.url}")
            save(folder / "confluent/registry.json", [json.loads(text) for text in registry.schemas])
            save(folder / "services.json", plain.result())


def record_files(folder):
    folder.mkdir(exist_ok=True)
    write_wave(read_wave("wave.json"), folder / "wave.json")
    write_options(read_options("config.toml"), folder / "config.toml")
    save(folder / "options.json", msgspec.to_builtins(read_options("config.toml")))
    save(folder / "layouts.json", msgspec.to_builtins(read_layouts("layout.toml")))
    for name in ("plan.json", "picks.csv"):
        pickwave_says("solve", "wave.json", "--config=config.toml", "-o", folder / name)


def record_site(folder, site, *flags):
    """A short life of one site, which ends with work in hand. Returns the services' routes and metrics."""
    folder.mkdir(exist_ok=True)
    kafka = [*site.flags, *flags]
    with WorkerProcess(*kafka, "--config=config.toml", "--layout=layout.toml") as worker:
        worker.await_ready()
        ids = send_waves(site, kafka)
        site.read(site.topics.dead_letters, 2)
        pickwave_says("dead-letters", "replay", "0:0", *kafka)
        site.read(site.topics.dead_letters, 3)
        site.read(site.topics.results, len(ids))
        services = {"worker": {"metrics": surface.metrics(worker.get("/metrics")[1])}}
        services["worker"]["pages"] = {path: worker.get(path)[0] for path in PAGES[-3:]}
    site.send(site.topics.assignments, b"no route", "dry/0")
    with tempfile.TemporaryDirectory() as logs:
        with Running(site, Path(logs, "first"), "--lease=2", *flags) as first:
            let_a_claim_expire(httpx.Client(base_url=first.ready().url, timeout=60, trust_env=False))
        with Running(site, Path(logs, "second"), "--lease=3600", *flags) as second:
            http = httpx.Client(base_url=second.ready().url, timeout=60, trust_env=False)
            save(folder / "answers.json", work_the_floor(http, site))
            services["dispatcher"] = {
                "metrics": surface.metrics(http.get("/metrics").text),
                "pages": {path: http.get(path).status_code for path in PAGES},
                "api": surface.http_api(http.get("/openapi.json").json()),
            }
    save(folder / "wave-ids.json", ids)
    letters = pickwave_says("dead-letters", "--json", *kafka)
    save(folder / "dead-letters.json", [json.loads(line) for line in letters.splitlines()])
    records = [record for topic in TOPICS for record in records_of(site, topic)]
    (folder / "topics.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return services


def send_waves(site, kafka):
    """Every submission, then a message that is no wave, then other content under a used id."""
    submissions = json.loads(Path("submissions.json").read_bytes())
    ids = {name: pickwave_says("submit", *flags, *kafka).split(":")[0] for name, flags in submissions.items()}
    site.send(site.topics.waves, b"\xffno wave", "junk", headers=[("trace", b"t-1")])
    site.read(site.topics.dead_letters, 1)
    site.read(site.topics.results, len(ids))
    conflict = json.loads(Path("wave.json").read_bytes()) | {"orders": [], "products": [], "stock": []}
    site.send(site.topics.waves, json.dumps(conflict).encode(), conflict["wave_id"])
    return ids


def let_a_claim_expire(http):
    claim(http, "silent", "dry", 0)
    time.sleep(6)


def work_the_floor(http, site):
    """Every kind of progress, on both sides of a snapshot. Returns what the dispatcher then answers."""
    done, held = claim(http, "done", "dry", 0), claim(http, "held", "frío", -1)
    for index in range(len(done["route"]["picks"])):
        confirm(http, done, index)
    confirm(http, held, 0, short=1)
    http.post(f"/v1/claims/{claim(http, 'gone', 'dry', 0)['claim_id']}/release").raise_for_status()
    time.sleep(295)
    until(
        lambda: any(message.key() == b"part-0" for message in site.read(site.topics.named("dispatch-state")))
    )
    confirm(http, held, 1)
    claim(http, "late", "dry", 0)
    claims = {"held": claim(http, "held", "frío", -1), "late": claim(http, "late", "dry", 0)}
    return {"claims": claims, "views": {path: http.get(path).json() for path in VIEWS}}


def claim(http, station, area, floor):
    return http.post("/v1/claims", json={"station_id": station, "area": area, "floor": floor}).json()


def confirm(http, held, index, short=0):
    pick = {"index": index, "quantity": held["route"]["picks"][index]["quantity"] - short}
    http.post(f"/v1/claims/{held['claim_id']}/picks", json=pick).raise_for_status()


def records_of(site, topic):
    """Of the dispatcher's state, only the last record of each key, as compaction would leave it."""
    messages = site.read(site.topics.named(topic))
    if topic == "dispatch-state":
        messages = {message.key(): message for message in messages}.values()
    return [
        {
            "topic": topic,
            "partition": message.partition(),
            "offset": message.offset(),
            "timestamp": message.timestamp()[1],
            "key": message.key().decode(),
            "headers": {name: value.decode() for name, value in message.headers() or ()},
            "value": base64.b64encode(message.value()).decode(),
        }
        for message in sorted(messages, key=lambda message: (message.partition(), message.offset()))
    ]


def pickwave_says(*arguments):
    command = [sys.executable, "-m", "pickwave.cli", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def save(path, data):
    """One line for each entry, which keeps the files short and still easy to search."""

    def text(value):
        return json.dumps(value, ensure_ascii=False)

    if isinstance(data, dict):
        lines, brackets = [f"{text(key)}: {text(value)}" for key, value in data.items()], "{}"
    else:
        lines, brackets = map(text, data), "[]"
    path.write_text(f"{brackets[0]}\n " + ",\n ".join(lines) + f"\n{brackets[1]}\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
