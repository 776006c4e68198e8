//! R's help page of each `pn_` function, and the list of options on `?phylonull_options`.

use phylonull::description::Description;
use phylonull::options::{BIN_SPAN, Declaration, Heading};

use crate::r_code::{ascii, formals};
use crate::text::{
    Generated, NOTICE, described, descriptions, filled, has_figure, help, layouts, listed, options,
    snake, wrapped,
};

const WIDTH: usize = 100;

pub fn files() -> Vec<Generated> {
    let pages = descriptions()
        .map(|one| Generated::File(format!("r/man/pn_{}.Rd", snake(one.name)), page(one)));
    pages.chain([Generated::Region("r/man/phylonull_options.Rd".into(), sections())]).collect()
}

/// Text with code in backticks, as Rd.
fn rd(text: &str) -> String {
    let text = ascii(text).replace('%', "\\%");
    let piece = |(place, piece): (usize, &str)| match place % 2 {
        0 => piece.to_owned(),
        _ => format!("\\code{{{piece}}}"),
    };
    text.split('`').enumerate().map(piece).collect()
}

fn item(name: &str, text: &str) -> String {
    let item = format!("\\item{{{name}}}{{{}}}", rd(text));
    filled(item.split(' '), ["", "  "], WIDTH) + "\n"
}

fn option_help(option: &Declaration, own_choices: Option<&[&str]>) -> String {
    match (option.name, own_choices.unwrap_or(option.choices())) {
        ("seed", _) => "The seed of all draws. By default one is drawn from R's generator, so \
                        `set.seed` makes a run repeatable. The command line's default is `seed = \
                        1`."
        .into(),
        ("threads", _) => "The number of threads, which changes no result. By default \
                           `getOption(\"phylonull.threads\")`, or else every core."
            .into(),
        ("quiet", _) => "Leave out the progress bar and the result's attribute `summary`.".into(),
        (_, []) => help(option),
        (_, words) => format!("{} One of `\"{}\"`.", help(option), words.join("\"`, `\"")),
    }
}

fn sections() -> String {
    let section = |(heading, title): (usize, &&str)| {
        let own = options().filter(|option| option.heading as usize == heading);
        let items =
            own.map(|one| item(&format!("\\code{{{}}}", snake(one.name)), &option_help(one, None)));
        format!(
            "\\section{{Options: {}}}{{\n\\describe{{\n{}}}\n}}\n",
            title.to_lowercase(),
            items.collect::<String>()
        )
    };
    Heading::TITLES.iter().enumerate().map(section).collect()
}

fn page(description: &'static Description) -> String {
    let name = format!("pn_{}", snake(description.name));
    let title = rd(description.help.lines().next().unwrap_or_default().trim_end_matches('.'));
    let paragraphs = description.help.lines().map(|text| wrapped(&rd(text), "", WIDTH));
    format!(
        "% {NOTICE}\n\\name{{{name}}}\n\\alias{{{name}}}\n\\title{{{title}}}\n\
         \\description{{\n{}\n}}\n\
         \\usage{{\n{}\n}}\n\\arguments{{\n{}}}\n\\value{{\n{}}}\n\
         \\seealso{{\\link{{phylonull-package}} for the other analyses, and picante's forms.}}\n\
         \\examples{{\nexample <- pn_example()\n{}\n}}\n",
        paragraphs.collect::<Vec<_>>().join("\n\n"),
        listed(&formals(description), [&format!("{name}("), "  "], ")"),
        arguments(description),
        value(description),
        example(description, &name),
    )
}

/// The names of its inputs, each with the example's.
fn inputs(description: &'static Description) -> impl Iterator<Item = (&'static str, &'static str)> {
    let tree = description.takes_tree().then_some(("tree", "example$tree"));
    tree.into_iter().chain(description.takes_table().then_some(("table", "comm")))
}

fn arguments(description: &'static Description) -> String {
    let names: Vec<_> = inputs(description).map(|input| input.0).collect();
    let matrix =
        if description.takes_matrix { " Distances may stand in for the tree." } else { "" };
    let mut items = item(
        &names.join(", "),
        &format!("From files or objects, as \\link{{phylonull_options}} lists.{matrix}"),
    );
    let (by_position, by_name): (Vec<&Declaration>, Vec<_>) = options()
        .filter(|option| description.takes(option))
        .partition(|option| description.positional.contains(&option.name));
    by_position.iter().for_each(|option| {
        items +=
            &item(&snake(option.name), &option_help(option, description.own_choices(option.name)))
    });
    let others: Vec<_> = by_name.iter().map(|option| format!("`{}`", snake(option.name))).collect();
    items + &item("...", &format!("Of \\link{{phylonull_options}}, any of {}.", others.join(", ")))
}

fn value(description: &'static Description) -> String {
    if description.is_report() {
        return "\\code{output}, invisibly.\n".into();
    }
    let mut text = String::new();
    for (switch, layout) in layouts(description) {
        let opening = switch.map_or("A data frame with".into(), |when| format!("With {when},"));
        text += &rd(&format!("{opening} a row for each {}:\n", layout.row));
        described(&layout).iter().for_each(|(names, help)| text += &item(&names.join(", "), help));
    }
    if has_figure(description) {
        text += "It has a \\code{\\link[=plot.phylonull]{plot}} method. Its attribute \
                 \\code{summary} says what was read,\nand \\code{seed} repeats the run.\n";
    }
    text
}

fn example(description: &'static Description, name: &str) -> String {
    let table = "comm <- as.matrix(read.delim(example$table, row.names = 1))[c(1:3, 13:15), ]\n";
    let table = if description.takes_table() { table } else { "" };
    let inputs = inputs(description).map(|input| input.1).collect::<Vec<_>>().join(", ");
    if description.is_report() {
        return format!(
            "{table}page <- {name}({inputs}, tempfile(fileext = \".html\"))\n\
             if (interactive()) browseURL(page)"
        );
    }
    let plot = if has_figure(description) { "\nplot(result)" } else { "" };
    // The example's tree is dated.
    let span = if description.takes(&BIN_SPAN) { ", min_bin_size = 12, bin_span = 40" } else { "" };
    format!("{table}result <- {name}({inputs}{span})\nhead(result){plot}")
}
