"""phylonull beside other tools: the same input in the same run, and the answers compared."""

import math
import statistics
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import peers
from measure import figure, print_header, print_row, whole_process
from peers import Peer, number, r_call

Agreement = Callable[[float, float], bool]


def same(ours: float, theirs: float) -> bool:
    return math.isclose(ours, theirs, rel_tol=1e-5, abs_tol=1e-4)


def within_noise_of_p(runs: int) -> Agreement:
    """Five standard errors of two simulations, and the 5% of our accuracy bound."""

    def agree(ours: float, theirs: float) -> bool:
        variance = ours * (1 - ours)
        return abs(ours - theirs) <= 5 * math.sqrt(2 * variance / runs) + 0.05 * variance + 5 / runs

    return agree


def within_noise_of_z(ours: float, theirs: float) -> bool:
    """For effect sizes from 999 draws of a null that may have long tails."""
    return abs(ours - theirs) <= 0.25 + 0.25 * abs(ours)


def within_noise_of_rc(ours: float, theirs: float) -> bool:
    return within_noise_of_p(999)((ours + 1) / 2, (theirs + 1) / 2)


def within_noise_of_share(ours: float, theirs: float) -> bool:
    """For a mean over pairs. One pair's share jumps by a bin's weight where a test is close."""
    return abs(ours - theirs) <= 0.05


@dataclass(frozen=True)
class Race:
    data: str
    arguments: str
    column: str
    peer: Peer
    agree: Agreement
    # Our R package, in place of the command.
    ours_in_r: Peer | None = None
    compares_means: bool = False

    def comparable_arguments(self) -> str:
        """fast-bNTI permutes the labels of all tips, so its answers are for the whole tree."""
        return self.arguments.replace("--pool table", "--pool tree")


# PhyloMeasures' P values count as tied whatever differs by under 0.01, in the tree's own unit.
# P values do not depend on the unit, so it gets one in which that is a rounding error.
RESCALED = 'replace(tree, "edge.length", list(tree$edge.length * 1e4 / max(tree$edge.length)))'


def _measures(function: str, arguments: str, label: str) -> Peer:
    tree = RESCALED if function.endswith("pvalues") else "tree"
    return r_call(f"`{function}`, {label}", f"PhyloMeasures::{function}({tree}, comm, {arguments})")


def _picante(metric: str, distances: str) -> Peer:
    call = f"picante::ses.{metric}(comm, {distances}, runs = 999)${metric}.obs.z"
    return r_call(f"`ses.{metric}`, 999 runs", call)


MPD_QUERY = _measures("mpd.query", "standardize = TRUE", "no P")
PD_QUERY = _measures("pd.query", "standardize = TRUE", "no P")
MPD_P = _measures("mpd.pvalues", "reps = 9999, seed = 1", "9,999 runs")
MNTD_P = _measures("mntd.pvalues", "reps = 999, seed = 1", "999 runs")
# It needs a weight for every tip, so its tree is pruned to the table.
WEIGHTED_QUERY = r_call(
    "`mpd.query`, that null, no P",
    "PhyloMeasures::mpd.query(ape::keep.tip(tree, colnames(comm)), comm, TRUE, "
    'null.model = "frequency.by.richness", abundance.weights = colSums(comm))',
)
WEIGHTED_MPD = "mpd --null frequency-by-richness"
SES_MPD = r_call("", "phylonull::ses.mpd(comm, tree)$mpd.obs.z")
MATRIX = "ape::cophenetic.phylo(tree)"
BETA_NTI = "beta-mntd --weighted --pool table"

