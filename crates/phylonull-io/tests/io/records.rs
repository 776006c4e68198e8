//! Long tables as people and databases keep them, and the tables of other programs.

use crate::*;

const TWO: &str = "north: Acer=2 Carex=1; south: Acer=1";

/// What the file gives with a tree and without, which must be the same.
#[track_caller]
fn read(file: &str, set: impl FnOnce(&mut InputOptions)) -> Result<(String, String)> {
    let options = options(set);
    let [with, without] = [Some(TREE), None].map(|newick| read_table(file, newick, &options));
    assert_eq!(with, without, "{file}");
    with
}

/// A row for each individual of [`TWO`], in which `S` is the sample and `T` the taxon.
fn individuals(header: &str, row: impl Fn(usize) -> String) -> String {
    let records = [["north", "Acer"], ["north", "Carex"], ["south", "Acer"], ["north", "Acer"]];
    let line =
        |(index, [s, t]): (usize, [&str; 2])| row(index).replace('S', s).replace('T', t) + "\n";
    format!("{header}\n{}", records.into_iter().enumerate().map(line).collect::<String>())
}

#[test]
fn a_size_or_a_year_is_never_the_abundance() {
    let files = [
        individuals("plot,species,dbh", |i| format!("S,T,{}", 10 + i)),
        individuals("site,species,Year", |i| format!("S,T,{}", 2001 + i)),
        individuals("site,species,vuosi", |i| format!("S,T,{}", 2001 + i)),
        individuals("site,species,elevation_m", |_| "S,T,120".into()),
        individuals("site,species,date", |_| "S,T,2020-05-01".into()),
        individuals("tag,plot,gx,gy,species,dbh.cm", |i| format!("{i},S,0,{i},T,9.5")),
        individuals("occurrenceID,eventID,scientificName", |i| format!("o{i},S,T")),
    ];
    for file in files {
        let (table, warnings) = read(&file, |_| ()).unwrap();
        assert_eq!(table, TWO, "{file}");
        assert_says(&warnings, &["counts as 1", "--abundance-column none", "left out"]);
        let (table, warnings) = read(&file, |o| o.abundance_column = Some("none".into())).unwrap();
        assert!(table == TWO && !warnings.contains("counts as 1"), "{file}");
    }
    let sizes = individuals("plot,species,dbh", |_| "S,T,10".into());
    let by_size = read(&sizes, |o| o.abundance_column = Some("dbh".into()));
    assert_eq!(by_size, Ok(("north: Acer=20 Carex=10; south: Acer=10".into(), String::new())));
    assert_eq!(table(individuals("site,latin,year", |_| "S,T,1999".into())).unwrap().0, TWO);
    assert_eq!(table(individuals("plot,tag,latin,dbh", |i| format!("S,{i},T,8"))).unwrap().0, TWO);
}

#[test]
fn the_headers_of_databases_are_usual() {
    let headers = [
        "eventID,scientificName,individualCount",
        "locationID,scientificName,organismQuantity",
        "plotID,taxonID,percentCover",
        "PlotObservationID,Species,Relative_cover",
        "Plot.no,Species.name,X..cover",
        "plot_nr,taxon,No. of individuals",
        "relevé,species,Cover (%)",
    ];
    for header in headers {
        let file = individuals(header, |_| "S,T,1".into());
        assert_eq!(read(&file, |_| ()), Ok((TWO.into(), String::new())), "{header}");
    }
    let neon = "siteID,plotID,subplotID,taxonID,scientificName,percentCover\nX,north,31,AC,Acer,1\n\
                X,north,32,AC,Acer,1\nX,north,32,,,40\nX,north,32,CX,Carex,1\nX,south,31,AC,Acer,1\n";
    let (plots, warnings) = table(neon).unwrap();
    assert_eq!(plots, TWO);
    assert_says(&warnings, &["1 row with no taxon", "--sample-column plotID,subplotID"]);
    let absent =
        "eventID,scientificName,occurrenceStatus\nnorth,Acer,present\nnorth,Carex,absent\n";
    assert_eq!(read(absent, |_| ()).unwrap().0, "north: Acer=1");

    let notes = |what: &str| (0..40).map(|column| format!(",{what}{column}")).collect::<String>();
    let header = format!("sample,taxon,count{}", notes("field"));
    assert_eq!(
        read(&individuals(&header, |_| format!("S,T,1{}", notes("v"))), |_| ()).unwrap().0,
        TWO
    );
}

