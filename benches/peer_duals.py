"""Solves an LP whole with HiGHS, to a vertex, and writes each row's dual.

usage: peer_duals.py MODEL OUT
"""

import sys
from pathlib import Path

import highspy


def main(model: str, out: str) -> None:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "hipo")
    solver.readModel(model)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"error: HiGHS found no optimum of {model}")
    rows = zip(solver.getLp().row_names_, solver.getSolution().row_dual, strict=True)
    Path(out).write_text("".join(f"{name} {dual}\n" for name, dual in rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
