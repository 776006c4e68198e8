//! The manual's reference of commands, columns and options.

use phylonull::columns::shared::{self, DRAWS, METHOD, NOTE, Q_VALUE, RICHNESS, SAMPLE, SES, TREE};
use phylonull::columns::{ColumnSpec, Layout};
use phylonull::description::{Condition, Description};
use phylonull::options::{Declaration, Heading};

use crate::text::{Generated, NOTICE, described, descriptions, options, snake};

/// The columns that are explained once, for all commands.
const SHARED: [&[ColumnSpec]; 7] = [
    &[TREE, SAMPLE],
    shared::PAIR,
    &[RICHNESS],
    shared::MOMENTS,
    &[SES],
    shared::P_VALUES,
    &[Q_VALUE, METHOD, DRAWS, NOTE],
];

pub fn file() -> Generated {
    let row = |one: &Description| format!("| [`{0}`](#{0}) | {1} |\n", one.name, one.about);
    let text = format!(
        "# Commands\n\n<!-- {NOTICE} -->\n\n\
         `phylonull COMMAND --help` lists the options of one command. In [Python](python.md) and \
         [R](r.md) each is a function,\nand its options are arguments. \
         [Running](running.md) covers what all commands have in common.\n\n\
         | Command | Gives |\n|---|---|\n{}\n\
         ## Shared columns\n\n{}{}## Options\n\n\
         An option that cannot apply is an error that says why.\n{}",
        descriptions().map(row).collect::<String>(),
        table(&Layout { row: "", keys: &[], values: &SHARED }, |_| true),
        descriptions().map(command).collect::<String>(),
        Heading::TITLES.iter().enumerate().map(section).collect::<String>(),
    );
    Generated::File("docs/commands.md".into(), text)
}

fn code<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(names.into_iter().map(|name| format!("`{name}`"))).join(", ")
}

/// The columns whose help is `wanted`; nothing if there are none.
fn table(layout: &Layout, mut wanted: impl FnMut(&'static str) -> bool) -> String {
    let own = described(layout).into_iter().filter(|(_, help)| wanted(help));
    let rows: String = own.map(|(names, help)| format!("| {} | {help} |\n", code(names))).collect();
    if rows.is_empty() { rows } else { format!("| Column | Meaning |\n|---|---|\n{rows}\n") }
}

/// The help spells options as Python and R do.
fn with_flags(help: &str) -> String {
    let piece = |(place, piece): (usize, &str)| {
        let (name, value) = piece.split_once(" =").unwrap_or((piece, ""));
        match options().find(|option| snake(option.name) == name) {
            _ if place % 2 == 0 => piece.to_owned(),
            Some(option) => format!("`--{}{}`", option.name, value.replace('"', "")),
            None => format!("`{}`", piece.replace('"', "")),
        }
    };
    help.split('`').enumerate().map(piece).collect()
}

fn command(description: &'static Description) -> String {
    let Description { name, alias, help, example, .. } = description;
    let mut text = format!("## {name}\n\n{}", with_flags(help));
    text += &alias.map_or(String::new(), |alias| format!(" It is also called `{alias}`."));
    if description.takes_matrix {
        text += " A [distance matrix](metrics.md#distance-matrices) may stand in for the tree.";
    }
    text += &format!("\n\n```sh\nphylonull {name} {example}\n```\n\n");
    let spelled = |&(name, value): &Condition| {
        value.map_or(format!("--{name}"), |value| format!("--{name} {value}"))
    };
    let mut explained: Vec<_> = SHARED.concat().iter().map(|column| column.help).collect();
    for (when, layout) in description.layouts().into_iter().filter(|_| !description.is_report()) {
        let opening = match Vec::from_iter(when.iter().map(spelled)).join(" ") {
            options if options.is_empty() => "A".into(),
            options => format!("With `{options}`, a"),
        };
        let columns = code(layout.columns().map(|column| column.name));
        text += &format!("{opening} row for each {}: {columns}.\n\n", layout.row);
        text += &table(layout, |help| !explained.contains(&help));
        explained.extend(layout.columns().map(|column| column.help));
    }
    text
}

fn section((heading, title): (usize, &&str)) -> String {
    let rows: String = options().filter(|it| it.heading as usize == heading).map(option).collect();
    format!("\n### {title}\n\n| Option | Meaning | For |\n|---|---|---|\n{rows}")
}

fn option(option: &Declaration) -> String {
    let value = option.placeholder.map_or(String::new(), |placeholder| format!(" {placeholder}"));
    let choices = match option.choices() {
        [] => String::new(),
        words => format!(" One of {}.", code(words.iter().copied())),
    };
    let (takers, others): (Vec<_>, Vec<_>) = descriptions().partition(|one| one.takes(option));
    let names = |some: &[&Description]| code(some.iter().map(|one| one.name));
    let users = match others.len() {
        0 => "all".into(),
        count if 2 * count < takers.len() => format!("all but {}", names(&others)),
        _ => names(&takers),
    };
    format!("| `--{}{value}` | {}.{choices} | {users} |\n", option.name, option.help)
}
