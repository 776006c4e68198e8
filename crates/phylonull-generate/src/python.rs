//! Python's functions, with their signatures and docstrings, and the package's list of them.

use phylonull::Options;
use phylonull::description::Description;
use phylonull::options::{Declaration, ValueForm, WEIGHTED};

use crate::text::{
    Generated, NOTICE, described, descriptions, filled, help, layouts, options, snake, wrapped,
};

const WIDTH: usize = 88;
/// The aliases of `_types.py`, in the order of an import.
const TYPES: [&str; 13] = [
    "FilePath",
    "MetadataLike",
    "Names",
    "Numbers",
    "OnProgress",
    "Plot",
    "Pool",
    "Quantiles",
    "Renaming",
    "Shard",
    "TableLike",
    "TreeLike",
    "Weights",
];

struct Parameter {
    name: String,
    annotation: String,
    default: Option<String>,
    help: String,
}

/// A parameter that is Python's own, and `None` by default.
fn own(name: &str, annotation: &str, help: &str) -> Parameter {
    let (annotation, default) = (format!("{annotation} | None"), Some("None".into()));
    Parameter { name: name.into(), annotation, default, help: help.into() }
}

pub fn files() -> Vec<Generated> {
    let names = descriptions().flat_map(|one| [Some(one.name), one.alias]).flatten().map(snake);
    let mut names: Vec<String> = names.collect();
    names.sort();
    let lines = |shape: fn(&String) -> String| names.iter().map(shape).collect::<String>();
    let exported = lines(|name| format!("    \"{name}\",\n"));
    let imported = lines(|name| format!("        {name},\n"));
    let region = format!(
        "__all__ += [\n{exported}]\nif TYPE_CHECKING:\n    \
         from ._commands import (\n{imported}    )"
    );
    vec![
        Generated::File("python/phylonull/_commands.py".into(), commands()),
        Generated::Region("python/phylonull/__init__.py".into(), region),
    ]
}

