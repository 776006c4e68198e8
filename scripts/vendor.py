#!/usr/bin/env python3
"""Packs the crates that a package needs, with no more of each than a build reads."""

import argparse
import json
import shutil
import tarfile
import tempfile
from pathlib import Path

from licences import NOTICE, cargo, crates

NOT_BUILT = ["benches", "examples", "fuzz", "tests", ".github", "Cargo.lock", "Cargo.toml.orig"]
CHECKSUMS = ".cargo-checksum.json"


def trim(folder: Path, is_used: bool) -> None:
    """Cargo reads the manifest even of a crate that only other platforms use."""
    for path in list(folder.iterdir()):
        is_needed = path.name in ("Cargo.toml", CHECKSUMS) or NOTICE.match(path.name)
        if is_needed or (is_used and path.name not in NOT_BUILT):
            continue
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
    code = b"".join(path.read_bytes() for path in folder.rglob("*.rs"))
    for page in list(folder.rglob("*.md")):
        # A crate may include a page in its documentation.
        if f'{page.name}"'.encode() not in code and not NOTICE.match(page.name):
            page.unlink()
    if not is_used:
        (folder / "src").mkdir()
        (folder / "src/lib.rs").touch()
    # The whole crate's checksum stays, and must still be that of the lock file.
    sums = json.loads((folder / CHECKSUMS).read_text())
    sums["files"] = {
        name: digest
        for name, digest in sums["files"].items()
        if is_used and (folder / name).exists()
    }
    (folder / CHECKSUMS).write_text(json.dumps(sums))


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = member.mtime = 0
    member.uname = member.gname = ""
    return member


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest", type=Path, help="the package's Cargo.toml")
    parser.add_argument("archive", type=Path, help="the .tar.xz to write")
    arguments = parser.parse_args()
    used = {f"{crate['name']}-{crate['version']}" for crate in crates(arguments.manifest)}
    with tempfile.TemporaryDirectory() as vendor:
        options = ["--quiet", "--locked", "--versioned-dirs", "--respect-source-config"]
        cargo(arguments.manifest, "vendor", *options, vendor)
        for folder in Path(vendor).iterdir():
            trim(folder, folder.name in used)
        with tarfile.open(
            arguments.archive, "w:xz", format=tarfile.GNU_FORMAT, preset=9
        ) as archive:
            archive.add(vendor, "vendor", filter=anonymous)


if __name__ == "__main__":
    main()
