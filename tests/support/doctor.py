"""Runs `pickwave doctor` and reads its report."""

import json
import subprocess
import sys


def run_doctor(*flags):
    command = [sys.executable, "-m", "pickwave.cli", "doctor", "--timeout=60", *map(str, flags)]
    return subprocess.run(command, capture_output=True, text=True)


def diagnose(*flags):
    """The exit status, and each check's findings as `severity: what: remedy`."""
    done = run_doctor(*flags, "--json")
    assert done.stdout, done.stderr
    checks = json.loads(done.stdout)["checks"]
    return done.returncode, {
        check["check"]: [": ".join(finding.values()) for finding in check["findings"]] for check in checks
    }