RACES = [
    Race("globalpatterns", "mpd --p-method skew-normal", "ses", MPD_QUERY, same),
    Race("wetland_16s", "mpd --p-method skew-normal", "ses", MPD_QUERY, same),
    Race("globalpatterns", "ses.mpd(comm, tree)", "value", MPD_QUERY, same, SES_MPD),
    Race("globalpatterns", "mpd", "p_upper", MPD_P, within_noise_of_p(9999)),
    Race("africa", "mpd", "p_upper", MPD_P, within_noise_of_p(9999)),
    Race("acacia", "mpd", "p_upper", MPD_P, within_noise_of_p(9999)),
    Race("africa", f"{WEIGHTED_MPD} --p-method none", "ses", WEIGHTED_QUERY, same),
    Race("globalpatterns", "mntd --runs 999", "p_upper", MNTD_P, within_noise_of_p(999)),
    Race("globalpatterns", "pd --no-root --p-method none", "ses", PD_QUERY, same),
    Race("globalpatterns", "pd", "pd", peers.SKBIO_PD, same),
    Race("moving_pictures", "mpd", "ses", _picante("mpd", MATRIX), within_noise_of_z),
    Race("moving_pictures", "mntd", "ses", _picante("mntd", MATRIX), within_noise_of_z),
    Race("wetland_16s", "unifrac --p-method none", "unifrac", peers.SKBIO_UNIFRAC, same),
    Race("globalpatterns", BETA_NTI, "beta_nti", peers.BETANTI, within_noise_of_z),
    Race("wetland_16s", "raup-crick", "rc_bray", peers.RC_BRAY, within_noise_of_rc),
    Race(
        "subsets/crawford9",
        "bin-assembly",
        "dispersal_limitation",
        peers.ICAMP,
        within_noise_of_share,
        compares_means=True,
    ),
]


def command(binary: Path, arguments: str, tree: Path, table: Path | None) -> list[str | Path]:
    name, *options = arguments.split()
    files = [path for path in (None if name == "raup-crick" else tree, table) if path]
    return [binary, name, *files, *options, "--quiet", "--threads", peers.THREADS]


def _run(race: Race, binary: Path, data: Path) -> bool:
    """Prints one row, and says whether the answers agree."""
    files = data / race.data / "tree.nwk", data / race.data / "community.tsv"
    if race.ours_in_r:
        ours, _ = race.ours_in_r.run(*files)
    else:
        ours = whole_process(command(binary, race.arguments, *files))
    cells = [race.data, f"`{race.arguments}`", figure(ours.seconds), figure(ours.megabytes)]
    peer = f"{race.peer.package} {race.peer.label}"
    if not peers.is_installed(race.peer.package):
        print_row(*cells, peer, "absent", "", "", "")
        return True
    theirs, values = race.peer.run(*files)
    rows = ours.rows()
    if (comparable := race.comparable_arguments()) != race.arguments:
        rows = whole_process(command(binary, comparable, *files), repeat=False).rows()
    own = [number(row[race.column]) for row in rows]
    if race.compares_means:
        own, values = [statistics.fmean(own)], [statistics.fmean(values)]
    pairs = zip(own, values, strict=True)
    verdicts = [race.agree(a, b) for a, b in pairs if not math.isnan(a)]
    ratio = theirs.seconds / ours.seconds
    costs = [figure(value) for value in (theirs.seconds, theirs.megabytes, ratio)]
    print_row(*cells, peer, *costs, f"{sum(verdicts):,} of {len(verdicts):,}")
    return all(verdicts)


def side_by_side(binary: Path, data: Path, _scratch: Path) -> bool:
    print_header("Data", "phylonull", "s", "MB", "Peer", "s", "MB", "Ratio", "Rows agree")
    runnable = (race for race in RACES if not race.ours_in_r or peers.is_installed("phylonull"))
    disagreements = [race for race in runnable if not _run(race, binary, data)]
    return not disagreements


def picante_scripts(_binary: Path, _data: Path, _scratch: Path) -> bool:
    if not (peers.is_installed("picante") and peers.is_installed("phylonull")):
        return True
    return not subprocess.run(["Rscript", peers.HERE / "picante_calls.R"], check=False).returncode
