//! The report in a real browser, used with the mouse.

use phylonull::{Dataset, Options, PMethod, Progress};
use phylonull_plot::{Coordinates, ReportInput};

use crate::chromium::Browser;
use crate::inputs::{AWKWARD, SAMPLES, dataset, dataset_of, full_input, matrix_dataset, page};

const NAMES: &str = "#table tbody td:first-child";
const NOTHING: [&str; 0] = [];

fn options() -> Options {
    let mut options = Options::default();
    options.runs = Some(999);
    options
}

fn open(browser: &mut Browser, data: &Dataset, options: &Options, input: &ReportInput, width: u32) {
    browser.open(&page(data, options, input).unwrap(), width);
}

#[test]
#[ignore = "needs Chromium or Chrome; scripts/test runs it"]
fn a_reader_can_choose_sort_filter_and_save() {
    let (data, mut browser) = (dataset(), Browser::start());
    let names = data.table().samples();
    let frame = phylonull::mpd(&data, &options(), &Progress::default()).unwrap().frame;
    let ses = frame.numbers("ses").unwrap();
    open(&mut browser, &data, &options(), &full_input(), 1300);

    assert_eq!(browser.texts("title"), ["Phylogenetic structure of <b>{{script}}<!--"]);
    assert_eq!(browser.texts(NAMES), names[..15]);
    assert_eq!(browser.texts("#warnings li")[..AWKWARD.len()], AWKWARD);
    assert_eq!(browser.texts("body b, img"), ["phylonull"]);

    browser.click("#table [data-row='0']");
    assert_eq!(browser.texts("#sample-name"), [AWKWARD[0]]);
    assert_eq!(browser.texts("#sample-verdict strong"), ["Clustered"]);
    assert_eq!(browser.texts("#sample-taxa"), ["=cmd(), <b>&, </script>, a,\"b\""]);
    // The root, one clade and its four tips.
    let picked = "document.querySelector('#tree .picked').getAttribute('d').split('M').length - 1";
    assert_eq!(browser.evaluate(picked), 6);

    browser.click("#samples [data-sample='23']");
    assert_eq!(browser.texts("#sample-name"), ["s23"]);
    assert_eq!(browser.texts("#table .chosen td:first-child"), ["s23"]);
    let observed = format!("Observed {:.2}", frame.numbers("mpd").unwrap()[23]);
    assert!(browser.texts("#null text").contains(&observed));

    let mut order: Vec<usize> = (0..SAMPLES).collect();
    for sign in [1.0, -1.0] {
        browser.click("[data-sort='ses']");
        order.sort_by(|&a, &b| (sign * ses[a]).total_cmp(&(sign * ses[b])));
        assert!(browser.texts(NAMES).iter().eq(order[..15].iter().map(|&row| &names[row])));
    }

    let csv = browser.download("#download", "mpd.csv");
    assert!(csv.starts_with("sample,group,richness,mpd,null_mean,"));
    assert_eq!(csv.lines().count(), 1 + SAMPLES);
    assert!(csv.contains("\n'=cmd(),'=cmd(),4,") && csv.contains("\n\"a,\"\"b\"\"\",</script>,5,"));
    assert!(csv.contains(&format!(",{},", ses[0])));
    let svg = browser.download("#groups .save", "mpd-groups.svg");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.descendants().any(|node| node.text() == Some(AWKWARD[1])));

    browser.click("#measures [value='pd']");
    assert_eq!(browser.texts("#measure-title"), ["Phylogenetic diversity"]);
    browser.type_into("#search", "S1");
    assert_eq!(browser.texts("#shown"), ["1 to 10 of 10"]);
    assert_eq!(browser.complaints(), NOTHING);

    // The silence above means something only if an error would have been heard.
    browser.evaluate("console.error('heard')");
    assert_eq!(browser.complaints().len(), 1);
}

#[test]
#[ignore = "needs Chromium or Chrome; scripts/test runs it"]
fn unusual_reports_work_on_a_phone() {
    let mut browser = Browser::start();
    let (mut weighted, mut without_p) = (options(), options());
    (weighted.weighted, without_p.p_method) = (true, PMethod::None);
    let untestable = dataset_of(&[vec![], vec![3], (0..66).collect()]);
    let mut one_place = ReportInput::default();
    one_place.map = Some(Coordinates::new(["x", "y"], vec![[0.0; 2]; 3]));
    let cases = [
        (dataset(), weighted, full_input(), 3),
        (dataset(), without_p, full_input(), 3),
        (matrix_dataset(), options(), full_input(), 2),
        (untestable, options(), one_place, 3),
    ];
    for (data, options, input, measures) in cases {
        open(&mut browser, &data, &options, &input, 375);
        assert_eq!(browser.texts("#measures button").len(), measures);
        for measure in 1..=measures {
            browser.click(&format!("#measures button:nth-child({measure})"));
            browser.click(&format!("#table [data-row='{}']", measure - 1));
            assert_eq!(browser.texts("#sample.open #sample-name"), [AWKWARD[measure - 1]]);
            browser.click("#close");
            let text = browser.texts("header, main").concat();
            assert!(["NaN", "undefined"].iter().all(|word| !text.contains(word)), "{text}");
        }
        let page = "document.documentElement";
        assert_eq!(browser.evaluate(&format!("{page}.scrollWidth - {page}.clientWidth")), 0);
        assert_eq!(browser.complaints(), NOTHING);
    }
    // As in a frame that is still hidden.
    open(&mut browser, &dataset(), &options(), &full_input(), 1);
    assert_eq!(browser.complaints(), NOTHING);
}