fn commands() -> String {
    let types = TYPES.map(|name| format!("    {name},\n")).concat();
    let choices = options().filter(|option| !option.choices().is_empty()).map(|option| {
        let words = option.choices().iter().map(|word| format!("    \"{word}\",\n"));
        format!("{}: TypeAlias = Literal[\n{}]\n", camel(option.name), words.collect::<String>())
    });
    let aliases =
        descriptions().filter_map(|one| Some(format!("{} = {}\n", one.alias?, snake(one.name))));
    format!(
        r#"# {NOTICE}
"""Each command as a function."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypeAlias

import pandas

from ._calls import analyse, command, page
from ._display import Report
from ._types import (
{types})

if TYPE_CHECKING:
    from distributed import Client

{}{}

{}"#,
        choices.collect::<String>(),
        descriptions().map(function).collect::<String>(),
        aliases.collect::<String>(),
    )
}

fn camel(name: &str) -> String {
    name.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

fn function(description: &'static Description) -> String {
    let (name, inputs, keywords) =
        (snake(description.name), inputs(description), keywords(description));
    let signature = |parameters: &[Parameter]| -> String {
        let line = |Parameter { name, annotation, default, .. }: &Parameter| match default {
            Some(default) => format!("    {name}: {annotation} = {default},\n"),
            None => format!("    {name}: {annotation},\n"),
        };
        parameters.iter().map(line).collect()
    };
    let (result, call) =
        if description.is_report() { ("Report", "page") } else { ("pandas.DataFrame", "analyse") };
    let mut paragraphs = description.help.lines();
    let mut text = paragraphs.next().unwrap_or_default().to_owned();
    paragraphs.for_each(|more| text += &format!("\n\n{}", wrapped(more, "    ", WIDTH)));
    text += "\n\n    Parameters\n    ----------\n";
    for Parameter { name, help, .. } in inputs.iter().chain(&keywords) {
        text += &format!("    {name}\n{}\n", wrapped(help, "        ", WIDTH));
    }
    format!(
        "\n\n@command\ndef {name}(\n{}    *,\n{}) -> {result}:\n    \"\"\"{text}\n    Returns\n    \
         -------\n{}\n    \"\"\"\n    return {call}(\"{name}\", locals())\n",
        signature(&inputs),
        signature(&keywords),
        returns(description),
    )
}

fn inputs(description: &'static Description) -> Vec<Parameter> {
    const TREE: &str =
        "A path, Newick text, a `Tree`, a scikit-bio or DendroPy tree, or a list of trees.";
    const TABLE: &str = "A path, a pandas or polars DataFrame (wide either way round, long or sparse), an AnnData, \
         a biom.Table or a `Table`.";
    let required = |name: &str, annotation: &str, help: String| Parameter {
        name: name.into(),
        annotation: annotation.into(),
        default: None,
        help,
    };
    let matrix =
        if description.takes_matrix { " A square matrix of distances may stand in." } else { "" };
    let tree =
        description.takes_tree().then(|| required("tree", "TreeLike", format!("{TREE}{matrix}")));
    let orientation = if description.takes_tree() {
        ""
    } else {
        " With no tree to tell which way it lies, a DataFrame needs `orientation`, or an index \
         with a name such as \"sample\"."
    };
    let table = match description.needs_table() {
        true => Some(required("table", "TableLike", format!("{TABLE}{orientation}"))),
        false => description.takes_table().then(|| own("table", "TableLike", TABLE)),
    };
    tree.into_iter().chain(table).collect()
}

fn keywords(description: &'static Description) -> Vec<Parameter> {
    let is_idle = |option: &Declaration| *option == WEIGHTED && description.is_always_weighted;
    let mut parameters = Vec::new();
    for option in options().filter(|option| description.takes(option) && !is_idle(option)) {
        if option.name == "quiet" {
            let help = "A function to call with the share that is done, in place of the bar.";
            parameters.push(own("progress", "OnProgress", help));
        }
        parameters.push(keyword(option, description.own_choices(option.name)));
        if option.form == ValueForm::Shard {
            parameters.extend([
                own(
                    "client",
                    "Client",
                    "A dask.distributed Client, over whose workers the pairs are spread.",
                ),
                own(
                    "shards",
                    "int",
                    "Into how many shards the pairs are cut for `client` or `folder`.",
                ),
                own(
                    "folder",
                    "FilePath",
                    "Write each shard there as a Parquet part, and return the list of parts. A \
                     rerun does only the missing ones.",
                ),
            ]);
        }
    }
    parameters
}

fn keyword(option: &Declaration, own_choices: Option<&[&str]>) -> Parameter {
    let annotation = match option.form {
        _ if option.name == "sheet" => "str | int",
        ValueForm::Switch => "bool",
        ValueForm::Whole => "int",
        ValueForm::Length => "float",
        ValueForm::Choice(_) => &camel(option.name),
        ValueForm::Text | ValueForm::Column => "str",
        ValueForm::Names => "Names",
        ValueForm::Renaming => "Renaming",
        ValueForm::Weights(_) => "Weights",
        ValueForm::Numbers => "Numbers",
        ValueForm::Probabilities => "Quantiles",
        ValueForm::TwoColumns => "tuple[str, str]",
        ValueForm::Shard => "Shard",
        ValueForm::File => "FilePath",
        ValueForm::Metadata => "MetadataLike",
        ValueForm::Pool(_) => "Pool",
    };
    let help = match (option.name, own_choices.unwrap_or(option.choices())) {
        ("plot", _) => {
            "Also draw the result: True shows it in a notebook, a path that ends in .svg or .png \
             saves it, and a function is given the Figure."
                .into()
        }
        ("quiet", _) => "Show no progress bar; warnings stay.".into(),
        ("shard", _) => help(option) + " A pair such as (2, 10) does too.",
        (_, []) => help(option),
        (_, words) => format!("{} One of \"{}\".", help(option), words.join("\", \"")),
    };
    let preset = Options::default().values().into_iter().find(|preset| preset.0 == *option);
    let (annotation, default) = match (option.form, preset) {
        _ if option.name == "plot" => ("Plot".into(), "False".into()),
        (ValueForm::Switch, _) => (annotation.into(), "False".into()),
        (ValueForm::Whole, Some((_, number))) => (annotation.into(), number),
        (_, Some((_, word))) => {
            (annotation.into(), format!("\"{}\"", own_choices.map_or(&word[..], |own| own[0])))
        }
        (_, None) => (format!("{annotation} | None"), "None".into()),
    };
    Parameter { name: snake(option.name), annotation, default: Some(default), help }
}

fn returns(description: &'static Description) -> String {
    if description.is_report() {
        return "    Report\n        The page, which shows itself in a notebook.".into();
    }
    let mut paragraphs = Vec::new();
    for (switch, layout) in layouts(description) {
        let opening = switch.map_or("A".into(), |when| format!("With {when}, a"));
        paragraphs.push(format!("        {opening} row for each {}:", layout.row));
        let items = described(&layout).into_iter().map(|(names, help)| {
            let item = format!("``{}``: {help}", names.join(" "));
            filled(item.split(' '), ["        - ", "          "], WIDTH)
        });
        paragraphs.push(items.collect::<Vec<_>>().join("\n"));
    }
    format!("    DataFrame\n{}", paragraphs.join("\n\n"))
}
