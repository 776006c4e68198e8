//! The processes of assembly in each phylogenetic bin: iCAMP (Ning et al. 2020).
//!
//! Each pair of samples has a cell in each bin, with a test on the tree and one on the
//! abundances. All cells share their draws, so a run costs about what one of `assembly` does.

mod bin_shares;
mod binning;
mod cells;
mod group_shares;
mod tree_test;

use std::rc::Rc;

pub(super) use self::binning::lost_taxa_warning;

use self::bin_shares::{BIN_SHARES, BinShares, FIGURE_ROWS};
use self::binning::Binning;
use self::cells::{BinnedPool, Cell, TileCells};
use self::group_shares::{BOOTSTRAPPED, GROUP_SHARES, GroupShares};
use self::tree_test::{Finding, Request};
use super::assembly::process::{PROCESS, PROCESSES};
use super::beta_mpd::{BETA_MPD, BETA_NRI};
use super::bins::{self, BIN};
use super::by_pair::{self, FIXED_NULL, OBSERVED_POOL, SIMULATES};
use super::raup_crick::RC_BRAY;
use crate::columns::shared::{DRAWS, NOTE, PAIR};
use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::{Description, Run, Summary, Warnings};
use crate::diagnostic::Warning;
use crate::inference::caveats::few_runs_warning;
use crate::options::{BOOTSTRAP, BY_BIN, ProcessTest, RUNS, SEED, TEST};
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Pair, Schedule};
use crate::{Dataset, Frame, Options, Progress, Sink, message};

/// The cells that are held in memory at once, without their indices and with them.
const MOST_CELLS: [usize; 2] = [10_000_000, 4_000_000];

/// About the most cells in one frame.
const CHUNK: usize = 1 << 14;

const fn share(process: usize) -> ColumnSpec {
    column(PROCESSES[process], Role::Share, "The weight of the pair's bins with that process.")
}

const SHARES: [ColumnSpec; 5] = [share(0), share(1), share(2), share(3), share(4)];
const WEIGHT: ColumnSpec =
    column("weight", Role::Weight, "The bin's share of the abundance, as a mean over the samples.");
const CONFIDENCE: &str =
    "The share of the draws below it, or minus the share above if that is larger.";
const TREE_CONFIDENCE: ColumnSpec = column("beta_mpd_confidence", Role::Other, CONFIDENCE);
const BIN_BRAY_CURTIS: ColumnSpec =
    column("bray_curtis", Role::Observed, "The bin's part of Bray-Curtis on proportions.");
const BRAY_CONFIDENCE: ColumnSpec = column("bray_confidence", Role::Other, CONFIDENCE);

const CELLS: Layout = Layout {
    row: "pair of samples and bin",
    keys: &[PAIR[0], PAIR[1], BIN],
    values: &[
        &[WEIGHT, BETA_MPD, BETA_NRI, TREE_CONFIDENCE],
        &[BIN_BRAY_CURTIS, RC_BRAY, BRAY_CONFIDENCE, PROCESS, NOTE],
    ],
};

