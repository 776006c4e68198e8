//! Wide tables: their layouts, their numbers, and what must not be misread.

use phylonull::Column;

use crate::fixtures::{TABLE, TSV};
use crate::*;

#[test]
fn usual_layouts_give_the_same_table() {
    let files = [
        "sample;Acer;Betula;Carex\r\nnorth;3;1,5;\r\n;;;\r\nsouth;0;4;2",
        "sep=|\rAcer|Betula|Carex|site\r3|1.5|0|north\r0|4|2|south\r",
        "\"Acer\" \"Betula\" \"Carex\"\n\"north\" 3 1,5 0\n\"south\" 0 4 2\n",
        "       Acer Betula Carex\nnorth     3    1.5     0\nsouth     0      4     2\n",
        "Census, May,,,\n\n# a, b, c, d\n,Acer,Betula,Carex,\nnorth,3,\"1,5\",0,\n# c\nsouth,0,4,2,\n\nSource: us\n",
        "# Constructed from biom file\n#OTU ID\tnorth\tsouth\ttaxonomy\nAcer\t3.0\t0.0\ta; b\nBetula\t1.5\t4.0\nCarex\t0.0\t2.0\t7\n",
        "\"\",\"plot\",\"Acer\",\"Betula\",\"Carex\"\n\"1\",\"north\",3,1.5,0\n\"2\",\"south\",0,4,2\n",
        ",where,Acer,Betula,Carex\n0,north,3,1.5,0\n1,south,0,4,2\n",
        "family,Art,north,south,confidence\nx,Acer,3,0,0.9\nx,Betula,1.5,4,0.7\ny,Carex,0,2,1\n",
        "sample,soil,latitude,Acer,Betula,Carex\nnorth,\"wet,\nblack\",-33.1,3,1.5,0\nsouth,dry,-34,0,4,2\n",
        "taxon,north,south,Total\nAcer,3,0,3\nBetula,1.5,4,5.5\nCarex,0,2,2\nGrand Total,4.5,6,10.5\n",
        "taxon,north,south,Sum\nAcer,3,0,3\nBetula,1.5,4,5.5\nCarex,0,2,2\n,4.5,6,10.5\n",
        "north,south\nAcer,３,NA\nBetula,1.5e0,4\nCarex,0,+2\n",
    ];
    for file in files {
        assert_eq!(table(file).map(|read| read.0), Ok(TABLE.into()), "{file}");
    }
    assert_eq!(table(TSV).unwrap().1, "");
    assert_says(&table(files[5]).unwrap().1, &["left out", "'taxonomy'"]);
    assert_says(&table(files[10]).unwrap().1, &["row 'Grand Total'", "column 'Total'"]);
    assert_says(&table(files[12]).unwrap().1, &["NA counts as 0 in 1 cell", "'Acer'", "'south'"]);
}

#[test]
fn samples_with_suggestive_names_are_kept() {
    for header in ["N,S", "SP,Sum", "Control,Treatment", "Area C,Area M", "1,2", "#1,#2"] {
        let (a, b) = header.split_once(',').unwrap();
        let file = format!("species,{header}\nAcer,3,0\nBetula,0,4\nCarex,1,2\n");
        let expected = format!("{a}: Acer=3 Carex=1; {b}: Betula=4 Carex=2");
        assert_eq!(table(&file).map(|read| read.0), Ok(expected));
    }
    assert_eq!(table("plot,Acer\n#1,3\n#2,4\n").unwrap().0, "#1: Acer=3; #2: Acer=4");
    assert_eq!(table("taxon,sample\nAcer,3\nCarex,4\n").unwrap().0, "sample: Acer=3 Carex=4");
}

#[test]
fn a_table_without_sample_names_keeps_its_first_taxon() {
    let (read, warnings) = table("Acer,Betula,Carex\n3,1,0\n5,4,2\n").unwrap();
    assert_eq!(read, "1: Acer=3 Betula=1; 2: Acer=5 Betula=4 Carex=2");
    assert_says(&warnings, &["numbered from 1"]);
    assert_eq!(table("ACER,Betula,Carex\n3,1,0\n").unwrap().0, "1: ACER=3 Betula=1");
}

