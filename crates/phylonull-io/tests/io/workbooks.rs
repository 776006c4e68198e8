//! What a workbook holds beside its cells: hidden sheets, merged cells and formulas.

use phylonull_io::Metadata;
use rust_xlsxwriter::{Format, Formula, Workbook};

use crate::fixtures::{TABLE, ods, ods_content};
use crate::*;

/// The soil of the samples `a`, `b` and `c`, and the warnings.
fn soils(book: Vec<u8>) -> Result<(String, String)> {
    let mut warnings = Vec::new();
    let metadata = Metadata::read(&source(book), &<_>::default(), &mut warnings)?;
    let groups = metadata.groups("soil", &strings(&["a", "b", "c"]), &mut warnings)?;
    let soils: Vec<_> = groups.of_sample().iter().map(|&g| &*groups.names()[g as usize]).collect();
    Ok((soils.join(" "), warnings.join("\n")))
}

#[test]
fn a_hidden_sheet_is_the_last_choice() {
    let book = |sheets: &[(&str, &str, bool)]| {
        let mut book = Workbook::new();
        for &(header, soil, is_hidden) in sheets {
            let sheet = book.add_worksheet().set_active(!is_hidden).set_hidden(is_hidden);
            sheet
                .write_row_matrix(0, 0, [["site", header], ["a", soil], ["b", soil], ["c", soil]])
                .unwrap();
        }
        soils(book.save_to_buffer().unwrap()).unwrap()
    };
    assert_eq!(
        book(&[("soil", "old", true), ("soil", "new", false)]),
        ("new new new".into(), "".into())
    );
    assert_says(
        &book(&[("soil", "old", true), ("rock", "new", false)]).1,
        &["'Sheet1', which is hidden"],
    );
    assert_says(&book(&[("soil", "old", false), ("soil", "new", false)]).1, &["not from 'Sheet2'"]);

    let hidden = ods_content()
        .replace("table:name=\"Counts\"", "table:name=\"Old\" table:style-name=\"ta2\"")
        .replace("office:value=\"3\"", "office:value=\"99\"")
        .replace("</office:spreadsheet>", "");
    let style = "<style:style style:name=\"ta2\"><style:table-properties table:display=\"false\"/></style:style>";
    let both = format!("{style}{hidden}{}", ods_content().replace("<office:spreadsheet>", ""));
    assert_eq!(table(ods(both.as_bytes())).unwrap().0, TABLE);
}

#[test]
fn a_merged_cell_belongs_to_each_of_its_rows() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.merge_range(0, 0, 0, 1, "Sites of the survey", &Format::new()).unwrap();
    sheet.write_row_matrix(1, 0, [["site", "soil"], ["a", ""], ["b", ""], ["c", "peat"]]).unwrap();
    sheet.merge_range(2, 1, 3, 1, "clay", &Format::new()).unwrap();
    assert_eq!(soils(book.save_to_buffer().unwrap()).unwrap().0, "clay clay peat");

    let cell = |text: &str| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
    let merged = cell("7").replacen('>', " table:number-rows-spanned=\"2\">", 1);
    let rows = [
        cell("plot") + &cell("species"),
        merged + &cell("Acer"),
        "<table:covered-table-cell/>".to_owned() + &cell("Carex"),
    ];
    let rows = rows.map(|row| format!("<table:table-row>{row}</table:table-row>")).concat();
    let content =
        format!("<office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet>");
    let (read, warnings) = table(ods(content.as_bytes())).unwrap();
    assert_eq!(read, "7: Acer=1 Carex=1");
    assert_says(&warnings, &["merged cell with a number"]);
}

#[test]
fn a_formula_that_was_never_calculated_is_no_zero() {
    let book = |header: &str, results: [&str; 2]| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["taxon", "north", header]).unwrap();
        sheet.write_column(1, 0, ["Acer", "Carex"]).unwrap().write_column(1, 1, [3, 1]).unwrap();
        sheet
            .write_column(1, 2, results.map(|result| Formula::new("=1+1").set_result(result)))
            .unwrap();
        table(book.save_to_buffer().unwrap())
    };
    assert_refused(
        book("south", ["0", "0"]),
        &["row 2, column 3", "never calculated", "recalculate"],
    );
    assert_eq!(book("Total", ["0", "0"]).unwrap().0, "north: Acer=3 Carex=1");
    assert_eq!(book("south", ["2", "2"]).unwrap().1, "");
    assert_says(&book("south", ["2", "0"]).unwrap().1, &["row 3, column 3", "stored as 0"]);

    let empty = "<table:table-cell table:number-columns-repeated=\"1\"/>";
    let content = ods_content().replace(empty, "<table:table-cell table:formula=\"of:=1+1\"/>");
    assert_refused(table(ods(content.as_bytes())), &["row 3, column 2", "never calculated"]);

    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_column(0, 0, ["site", "a", "b", "c"]).unwrap().write(0, 1, "soil").unwrap();
    sheet.write(1, 1, Formula::new("=UPPER(A2)")).unwrap();
    assert_refused(soils(book.save_to_buffer().unwrap()), &["row 2", "never calculated"]);
}
