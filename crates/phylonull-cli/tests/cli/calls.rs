//! Commands, help, messages and exit statuses.

use std::io::{BufRead, BufReader};

use phylonull_job::{Analysis, SETTINGS};

use crate::sandbox::{Sandbox, assert_close};

#[test]
fn rows_go_to_standard_output_and_the_rest_to_standard_error() {
    let sandbox = Sandbox::new();
    let ran = sandbox.ok("mpd small.nwk small.tsv --pool tree");
    assert_eq!(
        ran.header().join(" "),
        "sample richness mpd null_mean null_sd null_skewness null_kurtosis ses nri \
         p_lower p_upper p_two_sided q_value p_method runs note"
    );
    assert_eq!(ran.column("sample"), ["n1", "n2", "s1"]);
    assert_close(&ran.numbers("mpd"), &[2.0, 4.0, 2.0]);
    assert_close(&ran.numbers("p_lower"), &[2.0 / 15.0, 6.0 / 15.0, 2.0 / 15.0]);
    assert_eq!(
        ran.err,
        "tree: small.nwk, 6 tips\n\
         table: small.tsv, 3 samples, 5 taxa, all of them in the tree\n\
         pool: the whole tree, 6 taxa\n\
         null: uniform, on presence\n"
    );
    assert_eq!(sandbox.ok("nri small.nwk small.tsv").out, ran.out);
}

#[test]
fn quiet_keeps_only_warnings() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("mpd small.nwk small.tsv --quiet").err, "");
    sandbox.write("bare.nwk", "(((a,b),(c,d)),(e,f));");
    let ran = sandbox.ok("mpd bare.nwk small.tsv --quiet");
    assert_eq!((ran.warnings().len(), ran.err.lines().count()), (1, 1));
}

#[test]
fn either_input_may_be_standard_input_but_not_both() {
    let sandbox = Sandbox::new();
    let expected = sandbox.ok("mpd small.nwk small.tsv").out;
    let piped = |arguments, file| sandbox.run_with_input(arguments, &sandbox.read(file)).out;
    assert_eq!(piped("mpd - small.tsv", "small.nwk"), expected);
    assert_eq!(piped("mpd small.nwk - -o -", "small.tsv"), expected);
    sandbox.refused("mpd - -", "only one input");
}

#[test]
fn wrong_calls_exit_2_with_the_reason() {
    let sandbox = Sandbox::new();
    for (arguments, why) in [
        ("beta_mpd small.nwk small.tsv", "beta-mpd"),
        ("mpd small.nwk", "<TABLE>"),
        ("mpd absent.nwk small.tsv", "absent.nwk"),
        ("mpd small.nwk absent.tsv", "absent.tsv"),
        ("mpd small.nwk community.tsv", "community.tsv: "),
        ("mpd small.tsv small.nwk", "small.tsv"),
        ("mpd small.nwk small.tsv --p-method guess", "choose from auto, exact"),
        ("mpd small.nwk small.tsv --runs -5", "--runs takes a whole number"),
        ("mpd small.nwk small.tsv --threads 0", "--threads takes a number from 1"),
        ("mpd small.nwk small.tsv --group-by side", "--metadata FILE"),
        ("mpd small.nwk small.tsv --metadata sites.tsv --pool-by depth", "depth"),
        ("pd small.nwk small.tsv --weighted", "PD counts each branch once"),
        ("moments small.nwk --richness 5..2", "rising ranges"),
        ("moments small.nwk --richness 2..99999999999", "--richness"),
        ("check small.nwk --sheet 1", "none was given"),
        ("report small.nwk small.tsv", "--output"),
    ] {
        sandbox.refused(arguments, why);
    }
}