#[test]
fn a_short_header_over_an_empty_last_column_is_not_shifted_silently() {
    assert_refused(table("Acer,Betula,Carex\nn,1,2,\ns,1,2,\n"), &["'Acer' stands above"]);
    assert_says(&table("a,b,c\nAcer,1,2,\nCarex,1,2,\n").unwrap().1, &["'a' is taken to head"]);
    assert_eq!(
        table("taxon,b\nAcer,1,\nCarex,2,\n").unwrap(),
        ("b: Acer=1 Carex=2".into(), "".into())
    );
}

#[test]
fn an_unnamed_total_is_pointed_out() {
    let file = "taxon,a,b,c,Yhteensä\nAcer,1,2,3,6\nBetula,0,1,1,2\nCarex,5,0,0,5\n";
    assert_says(&table(file).unwrap().1, &["'Yhteensä' is the sum of the others", "--ignore"]);
}

#[test]
fn faults_are_refused_at_their_place() {
    let cases: [(&str, &[&str]); 15] = [
        ("s,Acer,Carex\nn,1,-7\n", &["file, line 2, column 3", "'Carex'", "'n'", "'-7'"]),
        ("s,Acer,Carex\nn,inf,1\n", &["line 2, column 2", "'inf'"]),
        ("s,Acer,Carex\nn,1,many\no,2,few\n", &["'many'"]),
        ("taxon,n,s\nAcer,1,2\nBetula,3,oops\nCarex,0,1\n", &["line 3", "'oops'", "sample 's'"]),
        ("taxon,n,s\nAcer,1,\nBetula,3,<5\nCarex,0,\n", &["'<5'"]),
        ("taxon,m,n,s\nAcer,1,1,x\nBetula,3,0,x\n", &["'x'"]),
        ("s,Acer,Betula,Carex\nn,1,2,3\no,1,2", &["line 3", "3 cells", "cut short"]),
        ("s,Acer,Betula,Carex\nn,1,2,3\nsou", &["line 3", "1 cell"]),
        ("s,Acer,Carex\nn,1,2\no,1,5,2\n", &["line 3", "beyond the header"]),
        ("sample,Acer,Betula,Carex\nn,1,5,2,0\no,1,5,2,0\n", &["one cell short"]),
        ("s,Acer,Carex\nn,1,2\nn,3,4\n", &["line 3", "sample name 'n' is repeated from line 2"]),
        ("taxon,a,b\nAcer,1,2\nAcer,3,4\nCarex,1,1\n", &["taxon name 'Acer' is repeated"]),
        ("s,Acer,Carex,Acer\nn,1,2,3\n", &["column 4", "'Acer' is repeated from column 2"]),
        ("s,Acer,Carex\n\"n,1,2\no,3,4\np\",5,6\n", &["line 2", "quote"]),
        ("Acer,1,2,3\nBetula,4,5,6\nCarex,7,8,9\n", &["no header"]),
    ];
    for (file, parts) in cases {
        assert_refused(table(file), parts);
    }
}

#[test]
fn marks_in_numbers_are_settled_by_the_whole_table() {
    let read = |cells: &str, decimal: &str| {
        let options = options(|o| o.decimal = decimal.parse().ok());
        read_table(format!("s;Acer;Betula;Carex\nn;{cells}\n"), Some(TREE), &options)
            .map(|read| read.0)
    };
    let settled = [
        ("1,234;0,5;0", "", [1.234, 0.5]),
        ("1,234;0.5;0", "", [1234.0, 0.5]),
        ("1.234;1.234,5;0", "", [1234.0, 1234.5]),
        ("1,234;1,234,567;0", "", [1234.0, 1234567.0]),
        ("1 234;1'234'567;0", "", [1234.0, 1234567.0]),
        ("1,500;3;0", "", [1500.0, 3.0]),
        ("1.500;3;0", "", [1500.0, 3.0]),
        ("1,234;3;0", "comma", [1.234, 3.0]),
        ("1.234;3;0", "comma", [1234.0, 3.0]),
        ("1,234;3;0", "point", [1234.0, 3.0]),
    ];
    for (cells, decimal, [a, b]) in settled {
        assert_eq!(read(cells, decimal), Ok(format!("n: Acer={a} Betula={b}")), "{cells}");
    }
    for open in ["1,234;3;0", "1.234;3;0", "1,500;2,000;0"] {
        assert_refused(read(open, ""), &["line 2", "--decimal"]);
    }
    assert_refused(read("1,5;2.5;0", ""), &["'1,5'", "'2.5'"]);
    assert_refused(read("1,23,4;2;0", ""), &["'1,23,4'"]);
    assert_says(&table("s\tAcer\nn\t1.234\n").unwrap().1, &["decimal point", "--decimal comma"]);
}

