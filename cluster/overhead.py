#!/usr/bin/env python3
"""Measures what threads, shards and MPI cost on this machine: overhead.py [REPLICATIONS].

Prints the table of docs/long-runs.md. Run it on a quiet machine; MPI stays on loopback.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = str(Path(os.environ.get("BUNDLESIM", ROOT / "build/bundlesim")).resolve())
CORES = 2
REPEATS = 3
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


def seconds(way: Way, run: Command) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.json").write_text(json.dumps({"experiments": [TINY]}))
        start = time.monotonic()
        way(run, folder)
        return time.monotonic() - start


def main() -> None:
    replications = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    ways = {
        "1 thread": threads(1),
        f"{CORES} threads": threads(CORES),
        f"{CORES} shards and `merge`": shards,
        f"`mpirun -n {CORES}`": ranks,
    }
    jobs = [
        [PROGRAM, "reproduce", f"--replications={replications}"],
        [PROGRAM, "run", "tiny.json", "--replications=2"],
        [PROGRAM, "run", "tiny.json", "--replications=100000"],
    ]
    # The ways take turns, so that a slow spell of the machine falls on all alike.
    turns = [[[seconds(way, job) for job in jobs] for way in ways.values()] for _ in range(REPEATS)]
    best = [[min(times) for times in zip(*by_turn)] for by_turn in zip(*turns)]
    title = f"`reproduce --replications {replications}`"
    print(f"| Way | {title} | Speed-up | Start and end | Tiny fits a second |")
    print("|---|---|---|---|---|")
    for name, (study, fixed, tiny) in zip(ways, best):
        rate = round(100_000 / (tiny - fixed), -3)
        speed_up = best[0][0] / study
        print(f"| {name} | {study:.1f} s | {speed_up:.2f} | {fixed:.2f} s | {rate:,.0f} |")


if __name__ == "__main__":
    main()
