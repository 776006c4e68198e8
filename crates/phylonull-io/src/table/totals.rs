//! The row and column of totals that a spreadsheet adds, which are neither samples nor taxa.

use phylonull::diagnostic::Warning;

use crate::Tips;
use crate::headers::{HeaderRole, header_key};
use crate::wording::quoted;

/// Totals of rounded percentages are off by about this much.
const ROUNDING: f64 = 0.01;

/// With fewer rows or cells than this, one can be the sum of the others by chance.
const FEWEST_SUMMED: usize = 3;

/// The kept rows and the kept columns, each with the names of all.
type Margins<'a> = [(&'a mut Vec<usize>, &'a [String]); 2];

/// Takes totals out of the margins. `cells` gives the `(column, value)` pairs of a row.
///
/// "Total" is one by its name. "Sum", which may be a season, "All" and a nameless last line must
/// also add up. A last line that adds up under any other name is kept, with a warning.
pub(super) fn leave_out<I: Iterator<Item = (usize, f64)>>(
    mut margins: Margins<'_>,
    cells: impl Fn(usize) -> I,
    tips: Option<&Tips>,
    warnings: &mut Vec<Warning>,
) {
    const KINDS: [&str; 2] = ["row", "column"];
    let is_tip = |name: &str| tips.is_some_and(|tips| tips.find(name).is_some());
    let left_out = |kind, name: &str| {
        Warning::new(
            "total-left-out",
            format!("the {kind} {} is left out as a total", quoted(name)),
        )
    };
    for ((kept, names), kind) in margins.iter_mut().zip(KINDS).filter(|(one, _)| one.0.len() > 1) {
        let totals = kept.extract_if(.., |&mut i| is_named_total(&names[i]) && !is_tip(&names[i]));
        warnings.extend(totals.map(|index| left_out(kind, &names[index])));
    }
    for (axis, kind) in KINDS.into_iter().enumerate() {
        let (kept, names) = (&margins[axis].0, margins[axis].1);
        let named =
            kept.iter().find(|&&index| HeaderRole::of(&names[index]) == Some(HeaderRole::Total));
        let Some(&line) = named.or(kept.last()).filter(|&&line| !is_tip(&names[line])) else {
            continue;
        };
        let key = header_key(&names[line]);
        let is_hinted = named.is_some() || key.is_empty() || key == "all" || key.contains("total");
        let (summed, name) = (kept.len() - 1, quoted(&names[line]));
        let tolerance = if is_hinted { ROUNDING } else { 1e-9 };
        match cells_that_add_up(&margins, axis, line, &cells, tolerance) {
            1.. if is_hinted && summed > 1 => {
                warnings.push(left_out(kind, &names[line]));
                margins[axis].0.retain(|&index| index != line);
            }
            FEWEST_SUMMED.. if summed >= FEWEST_SUMMED => warnings.push(Warning::new(
                "unnamed-total",
                format!(
                    "the last {kind}, {name}, is the sum of the others; if it is a total, remove it"
                ),
            )),
            _ if named.is_some() => {
                warnings.push(Warning::new(
                    "false-total",
                    format!("the {kind} {name} is no sum of the others, so it is kept"),
                ));
            }
            _ => {}
        }
    }
}

/// Whether a name can only be that of a total.
pub(super) fn is_named_total(name: &str) -> bool {
    HeaderRole::of(name) == Some(HeaderRole::Total) && !header_key(name).starts_with("sum")
}

/// If a line is the sum of the others along its axis, its number of non-zero cells; or else 0.
fn cells_that_add_up<I: Iterator<Item = (usize, f64)>>(
    margins: &Margins<'_>,
    axis: usize,
    line: usize,
    cells: impl Fn(usize) -> I,
    tolerance: f64,
) -> usize {
    let [(rows, _), (columns, names)] = margins;
    let mut is_kept = vec![false; names.len()];
    columns.iter().for_each(|&column| is_kept[column] = true);
    if axis == 0 {
        // Most tables are cleared by their first few rows, which together outweigh the last.
        let weight =
            |row| cells(row).filter(|cell| is_kept[cell.0]).map(|cell| cell.1).sum::<f64>();
        let mut allowance = weight(line) * (1.0 + 2.0 * tolerance);
        for &row in rows.iter().filter(|&&row| row != line) {
            allowance -= weight(row);
            if allowance < 0.0 {
                return 0;
            }
        }
    }
    let mut sums = vec![[0.0; 2]; margins[1 - axis].1.len()];
    let adds_up = |[total, sum]: [f64; 2]| (total - sum).abs() <= tolerance * sum;
    for &row in rows.iter() {
        for (column, value) in cells(row).filter(|cell| is_kept[cell.0]) {
            let (along, across) = if axis == 0 { (row, column) } else { (column, row) };
            sums[across][usize::from(along != line)] += value;
        }
        if axis == 1 && !adds_up(sums[row]) {
            return 0;
        }
    }
    let filled = sums.iter().filter(|[total, _]| *total > 0.0).count();
    if sums.into_iter().all(adds_up) { filled } else { 0 }
}
