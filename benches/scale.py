"""phylonull alone: its slowest defaults, large simulated input, and growth."""

import re
from pathlib import Path

import peers
import simulated
from measure import Measurement, figure, print_header, print_row, whole_process
from races import MPD_QUERY, WEIGHTED_MPD, command


def _row(data: str, arguments: str, measured: Measurement, *remark: str) -> None:
    print_row(data, f"`{arguments}`", figure(measured.seconds), figure(measured.megabytes), *remark)


def defaults(binary: Path, data: Path, scratch: Path) -> bool:
    print_header("Data", "Command", "s", "MB")
    for name, arguments in [
        ("globalpatterns", "mpd --weighted"),
        ("globalpatterns", "mntd"),
        ("globalpatterns", "beta-mpd --weighted"),
        ("globalpatterns", WEIGHTED_MPD),
        ("globalpatterns", "mntd --null frequency-by-richness"),
        ("africa", WEIGHTED_MPD),
        ("africa", "mntd"),
        ("africa", "pd"),
        ("wetland_16s", "mpd --weighted"),
        ("wetland_16s", "unifrac"),
        ("wetland_16s", "assembly --pool table --relative"),
        ("wetland_16s", "bin-assembly"),
        ("wetland_16s", "pnst"),
    ]:
        files = data / name / "tree.nwk", data / name / "community.tsv"
        _row(name, arguments, whole_process(command(binary, arguments, *files)))
    plants = data / "plants_gbotb" / "tree.nwk"
    species = re.findall(r"[(,]([^(),:]+):", plants.read_text())
    plots = simulated.long_table(scratch, species, samples=10_000, richest=200)
    measured = whole_process(command(binary, "mpd", plants, plots))
    _row("plants_gbotb, 10,000 simulated plots of 2 to 200 species", "mpd", measured)
    return True


def large(binary: Path, _data: Path, scratch: Path) -> bool:
    print_header("Simulated data", "Command", "s", "MB", "Remark")
    small_tree = simulated.random_tree(scratch, 100_000)
    trees = small_tree, simulated.random_tree(scratch, 10**6), simulated.ladder(scratch, 10**6)
    small, big, deep = (whole_process(command(binary, "moments", tree, None)) for tree in trees)
    _row("100,000 tips", "moments", small, "")
    growth = figure(big.seconds / small.seconds)
    _row("1,000,000 tips", "moments", big, f"{growth} times as long")
    depth = figure(deep.seconds / big.seconds)
    _row("a ladder of 1,000,000 tips", "moments", deep, f"{depth} times that")

    dense = simulated.wide_table(scratch, taxa=100_000, samples=1000, richest=2000)
    read = whole_process(command(binary, "check", small_tree, dense))
    rate = figure(dense.stat().st_size / 1e6 / read.seconds)
    _row("a text table of 1,000 × 100,000, 1% filled", "check", read, f"{rate} MB/s")
    return True


def growth(binary: Path, _data: Path, scratch: Path) -> bool:
    print_header("Call", "5,000 tips, 30 samples (s)", "× 10 tips", "× 10 samples")
    inputs = [
        (simulated.random_tree(scratch, tips), simulated.wide_table(scratch, tips, samples, 500))
        for tips, samples in [(5000, 30), (50_000, 30), (5000, 300)]
    ]

    def print_growth(call: str, times: list[float]) -> None:
        print_row(call, figure(times[0]), *(f"× {figure(time / times[0])}" for time in times[1:]))

    for arguments in ["mpd", "pd", "mntd", "beta-mntd --weighted"]:
        times = [whole_process(command(binary, arguments, *files)).seconds for files in inputs]
        print_growth(f"`{arguments}`", times)
    for peer in [MPD_QUERY, peers.SKBIO_PD]:
        if peers.is_installed(peer.package):
            times = [peer.run(*files)[0].seconds for files in inputs]
            print_growth(f"{peer.package} {peer.label}", times)
    return True
