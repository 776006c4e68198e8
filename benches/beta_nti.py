"""βNTI from pooled moments: its time and error beside 999 permutations, and two large runs."""

import math
from pathlib import Path

import peers
import simulated
from measure import Rows, figure, print_header, print_row, whole_process
from races import command

POOLED = "beta-mntd --weighted --pool tree --p-method none"
PERMUTED = "beta-mntd --weighted --pool tree --p-method simulate"
REFERENCE_RUNS = 100_000


def _errors(rows: Rows, reference: Rows) -> list[str]:
    """Of the null's SD and mean, in SDs: the root mean square and the worst."""
    found = {frozenset(list(row.values())[:2]): row for row in rows}
    cells = []
    for column, shape in [("null_sd", "{:.1%}"), ("null_mean", "{:.3f}")]:
        errors = [
            abs(float(found[frozenset(list(true.values())[:2])][column]) - float(true[column]))
            / float(true["null_sd"])
            for true in reference
        ]
        typical = math.sqrt(sum(error**2 for error in errors) / len(errors))
        cells.append(f"{shape.format(typical)}, {shape.format(max(errors))}")
    return cells


def beside_permutations(binary: Path, data: Path, _scratch: Path) -> bool:
    print_header("Data", "Tool", "s", "MB", "Error of the SD", "Error of the mean, in SDs")
    for name in ["globalpatterns", "wetland_16s"]:
        files = data / name / "tree.nwk", data / name / "community.tsv"
        many = command(binary, f"{PERMUTED} --runs {REFERENCE_RUNS} --seed 2", *files)
        reference = whole_process(many, repeat=False).rows()
        ours = whole_process(command(binary, POOLED, *files))
        results = [("phylonull", ours, ours.rows())]
        if peers.is_installed("fast-bNTI"):
            results.append(("fast-bNTI, 999 runs", *peers.beta_nti_rows(*files)))
        for tool, measured, rows in results:
            costs = figure(measured.seconds), figure(measured.megabytes)
            print_row(name, tool, *costs, *_errors(rows, reference))
    return True


def large(binary: Path, _data: Path, scratch: Path) -> bool:
    print_header("Simulated data", "Pairs", "s", "MB", "999 permutations (s)")
    wide = simulated.long_table(scratch, simulated.tip_names(550_000), samples=1000, richest=3000)
    many = simulated.survey(scratch, taxa=20_000, samples=10_000)
    for name, tips, table, samples, shards in [
        ("1,000 samples of 2 to 3,000 taxa on 550,000 tips", 550_000, wide, 1000, 1),
        ("10,000 samples of 300 to 700 taxa on 20,000 tips", 20_000, many, 10_000, 100),
    ]:
        tree = simulated.random_tree(scratch, tips)
        whole = command(binary, POOLED, tree, table)
        pooled = whole_process([*whole, "--output", scratch / "pairs.tsv"], repeat=False)
        part = f"{PERMUTED} --shard {(shards + 1) // 2}/{shards} --runs"
        few, more = (
            whole_process(command(binary, f"{part} {runs}", tree, table), repeat=False).seconds
            for runs in (4, 36)
        )
        permuted = (few + (more - few) / 32 * 995) * shards
        costs = (figure(value) for value in (pooled.seconds, pooled.megabytes, permuted))
        print_row(name, f"{math.comb(samples, 2):,}", *costs)
    return True