/// The command `bin-assembly`.
pub const DESCRIPTION: Description = Description {
    name: "bin-assembly",
    alias: Some("icamp"),
    about: "Each pair's shares of the assembly processes, from bins of relatives (iCAMP)",
    help: "Each pair's shares of the processes of assembly, from phylogenetic bins, as in iCAMP.\n\
           In each bin, βMPD decides on selection, and otherwise Bray-Curtis on dispersal. The bins \
           are added up by their abundance. `test` is `\"confidence\"` by default.\n\
           Abundances must be whole counts. Both nulls make 999 draws unless `runs` says otherwise.",
    example: "tree.nwk community.tsv --bin-span 40 --min-bin-size 12 --summary",
    run: Run::OnDataset(run),
    has_fixed_pool: true,
    options: &[bins::OPTIONS, &[BY_BIN, BOOTSTRAP, TEST, RUNS, SEED]],
    refusals: &[
        ("weighted", ", which always uses abundances"),
        ("relative", ", which always uses proportions"),
        ("pool", OBSERVED_POOL),
        ("null", FIXED_NULL),
        ("iterations", FIXED_NULL),
        ("p-method", SIMULATES),
    ],
    positional: &["min-bin-size", "bin-span", "by-bin", "summary", "runs", "seed"],
    null_model: Some("uniform within each bin, and Raup-Crick"),
    is_always_weighted: true,
    layout: by_pair::layout(&[&SHARES, &[DRAWS, NOTE]]),
    other_layouts: &[
        (&[(BY_BIN.name, None)], CELLS),
        (&[("summary", None), (BOOTSTRAP.name, None)], BOOTSTRAPPED),
        (&[("summary", None), (BY_BIN.name, None)], BIN_SHARES),
    ],
    summary: Some(Summary {
        layout: GROUP_SHARES,
        start: |samples, data, options| {
            Ok(match data.filter(|_| options.by_bin) {
                Some(data) => {
                    Box::new(BinShares::new(data, &Binning::new(data, options)?, options))
                }
                None => Box::new(GroupShares::new(samples, options)),
            })
        },
    }),
    figure_rows: Some(FIGURE_ROWS),
    ..Description::DEFAULT
};

/// A pair, by its place in a tile.
type Row<'a> = (Rc<TileCells<'a>>, usize);

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let binning = Binning::new(data, options)?;
    let is_by_confidence = options.test != Some(ProcessTest::SesRc);
    let request = Request { is_by_confidence, wants_indices: options.by_bin };
    let pools = data.strata().iter().zip(&binning.pools);
    let pools = pools.map(|(stratum, bins)| BinnedPool::new(data, stratum, bins, request));
    let pools = pools.collect::<crate::Result<Vec<_>>>()?;
    let most_bins = binning.pools.iter().map(|pool| pool.labels.len()).fold(1, usize::max);
    let (mut schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    schedule.band = schedule.band.min(MOST_CELLS[usize::from(options.by_bin)].div_ceil(most_bins));
    schedule.begin(draws, 2 * most_bins as u64);

    let writer =
        Writer { names: data.table().samples(), notes: SampleNotes::of(data), binning: &binning };
    let mut figure = options.for_figure.then(|| BinShares::new(data, &binning, options));
    let mut untested = UntestedSelection::default();
    schedule.in_chunks(
        if options.by_bin { CHUNK.div_ceil(most_bins) } else { CHUNK },
        |tile| {
            let cells = Rc::new(pools[tile.pool].test(tile, draws, most_bins)?);
            Ok((0..tile.pairs.len()).map(|place| (Rc::clone(&cells), place)).collect())
        },
        |pairs, rows: &[Row]| {
            for (&pair, (tile, place)) in pairs.iter().zip(rows) {
                for cell in tile.of_pair(*place).filter(|cell| !cell.weight.is_nan()) {
                    untested.add(&cell);
                    figure
                        .iter_mut()
                        .for_each(|it| it.add_cell(pair, cell.label, cell.weight, cell.process));
                }
            }
            sink(if options.by_bin {
                writer.cells(pairs, rows)
            } else {
                writer.shares(pairs, rows)
            })
        },
    )?;
    figure.map_or(Ok(()), |figure| sink(figure.rows(&FIGURE_ROWS)))?;
    let own = untested.warnings().chain(few_runs_warning(draws.runs));
    Ok(binning.warnings.iter().cloned().chain(own).collect())
}

/// The weight that is called homogeneous selection where βMPD cannot vary, and that of all cells.
#[derive(Debug, Default)]
struct UntestedSelection {
    one_lacks: f64,
    same_taxon: f64,
    total: f64,
}

impl UntestedSelection {
    fn add(&mut self, cell: &Cell) {
        match cell.finding {
            Some(Finding::OneLacks { is_unusual: true }) => self.one_lacks += cell.weight,
            Some(Finding::SameTaxon) => self.same_taxon += cell.weight,
            _ => {}
        }
        self.total += cell.weight;
    }

