#!/usr/bin/env python3
"""Measures benders against itself.

customers  the time per round of cuts, and the memory, with ten times the customers
threads    two threads against one, for at most 300 rounds
reuse      a sweep of demands, with and without the last solve's checkpoint
reporting  the cost of the log and the HTML report
"""

import argparse
import math
import random
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

import catalog
import solvers
from catalog import WORK

SITES = 100
ROUNDS = 30
LIMIT = 600.0


def write_region(path: Path, customers: int) -> None:
    """An OR-Library file: points in a square, and sites that could together serve five times the demand."""
    rng = random.Random(1)
    sites = [(rng.random(), rng.random()) for _ in range(SITES)]
    with path.open("w") as out:
        out.write(f"{SITES} {customers}\n")
        out.writelines(f"{customers * rng.uniform(0.5, 1.5):.0f} {customers * rng.uniform(2, 4):.0f}\n" for _ in sites)
        for _ in range(customers):
            place, demand = (rng.random(), rng.random()), rng.randint(5, 35)
            out.write(
                " ".join(f"{x:.4f}" for x in [demand, *(20 * demand * math.dist(place, s) for s in sites)]) + "\n"
            )


def region(kind: str, customers: int) -> Path:
    source = WORK / f"region-{customers}.txt"
    WORK.mkdir(parents=True, exist_ok=True)
    write_region(source, customers)
    return catalog.model(catalog.Entry(f"{kind}-{customers}", "", (source,), (kind,), None))


def customers() -> None:
    for kind in ("ufl", "cfl"):
        before = None
        for count in (1000, 10_000):
            path = region(kind, count)
            none, some = (solvers.benders([path], LIMIT, [f"--iteration-limit={limit}"]) for limit in (0, ROUNDS))
            now = ((some.seconds - none.seconds) / (some.rounds or 1), some.megabytes)
            growth = f": {now[0] / before[0]:.1f} and {now[1] / before[1]:.1f} times" if before else ""
            print(f"{kind}, {count} customers: {1000 * now[0]:.1f} ms a round, {now[1]:.0f} MB{growth}", flush=True)
            before = now


def threads() -> None:
    """The median of five runs each, which take turns and must all be alike."""
    for entry in catalog.select(["snip30", "stormG2_1000"]):
        files = [catalog.model(entry)] if entry.recipe else entry.files
        medians = []
        flags = [["--iteration-limit=300", f"--threads={count}"] for count in (1, 2)]
        for runs in zip(*([solvers.benders(files, LIMIT, way) for way in flags] for _ in range(5)), strict=True):
            if len({(run.objective, run.bound, run.nodes, run.cuts) for run in runs}) > 1:
                sys.exit(f"error: the runs differ: {runs}")
            medians.append(sorted(runs, key=lambda run: run.seconds)[2])
        one, two = medians
        times = " and ".join(f"{run.seconds:.2f} s ({run.block_seconds:.2f} s in blocks)" for run in medians)
        print(f"{entry.name}: {times}; two threads are {one.seconds / two.seconds:.2f} times faster", flush=True)


def reuse() -> None:
    """Only the right-hand sides change: each demand falls by half a per cent in each step."""
    for name, *flags in (["T200x100"], ["scfl16"], ["cap124", "--subproblem=feasibility-only"]):
        text = catalog.model(catalog.select([name])[0]).read_text()
        head, rest = text.split("RHS\n")
        sides, tail = rest.split("BOUNDS\n")
        path, checkpoint, totals = WORK / "sweep.mps", WORK / "sweep.ckpt", [[0.0, 0], [0.0, 0]]
        checkpoint.unlink(missing_ok=True)
        for step in range(11):
            lowered = sides.replace(" 1\n", f" {1 - step / 200}\n")
            path.write_text(f"{head}RHS\n{lowered}BOUNDS\n{tail}")
            command = [str(solvers.benders_command()), "solve", str(path), "--json", "--quiet", *flags]
            reused = [f"--checkpoint={checkpoint}"] + ([f"--resume={checkpoint}"] if step else [])
            cold, warm = solvers.from_json(command, LIMIT), solvers.from_json(command + reused, LIMIT)
            if warm.status != "optimal" or not math.isclose(cold.objective or 0, warm.objective or 0, rel_tol=2e-6):
                sys.exit(f"error: the answers differ: {cold} and {warm}")
            for total, run in zip(totals, (cold, warm) if step else (), strict=False):
                total[:] = [total[0] + run.seconds, total[1] + (run.rounds or 0)]
        (cold_seconds, cold_rounds), (seconds, rounds) = totals
        print(f"{name}: {cold_seconds:.2f} s and {cold_rounds} rounds; with reuse {seconds:.2f} s and {rounds} rounds")


def reporting() -> None:
    for name in ("uncapa", "MQ1", "T100x100"):
        command = [str(solvers.benders_command()), "solve", str(catalog.model(catalog.select([name])[0])), "--json"]
        quiet = ["sh", "-c", '"$@" 2>/dev/null', "sh"]
        ways: list[list[str]] = [["--quiet"], [], [f"--report={WORK / 'report.html'}"]]
        runs = [[solvers.from_json([*quiet, *command, *way], LIMIT).seconds for way in ways] for _ in range(21)]
        log, report = (statistics.median(run[k] / run[0] - 1 for run in runs) for k in (1, 2))
        print(f"{name}: the log costs {log:.1%}, and the log with a report {report:.1%}", flush=True)


if __name__ == "__main__":
    parts: dict[str, Callable[[], None]] = {part.__name__: part for part in (customers, threads, reuse, reporting)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="+", choices=parts)
    for chosen in parser.parse_args().parts:
        parts[chosen]()
