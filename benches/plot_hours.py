"""Draws the times of hours.py.

usage: plot_hours.py HOURS.json OUT
"""

import json
import sys
from pathlib import Path

from matplotlib.figure import Figure
from plot import STYLES, save

TITLES = {"co2": "With a cap on CO2", "storage": "With storage too"}


def main(results: str, out: str) -> None:
    runs = json.loads(Path(results).read_text())
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    for axes, (model, title) in zip(figure.subplots(1, 2, sharey=True), TITLES.items(), strict=True):
        own = [run for run in runs if run["model"] == model]
        hours = [run["hours"] for run in own]
        for solver in ("benders", "highs"):
            label, colour, marker = STYLES[solver]
            axes.loglog(hours, [run[solver]["seconds"] for run in own], marker=marker, color=colour, label=label)
            for run in (run for run in own if run[solver]["status"] != "optimal"):
                axes.plot(run["hours"], run[solver]["seconds"], marker, color=colour, markerfacecolor="white")
        axes.set(title=title, xlabel="Hours")
        axes.minorticks_off()
        axes.set_xticks(hours, [f"{count:,}" for count in hours])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(color="#e5e7eb")
    figure.axes[0].set_ylabel("Seconds (hollow: stopped)")
    figure.axes[0].legend(frameon=False)
    save(figure, out)


if __name__ == "__main__":
    main(*sys.argv[1:])