#[test]
fn plots_within_blocks_are_kept_apart_on_request() {
    let file = "Block,Plot,Species,Cover\n1,1,Acer,2\n1,2,Acer,3\n2,1,Carex,4\n2,1,Betula,1\n";
    let (merged, warnings) = read(file, |_| ()).unwrap();
    assert_eq!(merged, "1: Acer=2 Betula=1 Carex=4; 2: Acer=3");
    assert_says(&warnings, &["differ in 'Block'", "--sample-column Block,Plot"]);
    let apart = "1_1: Acer=2; 1_2: Acer=3; 2_1: Betula=1 Carex=4";
    let join = |o: &mut InputOptions| o.sample_column = Some(strings(&["Block", "plot"]));
    assert_eq!(read(file, join), Ok((apart.into(), String::new())));
    let wide = "Block,Plot,Acer,Betula,Carex\n1,1,2,0,0\n1,2,3,0,0\n2,1,0,1,4\n";
    assert_eq!(read(wide, join), Ok((apart.into(), String::new())));
    assert_eq!(read(file, |o| o.ignore = Some(strings(&["Block"]))), Ok((merged, String::new())));
    assert_refused(
        read("Block,Plot,Species\n1_1,2,Acer\n1,1_2,Acer\n", join),
        &["both be called '1_1_2'"],
    );
    assert_refused(read(&file.replace("Block", "Site"), |_| ()), &["--sample-column Site,Plot"]);
}

#[test]
fn unusual_columns_are_named_by_options_or_guessed_aloud() {
    let file = individuals("wo,wann,was,wieviel,wer", |_| "S,Mai,T,1,ich".into());
    assert_refused(table(&file), &["--sample-column", "--taxon-column"]);
    let named = read(&file, |o| {
        (o.sample_column, o.taxon_column) = (Some(strings(&["wo"])), Some("was".into()));
        o.abundance_column = Some("wieviel".into());
    });
    assert_eq!(named.unwrap().0, TWO);
    assert_refused(read(&file, |o| o.taxon_column = Some("wsa".into())), &["nearest is 'was'"]);
    let guessed = read(&individuals("site,species,wieviel", |_| "S,T,1".into()), |_| ()).unwrap();
    assert_says(&guessed.1, &["'wieviel' is taken as the abundance", "--abundance-column"]);
    let zeros = "site,date,species,wieviel\nn,May,Acer,2\nn,May,Carex,0\ns,May,Acer,1\n";
    assert_refused(read(zeros, |_| ()), &["--abundance-column wieviel or none"]);
    let both = "site,species,count,cover\nn,Acer,2,50\nn,Carex,1,5\ns,Acer,1,20\n";
    assert_refused(read(both, |_| ()), &["'count', 'cover'", "--abundance-column"]);
}

#[test]
fn a_long_table_may_hold_marks_covariates_and_subtotals() {
    let codes = "plot,species,cover\nnorth,Acer,2\nnorth,Carex,+\nsouth,Acer,r\n";
    assert_says(&read(codes, |_| ()).unwrap().1, &["Braun-Blanquet"]);
    let melted = "plot,species,value\nnorth,Acer,2\nnorth,Carex,1\nnorth,latitude,-33\n\
                  north Total,,3\nsouth,Acer,1\nsouth,latitude,-34\n";
    let (table, warnings) = read(melted, |_| ()).unwrap();
    assert_eq!(table, TWO);
    assert_says(&warnings, &["'latitude' is left out", "'north Total' is left out"]);
}

#[test]
fn mothurs_compressed_counts_are_no_decimals() {
    let body =
        "Representative_Sequence\ttotal\tnorth\tsouth\nAcer\t103\t1,3\t2,100\nCarex\t5\t2,5\n";
    let comments = "#Compressed Format: groupIndex,abundance.\n#1,north\t2,south\n";
    let expected = Ok(("north: Acer=3; south: Acer=100 Carex=5".into(), String::new()));
    for file in [format!("{comments}{body}"), body.into(), body.replace('\n', "\r\n")] {
        assert_eq!(read(&file, |_| ()), expected);
    }
    let picked = format!("{comments}{body}").replace("2,", "7,");
    assert_eq!(read(&picked, |_| ()), expected);
    assert_refused(read(&body.replace("\t2,100", ""), |_| ()), &["line 2", "do not add up"]);
    let full = "Representative_Sequence\ttotal\tnorth\tsouth\nAcer\t103\t3\t100\nCarex\t5\t0\t5\n";
    assert_eq!(read(full, |_| ()).unwrap().0, "north: Acer=3; south: Acer=100 Carex=5");
}

