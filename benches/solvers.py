"""Installing the solvers, and measuring one run of one."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from catalog import ROOT, TARGET, WORK

# A solver that overruns its limit by this factor, and ten seconds, is killed.
PATIENCE = 1.2
# The extras of HiGHS hold its interior-point solver.
PACKAGES = ["highspy[extras]", "pyscipopt", "matplotlib"]


@dataclass
class Result:
    status: str
    seconds: float
    megabytes: float
    objective: float | None = None
    bound: float | None = None
    nodes: int | None = None
    cuts: int | None = None
    rounds: int | None = None
    block_seconds: float | None = None

    def gap(self) -> float:
        if self.objective is None or self.bound is None:
            return math.inf
        return abs(self.objective - self.bound) / max(abs(self.objective), 1e-300)


@cache
def benders_command() -> Path:
    if built := os.environ.get("BENDERS_COMMAND"):
        return Path(built)
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    return TARGET / "release" / "benders"


@cache
def python() -> Path:
    """A Python of the benchmark's own, with the peers in it."""
    folder = WORK / "python"
    ready = folder / "ready"
    if not ready.exists() or ready.read_text().split() != PACKAGES:
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "--quiet", *PACKAGES], check=True)
        ready.write_text(" ".join(PACKAGES))
    return folder / "bin/python"


@cache
def cbc_command() -> str:
    if not shutil.which("cbc") and shutil.which("apt-get"):
        as_root = [] if os.geteuid() == 0 else ["sudo"]
        subprocess.run([*as_root, "apt-get", "install", "--yes", "--quiet", "coinor-cbc"], check=False)
    return shutil.which("cbc") or sys.exit("error: install the cbc command (Debian: coinor-cbc), or leave it out")


def timed(command: Sequence[str | Path], limit: float) -> tuple[str, Result]:
    """A command's output, with the time and the peak memory of its whole process."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        watchdog = threading.Timer(PATIENCE * limit + 10, process.kill)
        watchdog.start()
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        watchdog.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - started
    return output, Result("overran" if seconds > PATIENCE * limit else "failed", seconds, usage.ru_maxrss / 1024)


def from_json(command: Sequence[str | Path], limit: float, *, own_clock: bool = False) -> Result:
    output, result = timed(command, limit)
    for line in (line for line in output.splitlines() if line.startswith("{")):
        fields = json.loads(line)
        result.status, result.objective, result.bound = fields["status"], fields["objective"], fields["bound"]
        result.nodes, result.rounds = fields["nodes"], fields.get("iterations")
        result.block_seconds = fields.get("block_seconds")
        if own_clock:
            result.seconds = fields["seconds"]
        if "optimality_cuts" in fields:
            result.cuts = fields["optimality_cuts"] + fields["feasibility_cuts"]
    return result


def benders(files: Sequence[Path], limit: float, flags: Sequence[str] = ()) -> Result:
    """A run of under a second is the median of five."""
    command = [str(benders_command()), "solve", *map(str, files), "--json", "--quiet", f"--time-limit={limit}", *flags]
    runs = [from_json(command, limit)]
    if runs[0].seconds < 1:
        runs += [from_json(command, limit) for _ in range(4)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def cbc(path: Path, limit: float) -> Result:
    # The command ignores OBJSENSE.
    with path.open() as file:
        sense = ["-maximize"] if re.search(r"OBJSENSE\s+MAX", file.read(200)) else []
    options = ["-ratioGap", "1e-6", "-timeMode", "elapsed", "-seconds", str(limit), *sense, "-solve"]
    output, result = timed([cbc_command(), str(path), *options], limit)

    def number(label: str) -> float | None:
        found = re.search(rf"^{label}:\s+(\S+)", output, re.MULTILINE)
        return float(found[1]) if found else None

    if found := re.search(r"^Result - (.*)", output, re.MULTILINE):
        result.status = "optimal" if found[1].startswith("Optimal") else found[1].lower()
        result.objective, result.nodes = number("Objective value"), int(number("Enumerated nodes") or 0)
        result.bound = result.objective if result.status == "optimal" else number("(?:Lower|Upper) bound")
    return result


def solve(solver: str, path: Path, limit: float) -> Result:
    """A run of a peer on the whole model."""
    if solver == "direct":
        return benders([path], limit, ["--algorithm", "direct"])
    if solver == "cbc":
        return cbc(path, limit)
    return from_json([python(), ROOT / "benches/peer.py", solver, path, str(limit)], limit, own_clock=True)
