//! Options that take one of a few words, for all of phylonull's crates.

/// An enum whose variants have the names that users type, in any letter case.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident for $flag:literal {
        $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)+
    }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)+
        }

        impl $name {
            /// The words that name the choices.
            pub const NAMES: &[&str] = &[$($text),+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(Self::NAMES[*self as usize])
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                let text = $crate::options::OptionText { option: $flag, text: text.as_ref() };
                $crate::options::OptionValue::parse(text).map_err($crate::Error::released)
            }
        }

        impl $crate::options::OptionValue for $name {
            const FORM: $crate::options::ValueForm =
                $crate::options::ValueForm::Choice(Self::NAMES);

            fn parse(text: $crate::options::OptionText) -> $crate::Result<Self> {
                match text.str()?.to_ascii_lowercase().replace('_', "-").as_str() {
                    $($text => Ok(Self::$variant),)+
                    _ => Err($crate::Error::options($crate::message![
                        $crate::wording::quoted(text.str()?),
                        " is no value of ",
                        $crate::diagnostic::flag(text.option),
                        "; choose from ",
                        Self::NAMES.join(", "),
                    ])),
                }
            }

            fn text(&self) -> Option<String> {
                Some(self.to_string())
            }
        }
    };
}
