//! What the report says in words.

use phylonull::columns::Role;
use phylonull::{Dataset, Distances, PMethod};

use super::ReportInput;
use super::input::Chapter;
use crate::results::{ALPHA, Results, Significance};
use crate::words::{counted, escaped, grouped};

fn count(results: &Results, significance: Significance) -> usize {
    results.rows.iter().filter(|row| row.significance == significance).count()
}

fn misjudged(results: &Results) -> usize {
    results.rows.iter().filter(|row| row.is_misjudged()).count()
}

/// A file's name without its folders, which are of no use to those who are sent the page.
fn file_name(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

pub(super) fn title(input: &ReportInput) -> String {
    match file_name(&input.table_name) {
        "" => "Phylogenetic structure".into(),
        name => format!("Phylogenetic structure of {name}"),
    }
}

/// The opening sentence, as HTML.
pub(super) fn finding(results: &Results) -> String {
    let metric = results.metric.title.to_lowercase();
    let tested = results.rows.len() - count(results, Significance::Untested);
    if results.options.p_method == PMethod::None {
        return "No P values were asked for, so this report shows effect sizes alone.".into();
    } else if tested == 0 {
        return format!(
            "No sample can be tested by {metric}: each has under two taxa, or a null that cannot \
             vary."
        );
    }

    let [clustered, overdispersed] =
        [Significance::Clustered, Significance::Overdispersed].map(|significance| {
            let (count, word) =
                (count(results, significance), format!("{significance:?}").to_lowercase());
            let subject = match count {
                0 => return format!("none is {word}"),
                1 => "1 is".into(),
                all if all == tested => "all are".into(),
                some => format!("{} are", grouped(some)),
            };
            format!(r#"<strong class="{word}">{subject} {word}</strong>"#)
        });
    // Beside a fitted curve or a few hundred draws, the rule can only be said to differ.
    let is_accurate = results.fitted_curve().is_none()
        && !results.options.null.shuffles_table()
        && results.options.runs.is_none();
    let rule = match misjudged(results) {
        0 => "would give the same verdicts".into(),
        wrong if is_accurate => {
            format!("would get <strong>{} wrong</strong>", counted(wrong, "verdict"))
        }
        changed => format!("would <strong>change {}</strong>", counted(changed, "verdict")),
    };
    let weighted = if results.options.weighted { "weighted " } else { "" };
    let noun = if tested < results.rows.len() { "testable sample" } else { "sample" };
    format!(
        "Of {}, {clustered} and {overdispersed} by {weighted}{metric}; the usual ±1.96 rule \
         {rule}.",
        counted(tested, noun)
    )
}

/// What was analysed, as the entries of an HTML description list.
pub(super) fn facts(data: &Dataset, input: &ReportInput) -> String {
    let named = |name: &str, size: String| match file_name(name) {
        "" => size,
        name => format!("{name}, {size}"),
    };
    let tips = data.distances().tip_count();
    let source = match data.distances() {
        Distances::Tree(_) => ("Tree", named(&input.tree_name, counted(tips, "tip"))),
        Distances::Matrix(_) => ("Distances", named(&input.tree_name, counted(tips, "row"))),
    };
    let facts = [
        source,
        ("Table", named(&input.table_name, counted(data.table().samples().len(), "sample"))),
        ("Data", input.null.data.clone()),
        ("Null", input.null.model.clone()),
        ("Pool", input.null.pool.clone()),
    ];
    facts
        .map(|(term, text)| format!("<div><dt>{term}</dt><dd>{}</dd></div>", escaped(&text)))
        .concat()
}

/// The counts of each measure, as the rows of an HTML table.
pub(super) fn summary(chapters: &[Chapter]) -> String {
    let row = |Chapter { layout, frame, results }: &Chapter| {
        let q_values = layout.numbers(frame, Role::QValue).unwrap_or_default();
        let cell = |significance: Significance| {
            let rows = results.rows.iter().zip(q_values);
            let remaining =
                rows.filter(|(row, q)| row.significance == significance && **q < ALPHA).count();
            let remark = if significance.is_significant() && count(results, significance) > 0 {
                format!(" <small>({})</small>", grouped(remaining))
            } else {
                String::new()
            };
            format!("<td>{}{remark}</td>", grouped(count(results, significance)))
        };
        let cells = [
            Significance::Clustered,
            Significance::Overdispersed,
            Significance::NotSignificant,
            Significance::Untested,
        ];
        format!(
            r#"<tr><th scope="row">{} <small>{}</small></th>{}<td>{}</td></tr>"#,
            results.metric.label,
            weighting(results, chapters[0].results.options.weighted),
            cells.map(cell).concat(),
            grouped(misjudged(results)),
        )
    };
    chapters.iter().map(row).collect()
}

/// What tells the measures of a weighted report apart.
pub(super) fn weighting(results: &Results, is_weighted_report: bool) -> &'static str {
    match (is_weighted_report, results.options.weighted) {
        (false, _) => "",
        (true, true) => "weighted",
        (true, false) => "unweighted",
    }
}

pub(super) fn caption(results: &Results) -> &'static str {
    match (results.options.p_method, results.shares_nulls) {
        (PMethod::None, _) => "Each mark is a sample.",
        (_, true) => {
            "Each mark is a sample. The band holds 95% of random samples of the same richness: \
             below it taxa are closer relatives than chance would have them, and above it more \
             distant."
        }
        (_, false) => {
            "Each sample has its own null, so values are shown in standard deviations from its \
             mean. The band holds 95% of that null."
        }
    }
}

/// The warnings as HTML.
pub(super) fn warnings<'a>(warnings: impl Iterator<Item = &'a String>) -> String {
    match warnings.map(|text| format!("<li>{}</li>", escaped(text))).collect::<String>() {
        items if items.is_empty() => "<p>There were none.</p>".into(),
        items => format!("<ul>{items}</ul>"),
    }
}
