//! Each pool gives the null that its taxa should, and each run says which it used.

use crate::sandbox::{Sandbox, assert_close};

#[test]
fn the_null_mean_is_the_mean_distance_in_the_pool() {
    let sandbox = Sandbox::new();
    sandbox.write("pool.txt", "a\nb\nc\nd\nf\n");
    for (options, says, means) in [
        ("", "the whole tree, 6 taxa; the table names only 5, and --pool table", [6.0; 3]),
        ("--pool table", "the taxa that the table names, 5 taxa\n", [5.2; 3]),
        ("--pool observed", "the taxa observed in the table, 4 taxa\n", [10.0 / 3.0; 3]),
        ("--pool pool.txt", "the list given, 5 taxa\n", [5.2; 3]),
        (
            "--metadata sites.tsv --pool-by side",
            "the taxa observed in each \"side\", 2 to 3 taxa\n",
            [10.0 / 3.0, 10.0 / 3.0, 2.0],
        ),
    ] {
        let ran = sandbox.ok(&format!("mpd small.nwk small.tsv {options}"));
        assert_close(&ran.numbers("null_mean"), &means);
        assert!(ran.err.contains(&format!("pool: {says}")), "{}", ran.err);
    }
}

#[test]
fn pair_commands_warn_of_a_pool_wider_than_the_table() {
    let sandbox = Sandbox::new();
    for command in ["beta-mpd", "beta-mntd", "assembly"] {
        for (pool, warns) in [("", true), ("--pool tree", false), ("--pool table", false)] {
            let ran = sandbox.ok(&format!("{command} small.nwk small.tsv --quiet {pool}"));
            assert_eq!(ran.err.contains("--pool table"), warns, "{command} {pool}");
        }
    }
}

#[test]
fn a_null_that_shuffles_the_table_has_no_pool_to_choose() {
    let sandbox = Sandbox::new();
    let command = "mpd small.nwk small.tsv --null frequency";
    assert!(!sandbox.ok(command).err.contains("--pool"));
    sandbox.refused(&format!("{command} --pool table"), "draws from no pool");
}

#[test]
fn the_report_names_the_pool_that_standard_error_does() {
    let sandbox = Sandbox::new();
    for (options, pool) in [
        ("", "the whole tree, 6 taxa"),
        ("--pool table", "the taxa that the table names, 5 taxa"),
        ("--null curveball", "the taxa observed in the table, 4 taxa"),
        ("--null frequency", "the taxa observed in the table, 4 taxa"),
    ] {
        let ran = sandbox.ok(&format!("report small.nwk small.tsv -o page.html {options}"));
        assert!(ran.err.contains(&format!("pool: {pool}")), "{}", ran.err);
        let page = sandbox.read("page.html");
        assert!(page.contains(&format!("<dt>Pool</dt><dd>{pool}</dd>")), "{options}");
        assert!(page.contains(&format!("its pool was {pool}.")), "{options}");
    }
}

#[test]
fn unusable_pools_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("narrow.txt", "a\nb\nc\n");
    sandbox.write("foreign.txt", "x\ny\nz\n");
    sandbox.write("north.tsv", "sample\tside\nn1\tnorth\nn2\tnorth\n");
    for (options, why) in [
        ("--pool narrow.txt", "'s1' holds 'd'"),
        ("--pool foreign.txt", "foreign.txt: "),
        ("--pool tabel", "tree, table, observed or a file"),
        ("--metadata north.tsv --pool-by side", "'s1'"),
        ("--metadata sites.tsv --pool-by side --pool table", "give one of them"),
    ] {
        sandbox.refused(&format!("mpd small.nwk small.tsv {options}"), why);
    }
}

#[test]
fn taxon_weights_come_from_the_table_or_a_file() {
    let sandbox = Sandbox::new();
    let call = "mpd small.nwk small.tsv --null frequency-by-richness";
    let means = |options: &str| sandbox.ok(&format!("{call} {options}")).numbers("null_mean");
    sandbox.write("counts.csv", "a,2\nb,1\nc,2\nd,1\nf,0\n");
    sandbox.write("totals.csv", "\"\",\"x\"\n\"a\",0.4\n\"b\",0.1\n\"c\",0.6\n\"d\",0.1\n");
    assert_close(&means("--taxon-weights counts.csv"), &means(""));
    assert_close(&means("--taxon-weights totals.csv"), &means("--taxon-weights abundance"));
    // The odds are 1/2 for a and c and 1/5 for b and d; sisters are 2 apart, and the others 4.
    let (sisters, all) = (2.0 * 0.1, 0.25 + 0.04 + 4.0 * 0.1);
    assert_close(&means("")[..1], &[4.0 - 2.0 * sisters / all]);

    sandbox.write("wider.csv", "taxon,range\na,2\nb,1\nc,2\nd,1\nf,9\n");
    assert!(means("--taxon-weights wider.csv")[0] > 5.0);
    assert_close(&means("--taxon-weights wider.csv --pool table"), &means(""));
    for (file, why) in [
        ("a,1\nb,0\nc,1\nd,1\n", "holds 'b'"),
        ("a,1\nb,-1\n", "line 2"),
        ("a,1\na,2\n", "repeated"),
        ("F,6x\na,1\nb,1\nc,1\nd,1\n", "'6x'"),
    ] {
        sandbox.write("bad.csv", file);
        sandbox.refused(&format!("{call} --taxon-weights bad.csv"), why);
    }
    sandbox.refused(&format!("{call} --weighted"), "presence");
    sandbox.refused(
        "mpd small.nwk small.tsv --taxon-weights abundance",
        "--null frequency-by-richness",
    );
    let page = sandbox.ok("report small.nwk small.tsv --null frequency-by-richness -o -").out;
    assert!(
        page.contains("weighted by occupancy")
            && page.contains("to the number of samples that hold it")
    );
}
