//! Compression, archives, encodings, BIOM and workbooks.

use phylonull_io::Metadata;

use crate::fixtures::*;
use crate::*;

#[test]
fn every_container_gives_the_same_table() {
    let hdf5 = biom_hdf5(&[0, 1, 1, 2]);
    let (head, tail) = TSV.split_at(30);
    let files = [
        gzip(TSV),
        [gzip(head), gzip(tail)].concat(),
        zipped(&[("table.tsv", TSV.as_bytes()), ("__MACOSX/._table.tsv", b"junk")]),
        sparse_biom_json().into(),
        biom_json("dense", "[[3,0],[1.5,4],[0,2]]").into(),
        gzip(&hdf5),
        qza("feature-table.biom", &hdf5),
        hdf5,
        xlsx(),
        ods(ods_content().as_bytes()),
    ];
    for (index, file) in files.iter().enumerate() {
        assert_eq!(table(file).unwrap().0, TABLE, "file {index}");
    }
    assert_eq!(tree(qza("tree.nwk", TREE.as_bytes())), tree(TREE));
}

#[test]
fn unicode_is_told_from_the_bytes() {
    let (text, expected) = (TSV.replace("north", "Nörd🌲"), TABLE.replace("north", "Nörd🌲"));
    for text in [format!("\u{feff}{text}"), text] {
        let mut files: Vec<Vec<u8>> = vec![
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        if text.starts_with('\u{feff}') {
            files.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        }
        for file in files.into_iter().chain([text.into_bytes()]) {
            let named = options(|o| o.encoding = "cp1251".parse().ok());
            assert_eq!(
                read_table(&file, Some(TREE), &named).unwrap(),
                (expected.clone(), "".into())
            );
        }
    }
}

#[test]
fn a_legacy_encoding_is_named_or_guessed_aloud() {
    let file = b"sample,Acer,Betula,Carex\n\xd1\xe0\xe4,1,0,0\n";
    let (guessed, warnings) = table(file).unwrap();
    assert_eq!(guessed, "Ñàä: Acer=1");
    assert_says(&warnings, &["Windows-1252", "--encoding"]);
    let named = options(|o| o.encoding = "windows-1251".parse().ok());
    assert_eq!(read_table(file, Some(TREE), &named).unwrap(), ("Сад: Acer=1".into(), "".into()));
}

#[test]
fn a_sheet_is_chosen_by_content_name_or_number() {
    assert_says(&table(xlsx()).unwrap().1, &["'Counts' is read", "--sheet", "'Counted in May'"]);
    let sheet =
        |name: &str| read_table(xlsx(), Some(TREE), &options(|o| o.sheet = Some(name.into())));
    assert_eq!([sheet("counts").unwrap().0, sheet("2").unwrap().0], [TABLE; 2]);
    assert_refused(sheet("Cuonts"), &["no sheet 'Cuonts'", "'Notes', 'Counts', 'Sites'"]);

    let metadata = Metadata::read(&source(xlsx()), &InputOptions::default(), &mut Vec::new());
    let soil = metadata.unwrap().groups("soil", &strings(&["north", "south"]), &mut Vec::new());
    assert_eq!(soil.unwrap().names(), ["sand", "clay"]);
}

#[test]
fn a_date_or_an_uncalculated_formula_is_no_abundance() {
    use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row_matrix(0, 0, [["sample", "Acer", "Carex"], ["north", "", ""]]).unwrap();
    let (date, format) =
        (ExcelDateTime::from_ymd(2020, 5, 1), Format::new().set_num_format("d-mmm"));
    sheet.write(1, 1, Formula::new("=1+2").set_result("3")).unwrap();
    sheet.write_with_format(1, 2, date.unwrap(), &format).unwrap();
    let book = book.save_to_buffer().unwrap();
    assert_refused(table(&book), &["row 2, column 3", "2020-05-01"]);

    let mut parts = unzipped(&book);
    parts.iter_mut().for_each(|part| part.1 = part.1.replace("</f><v>3</v>", "</f><v></v>"));
    let entries: Vec<_> = parts.iter().map(|(name, text)| (&name[..], text.as_bytes())).collect();
    assert_refused(table(zipped(&entries)), &["row 2, column 2", "never calculated"]);
}

#[test]
fn inconsistent_biom_is_refused() {
    assert_refused(table(biom_hdf5(&[0, 1, 1, 3])), &["do not fit"]);
    for (kind, data) in
        [("sparse", "[[3,0,1]]"), ("dense", "[[3,0],[1,4]]"), ("dense", "[[3],[1],[0]]")]
    {
        assert_refused(table(biom_json(kind, data)), &["do not fit"]);
    }
    assert_refused(table(biom_json("dense", "[[3,0],[1,4],[0,2],[1,1]]")), &["not a valid BIOM"]);
    assert_refused(table(biom_json("sparse", "[[2,1,-1]]")), &["'Carex'", "'south'"]);
    let huge = sparse_biom_json().replace("[3, 2]", "[4000000000, 4000000000]");
    assert_refused(table(huge), &["shape"]);
}

#[test]
fn a_biom_table_made_the_wrong_way_round_is_turned() {
    let (table, warnings) =
        read_table(sparse_biom_json(), Some("(north:1,south:1);"), &<_>::default()).unwrap();
    assert_eq!(table, "Acer: north=3; Betula: north=1.5 south=4; Carex: south=2");
    assert_says(&warnings, &["transposed"]);
}

#[test]
fn the_wrong_kind_of_file_is_named() {
    assert_refused(table(TREE), &["looks like a tree"]);
    assert_refused(table(NEXUS), &["looks like a tree"]);
    assert_refused(table(qza("dna-sequences.fasta", b">a")), &["QIIME 2", "FeatureTable"]);
    assert_refused(table(zipped(&[("a.tsv", b"1"), ("b.tsv", b"2")])), &["'a.tsv', 'b.tsv'"]);
    assert_refused(table(b"\xd0\xcf\x11\xe0\xa1\xb1"), &[".xls", "save it"]);
    assert_refused(table(b"\x89PNG\r\n\x1a\n\0\0\0\r"), &["not text"]);
    assert_refused(table(""), &["empty"]);
    let as_trees = |content: &[u8]| read_trees(content, &InputOptions::default());
    assert_refused(as_trees(TSV.as_bytes()), &["neither a tree nor", "before the table"]);
    assert_refused(as_trees(sparse_biom_json().as_bytes()), &["tree first"]);
    assert_refused(as_trees(b"<?xml?><phyloxml/>"), &["XML", "Newick"]);
}

#[test]
fn an_option_that_cannot_apply_is_refused() {
    let misfits = [
        ("--sheet", options(|o| o.sheet = Some("1".into()))),
        ("--label", options(|o| o.label = Some("0.03".into()))),
        ("--table-format", options(|o| o.table_format = "mothur".parse().ok())),
    ];
    for (flag, options) in misfits {
        assert_refused(read_table(TSV, None, &options), &[flag, "cannot apply"]);
        assert_refused(read_table(sparse_biom_json(), None, &options), &[flag, "cannot apply"]);
    }
    assert_refused(
        "rows".parse::<phylonull_io::Orientation>().map_err(Into::into),
        &["samples-in-rows, taxa-in-rows"],
    );
}

#[test]
fn an_intact_file_is_never_called_damaged() {
    let padded = [gzip(&TSV[..9]), gzip(&TSV[9..]), vec![0; 100_000]].concat();
    assert_eq!(table(padded).unwrap().0, TABLE);
    let nan = sparse_biom_json()
        .replace("\"metadata\": null", r#""metadata": {"a \" NaN": NaN, "b": -Infinity}"#);
    assert_eq!(table(nan.replace("north", "NaN")).unwrap().0, TABLE.replace("north", "NaN"));

    let mut tar = [b"table.tsv".to_vec(), vec![0; 1015]].concat();
    tar[257..265].copy_from_slice(b"ustar  \0");
    // The method stands in the entry's header and in the directory.
    let mut bzip2 = zipped(&[("t.tsv", TSV.as_bytes())]);
    let directory = bzip2.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    (bzip2[8], bzip2[directory + 10]) = (12, 12);
    let mut newer = biom_hdf5(&[0, 1, 1, 2]);
    newer[8] = 4;
    let trailing = [gzip(TSV), b"<html>".to_vec()].concat();
    let cases = [
        (gzip(&tar), "tar archive"),
        (bzip2, "bzip2"),
        (newer, "newer"),
        (trailing, "other bytes"),
    ];
    for (file, why) in cases {
        let message = table(file).unwrap_err().to_string();
        assert!(message.contains(why) && !message.contains("damaged"), "{message}");
    }
}

#[test]
fn a_zip_may_hold_other_files_beside_its_one_tree() {
    let read = |entries: &[(&str, &[u8])]| read_trees(zipped(entries), &<_>::default());
    let settings = ("job/config.yaml", &b"[names]\nsample_size: 100\n"[..]);
    let (trees, warnings) = read(&[settings, ("job/output.nex", NEXUS.as_bytes())]).unwrap();
    assert_eq!(trees.len(), 2);
    assert_says(&warnings, &["'job/output.nex' is read, and not 'job/config.yaml'"]);
    assert_refused(
        read(&[("a.nwk", TREE.as_bytes()), ("b.nwk", TREE.as_bytes())]),
        &["'a.nwk', 'b.nwk'"],
    );
}
