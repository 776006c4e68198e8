"""Runs other tools, if they are installed. Each gives its values in the order of our rows."""

import importlib.util
import itertools
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from measure import Measurement, Rows, call_alone, read_rows, whole_process

HERE = Path(__file__).parent
THREADS = "2"

Answer = tuple[Measurement, list[float]]


@dataclass(frozen=True)
class Peer:
    package: str
    label: str
    run: Callable[[Path, Path], Answer]


@cache
def is_installed(package: str) -> bool:
    if package == "fast-bNTI":
        return all(shutil.which(program) for program in ("betanti", "rc_bray"))
    if package == "scikit-bio":
        return importlib.util.find_spec("skbio") is not None
    test = ["Rscript", "-e", f"library({package}); library(ape)"]
    return bool(shutil.which("Rscript")) and (
        subprocess.run(test, capture_output=True, check=False).returncode == 0
    )


def number(cell: str) -> float:
    return float("nan" if cell == "NA" else cell)


def _printed(measurement: Measurement) -> Answer:
    return measurement, [number(row["value"]) for row in measurement.rows()]


def r_call(label: str, call: str) -> Peer:
    @cache
    def run(tree: Path, table: Path) -> Answer:
        return _printed(call_alone(["Rscript", HERE / "call.R", tree, table, call]))

    return Peer(call.partition("::")[0], label, run)


def _skbio(metric: str) -> Peer:
    def run(tree: Path, table: Path) -> Answer:
        return _printed(call_alone([sys.executable, HERE / "skbio_call.py", metric, tree, table]))

    return Peer("scikit-bio", f"`{metric}`, values only", run)


def _fast_bnti(table: Path, *command: str | Path) -> tuple[Measurement, list[str], str]:
    """The measurement, the samples and the output file, for the table with taxa in rows."""
    columns = list(zip(*(line.split("\t") for line in table.read_text().splitlines()), strict=True))
    with tempfile.TemporaryDirectory() as folder:
        transposed, output = Path(folder, "table.tsv"), Path(folder, "output.tsv")
        transposed.write_text("".join("\t".join(column) + "\n" for column in columns))
        options: list[str | Path] = ["-i", transposed, "-o", output, "-p", "999", "-T", THREADS]
        return whole_process([*command, *options]), list(columns[0][1:]), output.read_text()


def beta_nti_rows(tree: Path, table: Path) -> tuple[Measurement, Rows]:
    measurement, _, output = _fast_bnti(table, "betanti", "--tree", tree)
    return measurement, read_rows(output)


def _beta_nti(tree: Path, table: Path) -> Answer:
    measurement, samples, output = _fast_bnti(table, "betanti", "--tree", tree)
    rows = read_rows(output)
    values = {frozenset((r["sample1"], r["sample2"])): number(r["beta_nti"]) for r in rows}
    return measurement, [values[frozenset(pair)] for pair in itertools.combinations(samples, 2)]


def _rc_bray(_tree: Path, table: Path) -> Answer:
    measurement, samples, output = _fast_bnti(table, "rc_bray")
    square = dict(zip(samples, read_rows(output), strict=True))
    return measurement, [number(square[a][b]) for a, b in itertools.combinations(samples, 2)]


def _icamp(tree: Path, table: Path) -> Answer:
    return _printed(call_alone(["Rscript", HERE / "icamp_call.R", tree, table]))


ICAMP = Peer("iCAMP", "`icamp.big`, one process, no `gc()`", _icamp)
SKBIO_PD = _skbio("faith_pd")
SKBIO_UNIFRAC = _skbio("unweighted_unifrac")
BETANTI = Peer("fast-bNTI", "`betanti`", _beta_nti)
RC_BRAY = Peer("fast-bNTI", "`rc_bray`", _rc_bray)
