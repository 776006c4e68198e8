//! Finding tips by name, and the rules for names that are not found.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use phylonull::diagnostic::{Warning, flag};
use phylonull::{Community, Distances, message};

use super::loose::Matches;
use super::nearest;
use crate::wording::{EXAMPLES, counted, grouped, listed, percent, quoted};
use crate::{Error, InputOptions, Result, Unmatched};

/// The tips of a tree, or the rows of a distance matrix, indexed by name.
#[derive(Debug, Clone)]
pub struct Tips {
    distances: Distances,
    /// The first tip of each name.
    index: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
    /// For each later tip of a name, the first.
    pub(crate) repeats: Vec<u32>,
    unnamed: usize,
}

impl Tips {
    /// Indexes the names, in linear time. The tree is shared, not copied.
    pub fn new(distances: &Distances) -> Self {
        let hasher = foldhash::fast::RandomState::default();
        let mut index = HashTable::with_capacity(distances.tip_count());
        let (mut repeats, mut unnamed) = (Vec::new(), 0);
        let name_of = |&tip: &u32| distances.tip_name(tip as usize);
        for tip in 0..distances.tip_count() as u32 {
            let name = name_of(&tip);
            let rehash = |tip: &u32| hasher.hash_one(name_of(tip));
            match index.entry(hasher.hash_one(name), |other| name_of(other) == name, rehash) {
                _ if name.is_empty() => unnamed += 1,
                Entry::Occupied(first) => repeats.push(*first.get()),
                Entry::Vacant(slot) => _ = slot.insert(tip),
            }
        }
        Self { distances: distances.clone(), index, hasher, repeats, unnamed }
    }

