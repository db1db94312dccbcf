#!/usr/bin/env python3
"""Compares the prices that benders takes from its cuts with the duals of HiGHS, for models of grid.py."""

import argparse
import statistics
import subprocess
from pathlib import Path

import catalog
import solvers
from catalog import ROOT, WORK

LIMIT = 600.0
# A nodal price counts as right within this share of the mean price.
NEAR = 0.01


def read_duals(path: Path) -> dict[str, float]:
    pairs = (line.split() for line in path.read_text().splitlines() if not line.startswith("#"))
    return {pair[0]: float(pair[1]) for pair in pairs if len(pair) == 2}


def describe(ours: dict[str, float], exact: dict[str, float]) -> str:
    nodal = [name for name in exact if name.startswith("Bus_nodal_balance")]
    mean, errors = statistics.mean(exact[name] for name in nodal), [abs(ours[name] - exact[name]) for name in nodal]
    caps = [abs(ours[name] / exact[name] - 1) for name in exact if name.startswith("GlobalConstraint") and exact[name]]
    return (
        f"CO2 price off by {max(caps, default=0):.2%}; "
        f"mean nodal price by {abs(statistics.mean(ours[name] for name in nodal) / mean - 1):.3%}; "
        f"mean error of one {statistics.mean(errors) / mean:.2%}; "
        f"{sum(error <= NEAR * mean for error in errors) / len(errors):.1%} within {NEAR:.0%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", metavar="MODEL")
    for entry in catalog.select(parser.parse_args().names):
        path, duals = catalog.model(entry), WORK / "duals.txt"
        subprocess.run([solvers.python(), ROOT / "benches/peer_duals.py", path, duals], check=True)
        exact = read_duals(duals)
        for gap in ("1e-4", "1e-6"):
            result = solvers.benders([path], LIMIT, [f"--gap={gap}", f"--duals={duals}"])
            print(
                f"{entry.name} at {gap}, {result.status} at {result.objective}: {describe(read_duals(duals), exact)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
