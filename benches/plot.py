"""Draws each solver's time on each instance.

usage: plot.py RESULTS.json OUT NAME...
"""

import json
import sys
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

STYLES = {
    "benders": ("benders", "#c2410c", "o"),
    "highs": ("HiGHS", "#1d4ed8", "s"),
    "scip": ("SCIP", "#047857", "^"),
    "cbc": ("CBC", "#6b7280", "D"),
}


def save(figure: Figure, out: str) -> None:
    """The same figure gives the same file."""
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "benders"}):
        figure.savefig(out, metadata={"Date": None} if out.endswith(".svg") else None)


def main(results: str, out: str, *names: str) -> None:
    saved = json.loads(Path(results).read_text())
    figure = Figure(figsize=(8, 1.3 + 0.27 * len(names)), layout="constrained")
    axes = figure.subplots()
    handles = []
    for rank, (solver, (label, colour, marker)) in enumerate(STYLES.items()):
        runs = [(row, saved[name][solver]) for row, name in enumerate(names) if solver in saved.get(name, {})]
        for row, run in runs:
            is_solved = run["result"]["status"] == "optimal"
            seconds = run["result"]["seconds"] if is_solved else run["limit"]
            place = row + (0 if is_solved else 0.2 * (rank - 2))
            axes.plot(seconds, place, marker, color=colour, markerfacecolor=colour if is_solved else "white")
        if runs:
            handles.append(Line2D([], [], marker=marker, color=colour, linestyle="", label=label))
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("Seconds to a gap of 1e-6. A hollow mark is a run that was stopped there.")
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.grid(color="#e5e7eb")
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    save(figure, out)


if __name__ == "__main__":
    main(*sys.argv[1:])
