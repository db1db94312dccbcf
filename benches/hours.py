#!/usr/bin/env python3
"""Times capacity expansion at several numbers of hours, with and without storage, beside HiGHS's interior-point solver.

Both solve the models `co2` and `storage` of grid.py, benders to a gap of 1e-4.
"""

import argparse
import json
import subprocess
import sys
from dataclasses import asdict

import catalog
import solvers
from catalog import ROOT, WORK
from run import contradicts, counted, line


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, nargs="+", default=[1000, 3000, 10_000])
    parser.add_argument("--limit", type=float, default=600.0, metavar="SECONDS", help="for each run")
    parser.add_argument("--plot", metavar="FILE", help="draw the times, as SVG or PNG")
    arguments = parser.parse_args()
    limit, runs, has_failed = arguments.limit, [], False
    for name in ("co2", "storage"):
        for hours in arguments.hours:
            path = catalog.made(
                f"{name}-{hours}h.mps", [sys.executable, ROOT / "benches/grid.py", name], (f"--hours={hours}",)
            )
            ours, peer = solvers.benders([path], limit, ["--gap=1e-4"]), solvers.solve("hipo", path, limit)
            is_bad = ours.status in ("failed", "overran") or (peer.status == "optimal" and contradicts(ours, peer))
            has_failed |= is_bad
            print(line(path.stem, "benders", ours, None, " WRONG" if is_bad else ""))
            print(line("", "hipo", peer, counted(peer, limit) / counted(ours, limit), ""), flush=True)
            runs.append({"model": name, "hours": hours, "benders": asdict(ours), "highs": asdict(peer)})
    saved = WORK / "hours.json"
    saved.write_text(json.dumps(runs, indent=1))
    if arguments.plot:
        subprocess.run([solvers.python(), ROOT / "benches/plot_hours.py", saved, arguments.plot], check=True)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
