"""Finds the jars that a pom.xml depends on."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from filelock import FileLock

_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"


class Unavailable(Exception):
    """Something that the tests need cannot be had on this machine."""


def classpath(pom):
    """Maven is asked once for each content of the file, and again if a jar has gone."""
    if not shutil.which("java"):
        raise Unavailable("Java 17 or later is not installed")
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pickwave-tests")
    saved = cache / f"{hashlib.sha256(pom.read_bytes()).hexdigest()[:16]}.classpath"
    cache.mkdir(parents=True, exist_ok=True)
    with FileLock(cache / "maven.lock"):  # two runs of Maven at once can damage its local repository
        if not saved.exists() or not all(map(os.path.exists, saved.read_text().split(os.pathsep))):
            with tempfile.TemporaryDirectory(dir=cache) as folder:
                _resolve(pom, Path(folder, "classpath"))
                Path(folder, "classpath").replace(saved)
        return saved.read_text()


def _resolve(pom, output):
    if not shutil.which("mvn"):
        raise Unavailable("Maven is not installed")
    command = ["mvn", "-B", "-q", "-f", pom, _GOAL, f"-Dmdep.outputFile={output}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    if done.returncode:
        raise Unavailable(f"Maven could not resolve {pom}: {(done.stdout + done.stderr)[:600]}")
