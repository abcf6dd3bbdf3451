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

from mutant_switches import LIMITED, TREE, Mutant

FOLDERS = ["rodin/src", "rsl/src", "harness/src"]
# A mutant gets all the tests of its crate that reach it, and then the quickest of the others for so many seconds. So the
# score is a lower bound.
BUDGET = 10.0
# A test has hung if it takes this many times as long as without the mutant, and some seconds more.
SLOWER = 4
SPARE_SECONDS = 8
LONGEST = 300
SETTINGS = {"RUST_BACKTRACE": "0", "INSTA_UPDATE": "no", "INSTA_OUTPUT": "none", "INSTA_WORKSPACE_ROOT": str(TREE)}


@dataclass
class Test:
    program: str
    folder: Path
    name: str
    seconds: float = 0.0
    reached: set[int] = field(default_factory=set)

    def run(self, variables: dict[str, str], seconds: float) -> str:
        environment = os.environ | SETTINGS | {"CARGO_MANIFEST_DIR": str(self.folder)}
        command = [*LIMITED, self.program, "--exact", self.name]
        quiet = subprocess.DEVNULL
        with (
            tempfile.TemporaryFile() as output,
            subprocess.Popen(
                command,
                cwd=self.folder,
                env=environment | variables,
                stdin=quiet,
                stdout=output,
                stderr=quiet,
                process_group=0,
            ) as process,
        ):
            try:
                if process.wait(seconds) == 0:
                    return "passed"
                output.seek(0)
                return "a snapshot changed" if b"snapshot assertion for" in output.read() else "a test failed"
            except subprocess.TimeoutExpired:
                return "a test hung"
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
                print(f"left out, as {result} without a mutant: {self.name}", flush=True)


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
        own = [test for test in reaching if test.folder.name == mutant.crate]
        spent = 0.0
        for test in sorted(reaching, key=lambda test: (test not in own, test.seconds)):
            result = test.run({"MUTANT": str(mutant.number)}, SLOWER * test.seconds + SPARE_SECONDS)
            if result != "passed":
                return result
            spent += 0 if test in own else test.seconds
            if spent > BUDGET:
                break
        return "survived" if reaching else "never run"
