//! Long tables, in every order of columns and with every kind of header.

use phylonull::Column;

use crate::*;

const ORDERS: [[usize; 3]; 6] = [[0, 2, 1], [0, 1, 2], [1, 0, 2], [2, 0, 1], [1, 2, 0], [2, 1, 0]];

/// Each combination is read rightly, refused or warned of, and those that can be told are read.
#[test]
fn no_order_or_header_is_misread() {
    let headers = [
        Some(["Plot ID", "Species", "count"]),
        Some(["site", "OTU", "Anzahl"]),
        Some(["wo", "was", "wieviel"]),
        None,
    ];
    let taxa = [(TREE, ["Acer", "Betula", "Carex"]), (NUMBERED_TREE, ["101", "102", "103"])];
    for (order, header) in ORDERS.iter().flat_map(|order| headers.map(|header| (order, header))) {
        for ([n, s], (newick, [a, b, c])) in
            [["n", "s"], ["7", "8"]].into_iter().flat_map(|s| taxa.map(|t| (s, t)))
        {
            let rows = [[n, a, "2"], [n, b, "1"], [s, b, "4"], [s, c, "2"], [n, a, "1"]];
            let line = |row: &[&str; 3]| order.map(|part| row[part]).join("\t") + "\n";
            let file: String = header.iter().chain(&rows).map(line).collect();
            let expected = format!("{n}: {a}=3 {b}=1; {s}: {b}=4 {c}=2");
            let (is_text, is_phylocom) =
                (n == "n" && a == "Acer", header.is_none() && *order == ORDERS[0]);
            for tree in [Some(newick), None] {
                // Nothing tells these from Phylocom's order, or from a wide table.
                let looks_phylocom = if is_text {
                    order[1] == 2 && tree.is_none()
                } else {
                    tree.is_none() || *order == [2, 0, 1]
                };
                if header.is_none() && !is_phylocom && looks_phylocom {
                    continue;
                }
                let is_named = header.is_some_and(|header| header[0] != "wo");
                match read_table(&file, tree, &InputOptions::default()) {
                    Ok((_, warnings)) if !is_phylocom && warnings.contains("no header") => {}
                    Ok((read, _)) => assert_eq!(read, expected, "{file}{tree:?}"),
                    Err(error) => assert!(
                        !(is_named || is_phylocom || is_text && tree.is_some()),
                        "{file}{tree:?} {error}"
                    ),
                }
            }
        }
    }
}

#[test]
fn usual_forms_give_the_same_table() {
    let files = [
        "north 2 Acer\nnorth 1 Carex\nsouth 1 Acer\n",
        "\"\",\"site\",\"species\",\"n\"\n\"1\",\"north\",\"Acer\",2\n\"2\",\"north\",\"Carex\",1\n\"3\",\"south\",\"Acer\",1\n",
        "Var1 Var2 Freq\n1 Acer north 2\n2 Carex north 1\n3 Acer south 1\n4 Carex south 0\n",
        "OTU,Sample,Abundance,Site,Genus,Species\nAcer,north,2,x,A,a\nCarex,north,1,x,C,c\nAcer,south,1,y,A,a\n",
        "plot,species\nnorth,Acer\nnorth,Carex\nsouth,Acer\nnorth,Acer\n",
        "sample,taxon,cover\nnorth,Acer,2\nnorth,Carex,1\nnorth,Total,3\nsouth,Acer,1\nTotal,,4\n",
        "north,NA,Erica\nnorth,2,Acer\nnorth,1,Carex\nsouth,1,Acer\n",
    ];
    for file in files {
        assert_eq!(
            table(file).map(|read| read.0),
            Ok("north: Acer=2 Carex=1; south: Acer=1".into()),
            "{file}"
        );
    }
    assert_says(&table(files[3]).unwrap().1, &["'Site', 'Genus', 'Species'"]);
    assert_says(&table(files[6]).unwrap().1, &["NA counts as 0", "'Erica'"]);
    assert_eq!(table("only\t4\tAcer\n").unwrap().0, "only: Acer=4");
}

#[test]
fn three_columns_may_be_wide() {
    assert_eq!(table("taxon,n,taxonomy\nAcer,1,a\nCarex,2,a\n").unwrap().0, "n: Acer=1 Carex=2");
    assert_eq!(table("site,soil,Acer\nn,clay,1\ns,clay,2\n").unwrap().0, "n: Acer=1; s: Acer=2");
    let doubtful = "taxon,north,rank2\nAcer,1,a\nCarex,2,a\n";
    assert_refused(table(doubtful), &["--table-format"]);
    let read = |format: &str| {
        read_table(doubtful, Some(TREE), &options(|o| o.table_format = format.parse().ok()))
    };
    assert_eq!(read("wide").unwrap().0, "north: Acer=1 Carex=2");
    assert_eq!(read("long").unwrap().0, "a: Acer=1 Carex=2");
}

#[test]
fn faults_are_refused_at_their_place() {
    let read = |rows| table(format!("sample,taxon,abundance\nn,Acer,1\n{rows}"));
    assert_refused(read("s,Carex,-2\ns,Carex,5\n"), &["line 3", "'Carex'", "'s'", "'-2'"]);
    assert_refused(read("s,Carex,two\n"), &["line 3", "'two'"]);
    assert_refused(read(",Carex,2\n"), &["line 3", "names no sample"]);
    assert_refused(read("s,Car"), &["line 3", "cut short"]);
    assert_refused(table("site,plot,species,count\nA,1,Acer,2\nB,1,Acer,3\n"), &["'site', 'plot'"]);
    assert_says(&read("N,Acer,1\n").unwrap().1, &["'n' and 'N' are taken as two samples"]);
    let transposed = options(|o| o.orientation = "taxa-in-rows".parse().ok());
    assert_refused(
        read_table("n 1 Acer\nn 2 Carex\n", None, &transposed),
        &["--orientation cannot"],
    );
}

#[test]
fn a_data_frame_may_be_long() {
    let columns = vec![
        Column::numbers("plot", [1.0, 1.0, 2.0]),
        Column::text("what", strings(&["Acer", "Carex", "Acer"])),
        Column::numbers("cover", [2.0, f64::NAN, 0.5]),
    ];
    let table = Table::from_columns("t", Some(strings(&["4", "5", "9"])), columns, &<_>::default());
    let table = table.unwrap().orient(Some(&tips(TREE)), &mut Vec::new()).unwrap();
    assert_eq!(spelled(&table), "1: Acer=2; 2: Acer=0.5");
}
