"""Solves one model whole with HiGHS or SCIP, and prints the result as JSON.

usage: peer.py highs|hipo|scip MODEL SECONDS

The clock starts once Python has loaded the solver, so a peer does not pay for Python.
"""

import json
import sys
import time
from collections.abc import Callable

GAP = 1e-6
Outcome = dict[str, object]


def highs(path: str, limit: float, **options: str | float) -> Outcome:
    import highspy

    started = time.perf_counter()
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": GAP, "time_limit": limit, **options}.items():
        if solver.setOptionValue(option, value) == highspy.HighsStatus.kError:
            sys.exit(f"error: this HiGHS does not take {option} = {value}")
    if solver.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"error: HiGHS cannot read {path}")
    solver.run()
    info, is_optimal = solver.getInfo(), solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    is_lp = info.mip_node_count < 0
    return {
        "status": "optimal" if is_optimal else solver.modelStatusToString(solver.getModelStatus()).lower(),
        "seconds": time.perf_counter() - started,
        "objective": info.objective_function_value if info.primal_solution_status == 2 else None,
        "bound": (info.objective_function_value if is_optimal else None) if is_lp else info.mip_dual_bound,
        "nodes": max(info.mip_node_count, 0),
    }


def hipo(path: str, limit: float) -> Outcome:
    """HiGHS with its interior-point solver and no crossover. A MIP goes to its MIP solver, to a gap of 1e-4."""
    with open(path) as file:
        is_mip = any("'INTORG'" in line for line in file)
    return highs(path, limit, mip_rel_gap=1e-4) if is_mip else highs(path, limit, solver="hipo", run_crossover="off")


def scip(path: str, limit: float) -> Outcome:
    import pyscipopt

    started = time.perf_counter()
    solver = pyscipopt.Model()
    solver.hideOutput()
    # SMPS files are solved by SCIP's own Benders decomposition.
    solver.setParam("reading/storeader/usebenders", True)
    solver.readProblem(path)
    solver.setParams({"limits/gap": GAP, "limits/time": limit})
    solver.optimize()
    return {
        "status": "optimal" if solver.getStatus() in ("optimal", "gaplimit") else solver.getStatus(),
        "seconds": time.perf_counter() - started,
        "objective": solver.getPrimalbound() if solver.getNSols() else None,
        "bound": None if solver.isInfinity(abs(solver.getDualbound())) else solver.getDualbound(),
        "nodes": solver.getNTotalNodes(),
    }


PEERS: dict[str, Callable[[str, float], Outcome]] = {"highs": highs, "hipo": hipo, "scip": scip}

if __name__ == "__main__":
    print(json.dumps(PEERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]))))
