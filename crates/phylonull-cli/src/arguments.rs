//! The commands and their help. They come from the descriptions and [`SETTINGS`].

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use phylonull::description::Description;
use phylonull::options::ValueForm;
use phylonull_job::{Analysis, SETTINGS, Setting};

/// The command line as it is parsed. It knows every option of every analysis, so that one that
/// cannot apply is refused with the reason.
pub(crate) fn command() -> Command {
    build(true)
}

/// The command line as manuals and completions show it.
pub(crate) fn documented_command() -> Command {
    build(false)
}

fn build(knows_every_option: bool) -> Command {
    let analyses = Analysis::ALL.iter().map(|&analysis| {
        let options = SETTINGS.iter();
        let options = options.filter(|one| knows_every_option || one.applies_to(analysis));
        subcommand(analysis).args(options.map(|setting| option(setting, analysis)))
    });
    let directory = Arg::new("DIR").required(true).value_parser(value_parser!(PathBuf));
    let shell = Arg::new("SHELL").required(true).value_parser(value_parser!(clap_complete::Shell));
    Command::new("phylonull")
        .bin_name("phylonull")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Are a sample's taxa closer relatives than chance? Exact moments, accurate P values")
        .after_help("Example:\n  phylonull example .\n  phylonull mpd tree.nwk community.tsv")
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(analyses)
        .subcommands([
            Command::new("example")
                .about("Write a simulated tree, table and metadata to try the commands on")
                .arg(directory.value_hint(ValueHint::DirPath).help("The folder to write them in"))
                .after_help("Example:\n  phylonull example ."),
            Command::new("completions")
                .about("Print a script that completes commands and options in a shell")
                .arg(shell.help("The shell"))
                .after_help("Example:\n  source <(phylonull completions bash)"),
            Command::new("man")
                .about("Print the manual page")
                .after_help("Example:\n  phylonull man > phylonull.1"),
        ])
}

fn subcommand(analysis: Analysis) -> Command {
    let Description { alias, about, example, .. } = *analysis.description();
    let file =
        |name| Arg::new(name).value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath);
    let tree = file("TREE").required(true).help(if analysis.takes_matrix() {
        "Newick, Nexus or .qza, or a square distance matrix; - is standard input"
    } else {
        "Newick, Nexus or .qza; - is standard input"
    });
    let table = file("TABLE")
        .required(analysis.needs_table())
        .help("Taxa by samples, as text, a workbook, BIOM, .qza or mothur; - is standard input");
    Command::new(analysis.name())
        .visible_aliases(alias)
        .about(about)
        .after_help(format!("Example:\n  phylonull {analysis} {example}"))
        .args(analysis.takes_tree().then_some(tree))
        .args(analysis.takes_table().then_some(table))
}

fn option(setting: &Setting, analysis: Analysis) -> Arg {
    let option = Arg::new(setting.name)
        .long(setting.name)
        .help(setting.help)
        .help_heading(setting.heading)
        .hide(!setting.applies_to(analysis));
    let Some(placeholder) = setting.placeholder else { return option.action(ArgAction::SetTrue) };
    let hint = match setting.declaration().form {
        ValueForm::File
        | ValueForm::Renaming
        | ValueForm::Weights(_)
        | ValueForm::Metadata
        | ValueForm::Pool(_) => ValueHint::FilePath,
        _ => ValueHint::Other,
    };
    let option = option
        .value_name(placeholder)
        .value_hint(hint)
        .value_parser(AnyText {
            choices: analysis.description().own_choices(setting.name).unwrap_or(setting.choices),
        })
        .allow_negative_numbers(true);
    match setting.name {
        "output" if analysis.description().is_report() => {
            option.short('o').required(true).help("Write the page there, as .html")
        }
        "output" => option.short('o'),
        _ => option,
    }
}

/// Shows an option's choices, and leaves judging its value to the request.
#[derive(Clone)]
struct AnyText {
    choices: &'static [&'static str],
}

impl TypedValueParser for AnyText {
    type Value = OsString;

    fn parse_ref(
        &self,
        _: &Command,
        _: Option<&Arg>,
        text: &OsStr,
    ) -> clap::error::Result<OsString> {
        Ok(text.to_owned())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        if self.choices.is_empty() {
            return None;
        }
        Some(Box::new(self.choices.iter().map(PossibleValue::new)))
    }
}
