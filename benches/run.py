#!/usr/bin/env python3
"""Runs catalogue groups or instances with benders and its peers, one after another, and checks every objective.

It builds benders and installs the peers itself. Flags after `--` go to benders. Our wrong answer gives exit code 1.
"""

import argparse
import json
import statistics
import subprocess
import sys
from dataclasses import asdict

import catalog
import solvers
import variants
from catalog import ROOT, WORK, Entry
from solvers import Result

PEERS = {"unsuited": "direct,cbc,highs,scip", "quadratic": "scip", "families": "highs", "grid": "hipo"}
USUAL_PEERS = "highs,scip,cbc"
LIMITS = {"hard": 300.0, "grid": 300.0}
USUAL_LIMIT = 100.0
# The gap, and as much again for the digits that a published optimum lacks.
AGREEMENT = 2e-6
SAVED = WORK / "results.json"


def is_wrong(result: Result, optimum: float | None, sign: int) -> bool:
    """Whether a result contradicts the optimum of a minimisation whose objective is `sign` times its own."""
    if result.status in ("infeasible", "unbounded") or optimum is None:
        return optimum is not None
    slack = AGREEMENT * abs(optimum)
    above = None if result.objective is None else sign * result.objective - optimum
    return (
        (above is not None and above < -slack)
        or (result.bound is not None and sign * result.bound > optimum + slack)
        or (result.status == "optimal" and (above is None or above > slack))
    )


def contradicts(first: Result, second: Result) -> bool:
    """Whether one run on a minimisation has a solution below the other's bound."""
    return any(
        one.objective is not None
        and other.bound is not None
        and one.objective < other.bound - AGREEMENT * abs(one.objective)
        for one, other in ((first, second), (second, first))
    )


def counted(result: Result, limit: float) -> float:
    """A run that did not finish counts as its limit."""
    return min(result.seconds, limit) if result.status == "optimal" else limit


def line(name: str, solver: str, result: Result, ratio: float | None, verdict: str) -> str:
    gap = "" if result.status == "optimal" else f"{result.status}, gap {result.gap():.3%}"
    cells = [f"{result.seconds:.3f}", f"{ratio:.1f}" if ratio else "", f"{result.megabytes:.0f}"]
    cells += ["" if count is None else str(count) for count in (result.nodes, result.cuts)]
    objective = "-" if result.objective is None else f"{result.objective:.10g}"
    return f"{name:<22}{solver:<8}{''.join(f'{cell:>9}' for cell in cells)}{objective:>16}  {gap}{verdict}"


class Session:
    def __init__(self, arguments: argparse.Namespace, flags: list[str]) -> None:
        self.arguments, self.flags = arguments, flags
        self.saved: dict[str, dict[str, dict[str, object]]] = json.loads(SAVED.read_text()) if SAVED.exists() else {}
        self.ratios: dict[tuple[str, str, str], list[float]] = {}
        self.has_failed = False

    def save(self, name: str, solver: str, result: Result, limit: float) -> None:
        self.saved.setdefault(name, {})[solver] = {"limit": limit, "result": asdict(result)}
        SAVED.parent.mkdir(parents=True, exist_ok=True)
        SAVED.write_text(json.dumps(self.saved, indent=1))

    def peer(self, entry: Entry, variant: str, solver: str, limit: float) -> Result:
        name = entry.name if variant == "plain" else f"{entry.name}-{variant}"
        old = self.saved.get(name, {}).get(solver, {})
        if self.arguments.reuse and old.get("limit") == limit and isinstance(old["result"], dict):
            return Result(**old["result"])
        result = solvers.solve(solver, catalog.model(entry, variant), limit)
        self.save(name, solver, result, limit)
        return result

    def compare(self, entry: Entry, variant: str) -> None:
        name = entry.name if variant == "plain" else f"{entry.name}-{variant}"
        limit = self.arguments.limit or LIMITS.get(entry.group, USUAL_LIMIT)
        ours = solvers.benders([catalog.model(entry, variant)], limit, self.flags)
        if not self.flags:
            self.save(name, "benders", ours, limit)
        is_bad = ours.status in ("failed", "overran") or is_wrong(ours, entry.optimum, variants.sign(variant))
        self.has_failed |= is_bad
        print(line(name, "benders", ours, None, " WRONG" if is_bad else ""), flush=True)

        variant_of_peers = "plain" if self.arguments.plain_peers else variant
        for solver in (self.arguments.peers or PEERS.get(entry.group, USUAL_PEERS)).split(","):
            if solver != "none":
                result = self.peer(entry, variant_of_peers, solver, limit)
                ratio = counted(result, limit) / counted(ours, limit)
                self.ratios.setdefault((entry.group, variant, solver), []).append(ratio)
                is_bad = is_wrong(result, entry.optimum, variants.sign(variant_of_peers))
                if entry.optimum is None and contradicts(ours, result):
                    self.has_failed = True
                    print(f"{name}: benders and {solver} contradict each other")
                self.has_failed |= is_bad and solver == "direct"
                print(line("", solver, result, ratio, " WRONG" if is_bad else ""), flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", metavar="GROUP|INSTANCE")
    parser.add_argument("--peers", help="some of highs, hipo, scip, cbc and direct, with commas, or none")
    parser.add_argument(
        "--limit", type=float, metavar="SECONDS", help="for each run (100, and 300 for groups hard and grid)"
    )
    parser.add_argument("--variants", nargs="+", choices=["plain", *variants.VARIANTS], default=["plain"])
    parser.add_argument(
        "--plain-peers", action="store_true", help="compare each variant with the peers on the plain file"
    )
    parser.add_argument("--seed", type=int, default=1, help="of the groups families and grid")
    parser.add_argument("--reuse", action="store_true", help="take the peers' saved results where there are any")
    parser.add_argument("--plot", metavar="FILE", help="draw the saved times of these instances, as SVG or PNG")
    words = sys.argv[1:]
    end = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_args(words[:end])
    entries = catalog.select(arguments.names, arguments.seed)
    session = Session(arguments, words[end + 1 :])

    heads = "".join(f"{head:>9}" for head in ("seconds", "ratio", "MB", "nodes", "cuts"))
    print(f"{'model':<22}{'solver':<8}{heads}{'objective':>16}")
    for variant in arguments.variants:
        for entry in entries:
            session.compare(entry, variant)
    for (group, variant, solver), ratios in session.ratios.items():
        mean, least = statistics.geometric_mean(ratios), min(ratios)
        print(f"{group}, {variant}: {solver} takes {mean:.2f} times as long (geometric mean), and at least {least:.2f}")
    if arguments.plot:
        names = [entry.name for entry in entries]
        subprocess.run([solvers.python(), ROOT / "benches/plot.py", SAVED, arguments.plot, *names], check=True)
    return int(session.has_failed)


if __name__ == "__main__":
    sys.exit(main())
