#!/usr/bin/env python3
"""Write a seeded model of a family on which the literature reports gains from Benders, as one plain MPS file.

usage: families.py NAME OUT.mps [--seed N] [--customers N]

The data are random. Each function names the paper whose formulation it uses.
Only the standard library is needed.
"""

import argparse
import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations, permutations, product
from pathlib import Path
from random import Random

Point = tuple[float, float]
Pair = tuple[int, int]
Term = tuple[int, float]


class Mps:
    """A minimisation over non-negative columns, which are known by their numbers."""

    def __init__(self) -> None:
        self.columns: list[tuple[float, float, bool, list[Term]]] = []
        self.rows: list[tuple[str, float]] = []

    def column(self, cost: float = 0, upper: float = math.inf, integer: bool = False) -> int:
        self.columns.append((cost, upper, integer, []))
        return len(self.columns) - 1

    def binary(self, cost: float = 0) -> int:
        return self.column(cost, 1, integer=True)

    def row(self, terms: Iterable[Term], sense: str, rhs: float) -> None:
        for column, value in terms:
            if value:
                self.columns[column][3].append((len(self.rows), value))
        self.rows.append(({"<=": "L", "==": "E", ">=": "G"}[sense], rhs))

    def switched(self, cost: float, switch: int, most: float = 1) -> int:
        """A new column, with the row `column <= most * switch`."""
        column = self.column(cost)
        self.row([(column, 1), (switch, -most)], "<=", 0)
        return column

    def balance(self, flow: dict[Pair, int], supply: dict[int, float]) -> None:
        """At each node, what leaves less what arrives is its supply."""
        terms: dict[int, list[Term]] = defaultdict(list)
        for (tail, head), column in flow.items():
            terms[tail].append((column, 1))
            terms[head].append((column, -1))
        for node in sorted(terms):
            self.row(terms[node], "==", supply.get(node, 0))

    def write(self, path: Path) -> None:
        with path.open("w") as out:
            out.write(f"NAME {path.stem} FREE\nROWS\n N cost\n")
            out.writelines(f" {sense} r{i}\n" for i, (sense, _) in enumerate(self.rows))
            out.write("COLUMNS\n")
            in_marker = False
            for j, (cost, _, integer, entries) in enumerate(self.columns):
                if integer != in_marker:
                    out.write(f" MARKER 'MARKER' '{'INTORG' if integer else 'INTEND'}'\n")
                    in_marker = integer
                out.write(f" x{j} cost {cost:.12g}\n")
                out.writelines(f" x{j} r{i} {value:.12g}\n" for i, value in entries)
            if in_marker:
                out.write(" MARKER 'MARKER' 'INTEND'\n")
            out.write("RHS\n")
            out.writelines(f" rhs r{i} {rhs:.12g}\n" for i, (_, rhs) in enumerate(self.rows) if rhs)
            out.write("BOUNDS\n")
            for j, (_, upper, integer, _) in enumerate(self.columns):
                if upper < math.inf:
                    out.write(f" UP bnd x{j} {upper:.12g}\n")
                elif integer:
                    out.write(f" PL bnd x{j}\n")
            out.write("ENDATA\n")


def ones(columns: Iterable[int], value: float = 1) -> list[Term]:
    return [(column, value) for column in columns]


def scatter(rng: Random, count: int, side: float) -> list[Point]:
    return [(rng.uniform(0, side), rng.uniform(0, side)) for _ in range(count)]


def random_edges(rng: Random, nodes: int, edges: int) -> list[Pair]:
    """A random tree, and random edges on top of it."""
    chosen = {(rng.randrange(j), j) for j in range(1, nodes)}
    while len(chosen) < edges:
        i, j = sorted(rng.sample(range(nodes), 2))
        chosen.add((i, j))
    return sorted(chosen)


def short_edges(points: list[Point], degree: int) -> list[Pair]:
    """Each point joined to its `degree` nearest, and to its nearest predecessor so that the graph is connected."""
    chosen = set()
    for j, point in enumerate(points):
        near = sorted((i for i in range(len(points)) if i != j), key=lambda i: math.dist(point, points[i]))
        chosen |= {(min(i, j), max(i, j)) for i in near[:degree] + [i for i in near if i < j][:1]}
    return sorted(chosen)


