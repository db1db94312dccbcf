"""Compares the crate's public interface, as rustdoc shows it, with public-api.txt.

usage: public_api.py [--write]

It documents every feature, so it needs what .ci/run installs, and the GUROBI_HOME that .ci/backends sets up.
"""

import difflib
import html
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
LISTING = ROOT / "tests" / "public-api.txt"
FEATURES = "cli,coin_cbc,good_lp,gurobi12,mpi"
# A declaration, the head of an impl or a method, or the start of what every type has.
PIECE = re.compile(r'<pre class="rust item-decl">(.*?)</pre>|<h([34]) class="code-header">(.*?)</h[34]>', re.DOTALL)


def plain(markup: str) -> str:
    text = html.unescape(re.sub(r"<summary.*?</summary>|<[^>]+>", "", markup.replace("<div", " <div")))
    return re.sub(r",? ([)}])", r" \1", " ".join(text.replace("ⓘ", "").split())).replace("( ", "(").replace(" )", ")")


def items(page: Path, path: str) -> list[str]:
    own, _, automatic = page.read_text().partition('<h2 id="synthetic-implementations"')
    lines, is_trait_impl = [], False
    for declaration, level, header in PIECE.findall(own):
        text = plain(declaration or header)
        is_trait_impl = " for " in text if level == "3" else is_trait_impl
        # The methods of a trait follow from its name, and a plain impl says nothing without its methods.
        if declaration or is_trait_impl == (level == "3"):
            lines.append(f"{path}: {text}")
    threads = re.findall(r'id="impl-(Send|Sync)-for.*?<h3 class="code-header">(.*?)</h3>', automatic, re.DOTALL)
    return lines + [f"{path}: {plain(header)}" for _, header in threads if "!" not in plain(header)]


def manifest() -> list[str]:
    """The features, and the major versions of the crates whose types the interface has."""
    table = tomllib.loads((ROOT / "Cargo.toml").read_text())
    versions = {name: table["dependencies"][name]["version"] for name in ("coin_cbc", "good_lp", "grb")}
    majors = [f"Cargo: {name} " + re.sub(r"([1-9]\d*).*", r"\1", version) for name, version in versions.items()]
    return majors + [f"Cargo: feature {name}" for name in table["features"] if name != "check-bindings"]


def listing() -> list[str]:
    folder = TARGET / "doc" / "benders"
    shutil.rmtree(folder, ignore_errors=True)
    environment = {"GUROBI_HOME": str(TARGET / "gurobi/real"), **os.environ, "RUSTDOCFLAGS": "-D warnings"}
    command = ["cargo", "doc", "--locked", "--lib", "--no-deps", "--no-default-features", "--features", FEATURES]
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    lines = set(manifest())
    for page in folder.rglob("*.*.html"):
        lines.update(items(page, "::".join([*page.relative_to(folder).parts[:-1], page.name.split(".")[1]])))
    return sorted(line + "\n" for line in lines if "StructuralPartialEq" not in line)


def main() -> int:
    if hiding := [path for path in (ROOT / "src").rglob("*.rs") if "doc(hidden)" in path.read_text()]:
        sys.exit(f"error: {hiding[0]} hides a public item from the listing")
    found = listing()
    if sys.argv[1:] == ["--write"]:
        LISTING.write_text("".join(found))
    changes = list(difflib.unified_diff(LISTING.read_text().splitlines(keepends=True), found, "promised", "code", n=0))
    sys.stdout.writelines(changes)
    if changes:
        print("error: the public interface changed. Nothing may go; list an addition with --write.", file=sys.stderr)
    return int(bool(changes))


if __name__ == "__main__":
    sys.exit(main())
