//! Writing results.

use std::fs;
use std::io::Read;
use std::path::Path;

use calamine::{Data, Reader, Xlsx};
use phylonull::{Column, Frame};
use phylonull_io::{FrameWriter, OutputFile};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::*;

fn awkward() -> Frame {
    Frame::new(vec![
        Column::text("sample", strings(&["=1+1", "a,\"b\"\tc", "-007"])),
        Column::counts("runs", [Some(3), None, Some(0)]),
        Column::numbers("p", [2.0, f64::NAN, 1e-300]),
    ])
}

fn written(name: &str, chunks: &[Frame]) -> (Vec<u8>, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = FrameWriter::create(&folder.path().join(name), &[]).unwrap();
    chunks.iter().for_each(|chunk| writer.write(chunk).unwrap());
    let warnings = writer.finish().unwrap().concat();
    assert_eq!(files(folder.path()), [name]);
    (fs::read(folder.path().join(name)).unwrap(), warnings)
}

fn files(folder: &Path) -> Vec<String> {
    let name =
        |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
    fs::read_dir(folder).unwrap().map(name).collect()
}

#[test]
fn text_formats_keep_names_as_text() {
    let tsv = "sample\truns\tp\n=1+1\t3\t2\n\"a,\"\"b\"\"\tc\"\tNA\tNA\n-007\t0\t1e-300\n";
    assert_eq!(written("out.tsv", &[awkward()]), (tsv.into(), String::new()));

    let (csv, warnings) = written("OUT.CSV", &[awkward()]);
    assert_eq!(csv, b"sample,runs,p\n\"'=1+1\",3,2\n\"a,\"\"b\"\"\tc\",NA,NA\n-007,0,1e-300\n");
    assert_says(&warnings, &["formula", "'=1+1'"]);

    let mut unzipped = String::new();
    let zipped = written("out.tsv.gz", &[awkward()]).0;
    flate2::read::GzDecoder::new(&zipped[..]).read_to_string(&mut unzipped).unwrap();
    assert_eq!(unzipped, tsv);
}

#[test]
fn json_is_one_list_whatever_the_chunks() {
    let empty = Frame::new(vec![Column::numbers("p", [])]);
    let parse = |chunks| {
        serde_json::from_slice::<serde_json::Value>(&written("out.json", chunks).0).unwrap()
    };
    assert_eq!(parse(std::slice::from_ref(&empty)), serde_json::json!([]));
    let chunks = [empty.clone(), awkward(), awkward()];
    let rows = parse(&chunks);
    assert_eq!(rows[4], serde_json::json!({"sample": "a,\"b\"\tc", "runs": null, "p": null}));
    assert_eq!((rows[5]["p"].as_f64(), rows.as_array().unwrap().len()), (Some(1e-300), 6));
}

#[test]
fn a_workbook_has_text_cells_and_number_cells() {
    let bytes = written("out.xlsx", &[awkward(), awkward()]).0;
    let mut book = Xlsx::new(std::io::Cursor::new(bytes)).unwrap();
    let sheet = book.worksheet_range_at(0).unwrap().unwrap();
    let rows: Vec<_> = sheet.rows().collect();
    assert_eq!(rows[4], [Data::String("=1+1".into()), Data::Float(3.0), Data::Float(2.0)]);
    assert_eq!(rows[5][1..], [Data::Empty, Data::Empty]);
    assert_eq!(rows[6], [Data::String("-007".into()), Data::Float(0.0), Data::Float(1e-300)]);
}

#[test]
fn numbers_read_back_as_the_same_double_and_in_order() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut numbers: Vec<_> = (0..100_000).map(|_| f64::from_bits(random.random())).collect();
    numbers.retain(|number| !number.is_nan());
    numbers.extend([100.0, 1e15, 1e16, 1e21, 5e-324, f64::MAX, f64::INFINITY]);
    let text = written("out", &[Frame::new(vec![Column::numbers("x", numbers.clone())])]).0;
    let text = String::from_utf8(text).unwrap();
    assert!(text.lines().skip(1).map(|line| line.parse::<f64>().unwrap()).eq(numbers));
}

#[test]
fn an_unfinished_file_leaves_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.tsv");
    OutputFile::create(&path, &[]).unwrap().finish(b"old").unwrap();
    let mut writer = FrameWriter::create(&path, &[]).unwrap();
    writer.write(&awkward()).unwrap();
    assert_eq!(files(folder.path()).len(), 2);
    drop(writer);
    assert_refused(FrameWriter::create(&folder.path().join("out.pdf"), &[]), &["'pdf'", ".xlsx"]);
    assert_refused(OutputFile::create(&folder.path().join("no/out"), &[]), &["no/out"]);
    assert_refused(OutputFile::create(folder.path(), &[]), &["cannot be written"]);
    assert_eq!(
        (files(folder.path()), fs::read(path).unwrap()),
        (strings(&["out.tsv"]), b"old".into())
    );
}

#[cfg(unix)]
#[test]
fn an_input_is_never_overwritten_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let [input, hard, soft] =
        ["in.tsv", "hard.tsv", "soft.tsv"].map(|name| folder.path().join(name));
    fs::write(&input, "data").unwrap();
    fs::hard_link(&input, &hard).unwrap();
    std::os::unix::fs::symlink(&input, &soft).unwrap();
    for path in [&folder.path().join("./in.tsv"), &hard, &soft] {
        assert_refused(FrameWriter::create(path, &[Source::path(&input)]), &["is an input"]);
    }
    OutputFile::create(&soft, &[]).unwrap().finish(b"new").unwrap();
    assert!(soft.is_symlink() && fs::read(input).unwrap() == b"new");
}

#[test]
fn a_result_whose_place_is_taken_meanwhile_is_kept_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.tsv");
    fs::write(folder.path().join("new1-out.tsv"), "earlier").unwrap();
    let output = OutputFile::create(&path, &[]).unwrap();
    // On Windows an open file is enough; elsewhere it takes a folder.
    let _held = cfg!(windows).then(|| fs::File::create(&path).unwrap());
    let _ = fs::create_dir(&path);
    assert!(output.finish(b"rows").unwrap_err().to_string().contains("new2-out.tsv instead"));
    assert_eq!(fs::read(folder.path().join("new2-out.tsv")).unwrap(), b"rows");
    assert_eq!(files(folder.path()).len(), 3);
}
