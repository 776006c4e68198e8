//! R's `pn_` functions, and its lists of the options, the analyses and the columns.

use std::collections::BTreeMap;

use phylonull::columns::Role;
use phylonull::columns::shared::TREE;
use phylonull::description::Description;
use phylonull::options::{SEED, ValueForm};

use crate::text::{Generated, NOTICE, descriptions, has_figure, layouts, listed, options, snake};

pub fn files() -> Vec<Generated> {
    let functions: String = descriptions().map(function).collect();
    let about = "Each command as a function. NULL leaves an option at the command's default.";
    vec![
        Generated::File("r/R/commands.R".into(), format!("# {NOTICE}\n# {about}\n{functions}")),
        Generated::File("r/R/descriptions.R".into(), lists()),
    ]
}

/// The report's file, which has no default.
fn is_required(description: &'static Description, name: &str) -> bool {
    description.is_report() && name == "output"
}

/// The function's arguments as R declares them.
pub fn formals(description: &'static Description) -> Vec<String> {
    let inputs: &[&str] = match (description.takes_tree(), description.takes_table()) {
        // A phyloseq object gives both.
        (true, true) => &["tree", "table = NULL"],
        (true, false) => &["tree"],
        (false, _) => &["table"],
    };
    let formal = |&name: &&str| match options().find(|option| option.name == name) {
        _ if is_required(description, name) => snake(name),
        Some(option) if option.form == ValueForm::Switch => format!("{} = FALSE", snake(name)),
        _ => format!("{} = NULL", snake(name)),
    };
    let inputs = inputs.iter().map(|&input| input.to_owned());
    inputs.chain(description.positional.iter().map(formal)).chain(["...".into()]).collect()
}

fn function(description: &'static Description) -> String {
    let head = format!("pn_{} <- function(", snake(description.name));
    let head = listed(&formals(description), [&head, &" ".repeat(head.len())], ") {");
    let given = description.positional.iter().map(|&name| match is_required(description, name) {
        true => format!("{name} = if (!missing({name})) {name}"),
        false => format!("{0} = {0}", snake(name)),
    });
    let given: Vec<String> = given.chain(["...".into()]).collect();
    let (open, close) =
        if description.takes(&SEED) { ("seeded(list(", "))") } else { ("list(", ")") };
    format!(
        "\n{head}\n  {}(\"{}\", {}, {}, {open}\n{}\n  {close})\n}}\n",
        if description.is_report() { "write_page" } else { "command" },
        description.name,
        if description.takes_tree() { "tree" } else { "NULL" },
        if description.takes_table() { "table" } else { "NULL" },
        listed(&given, ["    "; 2], ""),
    )
}

fn vector(comment: &str, name: &str, items: impl IntoIterator<Item = String>) -> String {
    let items = listed(&Vec::from_iter(items), ["  "; 2], "");
    format!("\n# {comment}\n{name} <- c(\n{items}\n)\n")
}

fn lists() -> String {
    let quoted = |name: &str| format!("\"{name}\"");
    let with_form = |is_wanted: fn(ValueForm) -> bool| {
        options().filter(move |one| is_wanted(one.form)).map(|one| quoted(&snake(one.name)))
    };
    let analyses = |is_wanted: fn(&Description) -> bool| {
        descriptions().filter(move |one| is_wanted(one)).map(|one| quoted(one.name))
    };
    let columns = descriptions().flat_map(layouts).flat_map(|(_, layout)| layout.columns());
    let columns = columns.chain([&TREE]).filter(|column| column.role != Role::Other);
    let columns: BTreeMap<_, _> = columns.map(|column| (column.name, column)).collect();
    let roles = columns.values().map(|one| format!("{} = \"{:?}\"", one.name, one.role));
    let labelled = columns.values().filter(|one| one.role == Role::Observed);
    let labels = labelled.map(|one| format!("{} = \"{}\"", one.name, ascii(one.label)));
    use ValueForm::*;
    [
        format!("# {NOTICE}\n"),
        vector("Every option.", "all_options", with_form(|_| true)),
        vector("Those that are TRUE or FALSE.", "switch_options", with_form(|form| form == Switch)),
        vector(
            "Those that take several values.",
            "list_options",
            with_form(|form| matches!(form, Names | Numbers | Probabilities | TwoColumns)),
        ),
        vector(
            "Those that can take a path.",
            "path_options",
            with_form(|form| matches!(form, File | Renaming | Weights(_) | Pool(_))),
        ),
        vector(
            "Those that name columns of the metadata.",
            "column_options",
            with_form(|form| matches!(form, Column | TwoColumns)),
        ),
        vector(
            "The analyses that take a table.",
            "analyses_of_tables",
            analyses(Description::takes_table),
        ),
        vector("Those whose results plot.", "analyses_with_plots", analyses(has_figure)),
        vector("What each column of a result is for.", "column_roles", roles),
        vector("What plots call the observed values.", "column_labels", labels),
    ]
    .concat()
}

/// R's sources and manuals should be plain ASCII.
pub fn ascii(text: &str) -> String {
    text.replace('β', "beta-")
}
