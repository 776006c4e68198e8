//! The figures, read back from their SVG and PNG.

use phylonull::analyses::{assembly, beta_mntd, moments, mpd};
use phylonull::{Column, Dataset, Frame, Groups, Options, PMethod, Progress};
use phylonull_plot::{
    Figure, HeatMap, band_quantiles, moments_figure, sample_figure, shares_figure,
};
use roxmltree::Document;

use crate::inputs::{AWKWARD, SAMPLES, dataset, dataset_of, groups, tree};

fn texts(figure: &Figure) -> Vec<String> {
    let document = Document::parse(figure.svg()).expect("well-formed XML");
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().to_owned()).collect()
}

fn says(figure: &Figure, text: &str) -> bool {
    texts(figure).iter().any(|one| one == text)
}

/// Each sample's mark: its place, and whether it is filled.
fn marks(figure: &Figure) -> Vec<(usize, [f64; 2], bool)> {
    let document = Document::parse(figure.svg()).unwrap();
    let marks = document.descendants().filter_map(|node| {
        let sample = node.attribute("data-sample")?.parse().unwrap();
        let place = ["x", "y"].map(|name| node.attribute(name).unwrap().parse().unwrap());
        Some((sample, place, node.parent()?.attribute("fill") != Some("none")))
    });
    marks.collect()
}

/// The numbers of each part of the paths that are filled with a colour.
fn shapes(figure: &Figure, colour: &str) -> Vec<Vec<f64>> {
    let document = Document::parse(figure.svg()).unwrap();
    let filled = document.descendants().filter(|node| node.attribute("fill") == Some(colour));
    let parts = filled.filter_map(|node| node.attribute("d")).flat_map(|d| d.split('M').skip(1));
    let numbers = |part: &str| {
        part.split(['L', 'H', 'V', 'Z', ' ']).filter_map(|number| number.parse().ok()).collect()
    };
    parts.map(numbers).collect()
}

fn mpd_figure(data: &Dataset, mut options: Options, groups: Option<&Groups>) -> (Frame, Figure) {
    options.quantiles = band_quantiles(&options);
    let frame = phylonull::mpd(data, &options, &Progress::default()).unwrap().frame;
    let figure = sample_figure(&mpd::DESCRIPTION.layout, &frame, data, &options, groups).unwrap();
    (frame, figure)
}

fn weighted() -> Options {
    let mut options = Options::default();
    (options.weighted, options.runs) = (true, Some(999));
    options
}

#[test]
fn a_mark_is_filled_and_outside_the_drawn_band_just_when_it_is_significant() {
    let (frame, figure) = mpd_figure(&dataset(), Options::default(), None);
    let band = shapes(&figure, "#dde3e9").into_iter().max_by_key(Vec::len).unwrap();
    let marks = marks(&figure);
    assert_eq!(marks.len(), SAMPLES);
    assert!(marks.iter().any(|mark| mark.2) && marks.iter().any(|mark| !mark.2));
    for (sample, [x, y], is_filled) in marks {
        let ends: Vec<f64> = band.chunks(2).filter(|at| at[0] == x).map(|at| at[1]).collect();
        let is_significant = frame.numbers("p_two_sided").unwrap()[sample] < 0.05;
        assert_eq!(is_filled, is_significant, "sample {sample}");
        assert_eq!(y > ends[0] || y < ends[1], is_significant, "sample {sample}");
    }
}

#[test]
fn differing_nulls_are_shown_as_effect_sizes_and_names_stay_text() {
    let (frame, by_sample) = mpd_figure(&dataset(), weighted(), None);
    let (_, by_group) = mpd_figure(&dataset(), weighted(), Some(&groups()));
    let ses = frame.numbers("ses").unwrap();
    for (figure, names) in [(&by_sample, &AWKWARD[..]), (&by_group, &AWKWARD[..3])] {
        assert!(says(figure, "Standardised effect size of weighted MPD"));
        assert!(names.iter().all(|name| says(figure, name)));
        let mut marks = marks(figure);
        marks.sort_by(|a, b| ses[a.0].total_cmp(&ses[b.0]));
        assert!(marks.len() == SAMPLES && marks.is_sorted_by_key(|mark| mark.1[0]));
    }
}

#[test]
fn a_fitted_or_missing_band_is_not_called_true() {
    for (method, key) in
        [(PMethod::Pearson, Some("95% of the fitted Pearson curve")), (PMethod::None, None)]
    {
        let mut options = Options::default();
        options.p_method = method;
        let texts = texts(&mpd_figure(&dataset(), options, None).1);
        assert_eq!(texts.iter().map(String::as_str).find(|text| text.contains("95%")), key);
    }
}

#[test]
fn samples_with_nothing_to_test_still_give_a_figure() {
    let cases = [(vec![vec![], vec![3]], 0), (vec![(0..66).collect()], 1), (vec![vec![1, 9]], 1)];
    for (samples, shown) in cases {
        let data = dataset_of(&samples);
        assert_eq!(marks(&mpd_figure(&data, Options::default(), None).1).len(), shown);
        for options in [Options::default(), weighted()] {
            let svg = mpd_figure(&data, options, None).1.svg().to_owned();
            assert!(!svg.contains("NaN") && !svg.contains("inf\""));
        }
    }
}

