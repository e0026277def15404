#!/usr/bin/env python3
"""Measures what threads, shards and MPI cost on this machine.

docs/long-runs.md quotes it. Run it on a quiet machine; MPI stays on loopback.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = str(Path(os.environ.get("BUNDLESIM", ROOT / "build/bundlesim")).resolve())
CORES = 2
REPEATS = 2
MPIRUN = (
    f"mpirun --allow-run-as-root --oversubscribe -n {CORES} "
    "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"
).split()
# Fits so small that handing them out and saving them is much of the work.
TINY = {"design": "design1", "n": 10, "estimators": [{"name": "mrc", "bootstrap": 0}]}

Command = list[str]
Way = Callable[[Command, str], None]


def together(commands: list[Command], folder: str) -> None:
    quiet = subprocess.DEVNULL
    started = [subprocess.Popen(c, cwd=folder, stdout=quiet, stderr=quiet) for c in commands]
    for command, status in zip(commands, [process.wait() for process in started]):
        if status != 0:
            sys.exit(f"failed: {' '.join(command)}")


def threads(count: int) -> Way:
    return lambda run, folder: together([[*run, f"--threads={count}"]], folder)


def ranks(run: Command, folder: str) -> None:
    together([[*MPIRUN, *run, "--threads=1"]], folder)


def shards(run: Command, folder: str) -> None:
    files = {i: f"{i}.h5" for i in range(1, CORES + 1)}
    flags = [["--threads=1", f"--shard={i}/{CORES}", f"--out={out}"] for i, out in files.items()]
    together([run + own for own in flags], folder)
    together([[PROGRAM, "merge", *files.values(), "--out=all.h5"]], folder)


class Cost(NamedTuple):
    clock: float
    processor: float


def cost_of(way: Way, run: Command) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.json").write_text(json.dumps({"experiments": [TINY]}))
        start, before = time.monotonic(), os.times()
        way(run, folder)
        return Cost(time.monotonic() - start, sum(os.times()[2:4]) - sum(before[2:4]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("replications", type=int, nargs="?", default=40)
    replications = parser.parse_args().replications
    tiny_fits = 1000 * replications
    ways = {
        "1 thread": threads(1),
        f"{CORES} threads": threads(CORES),
        f"{CORES} shards and `merge`": shards,
        f"`mpirun -n {CORES}`": ranks,
    }
    jobs = [
        [PROGRAM, "reproduce", f"--replications={replications}"],
        [PROGRAM, "run", "tiny.json", "--replications=2"],
        [PROGRAM, "run", "tiny.json", f"--replications={tiny_fits}"],
    ]
    # The ways take turns, so that a slow spell of the machine falls on all alike.
    turns = [[[cost_of(way, job) for job in jobs] for way in ways.values()] for _ in range(REPEATS)]
    best = [[min(costs) for costs in zip(*by_turn)] for by_turn in zip(*turns)]
    print("| Way | Time | Speed-up | Processor time | Start and end | Processor time a tiny fit |")
    print("|---|---|---|---|---|---|")
    for name, (study, fixed, tiny) in zip(ways, best):
        each = 1e6 * (tiny.processor - fixed.processor) / tiny_fits
        print(
            f"| {name} | {study.clock:.1f} s | {best[0][0].clock / study.clock:.2f} "
            f"| {study.processor:.1f} s | {fixed.clock:.2f} s | {each:.0f} µs |"
        )


if __name__ == "__main__":
    main()
