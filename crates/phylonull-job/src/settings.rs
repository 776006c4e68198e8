//! Every option by name, gathered from the structs that declare them.

use std::ffi::OsStr;

use phylonull::options::{Declaration, Heading, OptionText, OptionValue, WEIGHTED};
use phylonull::{Options, message};
use phylonull_io::InputOptions;

use crate::inputs::Inputs;
use crate::plan::Plan;
use crate::{Analysis, Error, Result};

/// One option that [`Request::set`](crate::Request::set) takes, with what a help page says of it.
#[derive(Debug, Clone, Copy)]
pub struct Setting {
    /// Its name on the command line, without the leading dashes.
    pub name: &'static str,
    /// What stands for its value in help, such as `FILE`. A switch has none.
    pub placeholder: Option<&'static str>,
    /// The words that it takes, or none if it takes other text.
    pub choices: &'static [&'static str],
    /// The group that help shows it in.
    pub heading: &'static str,
    /// What it does, in a line.
    pub help: &'static str,
    declaration: &'static Declaration,
}

const DECLARED: [&[Declaration]; 4] =
    [Inputs::DECLARED, Options::DECLARED, Plan::DECLARED, InputOptions::DECLARED];
const COUNT: usize = DECLARED[0].len() + DECLARED[1].len() + DECLARED[2].len() + DECLARED[3].len();

/// Every option, in the order of the help pages.
pub static SETTINGS: &[Setting] = &by_heading();

const fn by_heading() -> [Setting; COUNT] {
    let (mut settings, mut filled, mut step) = ([Setting::of(&WEIGHTED); COUNT], 0, 0);
    while step < Heading::TITLES.len() * DECLARED.len() {
        let (heading, mut rest) = (step / DECLARED.len(), DECLARED[step % DECLARED.len()]);
        while let [option, others @ ..] = rest {
            if option.heading as usize == heading {
                settings[filled] = Setting::of(option);
                filled += 1;
            }
            rest = others;
        }
        step += 1;
    }
    settings
}

impl Setting {
    const fn of(declaration: &'static Declaration) -> Self {
        let Declaration { name, placeholder, heading, help, .. } = *declaration;
        let (choices, heading) = (declaration.choices(), Heading::TITLES[heading as usize]);
        Self { name, placeholder, choices, heading, help, declaration }
    }

    /// Whether it means something to this analysis.
    pub fn applies_to(&self, analysis: Analysis) -> bool {
        analysis.description().takes(self.declaration)
    }

    /// All that is declared of it.
    #[doc(hidden)]
    pub fn declaration(&self) -> &'static Declaration {
        self.declaration
    }

    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        let dashed = name.replace('_', "-");
        let found = SETTINGS.iter().find(|setting| setting.name == dashed);
        found.ok_or_else(|| Error::input(format!("there is no option {name:?}")))
    }

    pub(crate) fn apply(&self, inputs: &mut Inputs, plan: &mut Plan, text: &OsStr) -> Result<()> {
        let (text, description) = (OptionText { option: self.name, text }, plan.description());
        let is_switched_off = self.placeholder.is_none() && !bool::parse(text)?;
        if is_switched_off && *self.declaration == WEIGHTED && description.is_always_weighted {
            return Err(Error::input(description.named().then(" always uses abundances")));
        }
        if !is_switched_off && !self.declaration.is_tolerated {
            check_applies(self.declaration, plan.analysis)?;
        }
        inputs.set(text)?;
        plan.set(text)?;
        if !self.choices.is_empty() {
            description
                .check_choice(self.name, &text.str()?.to_ascii_lowercase().replace('_', "-"))?;
        }
        plan.options.set(text)?;
        Ok(plan.reading.set(text)?)
    }
}

/// Refuses an option that the analysis does not take, and names those that do.
pub(crate) fn check_applies(option: &Declaration, analysis: Analysis) -> Result<()> {
    if analysis.description().takes(option) {
        return Ok(());
    }
    let mut refusal = analysis.description().refusal(option.name);
    let takers = Analysis::ALL.iter().map(|other| other.description()).filter(|d| d.takes(option));
    for (place, taker) in takers.enumerate() {
        let joint = if place == 0 { "; it is an option of " } else { ", " };
        refusal = message![refusal, joint, taker.named()];
    }
    Err(Error::input(refusal))
}
