"""The catalogue of public instances, and their models as plain MPS files."""

import csv
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
WORK = TARGET / "bench"


@dataclass(frozen=True)
class Entry:
    name: str
    group: str
    files: tuple[Path, ...]
    recipe: tuple[str, ...]
    optimum: float | None


def instances() -> Path:
    folder = os.environ.get("BENDERS_INSTANCES")
    if not folder or not (Path(folder) / "catalog.tsv").is_file():
        sys.exit("error: set BENDERS_INSTANCES to the folder that holds catalog.tsv")
    return Path(folder).resolve()


def select(words: list[str]) -> list[Entry]:
    """The entries of the groups or with the names in `words`."""
    folder = instances()
    with (folder / "catalog.tsv").open(newline="") as table:
        entries = [
            Entry(
                row["name"],
                row["group"],
                tuple(folder / file for file in row["files"].split()),
                tuple(row["recipe"].split()),
                float(row["objective"]) if row["objective"] else None,
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]
    for word in words:
        if not any(word in (entry.name, entry.group) for entry in entries):
            groups = ", ".join(dict.fromkeys(entry.group for entry in entries))
            sys.exit(f"error: the catalogue has no group or instance {word!r}; its groups are {groups}")
    return [entry for entry in entries if entry.name in words or entry.group in words]


def made(name: str, before: list[str | Path], after: tuple[str, ...] = ()) -> Path:
    """The file `name` among the benchmark's models. If it is missing, `before + [path] + after` writes it."""
    path = WORK / "models" / name
    if not path.exists():
        unfinished = WORK / "models" / "unfinished" / name
        unfinished.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run([*before, unfinished, *after], check=True)
        unfinished.rename(path)
    return path


def model(entry: Entry, variant: str = "plain") -> Path:
    """The entry as one MPS file. Other processes write it, so that their memory counts for no solver."""
    if variant != "plain":
        return made(
            f"{entry.name}-{variant}.mps", [sys.executable, ROOT / "benches/variants.py", variant, model(entry)]
        )
    if not entry.recipe:
        return entry.files[0]
    tool = ROOT / "benches/make_model.py"
    return made(f"{entry.name}.mps", [sys.executable, tool, entry.recipe[0], entry.files[0]], entry.recipe[1:])
