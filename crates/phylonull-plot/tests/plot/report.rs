//! What the report says, held against the analyses that it reports.

use phylonull::{Dataset, Options, Pairs, Progress};
use phylonull_plot::ReportInput;
use serde_json::{Value, json};

use crate::inputs::{SAMPLES, dataset, matrix_dataset, page};

fn measures(page: &str) -> Vec<Value> {
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    let data: Value = serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap();
    data["measures"].as_array().unwrap().clone()
}

#[test]
fn the_finding_counts_what_mpd_gives() {
    let (data, options) = (dataset(), Options::default());
    let frame = phylonull::mpd(&data, &options, &Progress::default()).unwrap().frame;
    let [lower, upper, ses] =
        ["p_lower", "p_upper", "ses"].map(|name| frame.numbers(name).unwrap());
    let [clustered, overdispersed] =
        [lower, upper].map(|p| p.iter().filter(|&&p| p < 0.025).count());
    let differs = |row: &usize| {
        (lower[*row] < 0.025, upper[*row] < 0.025) != (ses[*row] < -1.96, ses[*row] > 1.96)
    };
    let wrong = (0..SAMPLES).filter(differs).count();
    let page = page(&data, &options, &ReportInput::default()).unwrap();
    for claim in [
        format!("Of {SAMPLES} samples"),
        format!(">{clustered} are clustered<"),
        format!(">{overdispersed} are overdispersed<"),
        format!(">{wrong} verdicts wrong<"),
        "with seed 1.".into(),
    ] {
        assert!(page.contains(&claim), "{claim}");
    }
}

#[test]
fn each_measure_gets_its_own_options_and_pd_stays_unweighted() {
    let (data, progress) = (dataset(), Progress::default());
    let mut options = Options::default();
    (options.runs, options.seed) = (Some(199), 7);
    let [mut of_mpd, mut of_mntd, mut of_pd] = [(); 3].map(|()| options.clone());
    (options.weighted, options.pairs, options.no_root) = (true, Some(Pairs::Taxa), true);
    (of_mpd.weighted, of_mpd.pairs) = (true, Some(Pairs::Taxa));
    (of_mntd.weighted, of_pd.no_root) = (true, true);
    let expected = [
        (phylonull::mpd(&data, &of_mpd, &progress), "weighted"),
        (phylonull::mntd(&data, &of_mntd, &progress), "weighted"),
        (phylonull::pd(&data, &of_pd, &progress), "unweighted"),
    ];
    let measures = measures(&page(&data, &options, &ReportInput::default()).unwrap());
    assert_eq!(measures.len(), 3);
    for (measure, (outcome, weighting)) in measures.iter().zip(expected) {
        assert_eq!(measure["weighting"], weighting);
        let frame = outcome.unwrap().frame;
        for name in ["ses", "p_two_sided"] {
            let column = json!([name, frame.numbers(name).unwrap()]);
            assert!(measure["columns"].as_array().unwrap().contains(&column), "{name}");
        }
    }
}

#[test]
fn what_cannot_apply_is_refused() {
    let refusal = |data: &Dataset, change: fn(&mut Options, &mut ReportInput)| {
        let (mut options, mut input) = Default::default();
        change(&mut options, &mut input);
        page(data, &options, &input).unwrap_err().to_string()
    };
    assert!(refusal(&matrix_dataset(), |options, _| options.no_root = true).contains("--no-root"));
    assert!(refusal(&dataset(), |options, _| options.relative = true).contains("--relative"));
    assert!(
        refusal(&dataset(), |options, _| options.quantiles = vec![0.5]).contains("--quantiles")
    );
}
