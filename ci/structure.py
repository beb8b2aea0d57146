"""Checks the shape of the source: no include points upward, and every function has a contract.

Usage: python3 ci/structure.py [ROOT]    Exit code: 0 all is well, 1 something is not.
"""

import re
import sys
from pathlib import Path
from typing import Iterator

PUBLIC = "lib/include"
SOLVER = ["lib/src/" + layer
          for layer in "base algebra mesh field operator leaf solver system stepper".split()]
PROBLEM = [*("lib/problem/" + layer
             for layer in ("formula table domain file export survey model record estimate eigen "
                           "adapt gate study").split()),
           "lib/problem"]
EXPERIMENTS = ["experiments/harness", "experiments/equations", "experiments"]

# A file may include from its own folder, and from those before it in its chain.
CHAINS = [[PUBLIC, *SOLVER],
          [PUBLIC, "lib/support", *PROBLEM],
          [PUBLIC, "lib/support", *EXPERIMENTS],
          [PUBLIC, "lib/support", "cli/base", "cli"],
          [PUBLIC, "lib/examples"]]

# Where the compiler may look for a header, after the folder of the file that names it.
SEARCH_PATH = ["lib/include", "lib/src", "lib", "cli", "experiments/harness", "experiments"]

# Here a static function needs a comment above it. The others have theirs in a header.
WITH_CONTRACTS = ("lib/src/", "lib/problem/", "lib/support/", "lib/examples/plain_hps.c")

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')
STATIC_FUNCTION = re.compile(r"^static [^=;{}()]*?(\w+)\([^;{}]*\)\n\{", re.MULTILINE)


def layer_of(name: str) -> str:
    """The innermost folder of any chain that holds the file; empty if there is none."""
    holders = [folder for chain in CHAINS for folder in chain if name.startswith(folder + "/")]
    return max(holders, key=len, default="")


def may_include(layer: str, other: str) -> bool:
    return any(layer in chain and other in chain[:chain.index(layer) + 1] for chain in CHAINS)


def upward_includes(root: Path, path: Path) -> Iterator[str]:
    name = path.relative_to(root).as_posix()
    layer = layer_of(name)
    if not layer:
        yield f"{name}: its folder is in no chain of ci/structure.py"
        return
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        include = INCLUDE.match(line)
        if not include:
            continue
        places = [path.parent, *(root / folder for folder in SEARCH_PATH)]
        found = [place / include[1] for place in places if (place / include[1]).is_file()]
        if found:
            other = layer_of(found[0].resolve().relative_to(root).as_posix())
            if not may_include(layer, other):
                yield f"{name}:{number}: {layer} may not include {include[1]}, which is in {other}"


def missing_contracts(root: Path, path: Path) -> Iterator[str]:
    name = path.relative_to(root).as_posix()
    if not name.startswith(WITH_CONTRACTS) or path.suffix != ".c":
        return
    text = path.read_text(encoding="utf-8")
    for function in STATIC_FUNCTION.finditer(text):
        before = text[:function.start()]
        if not before.endswith("*/\n"):
            number = before.count("\n") + 1
            yield f"{name}:{number}: {function[1]} has no contract above it"


def main() -> int:
    root = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent).resolve()
    sources = [path for top in ("lib", "cli", "experiments") for path in (root / top).rglob("*")
               if path.suffix in (".c", ".h", ".inc", ".cpp")
               and "tests" not in path.relative_to(root).parts]
    findings = [finding for path in sorted(sources)
                for check in (upward_includes, missing_contracts) for finding in check(root, path)]
    for finding in findings:
        print(finding)
    print(f"{len(sources)} files, {len(findings)} findings")
    return 1 if findings or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
