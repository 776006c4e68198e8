//! `--strip` and `--rename`: how names are changed before they are matched.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;
use phylonull::diagnostic::{Warning, flag};
use phylonull::{Community, message};
use regex::Regex;

use super::list::read_two_columns;
use super::loose::spelling;
use crate::error::about;
use crate::wording::{counted, quoted};
use crate::{Error, InputOptions, Result, Source};

/// What is done to the names of taxa and tips before they are matched. By default, nothing.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct Renaming {
    strip: Option<Regex>,
    list: Option<Arc<NameList>>,
}

#[derive(Debug, Default)]
struct NameList {
    exact: HashMap<String, String>,
    /// By the spelling that matching ignores. `None` where two names share it and differ.
    loose: HashMap<String, Option<String>>,
}

impl Renaming {
    /// Takes the pattern of `--strip`, and reads the file of `--rename`.
    pub fn new(
        strip: Option<&str>,
        list: Option<&Source>,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let strip = strip.map(Regex::new).transpose().map_err(|error| {
            let (error, shown) = (error.to_string(), quoted(strip.unwrap_or_default()));
            let why = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Error::input(message![flag("strip"), " {shown} is no regular expression: {why}"])
                .advise("write a character such as ( or | in square brackets to mean itself")
        })?;
        let read = |source: &Source| {
            about(source.name(), warnings, |w| NameList::read(source, options, w))
        };
        Ok(Self { strip, list: list.map(read).transpose()?.map(Arc::new) })
    }

    pub(super) fn stripping(pattern: &str) -> Option<Self> {
        Some(Self { strip: Some(Regex::new(pattern).ok()?), list: None })
    }

    pub(super) fn strips(&self) -> bool {
        self.strip.is_some()
    }

    pub(super) fn of_tip<'a>(&self, name: &'a str) -> Cow<'a, str> {
        self.strip.as_ref().map_or(name.into(), |pattern| pattern.replace_all(name, ""))
    }

    pub(super) fn of_taxon<'a>(&'a self, name: &'a str) -> Cow<'a, str> {
        self.of_tip(self.listed(name).unwrap_or(name))
    }

    fn listed(&self, name: &str) -> Option<&str> {
        let list = self.list.as_ref()?;
        list.find(name).or_else(|| list.find(&self.of_tip(name)))
    }

    /// Adds up the taxa whose names now coincide, under the name of the first.
    pub(crate) fn merge_taxa(
        &self,
        table: Community,
        warnings: &mut Vec<Warning>,
    ) -> Result<Community> {
        if self.strip.is_none() && self.list.is_none() {
            return Ok(table);
        }
        if self.list.is_some() && table.taxa().iter().all(|taxon| self.listed(taxon).is_none()) {
            let finding = " lists none of the table's taxa; they belong in its first column";
            warnings.push(message![flag("rename"), finding].warning("idle-rename"));
        }
        let (mut firsts, mut taxa, mut numbers, mut example) =
            (HashMap::default(), Vec::<String>::new(), Vec::new(), None);
        for taxon in table.taxa() {
            let name = self.of_taxon(taxon);
            if name.is_empty() && !taxon.is_empty() {
                let cause = message![flag("strip"), " leaves nothing of ", quoted(taxon)];
                return Err(Error::input(cause).advise("make it match only the text to remove"));
            }
            let number = *firsts.entry(name.clone()).or_insert(taxa.len());
            match taxa.get(number) {
                Some(first) => {
                    _ = example.get_or_insert_with(|| [&first[..], taxon, &name].map(quoted))
                }
                None => taxa.push(taxon.clone()),
            }
            numbers.push(number as u32);
        }
        let Some([first, second, name]) = example else { return Ok(table) };
        let count = counted(numbers.len() - taxa.len(), "taxon is", "taxa are");
        warnings.push(Warning::new(
            "merged-taxa",
            format!("{count} added to another of the same new name, such as {second} to {first}, both now {name}"),
        ));
        let rows = (0..table.samples().len()).map(|row| {
            let sample = table.sample(row);
            sample
                .taxa
                .iter()
                .map(|&taxon| numbers[taxon as usize])
                .zip(sample.abundances.iter().copied())
        });
        Ok(Community::new(table.samples().to_vec(), taxa, rows)?)
    }
}

impl NameList {
    fn find(&self, name: &str) -> Option<&str> {
        self.exact
            .get(name)
            .or_else(|| self.loose.get(&spelling(name))?.as_ref())
            .map(String::as_str)
    }

    /// A header is taken as one more pair, which renames nothing.
    fn read(source: &Source, options: &InputOptions, warnings: &mut Vec<Warning>) -> Result<Self> {
        let [names, tips] =
            read_two_columns(source, options, "a name in the table, and its tip", warnings)?.0;
        let mut list = Self::default();
        for (name, tip) in names.into_iter().zip(tips).filter(|pair| !matches!(&*pair.1, "" | "NA"))
        {
            let loose = list.loose.entry(spelling(&name)).or_insert_with(|| Some(tip.clone()));
            loose.take_if(|other| *other != tip);
            if let Some(other) =
                list.exact.insert(name.clone(), tip.clone()).filter(|other| *other != tip)
            {
                let [name, tip, other] = [&name, &tip, &other].map(|name| quoted(name));
                let error = Error::input(format!("it renames {name} both to {other} and to {tip}"));
                return Err(error.advise("keep one of them"));
            }
        }
        Ok(list)
    }
}