#[test]
fn numbered_samples_do_not_pass_for_numbered_taxa() {
    let read = |file, way: &str| {
        read_table(file, Some(NUMBERED_TREE), &options(|o| o.orientation = way.parse().ok()))
            .map(|read| read.0)
    };
    let both = ",101,102,103\n1,5,0,0\n2,0,6,7\n";
    assert_refused(read(both, ""), &["2 of 2 row names and 3 of 3", "--orientation"]);
    assert_eq!(read(both, "samples-in-rows").unwrap(), "1: 101=5; 2: 102=6 103=7");
    assert_eq!(read(both, "taxa-in-rows").unwrap(), "101: 1=5; 102: 2=6; 103: 2=7");
    assert_eq!(read("plot,101,102\n1,5,0\n2,0,6\n", "").unwrap(), "1: 101=5; 2: 102=6");
    assert_refused(read(",X101,X102,X103,X4\n1,5,0,0,0\n2,0,6,7,0\n", ""), &["--orientation"]);
    assert_refused(read("plot,Acer,Carex\n1,5,0\n2,0,6\n", ""), &["--orientation"]);
    let rows = ",a,b,c\n101,1,2,1\n102,1,3,1\n103,2,3,4\n";
    assert_eq!(
        read(rows, "").unwrap(),
        "a: 101=1 102=1 103=2; b: 101=2 102=3 103=3; c: 101=1 102=1 103=4"
    );
    assert_refused(read("sample,101,102\na,1,2\na,3,4\n", ""), &["'a' is repeated"]);
}

#[test]
fn with_no_tree_the_first_cell_tells_the_way() {
    let read = |corner| {
        read_table(format!("{corner},a,b,c\nx,1,0,2\n"), None, &<_>::default()).map(|read| read.0)
    };
    assert_eq!(read("Sample ID").unwrap(), "x: a=1 c=2");
    assert_eq!(read("#OTU ID").unwrap(), "a: x=1; b:; c: x=2");
    assert_refused(read("id"), &["'x'", "--orientation"]);
}

#[test]
fn a_mothur_file_gives_one_label() {
    let file = "label\tGroup\tnumOtus\tOtu1\tOtu2\tOtu3\t\nunique\tA\t3\t1\t2\t3\t\n\
                0.03\tA\t2\t3\t3\t\n0.03\tB\t2\t0\t9\t\n";
    let read =
        |label: Option<&str>| read_table(file, None, &options(|o| o.label = label.map(Into::into)));
    let (first, warnings) = read(None).unwrap();
    assert_eq!(first, "A: Otu1=1 Otu2=2 Otu3=3");
    assert_says(&warnings, &["only 'unique'", "--label"]);
    assert_eq!(read(Some("0.03")).unwrap(), ("A: Otu1=3 Otu2=3; B: Otu2=9".into(), "".into()));
    assert_refused(read(Some("0.05")), &["'unique', '0.03'"]);
}

#[test]
fn tables_in_memory_follow_the_same_rules() {
    let (options, tips) = (InputOptions::default(), tips(TREE));
    let read = |table: Result<Table>| {
        spelled(&table.unwrap().orient(Some(&tips), &mut Vec::new()).unwrap())
    };
    let columns = vec![
        Column::text("plot", strings(&["north", "south"])),
        Column::counts("Acer", [Some(3), None]),
        Column::numbers("Betula", [1.5, 4.0]),
        Column::text("Carex", strings(&["0", "2"])),
        Column::text("soil", strings(&["sand", "clay"])),
    ];
    assert_eq!(
        read(Table::from_columns("t", Some(strings(&["1", "2"])), columns.clone(), &options)),
        TABLE
    );
    assert_eq!(read(Table::from_columns("t", None, columns, &options)), TABLE);

    let rows = [vec![(0, 3.0)], vec![(0, 1.5), (1, 4.0)], vec![(1, 2.0)]];
    let transposed =
        Community::new(strings(&["Acer", "Betula", "Carex"]), strings(&["north", "south"]), rows)
            .unwrap();
    for matrix in [transposed.clone().transposed(), transposed] {
        assert_eq!(read(Table::from_community("t", matrix, &options)), TABLE);
    }
}
