#!/usr/bin/env python3
"""Records the rounds, nodes and cuts of a fixed set of runs, or compares them with a record.

Runs repeat exactly, so a change that only moves code must leave every line as it was. A difference gives exit code 1.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

import catalog
import solvers
from catalog import ROOT

FIELDS = ["status", "objective", "bound", "algorithm", "blocks", "iterations", "nodes", "master_solves"]
FIELDS += ["optimality_cuts", "feasibility_cuts"]
# The limit on rounds ends a run at the same place each time. The one on time only guards against a hang.
ALWAYS = ["--json", "--quiet", "--threads=2", "--iteration-limit=150", "--time-limit=30"]
SMALL_WAYS = [
    "",
    "--algorithm classic",
    "--algorithm two-phase-single-tree --presolve",
    "--algorithm single-tree --subproblem feasibility-only",
    "--algorithm single-tree --formulation dual --no-tightening",
    "--algorithm direct",
]
PUBLIC = ["small", "smps", "convex", "qcap131", "MO1", "T200x100", "egout", "afiro.mps"]


def runs() -> Iterator[tuple[str, list[Path], str]]:
    """Each run's name, files and flags."""
    for path in sorted((ROOT / "tests/cases").glob("*.lp")):
        yield from ((path.name, [path], way) for way in SMALL_WAYS)
    for path in sorted((ROOT / "tests/faults/answers").iterdir()):
        if path.suffix in (".lp", ".mps", ".cor"):
            yield path.name, [path], ""
    for entry in catalog.select(PUBLIC):
        yield entry.name, [catalog.model(entry)] if entry.recipe else list(entry.files), ""


def line(name: str, files: list[Path], flags: str) -> str:
    command = [str(solvers.benders_command()), "solve", *map(str, files), *ALWAYS, *flags.split()]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    # The last digits of a sum depend on the order of its terms.
    answer = json.loads(ran.stdout or "{}", parse_float=lambda text: f"{float(text):.12g}")
    return "\t".join([name, flags, str(ran.returncode), *(str(answer.get(field)) for field in FIELDS)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["record", "compare"])
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    lines = [line(*run) for run in runs()]
    if arguments.action == "record":
        arguments.file.write_text("\n".join(lines) + "\n")
        print(f"recorded {len(lines)} runs")
        return 0
    changes = [pair for pair in zip_longest(arguments.file.read_text().splitlines(), lines) if pair[0] != pair[1]]
    for old, new in changes:
        print(f"- {old}\n+ {new}")
    print(f"{len(changes)} of {len(lines)} runs differ")
    return 1 if changes else 0


if __name__ == "__main__":
    sys.exit(main())
