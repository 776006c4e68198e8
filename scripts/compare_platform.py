#!/usr/bin/env python3
"""Holds a build for another platform against this one's: its numbers, its console and Ctrl-C."""

import argparse
import contextlib
import math
import os
import pty
import select
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FILES = "tree.nwk community.tsv"
CALLS = [
    f"mpd {FILES}",
    f"mpd {FILES} --weighted --runs 5000",
    f"mpd {FILES} --null frequency-by-richness --p-method pearson",
    f"mntd {FILES} --runs 5000",
    f"mntd {FILES} --weighted --runs 999",
    f"pd {FILES} --null curveball --runs 99",
    "moments tree.nwk",
    f"beta-mpd {FILES} --runs 99",
    f"beta-mntd {FILES} --weighted --runs 99",
    f"unifrac {FILES} --runs 99",
    "raup-crick community.tsv --runs 99",
    f"bin-assembly {FILES} --bin-span 40 --runs 99",
    "nst community.tsv --runs 99",
    f"pnst {FILES} --runs 99",
]
# Each system's exp, log and sine round in their own way. A small P value is a difference of numbers
# near ½, so it needs the second limit.
RELATIVE, ABSOLUTE = 1e-9, 1e-13
PATIENCE = 120


def output(program: list[str], call: str) -> str:
    done = subprocess.run([*program, *call.split()], capture_output=True, check=True)
    return done.stdout.decode()


def compare(native: list[str], other: list[str], call: str) -> bool:
    texts = [output(program, call).replace("\n", "\t").split("\t") for program in (native, other)]
    pairs = [(float(a), float(b)) for a, b in zip(*texts, strict=True) if a != b]
    worst = max((abs(a - b) / max(abs(a), abs(b)) for a, b in pairs), default=0)
    print(
        f"{call}: " + (f"{len(pairs)} cells differ, by {worst:.0e}" if pairs else "the same bytes")
    )
    return all(math.isclose(a, b, rel_tol=RELATIVE, abs_tol=ABSOLUTE) for a, b in pairs)


def in_console(program: list[str], call: str, *, interrupt: bool = False) -> tuple[int, str]:
    """The exit status and the screen. Ctrl-C is typed once the progress bar shows."""
    child, console = pty.fork()
    if child == 0:
        os.execvp(program[0], [*program, *call.split()])
    screen, deadline = b"", time.monotonic() + PATIENCE
    # Reading fails once the program has closed the console.
    with contextlib.suppress(OSError):
        while select.select([console], [], [], max(0, deadline - time.monotonic()))[0]:
            screen += os.read(console, 4096)
            if interrupt and b"%" in screen:
                os.write(console, b"\x03")
                interrupt = False
            if time.monotonic() > deadline:
                break
        os.kill(child, signal.SIGKILL)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), screen.decode(errors="replace")


def shows_greek(program: list[str]) -> bool:
    Path("greek.tsv").write_text("sample,a,b\nβ1,1,2\nβ2,2,1\n", "utf-8")
    rows = in_console(program, "raup-crick greek.tsv --quiet")[1]
    is_right = "β2" in rows and "βNTI" in in_console(program, "--help")[1]
    print(f"β in a console: {'shown' if is_right else rows}")
    return is_right


def obeys_ctrl_c(program: list[str]) -> bool:
    before = set(Path().iterdir())
    call = f"beta-mntd {FILES} --runs 1000000000 -o out.tsv"
    status, _ = in_console(program, call, interrupt=True)
    left = set(Path().iterdir()) - before
    print(f"Ctrl-C: status {status}, {len(left)} files left")
    # Wine keeps the last byte of Windows' status.
    return status in (-signal.SIGINT, 0xC000013A & 0xFF) and not left


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("native", help="this platform's phylonull")
    parser.add_argument("other", nargs="+", help="the command that starts the other one")
    arguments = parser.parse_args()
    native, other = [arguments.native], arguments.other
    # A shell starts a background job with SIGINT ignored, which its children would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        output(other, "example .")
        passed = [compare(native, other, call) for call in CALLS]
        return 0 if all([*passed, shows_greek(other), obeys_ctrl_c(other)]) else 1


if __name__ == "__main__":
    sys.exit(main())
