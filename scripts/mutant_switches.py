"""Compiles a sample of mutants into one copy of the project, each behind a switch.

cargo-mutants lists the mutants. It would build once for each, which takes minutes. Here the variable MUTANT chooses one
when the program runs. Without it, the program appends each mutant whose function it enters to the file MUTANTS_REACHED.
"""

import json
import os
import random
import re
import shutil
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "mutants"
TREE = WORK / "tree"
# Most of what cargo-mutants lists does not compile.
DRAWN_FOR_EACH = 3
SWITCH = """
#[inline]
fn is_mutant(number: usize) -> bool {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    static CHOSEN: std::sync::OnceLock<Option<usize>> = std::sync::OnceLock::new();
    static REACHED: [AtomicBool; 99999] = [const { AtomicBool::new(false) }; 99999];
    let chosen = *CHOSEN.get_or_init(|| std::env::var("MUTANT").ok()?.parse().ok());
    if chosen.is_none() && !REACHED[number].load(Relaxed) && !REACHED[number].swap(true, Relaxed) {
        log_reached(number);
    }
    chosen == Some(number)
}

#[cold]
fn log_reached(number: usize) {
    use std::io::Write;
    if let Some(path) = std::env::var_os("MUTANTS_REACHED") {
        let mut log = std::fs::File::options().append(true).open(path).unwrap();
        log.write_all(format!("{number}\\n").as_bytes()).unwrap();
    }
}
"""
# A mutant may allocate without end.
LIMITED = ["sh", "-c", 'ulimit -d 8000000; exec "$@"', "sh"]


@dataclass(frozen=True)
class Mutant:
    number: int
    name: str
    file: str
    # Where the body of its function begins, and what the body becomes.
    offset: int
    body: str

    @property
    def crate(self) -> str:
        return self.file.split("/")[0]


def offsets(text: str, span: Any) -> tuple[int, int]:
    lines = text.split("\n")
    start, end = (
        sum(len(line) + 1 for line in lines[: span[side]["line"] - 1]) + span[side]["column"] - 1
        for side in ("start", "end")
    )
    return start, end


def listed(folders: list[str], seed: int, first_number: int) -> list[Mutant]:
    """In random order. A switch cannot stand in a constant, or choose between two opaque types."""
    command = ["cargo", "mutants", "--list", "--json", "--workspace", *(f"--file={folder}/**" for folder in folders)]
    entries = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    random.Random(seed).shuffle(entries)
    # A parameter may be a pattern, with braces of its own.
    head = re.compile(r"^ *(pub\S* )?(const )?fn (?:[^{]|{[^{}]*}:)*{", re.MULTILINE)
    mutants = []
    for number, entry in enumerate(entries, first_number):
        if entry["function"]:
            text = (ROOT / entry["file"]).read_text()
            first, last = offsets(text, entry["function"]["span"])
            start, end = offsets(text, entry["span"])
            signature = head.search(text, max(text.rfind("\n", 0, first), 0))
            if signature and not signature[2] and not re.search(r"->.*\bimpl\b", signature[0], re.DOTALL):
                body = text[signature.end() - 1 : start] + entry["replacement"] + text[end:last]
                mutants.append(Mutant(number, entry["name"], entry["file"], signature.end(), body))
    return mutants


def instrument(mutants: list[Mutant], crates: set[str]) -> dict[tuple[str, int], Mutant]:
    """Writes the crates with the mutants in them, and says which lines belong to which."""
    by_file = defaultdict(list)
    for mutant in sorted(mutants, key=lambda mutant: mutant.offset):
        by_file[mutant.file].append(mutant)
    owners = {}
    for path in (path for crate in crates for path in (ROOT / crate / "src").rglob("*.rs")):
        file = str(path.relative_to(ROOT))
        text = path.read_text()
        written = ""
        done = 0
        for mutant in by_file[file]:
            written += text[done : mutant.offset] + "\n"
            done = mutant.offset
            first = written.count("\n") + 1
            written += f"if crate::is_mutant({mutant.number}) {{ return {mutant.body}; }}\n"
            owners.update({(file, line): mutant for line in range(first, written.count("\n") + 1)})
        written += text[done:] + (SWITCH if file.endswith("/src/lib.rs") else "")
        if written != (TREE / file).read_text():
            (TREE / file).write_text(written)
    return owners


def cargo(*words: str) -> list[Any]:
    """Cargo's messages. The last says whether it has succeeded."""
    command = ["cargo", *words, "--quiet", "--target-dir", str(WORK), "--message-format=json"]
    environment = os.environ | {"CARGO_INCREMENTAL": "0"}
    done = subprocess.run(command, cwd=TREE, env=environment, stdout=subprocess.PIPE, text=True, check=False)
    return [json.loads(line) for line in done.stdout.splitlines()]


def viable(mutants: list[Mutant]) -> list[Mutant]:
    crates = {mutant.crate for mutant in mutants}
    while True:
        owners = instrument(mutants, crates)
        said = cargo("check", "--keep-going", "--all-features", *(f"--package=railcheck-{crate}" for crate in crates))
        if said[-1]["success"]:
            return mutants
        errors = [line["message"] for line in said if line.get("message", {}).get("level") == "error"]
        spans = [span for error in errors for span in error["spans"] if span["is_primary"]]
        for span in spans:
            spans += [span["expansion"]["span"]] if span["expansion"] else []
        broken = {owners.get((span["file_name"], span["line_start"])) for span in spans}
        if broken <= {None}:
            raise SystemExit("".join(error["rendered"] for error in errors))
        mutants = [mutant for mutant in mutants if mutant not in broken]


def draw(populations: list[list[Mutant]], count: int) -> list[list[Mutant]]:
    """The first `count` of each population that compile. It leaves the copy of the project with just those in it."""
    shutil.rmtree(TREE, ignore_errors=True)
    shutil.copytree(ROOT, TREE, ignore=shutil.ignore_patterns("target", ".git"), copy_function=shutil.copy)
    drawn = [population[: DRAWN_FOR_EACH * count] for population in populations]
    everything = list(dict.fromkeys(mutant for some in drawn for mutant in some))
    compiling = set(viable(everything))
    samples = [[mutant for mutant in some if mutant in compiling][:count] for some in drawn]
    instrument(list({mutant for sample in samples for mutant in sample}), {mutant.crate for mutant in everything})
    return samples