#[test]
fn an_option_that_does_nothing_is_never_silent() {
    let sandbox = Sandbox::new();
    let plain = sandbox.ok("mpd small.nwk small.tsv --runs 500000 --seed 7");
    assert!(plain.warnings().is_empty());
    for (options, named) in [("", "--metadata"), ("--group-by side", "--group-by")] {
        let ran = sandbox.ok(&format!("mpd small.nwk small.tsv --metadata sites.tsv {options}"));
        assert!(ran.warnings()[0].starts_with(named), "{}", ran.err);
        assert_eq!(ran.out, plain.out);
    }
    assert_eq!(sandbox.ok("path-sums small.nwk --runs 9 --seed 7").rows().len(), 10);
}

#[test]
fn a_matrix_stands_in_only_where_no_tree_is_needed() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "traits.csv",
        ",a,b,c,d,e\na,0,1,2,3,4\nb,1,0,1,2,3\nc,2,1,0,1,2\nd,3,2,1,0,1\ne,4,3,2,1,0\n",
    );
    assert_close(&sandbox.ok("mpd traits.csv small.tsv").numbers("mpd"), &[1.0, 2.0, 1.0]);
    sandbox.refused("report traits.csv small.tsv -o page.html --no-root", "needs a tree");
    sandbox.ok("report traits.csv small.tsv -o page.html");
    let page = sandbox.read("page.html");
    assert!(page.contains("(MNTD) from distances among 5 taxa") && !page.contains("Faith"));
    for command in ["pd", "assembly"] {
        sandbox.refused(&format!("{command} traits.csv small.tsv"), "needs a tree");
    }
    sandbox.refused("moments traits.csv", "needs a tree");
    sandbox.refused("path-sums traits.csv", "needs a tree");
}

#[test]
fn help_lists_the_options_that_apply_and_its_example_runs() {
    let sandbox = Sandbox::new();
    for &analysis in Analysis::ALL {
        let help = sandbox.ok(&format!("{analysis} --help")).out;
        let heads = help.lines().map(|line| line.trim().trim_start_matches("-o, "));
        let listed: Vec<_> =
            heads.filter_map(|line| line.strip_prefix("--")?.split(' ').next()).collect();
        for setting in SETTINGS {
            let is_listed = listed.contains(&setting.name);
            assert_eq!(is_listed, setting.applies_to(analysis), "{analysis} {}", setting.name);
        }
        let example = help.split_once("Example:\n  phylonull ").unwrap().1;
        assert!(example.starts_with(analysis.name()));
        sandbox.ok(example);
    }
}

#[test]
fn completions_and_the_manual_cover_the_commands() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = sandbox.ok(&format!("completions {shell}")).out;
        assert!(script.contains("beta-mntd") && script.contains("exclude-conspecifics"));
    }
    let page = sandbox.ok("man").out;
    assert!(page.contains(".TH phylonull 1") && page.contains(".SH \"PHYLONULL RAUP-CRICK\""));
}

#[test]
fn threads_change_no_byte() {
    let sandbox = Sandbox::new();
    for command in [
        "mpd tree.nwk community.tsv",
        "mpd tree.nwk community.tsv --weighted --runs 2000",
        "mntd tree.nwk community.tsv --null curveball --runs 99",
        "pd tree.nwk community.tsv --p-method simulate --runs 2000",
        "beta-mpd tree.nwk community.tsv --runs 99",
        "assembly tree.nwk community.tsv --runs 99",
    ] {
        let on = |threads| sandbox.ok(&format!("{command} --threads {threads}"));
        let (one, several) = (on(1), on(5));
        assert_eq!((one.out, one.err), (several.out, several.err), "{command}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("many.nwk", &sandbox.read("tree.nwk").repeat(30));
    for (options, has_figure) in [("", false), ("--plot moments.svg", true)] {
        let mut child =
            sandbox.command(&format!("moments many.nwk --quiet {options}")).spawn().unwrap();
        let header = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert!(header.starts_with("tree\trichness"));
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
        assert_eq!(sandbox.path("moments.svg").exists(), has_figure);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_exits_1() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let sandbox = Sandbox::new();
    let output = sandbox.command("moments small.nwk --quiet").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: "));
}
