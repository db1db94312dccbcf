#!/usr/bin/env python3
"""Write a public benchmark instance as one plain, unannotated MPS file.

usage: make_model.py KIND SOURCE OUT.mps [NUMBER]

KIND    SOURCE                           NUMBER
ufl     OR-Library or UflLib file
qufl    the same, costs c*x^2
cfl     OR-Library file or a .cfl file   the capacity, for capa, capb and capc
scfl    stochastic facility .json        how many of its scenarios to keep
snip    a snip/intd_arcK.txt file        the sensor budget
design  Canad .dow file
"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path


class Mps:
    """A minimisation over binary and non-negative columns."""

    def __init__(self) -> None:
        self.columns: list[tuple[str, bool, list[tuple[str, float]]]] = []
        self.rows: list[tuple[str, str, float]] = []
        self.squares: list[tuple[str, float]] = []

    def column(self, name: str, cost: float, binary: bool = False) -> int:
        self.columns.append((name, binary, [("cost", cost)]))
        return len(self.columns) - 1

    def row(self, sense: str, rhs: float, terms: Sequence[tuple[int, float]]) -> None:
        name = f"r{len(self.rows)}"
        self.rows.append((name, sense, rhs))
        for column, value in terms:
            if value:
                self.columns[column][2].append((name, value))

    def write(self, path: Path) -> None:
        with path.open("w") as out:
            out.write(f"NAME {path.stem} FREE\nROWS\n N cost\n")
            out.writelines(f" {sense} {name}\n" for name, sense, _ in self.rows)
            out.write("COLUMNS\n")
            in_marker = False
            for name, binary, entries in self.columns:
                if binary != in_marker:
                    out.write(f" MARKER 'MARKER' '{'INTORG' if binary else 'INTEND'}'\n")
                    in_marker = binary
                out.writelines(f" {name} {row} {value:.12g}\n" for row, value in entries)
            out.write("RHS\n")
            out.writelines(f" rhs {name} {rhs:.12g}\n" for name, _, rhs in self.rows if rhs)
            out.write("BOUNDS\n")
            out.writelines(f" UP bnd {name} 1\n" for name, binary, _ in self.columns if binary)
            if self.squares:
                out.write("QUADOBJ\n")
                out.writelines(f" {name} {name} {2 * value:.12g}\n" for name, value in self.squares)
            out.write("ENDATA\n")


Sites = tuple[list[float], list[float], list[float], list[list[float]]]


def read_sites(path: Path, capacity: float) -> Sites:
    """Capacities, opening costs, demands and cost[site][customer]."""
    text = path.read_text()
    if text.startswith("[CFLP"):

        def table(section: str, skip: int) -> list[list[str]]:
            body = text.split(f"[{section}]")[1].split("\n[")[0]
            return [line.split() for line in body.splitlines() if line.strip()][skip:]

        depots = table("DEPOTS", 1)
        return (
            [float(d[0]) for d in depots],
            [float(d[1]) for d in depots],
            [float(c[0]) for c in table("CUSTOMERS", 1)],
            [[float(v) for v in row] for row in table("MATRIX", 1)],
        )
    if text.startswith("FILE:"):
        rows = [line.split() for line in text.splitlines()[2:] if line.strip()]
        return [], [float(r[1]) for r in rows], [], [[float(v) for v in r[2:]] for r in rows]
    numbers = [capacity if word == "capacity" else float(word) for word in text.split()]
    m = int(numbers[0])
    sites, rest = numbers[2 : 2 + 2 * m], numbers[2 + 2 * m :]
    return sites[::2], sites[1::2], rest[:: m + 1], [rest[1 + i :: m + 1] for i in range(m)]


def serve(
    mps: Mps, tag: str, opened: list[int], cost: list[list[float]], capacity: list[float], demand: list[float]
) -> None:
    """Assign every customer to open sites, within capacity where one is given."""
    share = [[mps.column(f"x{tag}_{i}_{j}", c) for j, c in enumerate(row)] for i, row in enumerate(cost)]
    for j in range(len(cost[0])):
        mps.row("E", 1, [(row[j], 1) for row in share])
    for i, row in enumerate(share):
        for column in row:
            mps.row("L", 0, [(column, 1), (opened[i], -1)])
        if capacity:
            mps.row("L", 0, [*zip(row, demand, strict=True), (opened[i], -capacity[i])])


def facility(mps: Mps, kind: str, path: Path, number: float) -> None:
    capacity, fixed, demand, cost = read_sites(path, number)
    opened = [mps.column(f"open_{i}", f, binary=True) for i, f in enumerate(fixed)]
    serve(mps, "", opened, cost, capacity if kind == "cfl" else [], demand)
    if kind == "qufl":
        for name, _, entries in mps.columns[len(opened) :]:
            mps.squares.append((name, entries[0][1] or 1e-5))
            entries[0] = ("cost", 0)


def stochastic_facility(mps: Mps, path: Path, keep: int) -> None:
    data = json.loads(path.read_text())
    scenarios = data["demands"][: keep or None]
    opened = [mps.column(f"open_{i}", f, binary=True) for i, f in enumerate(data["fixed_costs"])]
    for s, demand in enumerate(scenarios):
        cost = [[c * d / len(scenarios) for c, d in zip(row, demand, strict=True)] for row in data["costs"]]
        serve(mps, str(s), opened, cost, data["capacities"], demand)


def interdiction(mps: Mps, path: Path, budget: float) -> None:
    """Stochastic network interdiction where a sensor lets a tenth of the evaders through."""

    def table(file: Path, width: int) -> list[list[float]]:
        numbers = [float(word) for word in file.read_text().split()]
        return [numbers[k : k + width] for k in range(0, len(numbers), width)]

    guarded = table(path, 4)
    plain = table(path.with_name(path.name.replace("intd_arc", "arcgain")), 3)
    reach = json.loads(path.with_name("psi.txt").read_text())
    nodes = sorted({node for arc in guarded + plain for node in arc[:2]})
    place = {node: k for k, node in enumerate(nodes)}
    sensors = [mps.column(f"sensor_{a}", 0, binary=True) for a in range(len(guarded))]
    mps.row("L", budget, [(sensor, 1) for sensor in sensors])
    for s, (origin, target, chance) in enumerate(table(path.with_name("Scenarios.txt"), 3)):
        y = {n: mps.column(f"y{s}_{int(n)}", chance if n == origin else 0) for n in nodes}
        mps.row("E", 1, [(y[target], 1)])
        for i, j, r in plain:
            mps.row("G", 0, [(y[i], 1), (y[j], -r)])
        for sensor, (i, j, r, _) in zip(sensors, guarded, strict=True):
            mps.row("G", 0, [(y[i], 1), (y[j], -0.1 * r)])
            mps.row("G", 0, [(y[i], 1), (y[j], -r), (sensor, 0.9 * r * reach[s][place[j]])])


def network_design(mps: Mps, path: Path) -> None:
    numbers = [int(word) for word in path.read_text().split()[1:]]
    nodes, arc_count, _ = numbers[:3]
    arcs = [numbers[3 + 7 * a : 8 + 7 * a] for a in range(arc_count)]
    rest = numbers[3 + 7 * arc_count :]
    goods = [rest[k : k + 3] for k in range(0, len(rest), 3)]
    built = [mps.column(f"build_{a}", arc[4], binary=True) for a, arc in enumerate(arcs)]
    flow = [[mps.column(f"f_{a}_{k}", arc[2]) for k in range(len(goods))] for a, arc in enumerate(arcs)]
    for k, (origin, target, amount) in enumerate(goods):
        for n in range(1, nodes + 1):
            terms = [(flow[a][k], (arc[0] == n) - (arc[1] == n)) for a, arc in enumerate(arcs)]
            mps.row("E", amount * ((n == origin) - (n == target)), terms)
    for a, arc in enumerate(arcs):
        mps.row("L", 0, [*((column, 1) for column in flow[a]), (built[a], -arc[3])])
        for column, (_, _, amount) in zip(flow[a], goods, strict=True):
            mps.row("L", 0, [(column, 1), (built[a], -min(amount, arc[3]))])


def main(kind: str, source: str, out: str, number: str = "0") -> None:
    mps, path = Mps(), Path(source)
    if kind in ("ufl", "qufl", "cfl"):
        facility(mps, kind, path, float(number))
    elif kind == "scfl":
        stochastic_facility(mps, path, int(number))
    elif kind == "snip":
        interdiction(mps, path, float(number))
    elif kind == "design":
        network_design(mps, path)
    else:
        sys.exit(__doc__)
    mps.write(Path(out))


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    main(*sys.argv[1:])
