#!/usr/bin/env python3
"""Rewrite a model the way people really write it.

usage: habits.py IN.mps OUT.mps HABIT...

IN.mps is a linear model from one of the scripts beside this one. Habits apply in the order given.
"""

import random
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from pathlib import Path


@dataclass(eq=False)
class Column:
    name: str
    cost: float = 0
    lower: float = 0
    upper: float = inf
    integer: bool = False


@dataclass
class Row:
    sense: str
    side: float = 0
    terms: dict[Column, float] = field(default_factory=dict)

    def continuous(self) -> dict[Column, float]:
        return {column: value for column, value in self.terms.items() if not column.integer}

    def integers(self) -> dict[Column, float]:
        return {column: value for column, value in self.terms.items() if column.integer}


@dataclass
class Model:
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def define(self, name: str, terms: dict[Column, float], lower: float = -inf) -> Column:
        """A new column, and the equation that sets it to a sum."""
        total = Column(f"{name}_{len(self.columns)}", lower=lower)
        self.columns.append(total)
        self.rows.append(Row("E", 0, {total: -1, **terms}))
        return total

    def take_costs(self, columns: list[Column]) -> dict[Column, float]:
        costs = {column: column.cost for column in columns if column.cost}
        for column in costs:
            column.cost = 0
        return costs

    def capacity_rows(self) -> list[Row]:
        """Rows that hold several continuous columns under one integer column."""
        return [r for r in self.rows if r.sense == "L" and len(r.integers()) == 1 and len(r.terms) > 2]

    def link_rows(self) -> list[Row]:
        """Rows that hold one continuous column under one integer column."""
        return [r for r in self.rows if r.sense == "L" and len(r.integers()) == 1 and len(r.terms) == 2]


def read(path: Path) -> Model:
    columns: dict[str, Column] = {}
    rows: dict[str, Row] = {}
    section, integer = "", False
    for line in path.read_text().splitlines():
        words = line.split()
        if not line.startswith(" "):
            section = words[0]
        elif section == "ROWS" and words[0] != "N":
            rows[words[1]] = Row(words[0])
        elif section == "COLUMNS" and words[1] == "'MARKER'":
            integer = words[2] == "'INTORG'"
        elif section == "COLUMNS":
            column = columns.get(words[0]) or columns.setdefault(words[0], Column(words[0], integer=integer))
            if words[1] in rows:
                rows[words[1]].terms[column] = float(words[2])
            else:
                column.cost = float(words[2])
        elif section == "RHS":
            rows[words[1]].side = float(words[2])
        elif section == "BOUNDS":
            column, value = columns[words[2]], float(words[3]) if len(words) > 3 else 0
            column.lower = {"LO": value, "FX": value, "FR": -inf, "MI": -inf}.get(words[0], column.lower)
            column.upper = {"UP": value, "FX": value, "BV": 1}.get(words[0], column.upper)
        elif section != "ROWS":
            sys.exit(f"{path}: cannot rewrite a model with a {section} section")
    return Model(list(columns.values()), list(rows.values()))


def write(model: Model, path: Path) -> None:
    entries: dict[Column, list[str]] = {c: [f" {c.name} cost {c.cost:.15g}\n"] for c in model.columns}
    for k, row in enumerate(model.rows):
        for column, value in row.terms.items():
            entries[column].append(f" {column.name} r{k} {value:.15g}\n")
    with path.open("w") as out:
        out.write("NAME model FREE\nROWS\n N cost\n")
        out.writelines(f" {row.sense} r{k}\n" for k, row in enumerate(model.rows))
        out.write("COLUMNS\n")
        integer = False
        for column in model.columns:
            if column.integer != integer:
                integer = column.integer
                out.write(f" MARKER 'MARKER' '{'INTORG' if integer else 'INTEND'}'\n")
            out.writelines(entries[column])
        if integer:
            out.write(" MARKER 'MARKER' 'INTEND'\n")
        out.write("RHS\n")
        out.writelines(f" rhs r{k} {row.side:.15g}\n" for k, row in enumerate(model.rows) if row.side)
        out.write("BOUNDS\n")
        for c in model.columns:
            if c.lower:
                out.write(f" MI bnd {c.name}\n" if c.lower == -inf else f" LO bnd {c.name} {c.lower:.15g}\n")
            if c.upper < inf or c.integer:
                out.write(f" PL bnd {c.name}\n" if c.upper == inf else f" UP bnd {c.name} {c.upper:.15g}\n")
        out.write("ENDATA\n")


def objective_variable(model: Model) -> None:
    """Minimise one free column that an equation sets to the cost, as GAMS models do."""
    model.define("z", model.take_costs(model.columns)).cost = 1


def cost_totals(model: Model) -> None:
    """Minimise investment plus operation, each a column that an equation defines."""
    for integer, name in ((True, "investment"), (False, "operation")):
        costs = model.take_costs([c for c in model.columns if c.integer == integer])
        if costs:
            model.define(name, costs, 0 if min(costs.values()) > 0 else -inf).cost = 1


def throughputs(model: Model) -> None:
    """Give the left side of each capacity row a column of its own."""
    for row in model.capacity_rows():
        load = row.continuous()
        row.terms = {model.define("throughput", load, 0 if min(load.values()) > 0 else -inf): 1, **row.integers()}


