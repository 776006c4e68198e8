//! What was read, what matched, and what may mislead.

use phylonull::analyses::check::COLUMNS;
use phylonull::diagnostic::{Warning, flag};
use phylonull::{Community, Distances, Frame, Tree, message};

use crate::output::number_text;
use crate::tree::describe;
use crate::wording::{counted, grouped, listed, percent, quoted};
use crate::{
    Error, InputOptions, Interpreted, MissingLengths, ParsedTree, Renaming, Result, Table, Tips,
};

/// A branch is very long at this many times the 95th percentile of the positive lengths.
const LONG_BRANCH: f64 = 20.0;

/// Sample totals are very uneven when the largest is this many times the smallest.
const UNEVEN_TOTALS: f64 = 10.0;

/// A pool is far larger than the table at this many tips for each matched taxon.
const LARGE_POOL: usize = 2;

/// [`check`](crate::check), with warnings as data.
#[doc(hidden)]
pub fn inspect(
    trees: impl IntoIterator<Item = Result<ParsedTree>>,
    table: Option<Table>,
    renaming: &Renaming,
    options: &InputOptions,
) -> Result<(Frame, Vec<Warning>)> {
    let mut trees = trees.into_iter();
    let first = trees.next().ok_or_else(|| Error::input("there is no tree to check"))??;
    let tips = Tips::new(&first.written);
    let (mut count, mut differing) = (1, 0);
    for tree in trees {
        let other = tree?.written;
        let is_known =
            |tip| tips.find(other.tip_name(tip)).is_some() || other.tip_name(tip).is_empty();
        count += 1;
        differing +=
            usize::from(other.tip_count() != tips.count() || !(0..tips.count()).all(is_known));
    }

    let mut findings = Findings::default();
    let renamed = table.is_some().then(|| Tips::renamed(&first.written, renaming)).transpose();
    findings.add("tree_format", first.format);
    findings.add("trees", count);
    findings.add("tips", tips.count());
    findings.add_tree(first, options)?;
    findings.add("duplicate_tips", tips.repeats.len());
    if differing > 0 {
        let trees = counted(differing, "tree has", "trees have");
        findings.warnings.push(Warning::new(
            "differing-tips",
            format!("{trees} other tips than the first, which is described here"),
        ));
    }
    match table {
        Some(table) => match renamed {
            Ok(renamed) => {
                findings.add_table(table, &renamed.unwrap_or(tips), renaming, options)?
            }
            Err(error) => {
                findings.add_obstacle(&error);
                findings.add_table(table, &tips, &Renaming::default(), options)?
            }
        },
        None if tips.repeats.is_empty() => {}
        None => findings.warnings.push(Warning::new(
            "repeated-tips",
            format!(
                "the tree repeats the tip names {}; a table that uses one is refused",
                listed(tips.repeats.iter().map(|&tip| tips.name(tip as usize)))
            ),
        )),
    }
    let (properties, values): (Vec<_>, Vec<_>) = findings.rows.into_iter().unzip();
    let columns = vec![COLUMNS[0].text(properties), COLUMNS[1].text(values)];
    Ok((Frame::new(columns), findings.warnings))
}

#[derive(Default)]
struct Findings {
    rows: Vec<(String, Option<String>)>,
    warnings: Vec<Warning>,
}

impl Findings {
    fn add(&mut self, property: &str, value: impl ToString) {
        self.rows.push((property.into(), Some(value.to_string())));
    }

    fn add_number(&mut self, property: &str, value: f64) {
        self.rows.push((property.into(), value.is_finite().then(|| number_text(value))));
    }

    fn add_unknown(&mut self, properties: &[&str]) {
        self.rows.extend(properties.iter().map(|&property| (property.into(), None)));
    }

    fn add_obstacle(&mut self, error: &Error) {
        self.warnings
            .push(message!["an analysis would stop here: ", error.message()].warning("obstacle"));
    }

    fn add_tree(&mut self, parsed: ParsedTree, options: &InputOptions) -> Result<()> {
        let Distances::Tree(written) = parsed.written.clone() else {
            parsed.into_distances(options, &mut self.warnings)?;
            self.add_unknown(&[
                "total_length",
                "ultrametric",
                "missing_lengths",
                "negative_lengths",
            ]);
            return Ok(());
        };
        let missing = parsed.missing.len();
        let accepted =
            parsed.clone().into_distances(options, &mut self.warnings).or_else(|error| {
                self.add_obstacle(&error);
                let lenient =
                    InputOptions { missing_lengths: Some(MissingLengths::Zero), ..options.clone() };
                parsed.into_distances(&lenient, &mut Vec::new())
            });
        let Distances::Tree(tree) = accepted? else { unreachable!("a tree stays a tree") };
        let mut children = vec![0usize; tree.parents().len()];
        tree.parents()[1..].iter().for_each(|&parent| children[parent as usize] += 1);
        let lengths = || written.lengths()[1..].iter();

        self.add_number("total_length", tree.lengths().iter().sum());
        self.add("ultrametric", if tree.is_ultrametric() { "yes" } else { "no" });
        self.add("missing_lengths", missing);
        self.add("negative_lengths", lengths().filter(|&&length| length < 0.0).count());
        self.add("zero_lengths", lengths().filter(|&&length| length == 0.0).count() - missing);
        self.add_number(
            "longest_branch",
            tree.lengths()[1..].iter().copied().fold(f64::NAN, f64::max),
        );
        self.add("root_children", children[0]);
        self.add("polytomies", children[1..].iter().filter(|&&count| count > 2).count());
        self.add("single_child_nodes", children.iter().filter(|&&count| count == 1).count());
        self.warnings.extend(long_branches(&tree));
        Ok(())
    }

