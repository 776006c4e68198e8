#!/usr/bin/env python3
"""Times phylonull beside the installed peers, and prints the tables of docs/benchmarks.md."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import beta_nti
import peers
import races
import scale

ROOT = Path(__file__).resolve().parents[1]
SUITES = {
    "peers": races.side_by_side,
    "scripts": races.picante_scripts,
    "defaults": scale.defaults,
    "large": scale.large,
    "beta-nti": beta_nti.beside_permutations,
    "many-pairs": beta_nti.large,
    "growth": scale.growth,
}
PACKAGES = ["PhyloMeasures", "picante", "fast-bNTI", "iCAMP", "scikit-bio", "phylonull"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds NAME/tree.nwk and NAME/community.tsv")
    parser.add_argument("--suite", choices=SUITES, action="append", help="the default is all")
    arguments = parser.parse_args()

    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    for package in PACKAGES:
        if not peers.is_installed(package):
            print(f"Absent: {'our R package' if package == 'phylonull' else package}")
    agreed = True
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.suite or SUITES:
            agreed &= SUITES[name](ROOT / "target/release/phylonull", arguments.data, Path(scratch))
    if not agreed:
        print("Some answers disagree.", file=sys.stderr)
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
