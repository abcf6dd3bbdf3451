#!/usr/bin/env python3
"""Measures how many of a random sample of mutants are noticed.

    scripts/mutants.py --seed 1 --count 200 model tools

A mutant of the `model` must be noticed by `check` alone. One of the `tools` (rodin, rsl and harness) must fail a test.
It needs cargo-mutants.
"""

import argparse
import os
import re
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import mutants_of_model
import mutants_of_tools
from mutant_switches import Mutant, cargo, draw, listed

FOLDERS = {"model": mutants_of_model.FOLDERS, "tools": mutants_of_tools.FOLDERS}
# The mutants of the two are numbered apart.
FIRST_NUMBER = {"model": 0, "tools": 30_000}


def report(title: str, mutants: list[Mutant], fate: Callable[[Mutant], str]) -> None:
    fates: Counter[str] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for mutant, result in zip(mutants, pool.map(fate, mutants), strict=True):
            fates[result] += 1
            print(f"{result}: {mutant.name}", flush=True)
    print(f"{title}: {dict(fates)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=list(FOLDERS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--also", default="^$", metavar="REGEX", help="mutants to try as well, which are counted apart")
    options = parser.parse_args()

    every = [listed(FOLDERS[part], options.seed, FIRST_NUMBER[part]) for part in options.parts]
    named = [[mutant for mutant in mutants if re.search(options.also, mutant.name)] for mutants in every]
    samples = draw(every + named, options.count)
    built = cargo("test", "--workspace", "--no-run") if "tools" in options.parts else cargo("build")
    if not built[-1]["success"]:
        raise SystemExit("the sample does not build")

    for place, part in enumerate(options.parts):
        judge = mutants_of_model.Check() if part == "model" else mutants_of_tools.Tests(built)
        report(part, samples[place], judge.fate)
        if also := samples[len(every) + place]:
            report(f"{part}, also", also, judge.fate)


if __name__ == "__main__":
    main()
