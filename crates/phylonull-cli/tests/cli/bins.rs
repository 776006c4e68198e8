//! Bins, their processes, and stochasticity.

use crate::sandbox::Sandbox;

const CUT: &str = "tree.nwk community.tsv --bin-span 40 --min-bin-size 12";

#[test]
fn the_printed_bins_given_back_change_no_share() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("bins {CUT} -o bins.csv"));
    sandbox
        .ok(&format!("icamp {CUT} --test ses-rc --runs 99 --matrix variable_selection -o cut.tsv"));
    let own = "icamp tree.nwk community.tsv --bins bins.csv --test ses-rc --runs 99";
    sandbox.ok(&format!("{own} --matrix variable_selection -o own.tsv"));
    let numbers = |name| {
        let text = sandbox.read(name);
        Vec::from_iter(text.split_whitespace().filter_map(|cell| cell.parse::<f64>().ok()))
    };
    let (cut, given) = (numbers("cut.tsv"), numbers("own.tsv"));
    assert!(cut.len() == 36 * 35 && cut.iter().any(|&share| share > 0.0));
    assert!(cut.iter().zip(given).all(|(cut, given)| (cut - given).abs() < 1e-12));
    sandbox.refused(&format!("{own} --root keep"), "leave one out");
}

#[test]
fn every_form_of_the_result_has_the_same_figure() {
    let sandbox = Sandbox::new();
    let figure = |form: &str| {
        let groups = "--metadata metadata.tsv --group-by group";
        sandbox
            .ok(&format!("bin-assembly {CUT} {groups} --runs 99 {form} --plot out.svg -o out.tsv"));
        assert!(!sandbox.read("out.tsv").contains("groups"));
        sandbox.read("out.svg")
    };
    let plain = figure("");
    assert!(plain.contains("bog vs forest") && plain.contains("Bins, in the tree"));
    for form in ["--by-bin", "--summary --bootstrap 9", "--summary --by-bin"] {
        assert!(figure(form) == plain, "{form}");
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("twice.tsv", "a\tx\na\ty\n");
    sandbox.write("strangers.tsv", "taxon\tfamily\nnobody\tx\n");
    for (arguments, cause) in [
        (format!("icamp {CUT} --bootstrap 99"), "--summary"),
        (format!("icamp {CUT} --by-bin --matrix weight"), "--by-bin"),
        (format!("icamp {CUT} --pool table"), "the taxa that occur"),
        ("icamp tree.nwk community.tsv --bins twice.tsv".into(), "two bins"),
        ("icamp tree.nwk community.tsv --bins strangers.tsv".into(), "no name"),
        ("bins tree.nwk --min-bin-size 301".into(), "too few"),
        ("bins tree.nwk --bin-span -1".into(), "not negative"),
        ("nst community.tsv --metric mpd".into(), "bray-curtis, ruzicka"),
        ("moments tree.nwk --metric ruzicka".into(), "mpd, pd"),
    ] {
        sandbox.refused(&arguments, cause);
    }
}