    fn warnings(&self) -> impl Iterator<Item = Warning> {
        let cases = [
            (
                self.one_lacks,
                0.0,
                "lacking-bins",
                "that one sample of the pair lacks; iCAMP calls about half of that variable selection",
            ),
            (
                self.same_taxon,
                0.05,
                "one-taxon-bins",
                "of which both samples hold the same one taxon; larger bins would test it",
            ),
        ];
        let notable = cases.into_iter().filter(|case| case.0 > case.1 * self.total);
        notable.map(|(weight, _, kind, case)| {
            let share = 100.0 * weight / self.total;
            message!["{share:.2}% of the weight is homogeneous selection in a bin {case}"]
                .warning(kind)
        })
    }
}

struct Writer<'a> {
    names: &'a [String],
    notes: SampleNotes,
    binning: &'a Binning<'a>,
}

impl Writer<'_> {
    fn frame(&self, pairs: &[Pair], others: impl IntoIterator<Item = crate::Column>) -> Frame {
        let names = |side: usize| {
            PAIR[side].text(pairs.iter().map(|it| self.names[it[side] as usize].clone()))
        };
        Frame::new([names(0), names(1)].into_iter().chain(others).collect())
    }

    fn shares(&self, pairs: &[Pair], rows: &[Row]) -> Frame {
        let of_pair = |(tile, place): &Row| {
            let mut shares = [if tile.is_defined(*place) { 0.0 } else { f64::NAN }; 5];
            for cell in tile.of_pair(*place) {
                cell.process.into_iter().for_each(|process| shares[process] += cell.weight);
            }
            // The weights add up to 1 only to rounding.
            shares.map(|share| if share > 1.0 { 1.0 } else { share })
        };
        let shares: Vec<_> = rows.iter().map(of_pair).collect();
        let columns = (0..5).map(|it| SHARES[it].numbers(shares.iter().map(|own| own[it])));
        let runs = rows.iter().map(|(tile, place)| tile.is_defined(*place).then_some(tile.runs));
        let own = rows.iter().map(|(tile, place)| (!tile.is_defined(*place)).then_some(UNBINNED));
        self.frame(
            pairs,
            columns.chain([DRAWS.counts(runs), NOTE.text(self.notes.of_pairs(pairs, own))]),
        )
    }

    fn cells(&self, pairs: &[Pair], rows: &[Row]) -> Frame {
        let all = pairs.iter().zip(rows);
        let all =
            all.flat_map(|(&pair, (tile, place))| tile.of_pair(*place).map(move |it| (pair, it)));
        let (pairs, cells): (Vec<Pair>, Vec<Cell>) = all.unzip();
        let numbers =
            |column: ColumnSpec, of: fn(&Cell) -> f64| column.numbers(cells.iter().map(of));
        let own = cells.iter().map(|cell| cell.finding.map_or(Some(UNBINNED), Finding::note));
        self.frame(
            &pairs,
            [
                self.binning.column(cells.iter().map(|cell| cell.label)),
                numbers(WEIGHT, |cell| cell.weight),
                numbers(BETA_MPD, |cell| cell.indices.beta_mpd),
                numbers(BETA_NRI, |cell| cell.indices.beta_nri),
                numbers(TREE_CONFIDENCE, |cell| cell.indices.confidence),
                numbers(BIN_BRAY_CURTIS, |cell| cell.bray_curtis),
                numbers(RC_BRAY, |cell| cell.rc_bray),
                numbers(BRAY_CONFIDENCE, |cell| cell.bray_confidence),
                PROCESS
                    .text(cells.iter().map(|cell| cell.process.map(|it| PROCESSES[it].to_owned()))),
                NOTE.text(self.notes.of_pairs(&pairs, own)),
            ],
        )
    }
}

const UNBINNED: &str = "a sample has no binned taxa";
