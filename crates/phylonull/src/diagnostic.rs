//! Errors, warnings and other messages as data, so that each front end can spell them its own way.
//!
//! Their `Display` is the command line's spelling.

use std::fmt;

/// Joins the pieces of a [`Message`]: literals as for `format!`, and whatever converts to one.
///
/// ```
/// use phylonull::{diagnostic::flag, message};
/// let taxa = 3;
/// let advice = message!["only {taxa} taxa occur; try ", flag("pool").is("table")];
/// assert_eq!(advice.to_string(), "only 3 taxa occur; try --pool table");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    (@piece $text:literal) => { format!($text) };
    (@piece $part:expr) => { $part };
    ($($piece:expr),+ $(,)?) => {
        $crate::diagnostic::Message::default()$(.then($crate::message!(@piece $piece)))+
    };
}

/// A sentence or two for the user.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

/// One piece of a [`Message`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Part {
    /// Words and users' names, which pass unchanged.
    Text(String),
    /// An analysis, by the name of its command.
    Analysis(&'static str),
    /// An option.
    Option(Flag),
}

/// An option as a message speaks of it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Flag {
    /// Its name on the command line, without the leading dashes.
    pub name: &'static str,
    /// What is said of its value.
    pub value: FlagValue,
}

/// What a message says of an option's value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FlagValue {
    /// Nothing; a switch is on.
    Unstated,
    /// One of these words.
    Words(Vec<String>),
    /// This number.
    Number(u64),
    /// That it is a file.
    File,
    /// Advice to take the default, or at least this number.
    AtLeast(u64),
}

/// Names an option in a message.
pub fn flag(name: &'static str) -> Flag {
    Flag { name, value: FlagValue::Unstated }
}

impl Flag {
    /// With this word as its value, or as one more choice for it.
    #[must_use]
    pub fn is(self, word: impl ToString) -> Self {
        let mut words = if let FlagValue::Words(words) = self.value { words } else { Vec::new() };
        words.push(word.to_string());
        Self { name: self.name, value: FlagValue::Words(words) }
    }

    /// With any other value.
    #[must_use]
    pub fn with(self, value: FlagValue) -> Self {
        Self { value, ..self }
    }
}

impl Part {
    /// Its tag, its text or name, and then any values: the form in which Python and R get it.
    pub fn fields(&self) -> Vec<String> {
        let (tag, name, values) = match self {
            Self::Text(text) => ("text", &text[..], Vec::new()),
            Self::Analysis(name) => ("analysis", *name, Vec::new()),
            Self::Option(Flag { name, value }) => match value {
                FlagValue::Unstated | FlagValue::File => ("option", *name, Vec::new()),
                FlagValue::Words(words) => ("words", *name, words.clone()),
                FlagValue::Number(number) => ("number", *name, vec![number.to_string()]),
                FlagValue::AtLeast(least) => ("at_least", *name, vec![least.to_string()]),
            },
        };
        [tag.to_owned(), name.to_owned()].into_iter().chain(values).collect()
    }
}

impl Message {
    /// Its pieces, in order.
    pub fn parts(&self) -> &[Part] {
        &self.0
    }

    /// The same with more at its end.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// Makes it a warning of a kind, which is the same wherever the same thing is amiss.
    pub fn warning(self, kind: &'static str) -> Warning {
        Warning { kind, message: self }
    }
}

impl From<Part> for Message {
    fn from(part: Part) -> Self {
        Self(vec![part])
    }
}

impl From<Flag> for Message {
    fn from(flag: Flag) -> Self {
        Part::Option(flag).into()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Part::Text(text).into()
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| match part {
            Part::Text(text) => f.write_str(text),
            Part::Analysis(name) => f.write_str(name),
            Part::Option(Flag { name, value }) => match value {
                FlagValue::Unstated => write!(f, "--{name}"),
                FlagValue::Words(words) => {
                    let words: Vec<_> = words.iter().map(|word| for_shell(word)).collect();
                    write!(f, "--{name} {}", words.join(" or "))
                }
                FlagValue::Number(number) => write!(f, "--{name} {number}"),
                FlagValue::File => write!(f, "--{name} FILE"),
                FlagValue::AtLeast(least) => {
                    write!(f, "leave out --{name}, or give at least {least}")
                }
            },
        })
    }
}

/// A value as it must be typed.
fn for_shell(word: &str) -> String {
    let word = crate::wording::printable(word);
    match word.chars().all(|c| c.is_alphanumeric() || "-_.,/".contains(c)) {
        true => word,
        false => format!("'{}'", word.replace('\'', "'\\''")),
    }
}

/// What the user should know before trusting a result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    /// A few words with dashes. Warnings of one kind from many trees or shards are told once.
    pub kind: &'static str,
    /// Its words.
    pub message: Message,
}

impl Warning {
    /// A warning of plain text.
    pub fn new(kind: &'static str, text: impl Into<Message>) -> Self {
        text.into().warning(kind)
    }

    /// The same, after what it is about: a file, a tree or a metric.
    #[must_use]
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self { message: message!["{subject}: ", self.message], ..self }
    }
}

/// Warnings as the released functions give them.
pub fn texts(warnings: impl IntoIterator<Item = Warning>) -> Vec<String> {
    warnings.into_iter().map(|warning| warning.message.to_string()).collect()
}