    fn add_table(
        &mut self,
        table: Table,
        tips: &Tips,
        renaming: &Renaming,
        options: &InputOptions,
    ) -> Result<()> {
        self.add("table_format", table.format);
        let Interpreted { table, roles, .. } =
            match table.interpret(Some(tips), renaming, &mut self.warnings) {
                Err(error) if error.is_ambiguity() => {
                    self.add_obstacle(&error);
                    self.add_unknown(&["samples", "taxa", "matched_taxa"]);
                    return Ok(());
                }
                table => table?,
            };
        let matched =
            tips.tips_of_taxa(&table, options, &mut self.warnings).unwrap_or_else(|error| {
                self.add_obstacle(&error);
                tips.matches(table.taxa()).targets
            });
        let matched_count = matched.iter().flatten().count();
        self.add("samples", table.samples().len());
        self.add("taxa", table.taxa().len());
        self.add("matched_taxa", matched_count);
        self.add("tips_not_in_table", tips.count() - matched_count);
        self.add_samples(&table, &matched);
        roles.properties().for_each(|(property, role)| self.add(&property, role));
        if matched_count > 0 && tips.count() >= LARGE_POOL * matched_count {
            let (named, all) = (grouped(matched_count), grouped(tips.count()));
            let advice = message![
                "the table names {named} of the {all} tips, and the null draws from them all, so \
                 samples may look clustered only because the study's taxa are; consider ",
                flag("pool").is("table")
            ];
            self.warnings.push(advice.warning("large-pool"));
        }
        Ok(())
    }

    /// Richness and totals count the matched taxa, as an analysis does.
    fn add_samples(&mut self, table: &Community, matched: &[Option<u32>]) {
        let (mut richness, mut totals, mut all, mut are_whole) =
            (Vec::new(), Vec::new(), 0.0, true);
        for sample in (0..table.samples().len()).map(|sample| table.sample(sample)) {
            let kept = || sample.cells().filter(|cell| matched[cell.0 as usize].is_some());
            richness.push(kept().count());
            totals.push(kept().map(|cell| cell.1).sum::<f64>() + 0.0);
            all += sample.abundances.iter().sum::<f64>();
            are_whole &= sample.abundances.iter().all(|abundance| abundance.fract() == 0.0);
        }
        let is_presence =
            are_whole && richness.iter().zip(&totals).all(|(&r, &total)| r as f64 == total);
        let by_total = |a: &usize, b: &usize| totals[*a].total_cmp(&totals[*b]);
        self.add_number("matched_abundance", (totals.iter().sum::<f64>() / all).min(1.0));
        self.add(
            "abundances",
            if is_presence {
                "presence"
            } else if are_whole {
                "counts"
            } else {
                "fractions"
            },
        );
        self.add("richness_min", richness.iter().min().unwrap_or(&0));
        self.add("richness_max", richness.iter().max().unwrap_or(&0));
        self.add_number("total_min", totals.iter().copied().fold(f64::NAN, f64::min));
        self.add_number("total_max", totals.iter().copied().fold(f64::NAN, f64::max));

        let poor: Vec<_> =
            table.samples().iter().zip(&richness).filter(|pair| *pair.1 < 2).collect();
        self.add("samples_under_two_taxa", poor.len());
        if !poor.is_empty() && matched.iter().any(Option::is_some) {
            let (count, names) = (
                counted(poor.len(), "sample has", "samples have"),
                listed(poor.iter().map(|pair| pair.0)),
            );
            self.warnings.push(Warning::new(
                "poor-samples",
                format!("{count} under two matched taxa, and so no MPD or MNTD: {names}"),
            ));
        }
        let filled = || (0..totals.len()).filter(|&sample| totals[sample] > 0.0);
        if let Some((low, high)) = filled().min_by(by_total).zip(filled().max_by(by_total))
            && !is_presence
            && totals[high] >= UNEVEN_TOTALS * totals[low]
        {
            let [low, high] = [low, high]
                .map(|i| format!("{} in {}", number_text(totals[i]), quoted(&table.samples()[i])));
            self.warnings.push(Warning::new(
                "uneven-totals",
                format!(
                    "sample totals are very uneven, from {low} to {high}; deeper samples show more \
                     taxa, so richness, PD and Bray-Curtis may reflect effort"
                ),
            ));
        }
    }
}

/// A few very long branches decide much of every result, and are often misplaced sequences.
fn long_branches(tree: &Tree) -> Option<Warning> {
    let mut lengths: Vec<_> =
        tree.lengths().iter().copied().filter(|&length| length > 0.0).collect();
    let rank = lengths.len().checked_sub(1)? * 95 / 100;
    let usual = *lengths.select_nth_unstable_by(rank, f64::total_cmp).1;
    let long = || lengths.iter().filter(|&&length| length > LONG_BRANCH * usual);
    let longest = *long().max_by(|a, b| a.total_cmp(b))?;
    Some(Warning::new(
        "long-branches",
        format!(
            "{} very long, with {} of the tree's length; the longest, {}, is above {}, while 95% \
             are at most {}; taxa on such branches dominate results, so check that they belong",
            counted(long().count(), "branch is", "branches are"),
            percent(long().sum::<f64>() / lengths.iter().sum::<f64>()),
            number_text(longest),
            describe(tree, tree.lengths().iter().position(|&length| length == longest)?),
            number_text(usual)
        ),
    ))
}