    /// [`Self::match_taxa`], with warnings as data.
    #[doc(hidden)]
    pub fn tips_of_taxa(
        &self,
        table: &Community,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Option<u32>>> {
        let tips = self.match_checked("of the table's taxa", table.taxa(), warnings)?;
        if !self.repeats.is_empty() {
            warnings.push(Warning::new(
                "repeated-tips",
                format!(
                    "the tree repeats tip names that the table does not use, such as {}; each copy \
                     counts as a taxon in the tree's pool",
                    quoted(self.name(self.repeats[0] as usize))
                ),
            ));
        }
        if self.unnamed > 0 {
            let tips = counted(self.unnamed, "tip has", "tips have");
            warnings.push(Warning::new(
                "unnamed-tips",
                format!("{tips} no name; each counts as a taxon in the tree's pool"),
            ));
        }
        if tips.iter().all(Option::is_some) {
            return Ok(tips);
        }
        let mut totals = vec![0.0; tips.len()];
        for sample in 0..table.samples().len() {
            table.sample(sample).cells().for_each(|(taxon, n)| totals[taxon as usize] += n);
        }
        let mut lost: Vec<_> = (0..tips.len()).filter(|&taxon| tips[taxon].is_none()).collect();
        lost.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
        let all = totals.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let share = percent(lost.iter().map(|&taxon| totals[taxon]).sum::<f64>() / all);
        let whose = format!("taxa in the table, with {share} of the abundance,");
        self.judge_lost(&whose, table.taxa(), &lost, options, warnings).map_err(|error| {
            let is_turned = 2 * self.matches(table.samples()).count() > table.samples().len();
            if is_turned {
                error.advise(message!["the samples do match tips, so change ", flag("orientation")])
            } else {
                error
            }
        })?;
        Ok(tips)
    }

    /// [`Self::match_pool`], with warnings as data.
    #[doc(hidden)]
    pub fn tips_of_pool(
        &self,
        names: &[String],
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<u32>> {
        let mut seen = foldhash::HashSet::default();
        let names: Vec<_> = names.iter().filter(|&name| seen.insert(name)).cloned().collect();
        if names.is_empty() {
            return Err(Error::input("the pool's list is empty"));
        }
        let tips = self.match_checked("of the pool's names", &names, warnings)?;
        let lost: Vec<_> = (0..tips.len()).filter(|&name| tips[name].is_none()).collect();
        if !lost.is_empty() {
            self.judge_lost("names in the pool's list", &names, &lost, options, warnings)?;
        }
        Ok(tips.into_iter().flatten().collect())
    }

    pub(crate) fn count(&self) -> usize {
        self.distances.tip_count()
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.index.find(self.hasher.hash_one(name), |&tip| self.name(tip as usize) == name).copied()
    }

    pub(crate) fn matches(&self, names: &[impl AsRef<str>]) -> Matches {
        let exact = names.iter().map(|name| self.find(name.as_ref())).collect();
        Matches::complete(exact, names, self.count(), |tip| self.name(tip))
    }

    pub(crate) fn name(&self, tip: usize) -> &str {
        self.distances.tip_name(tip)
    }

    fn all_names(&self) -> impl Iterator<Item = &str> {
        (0..self.count()).map(|tip| self.name(tip))
    }

    /// Matches names, and refuses one that could mean either of two tips.
    fn match_checked(
        &self,
        whose: &str,
        names: &[String],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Option<u32>>> {
        let matches = self.matches(names);
        if !self.repeats.is_empty() {
            let mut repeated = self.repeats.clone();
            repeated.sort_unstable();
            repeated.dedup();
            let repeated: Vec<_> = repeated.iter().map(|&tip| self.name(tip as usize)).collect();
            let meant =
                super::match_names(names, &repeated).targets.into_iter().zip(&matches.targets);
            let used: Vec<_> = meant
                .filter_map(|(repeat, tip)| Some((repeated[repeat? as usize], tip)))
                .filter(|(name, tip)| tip.is_none_or(|tip| self.name(tip as usize) == *name))
                .map(|(name, _)| name)
                .collect();
            if !used.is_empty() {
                let (count, used) = (grouped(used.len()), listed(used));
                return Err(Error::input(format!(
                    "{count} {whose} could be any of several tips, as the tree repeats {used}"
                ))
                .advise("rename or remove the repeated tips"));
            }
        }
        warnings.extend(matches.warnings(whose, names, |tip| self.name(tip)));
        Ok(matches.targets)
    }

    /// Warns of the names at `lost`, or refuses them. The first are given as examples.
    fn judge_lost(
        &self,
        whose: &str,
        names: &[String],
        lost: &[usize],
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let place = match self.distances {
            Distances::Tree(_) => "the tree",
            Distances::Matrix(_) => "the distance matrix",
        };
        if lost.len() == names.len() {
            return Err(Error::input(format!(
                "none of the {} {} is in {place}: they are named like {}, and its tips like {}",
                grouped(names.len()),
                whose.split(',').next().unwrap_or(whose),
                listed(names),
                listed(self.all_names())
            ))
            .advise("check that the two belong together, and name taxa alike in both"));
        }
        let example = |&index: &usize| match nearest(&names[index], self.all_names()) {
            Some(tip) => format!("{} (nearest tip {})", quoted(&names[index]), quoted(tip)),
            None => quoted(&names[index]),
        };
        let examples: Vec<_> = lost.iter().take(EXAMPLES).map(example).collect();
        let finding = format!(
            "{} of the {} {whose} {} not in {place}: {}{}",
            grouped(lost.len()),
            grouped(names.len()),
            if lost.len() == 1 { "is" } else { "are" },
            examples.join(", "),
            if lost.len() > EXAMPLES { " and others" } else { "" }
        );
        match options.unmatched {
            Some(Unmatched::Drop) => {}
            None if 2 * lost.len() <= names.len() => {}
            _ => {
                return Err(Error::input(finding).advise(message![
                    "mend the names, or give ",
                    flag("unmatched").is("drop"),
                    " to go on without them"
                ]));
            }
        }
        let fate = if lost.len() == 1 { "; it is dropped" } else { "; they are dropped" };
        warnings.push(Warning::new("unmatched-names", finding + fate));
        Ok(())
    }
}
