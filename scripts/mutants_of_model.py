"""What `check` notices of a mutant of one of the four specifications."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from mutant_switches import LIMITED, WORK, Mutant

SPECIFICATIONS = ["tram", "rescheduling", "domain", "ertms"]
FOLDERS = [f"model/src/{name}" for name in SPECIFICATIONS]
SECONDS = 30


def run(variables: dict[str, str], specification: str, *options: str) -> Any:
    """The report, or nothing if the program crashed or hung."""
    command = [*LIMITED, str(WORK / "debug/railcheck"), "check", f"{specification}/", "--format=json", *options]
    environment = os.environ | {"RUST_BACKTRACE": "0"} | variables
    try:
        done = subprocess.run(command, env=environment, capture_output=True, timeout=SECONDS, check=False)
        return json.loads(done.stdout)
    except (subprocess.TimeoutExpired, json.JSONDecodeError):
        return None


def verdicts(report: Any) -> list[str]:
    return [
        entry["verdict"] for entry in report["results"] + [finding["alone"] for finding in report.get("findings", [])]
    ]


def snapshots(report: Any) -> list[Any]:
    """What `snapshots/` holds besides the verdicts."""
    examples = [finding["alone"].get(key) for finding in report["findings"] for key in ("counterexample", "notation")]
    return examples + [entry["id"] for entry in report["results"]]


class Check:
    def __init__(self) -> None:
        with tempfile.NamedTemporaryFile() as log:
            logging = {"MUTANTS_REACHED": log.name}
            self.published = {name: run(logging, name) for name in SPECIFICATIONS}
            corrected = [run(logging, name, "--reading=corrected") for name in SPECIFICATIONS]
            self.reached = set(map(int, Path(log.name).read_text().split()))
        if None in [*self.published.values(), *corrected]:
            raise SystemExit("check fails without a mutant")

    def fate(self, mutant: Mutant) -> str:
        if mutant.number not in self.reached:
            return "never run"
        specification = mutant.file.split("/")[2]
        chosen = {"MUTANT": str(mutant.number)}
        # A short search tries the first cases of the full one, so what it refutes is refuted there too.
        for options, faults in [
            (["--cases=60"], {"refuted", "undefined"}),
            ([], {"refuted", "undefined", "unknown", "vacuous", "unwitnessed"}),
        ]:
            corrected = run(chosen, specification, "--reading=corrected", *options)
            if corrected is None:
                return "crash or hang"
            if faults & set(verdicts(corrected)):
                return "obligation"
        report = run(chosen, specification)
        if report is None:
            return "crash or hang"
        if verdicts(report) != verdicts(self.published[specification]):
            return "obligation"
        return "snapshot" if snapshots(report) != snapshots(self.published[specification]) else "survived"