def both_ways(edges: dict[Pair, int]) -> dict[Pair, int]:
    return edges | {(j, i): value for (i, j), value in edges.items()}


def adjacency(arcs: dict[Pair, int]) -> dict[int, list[Pair]]:
    leaving = defaultdict(list)
    for (tail, head), length in arcs.items():
        leaving[tail].append((head, length))
    return leaving


def distances(leaving: dict[int, list[Pair]], source: int, horizon: float = math.inf) -> dict[int, int]:
    """The length of a shortest path to each node that is within `horizon` of `source`."""
    found: dict[int, int] = {}
    queue = [(0, source)]
    while queue and queue[0][0] <= horizon:
        distance, node = heapq.heappop(queue)
        if node not in found:
            found[node] = distance
            for head, length in leaving.get(node, []):
                heapq.heappush(queue, (distance + length, head))
    return found


def cover(
    mps: Mps, rng: Random, opened: list[int], demand: list[int], radius: float, price: float, binary: bool = False
) -> list[int]:
    """For each customer in a square of side 30, a column that needs an open site within `radius`."""
    sites = list(zip(opened, scatter(rng, len(opened), 30), strict=True))
    covered = [mps.column(price * amount, 1, integer=binary) for amount in demand]
    for z, at in zip(covered, scatter(rng, len(demand), 30), strict=True):
        mps.row([(z, -1), *ones(y for y, site in sites if math.dist(site, at) <= radius)], ">=", 0)
    return covered


def maximal_covering(seed: int, sites: int, customers: int, radius: float, budget: int, binary: bool = False) -> Mps:
    """Cordeau, Furini and Ljubic (2019). With `binary`, coverage is declared as textbooks do."""
    mps, rng = Mps(), Random(seed)
    opened = [mps.binary() for _ in range(sites)]
    mps.row(ones(opened), "<=", budget)
    cover(mps, rng, opened, [rng.randint(1, 100) for _ in range(customers)], radius, -1, binary)
    return mps


def partial_covering(seed: int, sites: int, customers: int, radius: float, share: float) -> Mps:
    """Cordeau, Furini and Ljubic (2019): cover a share of the demand at least cost."""
    mps, rng = Mps(), Random(seed)
    opened = [mps.binary(rng.randint(10, 100)) for _ in range(sites)]
    demand = [rng.randint(1, 100) for _ in range(customers)]
    mps.row(zip(cover(mps, rng, opened, demand, radius, 0), demand, strict=True), ">=", round(share * sum(demand)))
    return mps


