//! How an option is declared: once, beside the field that holds it.

use super::value::{OptionValue, ValueForm};

/// A struct of options, with its `Default`, a constant for each declared option, and the means to
/// set them by name. A field is followed by `, NAME = declaration` if users can set it.
#[doc(hidden)]
#[macro_export]
macro_rules! options {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {$(
        $(#[$doc:meta])* $field:ident: $type:ty = $default:expr
            $(, $constant:ident = $declaration:expr)?;
    )+}) => {
        $(#[$meta])*
        $visibility struct $name {
            $($(#[$doc])* pub $field: $type,)+
        }

        $($(
            #[doc(hidden)]
            $visibility const $constant: $crate::options::Declaration =
                $declaration.holding::<$type>();
        )?)+

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        #[doc(hidden)]
        #[allow(dead_code, reason = "not every struct of options needs every method")]
        impl $name {
            /// Its options, in the order of help within each heading.
            pub const DECLARED: &[$crate::options::Declaration] = &[$($($constant,)?)+];

            /// Sets the option that the text is for, if it is one of these.
            pub fn set(&mut self, text: $crate::options::OptionText) -> $crate::Result<()> {
                $($(if text.option == $constant.name {
                    self.$field = $crate::options::OptionValue::parse(text)?;
                })?)+
                Ok(())
            }

            /// Each option that has a value, with that value if it is a word or a number.
            pub fn values(&self) -> Vec<($crate::options::Declaration, String)> {
                let all = [$($(($constant, $crate::options::OptionValue::text(&self.$field)),)?)+];
                all.into_iter().filter_map(|(option, text)| Some((option, text?))).collect()
            }

            /// Puts back the default of each option that is not `kept`.
            pub fn retain(&mut self, kept: impl Fn(&$crate::options::Declaration) -> bool) {
                let defaults = Self::default();
                $($(if !kept(&$constant) {
                    self.$field = defaults.$field;
                })?)+
            }
        }
    };
}

/// One option: its name, its help, its kind of value, and the analyses that take it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Declaration {
    /// Its name on the command line, without the leading dashes.
    pub name: &'static str,
    /// The group that help shows it in.
    pub heading: Heading,
    /// What it does, in a line for the command's help.
    pub help: &'static str,
    /// What Python's and R's help say instead, if that line will not do for them.
    pub details: Option<&'static str>,
    /// What stands for its value in help, such as `FILE`. A switch has none.
    pub placeholder: Option<&'static str>,
    /// Its kind of value, which follows from the type of its field.
    pub form: ValueForm,
    /// The analyses that take it, beside those whose descriptions list it.
    pub scope: Scope,
    /// Whether it is let pass where it does not apply, as scripts give it to every command.
    pub is_tolerated: bool,
}

/// Starts the declaration of a switch that only the analyses which list it take.
pub const fn declare(name: &'static str, heading: Heading, help: &'static str) -> Declaration {
    Declaration {
        name,
        heading,
        help,
        details: None,
        placeholder: None,
        form: ValueForm::Switch,
        scope: Scope::Listed,
        is_tolerated: false,
    }
}

impl Declaration {
    /// It takes a value, for which this stands in help.
    pub const fn takes(self, placeholder: &'static str) -> Self {
        Self { placeholder: Some(placeholder), ..self }
    }

    /// Sets [`Self::scope`].
    pub const fn applies(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    /// Sets [`Self::details`].
    pub const fn details(self, details: &'static str) -> Self {
        Self { details: Some(details), ..self }
    }

    /// Sets [`Self::is_tolerated`].
    pub const fn tolerated(self) -> Self {
        Self { is_tolerated: true, ..self }
    }

    /// Its field has this type.
    pub const fn holding<T: OptionValue>(self) -> Self {
        assert!(self.placeholder.is_none() == matches!(T::FORM, ValueForm::Switch));
        Self { form: T::FORM, ..self }
    }

    /// The words that it takes, or none if it takes other text.
    pub const fn choices(&self) -> &'static [&'static str] {
        if let ValueForm::Choice(words) = self.form { words } else { &[] }
    }
}

/// The groups of options, in the order of help.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "their titles say it")]
pub enum Heading {
    Measure,
    NullModel,
    Groups,
    Trees,
    Reading,
    Output,
    Running,
}

impl Heading {
    /// Each one's title.
    pub const TITLES: [&str; 7] =
        ["Measure", "Null model", "Groups of samples", "Trees", "Reading", "Output", "Running"];
}

/// Which analyses take an option without listing it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// None.
    Listed,
    /// All.
    Always,
    /// Those that read a tree.
    Tree,
    /// Those that can read a table.
    Table,
    /// Those that can read both.
    TreeAndTable,
    /// Those that are run on each tree of several.
    EachTree,
    /// Those whose rows have P values and can be matched from tree to tree.
    TestsOnTrees,
    /// Those that analyse the samples of a table.
    Samples,
    /// Those that analyse samples on a tree, and so draw from a pool of tips.
    Pool,
    /// Those that take `--null`.
    Nulls,
    /// Those that test bins.
    Bins,
    /// Those that compare pairs of samples.
    Pairs,
    /// Those with one row for each pair.
    RowPerPair,
    /// Those that have a figure.
    Figure,
    /// Those that have a summary.
    Summary,
    /// The report.
    Report,
}
