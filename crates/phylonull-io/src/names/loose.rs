//! Matches names that differ only as programs and typists make them differ.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use phylonull::diagnostic::Warning;

use crate::wording::{grouped, quoted};

/// How much is ignored. Each step is tried on what the one before it left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Looseness {
    /// Outer quotes and spaces, space against underscore, letter case and Unicode form.
    Spelling,
    /// Also what R's `make.names` does: an X before a digit, and dots for other marks.
    Mangling,
    /// All of a lineage but its last rank, which is how MetaPhlAn's trees name its clades.
    Lineage,
}

impl Looseness {
    /// Writes into `key` what is left of a name.
    fn key(self, name: &str, key: &mut String) {
        key.clear();
        let is_outer = |c: char| c.is_whitespace() || "'\"‘’“”\u{feff}\u{200b}".contains(c);
        let mut name = name.trim_matches(is_outer);
        if self == Self::Lineage {
            name = last_rank(name);
        }
        let is_mangling = self == Self::Mangling;
        if let Some(rest) = name.strip_prefix('X').filter(|_| is_mangling)
            && rest.starts_with(|c: char| !c.is_alphabetic())
        {
            name = rest;
        }
        let folded = |c: char| match c {
            _ if c.is_whitespace() || (is_mangling && !c.is_alphanumeric()) => '_',
            '‘' | '’' => '\'',
            _ => c,
        };
        if name.is_ascii() {
            key.extend(name.chars().map(|c| folded(c.to_ascii_lowercase())));
        } else {
            key.extend(name.nfkc().flat_map(char::to_lowercase).map(folded));
        }
    }

    /// Whether two names with one key may be one name. `sp+1` and `sp-1` are two.
    fn allows(self, a: &str, b: &str) -> bool {
        let could_be_from_r = |name: &str| {
            name.starts_with(|c: char| c.is_alphabetic() || c == '.')
                && name.chars().all(|c| c.is_alphanumeric() || c == '.' || c == '_')
        };
        self != Self::Mangling || could_be_from_r(a) || could_be_from_r(b)
    }
}

/// Whether a name is ranks joined by `|`, as MetaPhlAn writes them.
pub(crate) fn is_lineage(name: &str) -> bool {
    name.rsplit_once('|').is_some_and(|(_, last)| last.get(1..3) == Some("__"))
}

/// `Bacillus_subtilis` of `k__Bacteria|…|s__Bacillus_subtilis`, and `1234` of `…|t__SGB1234_group`.
fn last_rank(name: &str) -> &str {
    let last = name.rsplit('|').next().unwrap_or(name);
    let last = if last.get(1..3) == Some("__") { &last[3..] } else { last };
    let bin = last.strip_suffix("_group").unwrap_or(last);
    bin.strip_prefix("SGB").or(bin.starts_with("EUK").then_some(bin)).unwrap_or(last)
}

/// A name without what the first step of matching ignores.
pub(super) fn spelling(name: &str) -> String {
    let mut key = String::new();
    Looseness::Spelling.key(name, &mut key);
    key
}

/// Whether two names differ by no more than that.
pub(crate) fn is_spelled_like(a: &str, b: &str) -> bool {
    spelling(a) == spelling(b)
}

/// Whether two names would match if they were the only ones.
pub(crate) fn are_alike(a: &str, b: &str) -> bool {
    match_names(&[a], &[b]).targets[0].is_some()
}

/// Points out two different names, such as `North` and `north.`, that were likely meant as one.
pub(crate) fn near_repeat_warning(kind: &str, names: &[String]) -> Option<Warning> {
    let mut seen = HashMap::default();
    names.iter().find_map(|name| {
        let mut key = String::new();
        Looseness::Spelling.key(name.trim_end_matches('.'), &mut key);
        let (earlier, name) = (quoted(seen.insert(key, name)?), quoted(name));
        Some(Warning::new(
            "near-repeat",
            format!(
                "{earlier} and {name} are taken as two {kind}; spell them alike if they are one"
            ),
        ))
    })
}

