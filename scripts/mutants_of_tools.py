"""What the tests notice of a mutant of the evaluators, the solver or the harness."""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mutant_switches import LIMITED, Mutant

FOLDERS = ["rodin/src", "rsl/src", "harness/src"]
# A mutant gets the quickest tests that reach it, for so many seconds. So the score is a lower bound.
BUDGET = 25.0
# A test has hung if it takes this many times as long as without the mutant, and some seconds more.
SLOWER = 4
SPARE_SECONDS = 8
LONGEST = 300


@dataclass
class Test:
    program: str
    folder: Path
    name: str
    seconds: float = 0.0
    reached: set[int] = field(default_factory=set)

    def run(self, variables: dict[str, str], seconds: float) -> str:
        environment = os.environ | {"RUST_BACKTRACE": "0", "INSTA_UPDATE": "no", "CARGO_MANIFEST_DIR": str(self.folder)}
        command = [*LIMITED, self.program, "--exact", self.name]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(
            command,
            cwd=self.folder,
            env=environment | variables,
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            process_group=0,
        ) as process:
            try:
                return "passed" if process.wait(seconds) == 0 else "failed"
            except subprocess.TimeoutExpired:
                return "hung"
            finally:
                # A test may have started the command.
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    def measure(self) -> None:
        with tempfile.NamedTemporaryFile() as log:
            start = time.monotonic()
            result = self.run({"MUTANTS_REACHED": log.name}, LONGEST)
            self.seconds = time.monotonic() - start
            if result == "passed":
                self.reached = set(map(int, Path(log.name).read_text().split()))
            else:
                # A test that reads the source, for one, sees the switches.
                print(f"left out, as it has {result} without a mutant: {self.name}", flush=True)


def tests_of(artifact: Any) -> list[Test]:
    program = artifact["executable"]
    listing = subprocess.run([program, "--list", "--format=terse"], stdout=subprocess.PIPE, text=True, check=True)
    names = [line.removesuffix(": test") for line in listing.stdout.splitlines()]
    return [Test(program, Path(artifact["manifest_path"]).parent, name) for name in names]


class Tests:
    def __init__(self, built: list[Any]) -> None:
        programs = [line for line in built if line.get("executable") and line["profile"]["test"]]
        self.tests = [test for program in programs for test in tests_of(program)]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(Test.measure, self.tests))

    def fate(self, mutant: Mutant) -> str:
        reaching = [test for test in self.tests if mutant.number in test.reached]
        reaching.sort(key=lambda test: test.seconds)
        spent = 0.0
        for test in reaching:
            result = test.run({"MUTANT": str(mutant.number)}, SLOWER * test.seconds + SPARE_SECONDS)
            if result != "passed":
                return f"a test {result}"
            spent += test.seconds
            if spent > BUDGET:
                break
        return "survived" if reaching else "never run"
