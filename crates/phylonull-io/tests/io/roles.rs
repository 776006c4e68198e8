//! Annotations, summaries and marks in wide tables. Each gets one role however the table lies, with
//! a tree or without, and from a file or a data frame.

use phylonull::Column;
use phylonull_io::{Orientation, check};
use rand::{RngExt, SeedableRng};

use crate::*;

const THREE: &str = "north: Acer=3 Betula=1; east: Acer=1 Carex=5; south: Betula=4 Carex=2";

/// Every form of a table that is given with samples in rows, each as it was read.
fn forms(file: &str, ignored: &[&str]) -> Vec<Result<(String, String)>> {
    let rows: Vec<Vec<_>> = file.lines().map(|line| line.split(',').collect()).collect();
    let mut turned: Vec<Vec<_>> =
        (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect();
    turned[0][0] = "taxon";
    let options = options(|o| o.ignore = (!ignored.is_empty()).then(|| strings(ignored)));
    let mut all = Vec::new();
    for (rows, newick) in [&rows, &turned].into_iter().flat_map(|r| [(r, Some(TREE)), (r, None)]) {
        let text: String = rows.iter().map(|row| row.join("\t") + "\n").collect();
        all.push(read_table(text, newick, &options));
        let column =
            |at: usize| Column::text(rows[0][at], rows[1..].iter().map(|row| row[at].to_owned()));
        let frame =
            Table::from_columns("file", None, (0..rows[0].len()).map(column).collect(), &options);
        let mut warnings = Vec::new();
        let table = frame.and_then(|frame| frame.orient(newick.map(tips).as_ref(), &mut warnings));
        all.push(table.map(|table| (spelled(&table), warnings.join("\n"))));
    }
    all
}

#[track_caller]
fn assert_reads(file: &str, expected: &str, said: &[&str]) {
    for (form, read) in forms(file, &[]).into_iter().enumerate() {
        let (read, warnings) = read.unwrap_or_else(|error| panic!("form {form}: {error}"));
        assert_eq!(read, expected, "form {form}: {warnings}");
        assert_says(&warnings, said);
        assert!(!said.is_empty() || warnings.is_empty(), "form {form}: {warnings}");
    }
}

/// The table of [`THREE`] with one more column, beside the taxa.
fn beside_taxa(cells: &str) -> String {
    let rows = ["site,Acer,Betula,Carex", "north,3,1,0", "east,1,0,5", "south,0,4,2"];
    rows.iter().zip(cells.split(' ')).map(|(row, cell)| format!("{row},{cell}\n")).collect()
}

/// The same with more rows, beside the samples.
fn beside_samples(rows: &str) -> String {
    format!("site,Acer,Betula,Carex\nnorth,3,1,0\neast,1,0,5\nsouth,0,4,2\n{rows}\n")
}

#[test]
fn covariates_are_no_taxa() {
    let covariates = [
        "Year 2019 2020 2021",
        "Vuosi 2019 2019 2021",
        "Elevation.m 120 3 80",
        "axis1 -0.7 1.25 0.1",
        "balance -3 4 -1",
        "wetness 0.31 0.5 0.12",
        "soil clay sand peat",
        "Individuals 4 6 6",
        "Species 2 2 2",
        "Total 4 6 6",
    ];
    for cells in covariates {
        let name = format!("'{}' is left out", cells.split(' ').next().unwrap());
        assert_reads(&beside_taxa(cells), THREE, &[&name, "--ignore"]);
    }
}

#[test]
fn traits_and_summaries_are_no_samples() {
    let left_out = [
        "Layer,4,6,6",
        "height (m),20,15,0.4",
        "form,tree,tree,sedge",
        "score,-0.4,1.5,0.2",
        "Total,4,5,7",
        "Sum,4,5,7",
        "all plots sum,4,5,7",
        "Mean,1.3,1.7,2.3",
    ];
    for row in left_out {
        let name = format!("'{}' is left out", row.split(',').next().unwrap());
        assert_reads(&beside_samples(row), THREE, &[&name]);
    }
    assert_reads(&beside_samples("Mean,1.3,1.7,2.3\nSD,1.5,2.1,2.5"), THREE, &["'Mean', 'SD'"]);
}

#[test]
fn weak_evidence_keeps_a_sample_and_says_so() {
    for row in ["Korkeus,20,15,0.4", "code,701,702,705", "Yhteensä,4,5,7", "bog total,1,1,0"] {
        let (file, name) = (beside_samples(row), row.split(',').next().unwrap());
        for (read, warnings) in forms(&file, &[]).into_iter().map(Result::unwrap) {
            assert!(read.starts_with(&format!("{THREE}; {name}:")), "{read}");
            assert_says(&warnings, &[name, "kept as data", "--ignore"]);
        }
        for read in forms(&file, &[name]) {
            assert_eq!(read, Ok((THREE.into(), String::new())));
        }
    }
}

#[test]
fn subtotals_are_found_by_name_and_sum() {
    let file = |first, second| {
        format!(
            "site,Acer,Betula,Carex\nnorth,3,1,0\neast,1,0,5\n{first}\nsouth,0,4,2\n{second}\n\
             Grand Total,4,5,7\n"
        )
    };
    let said = ["'Fen Total', 'Bog Total'", "'Grand Total'"];
    assert_reads(&file("Fen Total,4,1,5", "Bog Total,0,4,2"), THREE, &said);
    assert_reads(&file("Fen mean,2,0.5,2.5", "Bog mean,0,4,2"), THREE, &["'Fen mean', 'Bog mean'"]);
    let pivot =
        "site,Acer,Betula,Carex\nFen,4,3,5\na,3,1,1\nb,1,2,4\nBog,2,6,3\nc,1,4,2\nd,1,2,1\n";
    for read in forms(pivot, &[]) {
        assert_says(&read.unwrap().1, &["'Fen', 'Bog' are the sum of the others", "--ignore"]);
    }
}

#[test]
fn marks_are_presence() {
    let expected = "north: Acer=1 Betula=1; south: Betula=1 Carex=1";
    for [yes, no] in [["TRUE", "FALSE"], ["x", ""], ["X", "-"], ["+", "."], ["2a", "."], ["r", "0"]]
    {
        let file =
            format!("site,Acer,Betula,Carex\nnorth,{yes},{yes},{no}\nsouth,{no},{yes},{yes}\n");
        assert_reads(&file, expected, &["cannot be weighted"]);
    }
    let dashes = "site,Acer,Betula,Carex\nnorth,3,1,-\neast,1,-,5\nsouth,-,4,2\n";
    assert_reads(dashes, THREE, &["'-' counts as 0 in 3 cells"]);
    let mixed = "site,Acer,Betula,Carex\nnorth,30,x,0\nsouth,0,4,2\n";
    assert_reads(
        mixed,
        "north: Acer=30 Betula=1; south: Betula=4 Carex=2",
        &["marks among the numbers"],
    );
}

#[test]
fn conflicting_evidence_stops() {
    for read in forms(&beside_samples("native,TRUE,FALSE,TRUE"), &[]) {
        assert_refused(read, &["'native' holds marks", "--ignore"]);
    }
    // Neither one bad cell, nor a table of logarithms, is a covariate.
    let logarithms = "site,Acer,Betula,Carex\nn,-1.5,0.5,1.1\ne,0.2,-0.7,0.4\ns,0.3,0.6,-0.9\n";
    for file in [&beside_samples("west,1,-9,2")[..], logarithms, &beside_samples("west,+,q,r")] {
        forms(file, &[])
            .into_iter()
            .for_each(|read| assert_refused(read, &["not a finite number"]));
    }
}

#[test]
fn an_ignored_line_may_hold_anything_and_must_exist() {
    let file = beside_taxa("odd 1 -9 <2") + "west,oops,1,1,1\n";
    for read in forms(&file, &["Odd", "west"]) {
        assert_eq!(read, Ok((THREE.into(), String::new())));
    }
    for read in forms(&beside_samples("west,1,1,1"), &["wets"]) {
        assert_refused(read, &["--ignore names 'wets'", "nearest is 'west'"]);
    }
    let read =
        |file: &[u8], names| read_table(file, None, &options(|o| o.ignore = Some(strings(names))));
    let biom = fixtures::sparse_biom_json();
    assert_eq!(read(biom.as_bytes(), &["south", "Acer"]).unwrap().0, "north: Betula=1.5");
    assert_eq!(read(b"site\ta, b\tc\td\nn\t1\t2\t3\n", &["a", "b"]).unwrap().0, "n: c=2 d=3");
    assert_refused(read(b"site,a,b,c,d\nn,1,2,3,?\n", &["a"]), &["column 5"]);
}

#[test]
fn a_wide_table_may_count_its_species_and_individuals() {
    let file = "Plot,Species,Individuals,Acer,Betula,Carex\nnorth,2,4,3,1,0\neast,2,6,1,0,5\nsouth,2,6,0,4,2\n";
    for newick in [Some(TREE), None] {
        let (read, warnings) = read_table(file, newick, &<_>::default()).unwrap();
        assert_eq!(read, THREE);
        assert_says(&warnings, &["'Species', 'Individuals'"]);
    }
}

#[test]
fn a_matrix_gets_the_same_roles() {
    let rows = [[3.0, 1.0, 2019.0], [1.0, 0.0, 2020.0], [4.0, 1.0, 0.0]].map(|row| (0..).zip(row));
    let matrix =
        Community::new(strings(&["n", "s", "Total"]), strings(&["Acer", "Betula", "Year"]), rows);
    let options = options(|o| o.orientation = Some(Orientation::SamplesInRows));
    let table = Table::from_community("m", matrix.unwrap(), &options).unwrap();
    assert_eq!(
        spelled(&table.orient(None, &mut Vec::new()).unwrap()),
        "n: Acer=3 Betula=1; s: Acer=1"
    );
}

#[test]
fn the_corner_is_weighed_against_the_names() {
    let read = |file: &str, newick| read_table(file, newick, &<_>::default());
    let (by_tips, warnings) = read("species,Acer,Carex\nn,1,2\ns,3,0\n", Some(TREE)).unwrap();
    assert_eq!(by_tips, "n: Acer=1 Carex=2; s: Acer=3");
    assert_says(&warnings, &["columns are taken as the taxa", "'species'", "--orientation"]);
    for names in ["Acer_rubrum,Carex nigra,Poa annua\nn", "Otu01,Otu02,Otu03\nn", "a,b,c\nplot1"] {
        assert_refused(read(&format!("species,{names},1,2,3\n"), None), &["--orientation"]);
    }
    assert!(read("species,North ridge,Lower field,Oak wood\nACRU,1,2,3\n", None).is_ok());
    let [a, b] = ["ACGT", "TTGA"].map(|bases| bases.repeat(30));
    let expected = Ok((format!("n: {a}=1 {b}=2; s: {a}=3"), String::new()));
    assert_eq!(read(&format!(",{a},{b}\nn,1,2\ns,3,0\n"), None), expected);
    assert_eq!(read(&format!(",n,s\n{a},1,3\n{b},2,0\n"), None), expected);
}

#[test]
fn check_shows_every_role() {
    let options = InputOptions::default();
    let file = beside_taxa("pH 5.5 6 7") + "Total,4,5,7,\n";
    let table = Table::read(&source(file), &options).unwrap();
    let frame = check(TreeReader::open(&source(TREE), &options).unwrap(), Some(table), &options);
    let shown = format!("{:?}", frame.unwrap().frame);
    let rows =
        ["role of rows", "samples, by the tips", "role of column 'pH'", "role of row 'Total'"];
    assert_says(&shown, &rows);
    assert_says(&shown, &["names of samples, by the header", "summary, left out"]);
}

/// Simulated counts and presence, under names that give nothing away.
#[test]
fn clean_tables_get_no_warning() {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let name = |first: char, number: u8| {
        format!("{first}{}{}q", char::from(b'a' + number / 26), char::from(b'a' + number % 26))
    };
    let mut alarms = Vec::new();
    for _ in 0..300 {
        let (samples, taxa) = (random.random_range(4..30), random.random_range(8..60));
        let (fill, most) =
            (random.random_range(0.2..0.8), [1, 20, 2000][random.random_range(0..3)]);
        let mut file: String = (0..taxa).map(|taxon| format!(",{}", name('T', taxon))).collect();
        for sample in 0..samples {
            file += &format!("\n{}", name('S', sample));
            for _ in 0..taxa {
                let count = f64::from(most).powf(random.random()) as u32;
                file += &format!(",{}", if random.random_bool(fill) { count } else { 0 });
            }
        }
        let (_, warnings) = read_table(format!("site{file}\n"), None, &<_>::default()).unwrap();
        alarms.extend((!warnings.is_empty()).then_some((warnings, file)));
    }
    assert_eq!(alarms, []);
}