def slack_columns(model: Model) -> None:
    """Write each capacity row as an equation with a column for the spare capacity."""
    for row in model.capacity_rows():
        model.columns.append(Column(f"spare_{len(model.columns)}"))
        row.sense, row.terms[model.columns[-1]] = "E", 1


def copies(model: Model) -> None:
    """Let the other rows use a continuous copy of each integer column."""
    mixed = [row for row in model.rows if row.continuous()]
    copy = {c: model.define("copy", {c: 1}, c.lower) for c in list(model.columns) if c.integer}
    for row in mixed:
        row.terms = {copy.get(column, column): value for column, value in row.terms.items()}


def weak_links(model: Model) -> None:
    """Sum the rows `x <= y` of each binary column into one big-M row."""
    links = {id(row): row for row in model.link_rows()}
    summed: dict[Column, Row] = defaultdict(lambda: Row("L"))
    for row in links.values():
        total = summed[next(iter(row.integers()))]
        for column, value in row.terms.items():
            total.terms[column] = total.terms.get(column, 0) + value
    model.rows = [row for row in model.rows if id(row) not in links] + list(summed.values())


def binary_shares(model: Model) -> None:
    """Declare the shares binary. Without capacities that changes nothing."""
    for column in model.columns:
        column.integer, column.upper = True, 1


def minimum_loads(model: Model) -> None:
    """A new rule: an open site runs at 70% of its capacity or more."""
    for row in model.capacity_rows():
        model.rows.append(Row("G", 0, {**row.continuous(), **{c: 0.7 * v for c, v in row.integers().items()}}))


def emission_cap(model: Model) -> None:
    """A new rule: one budget over every share, at 85% of what an average choice emits."""
    draw = random.Random(1)
    demands = demand_rows(model)
    emits = {column: draw.randint(1, 99) for row in demands for column in row.terms}
    model.rows.append(Row("L", 0.85 * 50 * len(demands), dict(emits)))


def rivals(model: Model) -> None:
    """A new rule, in one short row: the first site serves the first two customers by one share in all."""
    shares = [next(iter(row.terms)) for row in demand_rows(model)[:2]]
    model.rows.append(Row("L", 1, dict.fromkeys(shares, 1)))


def unmet_demand(model: Model) -> None:
    """A new choice: leave a customer unserved, at a penalty of a million."""
    for row in model.rows:
        if row.sense == "E" and row.side == 1:
            model.columns.append(Column(f"unmet_{len(model.columns)}", 1e6))
            row.terms[model.columns[-1]] = 1


def objective_inequality(model: Model) -> None:
    """Minimise one free column that is at least the cost."""
    objective_variable(model)
    model.rows[-1].sense = "L"


def customer_totals(model: Model) -> None:
    """Minimise the sum of a column for each customer's cost."""
    for row in demand_rows(model):
        if costs := model.take_costs(list(row.terms)):
            model.define("spent", costs, 0 if min(costs.values()) > 0 else -inf).cost = 1


def split_equations(model: Model) -> None:
    """Write each equation as two inequalities."""
    for row in [row for row in model.rows if row.sense == "E"]:
        row.sense = "L"
        model.rows.append(Row("G", row.side, dict(row.terms)))


def bounds_as_rows(model: Model) -> None:
    """Declare the continuous columns free, and write their bounds as rows."""
    for column in (column for column in model.columns if not column.integer):
        limits = (("G", column.lower), ("L", column.upper))
        model.rows += [Row(sense, bound, {column: 1}) for sense, bound in limits if abs(bound) < inf]
        column.lower, column.upper = -inf, inf


def far_bounds(model: Model) -> None:
    """Write 1e9 where a column has no bound."""
    for column in model.columns:
        column.lower, column.upper = max(column.lower, -1e9), min(column.upper, 1e9)


def total_demand(model: Model) -> None:
    """Add that all shares together serve all customers."""
    demands = demand_rows(model)
    model.rows.append(Row("E", len(demands), {column: a for row in demands for column, a in row.terms.items()}))


def reported_maximum(model: Model) -> None:
    """Add a column, with no cost, that is at least what any customer costs."""
    worst = Column(f"worst_{len(model.columns)}")
    model.columns.append(worst)
    for row in demand_rows(model):
        model.rows.append(Row("L", 0, {worst: -1, **{column: column.cost for column in row.terms if column.cost}}))


def demand_rows(model: Model) -> list[Row]:
    return [row for row in model.rows if row.sense == "E" and row.side == 1]


HABITS: dict[str, Callable[[Model], None]] = {
    habit.__name__.replace("_", "-"): habit
    for habit in (
        objective_variable,
        cost_totals,
        throughputs,
        slack_columns,
        copies,
        weak_links,
        binary_shares,
        minimum_loads,
        emission_cap,
        rivals,
        unmet_demand,
        objective_inequality,
        customer_totals,
        split_equations,
        bounds_as_rows,
        far_bounds,
        total_demand,
        reported_maximum,
    )
}

if __name__ == "__main__":
    if len(sys.argv) < 4 or not set(sys.argv[3:]) <= set(HABITS):
        sys.exit(f"{__doc__}\n" + "\n".join(f"{name:20}{habit.__doc__}" for name, habit in HABITS.items()))
    rewritten = read(Path(sys.argv[1]))
    for chosen in sys.argv[3:]:
        HABITS[chosen](rewritten)
    write(rewritten, Path(sys.argv[2]))
