#!/usr/bin/env python3
"""Times facility location as people really write it (see habits.py), and checks every objective.

habits  each habit that keeps the optimum, and some at once, beside the plain model
rules   the habits that add a rule, beside HiGHS

A wrong or missing answer of ours gives exit code 1.
"""

import argparse
import sys
from pathlib import Path

import catalog
import solvers
from catalog import ROOT, Entry
from run import counted, is_wrong, line

LIMIT = 100.0
FOR_ALL = [
    "objective-variable",
    "objective-inequality",
    "cost-totals",
    "customer-totals",
    "copies",
    "unmet-demand",
    "split-equations",
    "bounds-as-rows",
    "total-demand",
    "reported-maximum",
    "weak-links",
]
STACK = "total-demand,customer-totals,cost-totals,objective-variable,copies,far-bounds,split-equations,bounds-as-rows"
HABITS = {
    "MO1": [*FOR_ALL, "binary-shares", "weak-links,binary-shares,objective-inequality", STACK],
    "T200x100": [*FOR_ALL, "throughputs", "slack-columns", f"weak-links,slack-columns,{STACK}"],
}
RULES = {
    "MO1": ["emission-cap", "weak-links"],
    "T200x100": ["emission-cap", "emission-cap,rivals", "minimum-loads", "weak-links"],
}


def rewritten(entry: Entry, habits: str) -> Path:
    command: list[str | Path] = [sys.executable, ROOT / "benches/habits.py", catalog.model(entry)]
    return catalog.made(f"{entry.name}-{habits}.mps", command, tuple(habits.split(",")))


def habits(entry: Entry) -> bool:
    """The ratio is to twice the plain model's time plus 0.3 s."""
    plain, all_right = solvers.benders([catalog.model(entry)], LIMIT), True
    print(line(entry.name, "benders", plain, None, ""), flush=True)
    for names in HABITS[entry.name]:
        result = solvers.benders([rewritten(entry, names)], LIMIT)
        is_right = result.status == "optimal" and not is_wrong(result, entry.optimum, 1)
        verdict = f" {names}" + ("" if is_right else " WRONG OR UNSOLVED")
        print(line("", "benders", result, result.seconds / (2 * plain.seconds + 0.3), verdict), flush=True)
        all_right &= is_right
    return all_right


def rules(entry: Entry) -> bool:
    all_right = True
    for names in RULES[entry.name]:
        path = rewritten(entry, names)
        ours, peer = solvers.benders([path], LIMIT), solvers.solve("highs", path, LIMIT)
        optimum = peer.objective if peer.status == "optimal" else None
        is_right = ours.status == "optimal" and not is_wrong(ours, optimum, 1)
        print(line(entry.name, "benders", ours, None, f" {names}" + ("" if is_right else " WRONG OR UNSOLVED")))
        print(line("", "highs", peer, counted(peer, LIMIT) / counted(ours, LIMIT), ""), flush=True)
        all_right &= is_right
    return all_right


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["habits", "rules"])
    task = habits if parser.parse_args().task == "habits" else rules
    results = [task(entry) for entry in catalog.select(list(HABITS))]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