/// The outcome of matching names to targets.
pub(crate) struct Matches {
    /// The target of each name.
    pub targets: Vec<Option<u32>>,
    /// The names that matched only loosely.
    loose: Vec<(usize, Looseness)>,
}

/// Matches each name to the first target that equals it, or else loosely.
pub(crate) fn match_names(names: &[impl AsRef<str>], targets: &[impl AsRef<str>]) -> Matches {
    let index: HashMap<_, _> =
        targets.iter().enumerate().rev().map(|(i, target)| (target.as_ref(), i as u32)).collect();
    let exact = names.iter().map(|name| index.get(name.as_ref()).copied()).collect();
    Matches::complete(exact, names, targets.len(), |target| targets[target].as_ref())
}

impl Matches {
    /// Adds loose matches to exact ones. A loose match joins a name and a target that are both
    /// left over, and that share their key with no other. Takes one pass over the targets a step.
    pub fn complete<'a>(
        exact: Vec<Option<u32>>,
        names: &[impl AsRef<str>],
        target_count: usize,
        target: impl Fn(usize) -> &'a str,
    ) -> Self {
        let mut matches = Self { targets: exact, loose: Vec::new() };
        for step in [Looseness::Spelling, Looseness::Mangling, Looseness::Lineage] {
            if matches.targets.iter().all(Option::is_some) {
                break;
            }
            // For each key, the names and the targets that have it: how many, and the last.
            let mut groups = HashMap::<String, [(usize, usize); 2]>::default();
            let (mut key, mut is_taken) = (String::new(), vec![false; target_count]);
            for (index, name) in names.iter().enumerate() {
                if let Some(taken) = matches.targets[index] {
                    is_taken[taken as usize] = true;
                    continue;
                }
                if step == Looseness::Lineage && !is_lineage(name.as_ref()) {
                    continue;
                }
                step.key(name.as_ref(), &mut key);
                let [names, _] = groups.entry(key.clone()).or_default();
                *names = (names.0 + 1, index);
            }
            groups.remove("");
            if groups.is_empty() {
                continue;
            }
            for index in (0..target_count).filter(|&index| !is_taken[index]) {
                step.key(target(index), &mut key);
                if let Some([_, targets]) = groups.get_mut(&key) {
                    *targets = (targets.0 + 1, index);
                }
            }
            for group in groups.into_values() {
                if let [(1, name), (1, index)] = group
                    && step.allows(names[name].as_ref(), target(index))
                {
                    matches.targets[name] = Some(index as u32);
                    matches.loose.push((name, step));
                }
            }
        }
        matches.loose.sort_unstable_by_key(|&(name, _)| name);
        matches
    }

    pub fn count(&self) -> usize {
        self.targets.iter().flatten().count()
    }

    /// Tells of the loose matches. `whose` is such as "of the table's taxa".
    pub fn warnings<'a>(
        &self,
        whose: &str,
        names: &[impl AsRef<str>],
        target: impl Fn(usize) -> &'a str,
    ) -> Vec<Warning> {
        let steps = [
            (
                Looseness::Spelling,
                "space against underscore, letter case, outer quotes and Unicode form",
            ),
            (Looseness::Mangling, "the X and the dots that R's make.names puts in"),
        ];
        let warning = |(step, ignored)| {
            let mut these = self.loose.iter().filter(|found| found.1 == step).map(|found| found.0);
            let first = these.next()?;
            Some(Warning::new(
                "loose-matches",
                format!(
                    "{} {whose} matched only after ignoring {ignored}, such as {} to {}",
                    grouped(1 + these.count()),
                    quoted(names[first].as_ref()),
                    quoted(target(self.targets[first]? as usize))
                ),
            ))
        };
        steps.into_iter().filter_map(warning).collect()
    }
}
