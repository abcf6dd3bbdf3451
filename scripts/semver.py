#!/usr/bin/env python3
"""Holds the public items of every released crate against a release, with cargo-semver-checks.

scripts/semver.py [REVISION]

It installs the tool if that is missing, which takes ten minutes. The tool cannot follow a re-export from another crate,
and reports such an item as missing. That one report is accepted, for the items of railcheck-formats that
formats/tests/released_paths.rs imports, provided that this test passes.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAST_RELEASE = "973ef17"
STAND_IN = ROOT / "formats/tests/released_paths.rs"


def cargo(*words: str) -> subprocess.CompletedProcess[str]:
    command = ["cargo", "--color=never", *words]
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)


def released_crates(revision: str) -> list[str]:
    """The published libraries that the revision has. Each is in a folder named after it."""
    command = ["git", "ls-tree", "-r", "--name-only", revision]
    files = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout
    folders = re.findall(r"^(\w+)/src/lib\.rs$", files, re.MULTILINE)
    return [f"railcheck-{folder}" for folder in folders if folder != "fuzz"]


def paths_under_test() -> set[str]:
    """Each path that the stand-in imports, and the modules that those are in."""
    paths: set[str] = set()
    for module, names in re.findall(r"use (railcheck_formats[\w:]*)::\{?([\w\s,]+)\}?;", STAND_IN.read_text()):
        paths.add(module)
        paths.update(f"{module}::{name}" for name in re.findall(r"\w+", names))
    return paths


def is_only_moved(lint: str, place: str, tested: set[str]) -> bool:
    if not lint.endswith("_missing") or "formats/src/" not in place:
        return False
    if lint == "pub_module_level_const_missing":
        # A constant is reported without its module.
        return any(path.endswith(f"::{place.split()[0]}") for path in tested)
    path = re.match(r"(?:mod|function|struct|enum) ([\w:]+)", place)
    return path is not None and path[1] in tested


def failures(output: str) -> list[tuple[str, str]]:
    """Each place that the tool objects to, with the name of its lint."""
    found = []
    for lint, places in re.findall(
        r"^--- failure (\w+):.*?^Failed in:\n((?:  [^\n]*\n)+)", output, re.MULTILINE | re.DOTALL
    ):
        found += [(lint, place.strip()) for place in places.splitlines()]
    return found


def holds(crate: str, revision: str, tested: set[str]) -> bool:
    # Additions are allowed, so the present tree is judged as a minor release.
    checked = cargo("semver-checks", "--package", crate, "--baseline-rev", revision, "--release-type", "minor")
    reported = failures(checked.stdout)
    breaks = [(lint, place) for lint, place in reported if not is_only_moved(lint, place, tested)]
    if breaks or (checked.returncode != 0 and not reported):
        print(checked.stdout, *(f"{crate}: {lint}: {place}" for lint, place in breaks), sep="\n")
        return False
    print(f"{crate}: no break" + (f"; {len(reported)} moved items are held by the test" if reported else ""))
    return True


def main() -> int:
    revision = sys.argv[1] if len(sys.argv) > 1 else LAST_RELEASE
    if not shutil.which("cargo-semver-checks"):
        subprocess.run(["cargo", "install", "--locked", "cargo-semver-checks"], check=True)
    stand_in = cargo("test", "--workspace", "--test", STAND_IN.stem)
    if stand_in.returncode != 0:
        print(stand_in.stdout)
        return 1
    tested = paths_under_test()
    results = [holds(crate, revision, tested) for crate in released_crates(revision)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
