//! The list of the analyses.

use std::{fmt, str::FromStr};

use phylonull::description::Description;

use crate::{Error, Result};

/// Names each module of [`phylonull::analyses`] by a variant.
macro_rules! analyses {
    ($($variant:ident = $module:ident,)+) => {
        /// What a [`Request`](crate::Request) computes. Each is the command of that name.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Analysis {
            $(#[doc = concat!("The analysis `", stringify!($module), "`.")] $variant,)+
        }

        impl Analysis {
            /// Every analysis.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// All that is known of it.
            #[doc(hidden)]
            pub fn description(self) -> &'static Description {
                match self {
                    $(Self::$variant => &phylonull::analyses::$module::DESCRIPTION,)+
                }
            }
        }
    };
}

// A new one goes last, so that the others keep their numbers.
analyses! {
    Mpd = mpd,
    Mntd = mntd,
    Pd = pd,
    Moments = moments,
    PathSums = path_sums,
    BetaMpd = beta_mpd,
    BetaMntd = beta_mntd,
    RaupCrick = raup_crick,
    Assembly = assembly,
    Check = check,
    Report = report,
    Unifrac = unifrac,
    Bins = bins,
    BinAssembly = bin_assembly,
    Nst = nst,
    Pnst = pnst,
}

impl Analysis {
    /// The name of its command.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// Whether it needs a tree.
    pub fn takes_tree(self) -> bool {
        self.description().takes_tree()
    }

    /// Whether a distance matrix may stand in for the tree.
    pub fn takes_matrix(self) -> bool {
        self.description().takes_matrix
    }

    /// Whether it can use a table.
    pub fn takes_table(self) -> bool {
        self.description().takes_table()
    }

    /// Whether it cannot do without a table.
    pub fn needs_table(self) -> bool {
        self.description().needs_table()
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Analysis {
    type Err = Error;

    /// Reads a command's name, written with dashes or underscores.
    fn from_str(text: &str) -> Result<Self> {
        let name = text.replace('_', "-");
        let found = Self::ALL.iter().find(|analysis| analysis.name() == name);
        found.copied().ok_or_else(|| Error::input(format!("there is no analysis {text:?}")))
    }
}