#[test]
fn the_png_has_lettering_and_the_resolution_of_print() {
    let options = Options::default();
    let frame = phylonull::moments(&tree(), &options, &Progress::default()).unwrap().frame;
    let figure = moments_figure(&moments::DESCRIPTION.layout, &frame, &options).unwrap();
    assert!(["Standard deviation", "Skewness"].iter().all(|title| says(&figure, title)));
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(figure.png().unwrap())).read_info().unwrap();
    assert_eq!((reader.info().width, reader.info().pixel_dims.unwrap().xppu), (2125, 11811));
    let mut dots = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut dots).unwrap();
    // Below the legend, nothing but the titles of the axes comes this close to the left edge.
    let margin = dots.chunks(3 * 2125).skip(120).flat_map(|row| &row[..3 * 70]);
    assert!(margin.filter(|&&level| level < 100).count() > 3000);
}

fn pairs(names: &[String], rows: &[(usize, usize, f64)]) -> Frame {
    Frame::new(vec![
        Column::text("sample_a", rows.iter().map(|row| names[row.0].clone())),
        Column::text("sample_b", rows.iter().map(|row| names[row.1].clone())),
        Column::numbers("beta_nti", rows.iter().map(|row| row.2)),
    ])
}

#[test]
fn a_heat_map_is_symmetric_and_ordered_by_group() {
    let names = AWKWARD.map(String::from)[..4].to_vec();
    let mut map = HeatMap::new(
        &beta_mntd::DESCRIPTION.layout,
        &names,
        Some(&Groups::new(["x", "y", "x", "y"])),
    )
    .unwrap();
    map.add(&pairs(&names, &[(0, 2, -2.5), (0, 1, f64::NAN)])).unwrap();
    map.add(&pairs(&names, &[(1, 2, 2.0), (1, 3, 30.0)])).unwrap();
    let figure = map.finish();
    assert!(names.iter().all(|name| says(&figure, name)));
    // The first shape of each colour is in the legend.
    let corner = shapes(&figure, "#b9d7ec").swap_remove(1);
    let side = corner[2] - corner[0];
    let cells = |colour| {
        let place = |at: &Vec<f64>| [at[1] - corner[1], at[0] - corner[0] + side];
        let cells = shapes(&figure, colour).split_off(1);
        cells.iter().map(|at| place(at).map(|x| (x / side).round() as i32)).collect::<Vec<_>>()
    };
    assert_eq!(cells("#b9d7ec"), [[0, 1], [1, 0]]);
    assert_eq!(cells("#ededed"), [[1, 2], [2, 1]]);
    assert_eq!(cells("#6e2c00"), [[2, 3], [3, 2]]);
}

#[test]
fn a_heat_map_of_thousands_of_samples_stays_small() {
    let names: Vec<String> = (0..5000).map(|sample| sample.to_string()).collect();
    let mut map = HeatMap::new(&beta_mntd::DESCRIPTION.layout, &names, None).unwrap();
    for a in (0..names.len()).step_by(28) {
        let noise = |b: usize| (a, b, ((a * 31 + b * 17) % 41) as f64 - 20.0);
        map.add(&pairs(&names, &(a + 28..names.len()).step_by(28).map(noise).collect::<Vec<_>>()))
            .unwrap();
    }
    let figure = map.finish();
    assert!(texts(&figure).concat().contains("179 evenly spaced of 5,000 samples"));
    assert!(figure.svg().len() < 1_000_000, "{} bytes", figure.svg().len());
}

#[test]
fn shares_leave_out_pairs_with_no_process() {
    let processes = [Some("undominated"), Some("variable_selection"), None];
    let frame = Frame::new(vec![
        Column::text("group", vec![format!("{}\0", AWKWARD[1]); 3]),
        Column::text("process", processes.map(|process| process.map(String::from))),
        Column::counts("pairs", [30, 10, 7]),
    ]);
    let figure = shares_figure(&assembly::DESCRIPTION.summary.unwrap().layout, &frame).unwrap();
    for text in ["<b>&\u{fffd}", "40", "Not shown: 7 pairs with no defined process."] {
        assert!(says(&figure, text), "{text}");
    }
    let length = |colour| shapes(&figure, colour).last().map(|bar| bar[2] - bar[0]).unwrap();
    assert!((length("#e3e6ea") / length("#d55e00") - 3.0).abs() < 0.01);
}

#[test]
fn a_frame_of_another_analysis_is_refused() {
    let frame = pairs(&[], &[]);
    let options = Options::default();
    let results = [
        sample_figure(&mpd::DESCRIPTION.layout, &frame, &dataset(), &options, None),
        moments_figure(&moments::DESCRIPTION.layout, &frame, &options),
        shares_figure(&assembly::DESCRIPTION.summary.unwrap().layout, &frame),
    ];
    for result in results {
        assert!(result.unwrap_err().to_string().starts_with("--plot cannot draw this result"));
    }
}
