#!/usr/bin/env python3
"""Prints the authors and the licence texts of the crates that a built package holds."""

import argparse
import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

Crate = dict[str, Any]

TARGETS = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "x86_64-pc-windows-gnu",
]
NOTICE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def cargo(manifest: Path, *arguments: str) -> str:
    command = ["cargo", *arguments, "--manifest-path", str(manifest)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, encoding="utf-8").stdout


def crates(manifest: Path) -> list[Crate]:
    """Those of others that it is built from, on any platform that we build for."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo(manifest, "tree", "--edges=normal,build", "--prefix=none", *targets)
    used = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    known = json.loads(cargo(manifest, "metadata", "--format-version=1"))["packages"]
    return [
        crate for crate in known if crate["source"] and (crate["name"], crate["version"]) in used
    ]


def notices(crate: Crate) -> list[str]:
    """Also those in its folders, as of a font or a C library."""
    paths = sorted(Path(crate["manifest_path"]).parent.rglob("*"))
    paths = [path for path in paths if path.is_file() and path.suffix != ".rs"]
    return [path.read_text("utf-8", "replace").strip() for path in paths if NOTICE.match(path.name)]


def credits(used: list[Crate]) -> str:
    lines = ["phylonull is built from these Rust crates, and from Rust's standard library"]
    lines += ["(MIT OR Apache-2.0; the Rust Project Developers).", ""]
    holders: defaultdict[str, list[str]] = defaultdict(list)
    texts: dict[str, str] = {}
    for crate in used:
        name = f"{crate['name']} {crate['version']}"
        authors = ", ".join(re.sub(r"\s*<.*>", "", author) for author in crate["authors"])
        lines += [f"{name} ({crate['license']})", f"  by {authors or 'its contributors'}"]
        lines += [f"  {crate['repository']}"] if crate["repository"] else []
        for text in notices(crate):
            words = " ".join(text.split())
            texts.setdefault(words, text)
            holders[words].append(name)
    for words, names in holders.items():
        lines += ["", "=" * 80, f"Of {', '.join(dict.fromkeys(names))}:", "", texts[words]]
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest", type=Path, help="the package's Cargo.toml")
    sys.stdout.buffer.write(credits(crates(parser.parse_args().manifest)).encode())


if __name__ == "__main__":
    main()
