//! The text of an option, read as a switch, a number, a list or a path.

use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::diagnostic::flag;
use crate::{Error, Result, message};

/// Up to here a double holds every whole number.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
/// No tree that can be read has more tips.
const LARGEST_RICHNESS: usize = 20_000_000;

/// The kinds of value, from which Python's types and R's checks follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueForm {
    /// True or false.
    Switch,
    /// A whole number.
    Whole,
    /// A length along the tree.
    Length,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Any text.
    Text,
    /// Whole numbers and ranges of them.
    Numbers,
    /// Numbers between 0 and 1.
    Probabilities,
    /// One name or several.
    Names,
    /// The name of a column of the metadata.
    Column,
    /// The names of two such columns.
    TwoColumns,
    /// One part of so many.
    Shard,
    /// The name of a file to write.
    File,
    /// A table of names, each with the name that replaces it.
    Renaming,
    /// One of these words, or a table of names and their weights.
    Weights(&'static [&'static str]),
    /// A table about the samples.
    Metadata,
    /// One of these words, a file of names, or the names themselves.
    Pool(&'static [&'static str]),
}

/// The type of an option's field.
pub trait OptionValue: Sized {
    /// Its kind.
    const FORM: ValueForm;

    /// Reads it as the command line gives it.
    fn parse(text: OptionText) -> Result<Self>;

    /// `None` if it stands for no value. Otherwise its text, which only words and numbers need
    /// give.
    fn text(&self) -> Option<String> {
        Some(String::new())
    }
}

/// What was given for an option.
#[derive(Debug, Clone, Copy)]
pub struct OptionText<'a> {
    /// The option's name.
    pub option: &'static str,
    /// Its value.
    pub text: &'a OsStr,
}

impl<'a> OptionText<'a> {
    /// The error for a value that is not what is `wanted`.
    pub fn wrong(self, wanted: &str) -> Error {
        let text = self.text;
        Error::options(message![flag(self.option), " takes {wanted}, not {text:?}"])
    }

    /// The text, if it is Unicode.
    pub fn str(self) -> Result<&'a str> {
        self.text.to_str().ok_or_else(|| self.wrong("Unicode text"))
    }

    /// Whole numbers and rising ranges of them.
    pub fn ranges(self) -> Result<Vec<RangeInclusive<u64>>> {
        let range = |text: &str| {
            let (first, last) = text.split_once("..").unwrap_or((text, text));
            Some(whole(first)?..=whole(last)?).filter(|range| !range.is_empty())
        };
        let ranges: Option<_> = self.str()?.split(',').map(range).collect();
        ranges.ok_or_else(|| self.wrong("whole numbers and rising ranges, such as 2,5,10..20"))
    }
}

/// Reads a whole number, which R may write as `1e+05` and Python as `999.0`.
pub fn whole(text: &str) -> Option<u64> {
    let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..=LARGEST_EXACT).contains(number);
    let text = text.trim();
    text.parse().ok().or_else(|| text.parse().ok().filter(is_whole).map(|number| number as u64))
}

impl<T: OptionValue> OptionValue for Option<T> {
    const FORM: ValueForm = T::FORM;

    fn parse(text: OptionText) -> Result<Self> {
        T::parse(text).map(Some)
    }

    fn text(&self) -> Option<String> {
        self.as_ref()?.text()
    }
}

impl OptionValue for bool {
    const FORM: ValueForm = ValueForm::Switch;

    fn parse(text: OptionText) -> Result<Self> {
        text.str()?.to_ascii_lowercase().parse().map_err(|_| text.wrong("true or false"))
    }

    fn text(&self) -> Option<String> {
        self.then(String::new)
    }
}

impl OptionValue for u64 {
    const FORM: ValueForm = ValueForm::Whole;

    fn parse(text: OptionText) -> Result<Self> {
        whole(text.str()?).ok_or_else(|| text.wrong("a whole number that is not negative"))
    }

    fn text(&self) -> Option<String> {
        Some(self.to_string())
    }
}

impl OptionValue for f64 {
    const FORM: ValueForm = ValueForm::Length;

    fn parse(text: OptionText) -> Result<Self> {
        let length =
            text.str()?.trim().parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0);
        length.ok_or_else(|| text.wrong("a number that is not negative"))
    }

    fn text(&self) -> Option<String> {
        Some(self.to_string())
    }
}

impl OptionValue for String {
    const FORM: ValueForm = ValueForm::Text;

    fn parse(text: OptionText) -> Result<Self> {
        text.str().map(Self::from)
    }
}

impl OptionValue for PathBuf {
    const FORM: ValueForm = ValueForm::File;

    fn parse(text: OptionText) -> Result<Self> {
        if text.text.is_empty() { Err(text.wrong("a file name")) } else { Ok(text.text.into()) }
    }
}

impl OptionValue for [String; 2] {
    const FORM: ValueForm = ValueForm::TwoColumns;

    fn parse(text: OptionText) -> Result<Self> {
        let names: Vec<_> = text.str()?.split(',').map(|name| name.trim().to_owned()).collect();
        names.try_into().map_err(|_| text.wrong("two columns, such as longitude,latitude"))
    }
}

impl OptionValue for Vec<String> {
    const FORM: ValueForm = ValueForm::Names;

    fn parse(text: OptionText) -> Result<Self> {
        let names: Self = text.str()?.split(',').map(|name| name.trim().to_owned()).collect();
        if names.iter().any(String::is_empty) {
            return Err(text.wrong("names with commas between them"));
        }
        Ok(names)
    }
}

impl OptionValue for Vec<f64> {
    const FORM: ValueForm = ValueForm::Probabilities;

    fn parse(text: OptionText) -> Result<Self> {
        let mut numbers = Vec::new();
        for item in text.str()?.split(',') {
            let wrong = |_| text.wrong("probabilities such as 0.025,0.975");
            let number = item.trim().parse().map_err(wrong)?;
            if !numbers.contains(&number) {
                numbers.push(number);
            }
        }
        Ok(numbers)
    }

    fn text(&self) -> Option<String> {
        (!self.is_empty()).then(String::new)
    }
}

/// Richnesses.
impl OptionValue for Vec<usize> {
    const FORM: ValueForm = ValueForm::Numbers;

    fn parse(text: OptionText) -> Result<Self> {
        let numbers = text.ranges()?.into_iter().flatten().map(|number| number as usize);
        let numbers: Self = numbers.take(LARGEST_RICHNESS + 1).collect();
        if numbers.len() > LARGEST_RICHNESS {
            return Err(text.wrong("numbers up to that of the tips"));
        }
        Ok(numbers)
    }
}