#[test]
fn bracken_gives_its_counts() {
    let file = "name\ttaxonomy_id\ttaxonomy_lvl\tnorth.bracken_num\tnorth.bracken_frac\t\
                south.bracken_num\tsouth.bracken_frac\nAcer\t4\tG\t2\t0.667\t1\t1.000\n\
                Carex\t9\tG\t1\t0.333\t0\t0.000\n";
    let (table, warnings) = read(file, |_| ()).unwrap();
    assert_eq!(table, TWO);
    assert_says(&warnings, &["'north.bracken_frac'", "'taxonomy_id'"]);
}

#[test]
fn metaphlan_is_read_at_one_rank_and_matches_its_own_trees() {
    let file = "#mpa_vJan21\nclade_name\tn\ts\nUNCLASSIFIED\t5\t0\nk__B\t95\t100\nk__B|s__A_a\t60\t0\n\
                k__B|s__B_b\t35\t100\nk__B|s__A_a|t__SGB12\t60\t0\nk__B|s__B_b|t__SGB7_group\t35\t100\n";
    let trees = [
        ("(7:1,12:1,99:1);", "t__SGB12", [1, 0]),
        ("(GCA_1|k__B|s__A_a:1,GCA_2|k__B|s__B_b:1);", "s__A_a", [0, 1]),
        ("(B_b:1,A_a:1);", "s__A_a", [1, 0]),
    ];
    for (newick, first, expected) in trees {
        let (tips, options, mut warnings) = (tips(newick), InputOptions::default(), Vec::new());
        let table = Table::read(&source(file), &options)
            .unwrap()
            .orient(Some(&tips), &mut warnings)
            .unwrap();
        assert!(table.taxa()[0].ends_with(first), "{newick}");
        assert_eq!(table.sample(0).abundances, [60.0, 35.0]);
        assert_eq!(tips.match_taxa(&table, &options, &mut warnings).unwrap(), expected.map(Some));
        assert_says(&warnings.concat(), &["'UNCLASSIFIED', 'k__B'"]);
    }
    assert!(!read_table(file, None, &<_>::default()).unwrap().0.contains("k__B="));
}

#[test]
fn a_name_in_brackets_makes_no_tree_of_a_table() {
    for name in ["[Ruminococcus] gnavus", "(unknown)", "[a];"] {
        let file =
            format!("# Constructed from biom file\n#OTU ID\tn\ts\n{name}\t1\t0\nAcer\t0\t2\n");
        assert_eq!(read(&file, |_| ()).unwrap().0, format!("n: {name}=1; s: Acer=2"));
    }
}

#[test]
fn a_third_column_that_may_count_is_never_passed_over() {
    for header in ["total", "Total_count", "weight", "size"] {
        let (table, warnings) =
            read(&format!("plot,species,{header}\nn,Acer,4\nn,Carex,1\n"), |_| ()).unwrap();
        assert_eq!(table, "n: Acer=4 Carex=1");
        assert_says(&warnings, &[header, "--abundance-column"]);
    }
    for [yes, no] in [["TRUE", "FALSE"], ["present", "absent"]] {
        let file = format!("plot,species,seen\nn,Acer,{yes}\nn,Carex,{no}\ns,Carex,{yes}\n");
        assert_eq!(read(&file, |_| ()).unwrap().0, "n: Acer=1; s: Carex=1");
        assert_refused(read(&file.replace('\n', ",May\n"), |_| ()), &["--abundance-column seen"]);
    }
}

#[test]
fn what_is_merged_under_any_header_is_told() {
    let blocks = "lohko,plot,species,count\n1,1,Acer,4\n2,1,Carex,2\n1,2,Acer,4\n1,2,Carex,1\n";
    assert_says(&read(blocks, |_| ()).unwrap().1, &["--sample-column lohko,plot"]);
    let epithets = "plot,genus,species,count\nn,Salix,alba,1\nn,Quercus,alba,2\ns,Salix,alba,2\n";
    assert_says(
        &read_table(epithets, None, &<_>::default()).unwrap().1,
        &["merged into one taxon"],
    );
}
