//! Shards, groups, matrices and summaries of the pair commands.

use std::collections::HashMap;

use crate::sandbox::{Sandbox, assert_close};

const COMMANDS: [&str; 4] = [
    "beta-mpd tree.nwk community.tsv --runs 19",
    "beta-mntd tree.nwk community.tsv --runs 19",
    "raup-crick community.tsv --runs 19",
    "assembly tree.nwk community.tsv --runs 19",
];

#[test]
fn shards_add_up_to_the_whole() {
    let sandbox = Sandbox::new();
    for command in COMMANDS {
        let parts = [1, 2, 3].map(|part| sandbox.ok(&format!("{command} --shard {part}/3")));
        let mut rows: Vec<_> = parts.iter().flat_map(|part| part.rows()).collect();
        let whole = sandbox.ok(command);
        let mut expected = whole.rows();
        rows.sort_unstable();
        expected.sort_unstable();
        assert_eq!((rows.len(), rows), (36 * 35 / 2, expected), "{command}");
    }
    for option in ["--summary", "--matrix process", "--plot a.svg"] {
        sandbox.refused(&format!("{} --shard 1/2 {option}", COMMANDS[3]), "needs every pair");
    }
}

#[test]
fn within_only_chooses_rows() {
    let sandbox = Sandbox::new();
    for command in COMMANDS {
        let within = sandbox.ok(&format!("{command} --metadata metadata.tsv --within group"));
        let whole = sandbox.ok(command);
        // A sample's name starts with its group.
        let is_within = |row: &&str| row[..3] == row.split('\t').nth(1).unwrap()[..3];
        let expected: Vec<_> = whole.rows().into_iter().filter(is_within).collect();
        assert_eq!(within.rows(), expected, "{command}");
    }
}

#[test]
fn any_column_can_be_a_matrix() {
    let sandbox = Sandbox::new();
    for command in COMMANDS {
        let command = command.replace("tree.nwk", "small.nwk").replace("community", "small");
        let long = sandbox.ok(&command);
        for &column in &long.header()[2..] {
            let [ab, ac, bc] = long.column(column)[..] else { panic!("three pairs") };
            let is_distance = ["beta_mpd", "beta_mntd", "bray_curtis"].contains(&column);
            let own = if is_distance { "0" } else { "NA" };
            assert_eq!(
                sandbox.ok(&format!("{command} --matrix {column}")).out,
                format!(
                    "sample\tn1\tn2\ts1\n\
                     n1\t{own}\t{ab}\t{ac}\nn2\t{ab}\t{own}\t{bc}\ns1\t{ac}\t{bc}\t{own}\n"
                )
            );
        }
    }
    let within =
        sandbox.ok("raup-crick small.tsv --metadata sites.tsv --within side --matrix bray_curtis");
    assert_eq!(within.column("s1"), ["NA", "NA", "0"]);
}

#[test]
fn the_summary_counts_the_rows() {
    let sandbox = Sandbox::new();
    let long = sandbox.ok(COMMANDS[3]);
    let mut expected = HashMap::new();
    for row in long.rows() {
        let cells: Vec<_> = row.split('\t').collect();
        let [a, b] = [0, 1].map(|place| cells[place].trim_end_matches(char::is_numeric));
        let group = if a == b { a.to_owned() } else { format!("{a} vs {b}") };
        *expected.entry(format!("{group}\t{}", cells[6])).or_insert(0) += 1;
    }
    let options = "--metadata metadata.tsv --group-by group --summary";
    let summary = sandbox.ok(&format!("{} {options}", COMMANDS[3]));
    assert_eq!(summary.header(), ["group", "process", "pairs", "share"]);
    for (row, pairs) in summary.rows().iter().zip(summary.numbers("pairs")) {
        let key = row.rsplitn(3, '\t').last().unwrap();
        assert_eq!(pairs, f64::from(expected.remove(key).unwrap_or(0)), "{row}");
    }
    assert!(expected.is_empty());
}

#[test]
fn a_result_with_no_pairs_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("apart.tsv", "sample\tside\nn1\tx\nn2\ty\ns1\tz\n");
    let ran = sandbox.ok("raup-crick small.tsv --metadata apart.tsv --within side");
    assert_eq!((ran.header()[0], ran.rows().len()), ("sample_a", 0));
    assert!(ran.warnings().last().unwrap().contains("no pairs"));
}

#[test]
fn unifrac_alone_has_a_matrix_and_a_figure_but_no_null() {
    let sandbox = Sandbox::new();
    let call = "unifrac small.nwk small.tsv --p-method none";
    let ran = sandbox.ok(&format!("{call} --plot map.svg"));
    // The first two share 4 of 7.
    assert_close(&ran.numbers("unifrac")[..1], &[3.0 / 7.0]);
    assert!(ran.column("runs") == ["NA"; 3] && !ran.err.contains("pool"), "{}", ran.err);
    assert!(sandbox.read("map.svg").contains("Unweighted UniFrac"));
    assert_close(
        &sandbox.ok(&format!("{call} --matrix phylosor")).numbers("n1")[..2],
        &[1.0, 8.0 / 11.0],
    );
    sandbox.refused("unifrac small.nwk small.tsv --p-method pearson", "only be simulated");
}