def p_median(seed: int, nodes: int, p: int, on_graph: bool) -> Mps:
    """ReVelle and Swain (1970), on a random graph as in OR-Library's pmed, or on points as in TSPLIB."""
    mps, rng = Mps(), Random(seed)
    if on_graph:
        leaving = adjacency(both_ways({e: rng.randint(1, 100) for e in random_edges(rng, nodes, nodes**2 // 50)}))
        table = [[d for _, d in sorted(distances(leaving, i).items())] for i in range(nodes)]
    else:
        points = scatter(rng, nodes, 10_000)
        table = [[int(math.dist(a, b)) for b in points] for a in points]
    opened = [mps.binary() for _ in range(nodes)]
    mps.row(ones(opened), "==", p)
    for line in table:
        mps.row(ones(mps.switched(d, y) for d, y in zip(line, opened, strict=True)), "==", 1)
    return mps


def p_center(seed: int, nodes: int, p: int) -> Mps:
    """Daskin (1995), on random points: one continuous column bounds every customer's distance."""
    mps, rng = Mps(), Random(seed)
    points = scatter(rng, nodes, 1000)
    opened = [mps.binary() for _ in points]
    mps.row(ones(opened), "==", p)
    radius = mps.column(1)
    for at in points:
        share = [mps.switched(0, y) for y in opened]
        mps.row(ones(share), "==", 1)
        mps.row([(radius, -1), *zip(share, (round(math.dist(at, site)) for site in points), strict=True)], "<=", 0)
    return mps


def hub_location(seed: int, nodes: int, prune: bool) -> Mps:
    """Uncapacitated, multiple allocation (Hamacher et al. 2004), with the AP data's factors of 3, 0.75 and 2.

    With `prune`, dominated routes are left out, as Contreras, Cordeau and Laporte (2011) do.
    """
    mps, rng = Mps(), Random(seed)
    points = scatter(rng, nodes, 50)
    d = [[math.dist(a, b) for b in points] for a in points]
    size = [rng.lognormvariate(0, 0.7) for _ in points]
    scale = 4000 / sum(size) ** 2
    hubs = [mps.binary(rng.randint(10_000, 30_000)) for _ in points]
    for i, j in product(range(nodes), repeat=2):
        amount = scale * size[i] * size[j] * rng.uniform(0.5, 1.5)
        cost = {(k, m): 3 * d[i][k] + 0.75 * d[k][m] + 2 * d[m][j] for k, m in product(range(nodes), repeat=2)}
        routes, through = [], defaultdict(list)
        for (k, m), c in cost.items():
            if not prune or k == m or c < min(cost[m, k], cost[k, k], cost[m, m]):
                routes.append(mps.column(round(amount * c, 3)))
                for hub in {k, m}:
                    through[hub].append(routes[-1])
        mps.row(ones(routes), "==", 1)
        for k, hub in enumerate(hubs):
            mps.row([(hub, -1), *ones(through[k])], "<=", 0)
    return mps


def distribution_design(seed: int, products: int, plants: int, depots: int, zones: int, choices: int) -> Mps:
    """Geoffrion and Graves (1974): each zone takes all its products through one of its `choices` nearest depots."""
    mps, rng = Mps(), Random(seed)
    plant_at, depot_at, zone_at = (scatter(rng, count, 100) for count in (plants, depots, zones))
    demand = [[rng.randint(5, 35) for _ in range(products)] for _ in zone_at]
    makers = [rng.sample(range(plants), plants // 2) for _ in range(products)]
    mean_load = sum(map(sum, demand)) / depots
    opened = [mps.binary(round(mean_load * rng.uniform(20, 40))) for _ in depot_at]
    handling = [rng.uniform(1, 5) for _ in depot_at]
    load, made = defaultdict(list), defaultdict(list)
    for at, amounts in zip(zone_at, demand, strict=True):
        near = sorted(range(depots), key=lambda k: math.dist(at, depot_at[k]))[:choices]
        serves = [mps.binary(round(handling[k] * sum(amounts))) for k in near]
        mps.row(ones(serves), "==", 1)
        for k, y in zip(near, serves, strict=True):
            mps.row([(y, 1), (opened[k], -1)], "<=", 0)
            load[k].append((y, sum(amounts)))
            cost = [round(0.5 * math.dist(plant, depot_at[k]) + math.dist(depot_at[k], at), 2) for plant in plant_at]
            for i, amount in enumerate(amounts):
                flows = [mps.column(cost[j]) for j in makers[i]]
                mps.row([(y, -amount), *ones(flows)], "==", 0)
                for j, flow in zip(makers[i], flows, strict=True):
                    made[i, j].append(flow)
    for k, z in enumerate(opened):
        mps.row([(z, -round(mean_load * rng.uniform(4, 8))), *load[k]], "<=", 0)
        mps.row([(z, -round(mean_load)), *load[k]], ">=", 0)
    for (i, _), flows in made.items():
        mps.row(ones(flows), "<=", round(rng.uniform(1.1, 1.8) * sum(zone[i] for zone in demand) / len(makers[i])))
    return mps


def two_echelon(seed: int, products: int, plants: int, depots: int, customers: int) -> Mps:
    """Plants ship to depots and depots to customers, who may be split. The products share each depot's capacity."""
    mps, rng = Mps(), Random(seed)
    plant_at, depot_at, customer_at = (scatter(rng, count, 100) for count in (plants, depots, customers))
    demand = [[rng.randint(5, 35) for _ in customer_at] for _ in range(products)]
    mean_load = sum(map(sum, demand)) / depots
    capacity = [round(mean_load * rng.uniform(2, 8)) for _ in depot_at]
    opened = [mps.binary(round(rng.uniform(15, 25) * math.sqrt(mean_load * most))) for most in capacity]
    load: defaultdict[int, list[Term]] = defaultdict(list)
    for amounts in demand:
        inbound = [[mps.column(round(0.5 * math.dist(a, b), 2)) for b in depot_at] for a in plant_at]
        outbound = [
            [mps.switched(round(math.dist(at, b), 2), y, amount) for b, y in zip(depot_at, opened, strict=True)]
            for at, amount in zip(customer_at, amounts, strict=True)
        ]
        for flows in inbound:
            mps.row(ones(flows), "<=", round(rng.uniform(1.1, 1.8) * sum(amounts) / plants))
        for flows, amount in zip(outbound, amounts, strict=True):
            mps.row(ones(flows), "==", amount)
        for k in range(depots):
            mps.row(ones(flows[k] for flows in inbound) + ones((flows[k] for flows in outbound), -1), "==", 0)
            load[k] += ones(flows[k] for flows in inbound)
    for k, y in enumerate(opened):
        mps.row([(y, -capacity[k]), *load[k]], "<=", 0)
    return mps


def network_design(seed: int, nodes: int, arcs: int, commodities: int, fixed_ratio: float) -> Mps:
    """Uncapacitated fixed-charge design with a link for each arc and commodity (Magnanti, Mireault and Wong 1986)."""
    mps, rng = Mps(), Random(seed)
    points = scatter(rng, nodes, 100)
    length = both_ways(
        {(i, j): round(math.dist(points[i], points[j])) + 1 for i, j in random_edges(rng, nodes, arcs // 2)}
    )
    built = {arc: mps.binary(round(fixed_ratio * d * rng.uniform(0.5, 1.5))) for arc, d in length.items()}
    for origin, target in rng.sample(list(permutations(range(nodes), 2)), commodities):
        amount = rng.randint(5, 25)
        flow = {arc: mps.switched(amount * length[arc], y) for arc, y in built.items()}
        mps.balance(flow, {origin: 1, target: -1})
    return mps


def network_loading(seed: int, nodes: int, degree: int, module: int) -> Mps:
    """Buy whole modules of capacity so that all pairs' traffic fits (Bienstock et al. 1998). Routing is free."""
    mps, rng = Mps(), Random(seed)
    points = scatter(rng, nodes, 1000)
    modules = {
        (i, j): mps.column(round(math.dist(points[i], points[j])) + 50, integer=True)
        for i, j in short_edges(points, degree)
    }
    load: defaultdict[Pair, list[Term]] = defaultdict(list)
    for origin, target in combinations(range(nodes), 2):
        amount = rng.randint(1, 20)
        flow = {arc: mps.column() for arc in both_ways(modules)}
        mps.balance(flow, {origin: amount, target: -amount})
        for i, j in modules:
            load[i, j] += ones([flow[i, j], flow[j, i]])
    for edge, y in modules.items():
        mps.row([(y, -module), *load[edge]], "<=", 0)
    return mps


def multi_period_location(seed: int, sites: int, customers: int, periods: int) -> Mps:
    """Capacitated sites that stay open once opened, under growing demand (after Castro, Nasini and Saldanha 2017)."""
    mps, rng = Mps(), Random(seed)
    site_at, customer_at = scatter(rng, sites, 10), scatter(rng, customers, 10)
    demand = [rng.uniform(5, 35) for _ in customer_at]
    capacity = [round(sum(demand) / sites * rng.uniform(2, 18)) for _ in site_at]
    rent = [rng.uniform(0, 90) + rng.uniform(100, 110) * math.sqrt(most / 5) for most in capacity]
    before: list[int] = []
    for t in range(periods):
        opened = [mps.binary(round(0.95**t * cost, 2)) for cost in rent]
        for was, y in zip(before, opened, strict=False):
            mps.row([(was, 1), (y, -1)], "<=", 0)
        before, demand = opened, [round(amount * rng.uniform(0.9, 1.3), 1) for amount in demand]
        share = [
            [
                mps.switched(round(0.95**t * amount * math.dist(at, site), 2), y)
                for site, y in zip(site_at, opened, strict=True)
            ]
            for at, amount in zip(customer_at, demand, strict=True)
        ]
        for line in share:
            mps.row(ones(line), "==", 1)
        for i, y in enumerate(opened):
            mps.row([(y, -capacity[i]), *zip((line[i] for line in share), demand, strict=True)], "<=", 0)
    return mps


def steiner_tree(seed: int, nodes: int, edges: int, terminals: int) -> Mps:
    """A unit of flow from the root to each terminal (Wong 1984), on a random graph as in OR-Library's sets C and D."""
    mps, rng = Mps(), Random(seed)
    length = both_ways({edge: rng.randint(1, 10) for edge in random_edges(rng, nodes, edges)})
    built = {arc: mps.binary(cost) for arc, cost in length.items()}
    root, *others = rng.sample(range(nodes), terminals)
    for terminal in others:
        mps.balance({arc: mps.switched(0, y) for arc, y in built.items()}, {root: 1, terminal: -1})
    return mps


def fixed_charge_transport(seed: int, sources: int, sinks: int) -> Mps:
    """Balinski (1961), with amounts up to 20 and charges of 200 to 800 as in Agarwal and Aneja (2012)."""
    mps, rng = Mps(), Random(seed)
    supply, demand = [rng.randint(1, 20) for _ in range(sources)], [rng.randint(1, 20) for _ in range(sinks)]
    while sum(supply) < 1.05 * sum(demand):
        supply[rng.randrange(sources)] += 1
    flow = [
        [mps.switched(rng.randint(1, 10), mps.binary(rng.randint(200, 800)), min(a, b)) for b in demand] for a in supply
    ]
    for line, amount in zip(flow, supply, strict=True):
        mps.row(ones(line), "<=", amount)
    for j, amount in enumerate(demand):
        mps.row(ones(line[j] for line in flow), "==", amount)
    return mps


INSTANCES: dict[str, Callable[..., Mps]] = {
    "mclp": partial(maximal_covering, sites=100, customers=50_000, radius=4.5, budget=15),
    "mclp-binary": partial(maximal_covering, sites=100, customers=50_000, radius=4.5, budget=15, binary=True),
    "psclp": partial(partial_covering, sites=100, customers=50_000, radius=4.5, share=0.6),
    "pmed-graph": partial(p_median, nodes=300, p=5, on_graph=True),
    "pmed-points": partial(p_median, nodes=500, p=20, on_graph=False),
    "hub": partial(hub_location, nodes=25, prune=False),
    "hub-pruned": partial(hub_location, nodes=40, prune=True),
    "geoffrion": partial(distribution_design, products=17, plants=14, depots=45, zones=121, choices=12),
    "two-echelon": partial(two_echelon, products=5, plants=5, depots=50, customers=150),
    "ufnd": partial(network_design, nodes=30, arcs=300, commodities=200, fixed_ratio=60),
    "loading": partial(network_loading, nodes=18, degree=3, module=100),
    "multi-period": partial(multi_period_location, sites=50, customers=150, periods=8),
    "steiner": partial(steiner_tree, nodes=500, edges=1000, terminals=83),
    "pcenter": partial(p_center, nodes=100, p=5),
    "fctp": partial(fixed_charge_transport, sources=15, sinks=15),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name", choices=INSTANCES, metavar="NAME", help=", ".join(INSTANCES))
    parser.add_argument("out", type=Path, metavar="OUT.mps")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--customers", type=int, help="in place of the model's own number, if it has customers")
    arguments = parser.parse_args()
    sizes = {"customers": arguments.customers} if arguments.customers else {}
    INSTANCES[arguments.name](arguments.seed, **sizes).write(arguments.out)


if __name__ == "__main__":
    main()
