//! Finding tips by name, and the rules for names that are not found.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use phylonull::diagnostic::{Message, Warning, flag};
use phylonull::{Community, Distances, Labels, message};

use super::loose::Matches;
use super::{Renaming, affix, nearest};
use crate::wording::{EXAMPLES, counted, grouped, listed, percent, quoted};
use crate::{Error, InputOptions, Result, Unmatched};

/// The tips of a tree, or the rows of a distance matrix, indexed by name.
#[derive(Debug, Clone)]
pub struct Tips {
    distances: Distances,
    renaming: Renaming,
    /// The names as they are matched, if `--strip` changes them.
    stripped: Option<Labels>,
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
        Self::index(distances, &Renaming::default()).0
    }

    /// The same, for names that are changed before they are matched. It is an error if two
    /// different tips then have one name.
    #[doc(hidden)]
    pub fn renamed(distances: &Distances, renaming: &Renaming) -> Result<Self> {
        let (tips, clash) = Self::index(distances, renaming);
        let Some([first, second]) = clash else { return Ok(tips) };
        let [first, second, both] =
            [tips.name(first), tips.name(second), tips.key(first)].map(quoted);
        let cause = message![flag("strip"), " makes the tips {first} and {second} both {both}"];
        Err(Error::input(cause).advise(message![
            "narrow it, prune one of them, or choose each taxon's tip with ",
            flag("rename")
        ]))
    }

    /// Also gives the first two tips that differ only in what is stripped.
    fn index(distances: &Distances, renaming: &Renaming) -> (Self, Option<[usize; 2]>) {
        let names = (0..distances.tip_count()).map(|tip| renaming.of_tip(distances.tip_name(tip)));
        let mut tips = Self {
            distances: distances.clone(),
            renaming: renaming.clone(),
            stripped: renaming.strips().then(|| names.collect()),
            index: HashTable::new(),
            hasher: foldhash::fast::RandomState::default(),
            repeats: Vec::new(),
            unnamed: 0,
        };
        let (mut index, mut repeats) = (HashTable::with_capacity(tips.count()), Vec::new());
        let (mut unnamed, mut clash) = (0, None);
        let key = |&tip: &u32| tips.key(tip as usize);
        for tip in 0..tips.count() {
            let (name, rehash) = (tips.key(tip), |tip: &u32| tips.hasher.hash_one(key(tip)));
            match index.entry(tips.hasher.hash_one(name), |other| key(other) == name, rehash) {
                _ if tips.name(tip).is_empty() => unnamed += 1,
                Entry::Vacant(slot) => _ = slot.insert(tip as u32),
                Entry::Occupied(first) if tips.name(*first.get() as usize) == tips.name(tip) => {
                    repeats.push(*first.get())
                }
                Entry::Occupied(first) => clash = clash.or(Some([*first.get() as usize, tip])),
            }
        }
        (tips.index, tips.repeats, tips.unnamed) = (index, repeats, unnamed);
        (tips, clash)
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

    /// The weight of each tip, from those of some names. It is 0 for a tip that none names.
    #[doc(hidden)]
    pub fn weights_of_tips(
        &self,
        names: &[String],
        weights: &[f64],
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<f64>> {
        let tips = self.match_checked("of the weights' names", names, warnings)?;
        let lost: Vec<_> = (0..tips.len()).filter(|&name| tips[name].is_none()).collect();
        if !lost.is_empty() {
            self.judge_lost("names with a weight", names, &lost, options, warnings)?;
        }
        let mut of_tips = vec![0.0; self.count()];
        for (tip, weight) in tips.into_iter().zip(weights) {
            tip.into_iter().for_each(|tip| of_tips[tip as usize] += weight);
        }
        Ok(of_tips)
    }

    pub(crate) fn count(&self) -> usize {
        self.distances.tip_count()
    }

    /// The tip that a taxon names exactly.
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.find_key(&self.renaming.of_taxon(name))
    }

    fn find_key(&self, key: &str) -> Option<u32> {
        self.index.find(self.hasher.hash_one(key), |&tip| self.key(tip as usize) == key).copied()
    }

    /// Whether a name matches a tip, exactly or loosely.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.match_checked("", &[name.to_owned()], &mut Vec::new())
            .is_ok_and(|tips| tips[0].is_some())
    }

    pub(crate) fn matches(&self, names: &[impl AsRef<str>]) -> Matches {
        let keys = self.keys_of(names);
        let exact = keys.iter().map(|key| self.find_key(key)).collect();
        Matches::complete(exact, &keys, self.count(), |tip| self.key(tip))
    }

    fn keys_of<'a>(&'a self, names: &'a [impl AsRef<str>]) -> Vec<Cow<'a, str>> {
        names.iter().map(|name| self.renaming.of_taxon(name.as_ref())).collect()
    }

    /// A tip's name as it is matched.
    fn key(&self, tip: usize) -> &str {
        self.stripped.as_ref().map_or_else(|| self.name(tip), |names| names.get(tip))
    }

    pub(crate) fn name(&self, tip: usize) -> &str {
        self.distances.tip_name(tip)
    }

    fn all_names(&self) -> impl Iterator<Item = &str> {
        (0..self.count()).map(|tip| self.name(tip))
    }

    /// Matches names, and refuses one that could mean either of two tips.
    pub(super) fn match_checked(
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
            let repeated: Vec<_> = repeated.iter().map(|&tip| self.key(tip as usize)).collect();
            let meant = super::match_names(&self.keys_of(names), &repeated)
                .targets
                .into_iter()
                .zip(&matches.targets);
            let used: Vec<_> = meant
                .filter_map(|(repeat, tip)| Some((repeated[repeat? as usize], tip)))
                .filter(|(name, tip)| tip.is_none_or(|tip| self.key(tip as usize) == *name))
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
        let strip = self.strip_hint(names, lost);
        if lost.len() == names.len() {
            let usual = "check that the two belong together, and name taxa alike in both";
            return Err(Error::input(format!(
                "none of the {} {} is in {place}: they are named like {}, and its tips like {}",
                grouped(names.len()),
                whose.split(',').next().unwrap_or(whose),
                listed(names),
                listed(self.all_names())
            ))
            .advise(strip.unwrap_or_else(|| {
                message![usual, ", as with ", flag("strip"), " or ", flag("rename")]
            })));
        }
        let example = |&index: &usize| match nearest(
            &self.renaming.of_taxon(&names[index]),
            self.all_names(),
        ) {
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
                    strip.unwrap_or_else(|| message!["mend the names, as with ", flag("rename")]),
                    ", or give ",
                    flag("unmatched").is("drop"),
                    " to go on without them"
                ]));
            }
        }
        let fate = if lost.len() == 1 { "; it is dropped" } else { "; they are dropped" };
        let strip = strip.map(|hint| message!["; ", hint]).unwrap_or_default();
        warnings.push(message![finding, fate, strip].warning("unmatched-names"));
        Ok(())
    }

    /// The `--strip` that matches most of the lost names, if one matches half and spoils nothing.
    fn strip_hint(&self, names: &[String], lost: &[usize]) -> Option<Message> {
        if self.renaming.strips() || lost.len() < 2 {
            return None;
        }
        let (before, keys) = (self.matches(names).targets, self.keys_of(names));
        let mut is_free = vec![true; self.count()];
        before.iter().flatten().for_each(|&tip| is_free[tip as usize] = false);
        let free: Vec<_> =
            self.all_names().zip(is_free).filter_map(|(n, is)| is.then_some(n)).collect();
        let examples: Vec<_> = lost.iter().map(|&name| &*keys[name]).collect();
        let mut best = None;
        for pattern in affix::candidates(&examples, &free) {
            let tips = Renaming::stripping(&pattern).map(|it| Self::renamed(&self.distances, &it));
            let Some(Ok(tips)) = tips else { continue };
            let after = tips.matches(&keys).targets;
            let gain = lost.iter().filter(|&&name| after[name].is_some()).count();
            let is_safe = before.iter().zip(&after).all(|(old, new)| old.is_none() || old == new);
            if is_safe && gain > best.as_ref().map_or(1, |best: &(_, _)| best.0) {
                best = Some((gain, pattern));
            }
            if is_safe && gain == lost.len() {
                break;
            }
        }
        let (gain, pattern) = best.filter(|best| 2 * best.0 >= lost.len())?;
        let gain = if gain == lost.len() { "all".into() } else { grouped(gain) };
        Some(message![flag("strip").is(pattern), " would match {gain} of them"])
    }
}
