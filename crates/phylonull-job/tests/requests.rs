//! What bindings rely on: input from memory, options by name, and stopping from the sink.

use std::ops::ControlFlow;

use phylonull_job::{
    Analysis, Column, Community, DistanceMatrix, ErrorKind, Event, ParsedTree, Request, SETTINGS,
    Source,
};

fn names(names: &str) -> Vec<String> {
    names.split(' ').map(String::from).collect()
}

/// A request with whichever of a small tree and table it takes, as text.
fn request(analysis: Analysis) -> Request {
    let mut request = Request::new(analysis);
    if analysis.takes_tree() {
        request.tree(Source::bytes("tree", b"((a:1,b:2):1,c:4,d:8);".to_vec()));
    }
    if analysis.takes_table() {
        request.table(Source::bytes("table", b"site,a,b,c\nnorth,1,3,0\nsouth,2,0,1\n".to_vec()));
    }
    request
}

fn tree_in_memory() -> ParsedTree {
    let edges = [(4, 5), (5, 0), (5, 1), (4, 2), (4, 3)];
    let labels = ["a", "b", "c", "d", "", ""];
    ParsedTree::from_edges("tree", &edges, Some(&[1.0, 1.0, 2.0, 4.0, 8.0]), &labels).unwrap()
}

#[test]
fn input_from_memory_gives_what_files_give() {
    let expected = request(Analysis::Mpd).collect().unwrap().frame;
    assert_eq!(expected.numbers("mpd").unwrap(), [3.0, 6.0]);

    let mut wide = request(Analysis::Mpd);
    let columns = [("a", [1.0, 2.0]), ("b", [3.0, 0.0]), ("c", [0.0, 1.0])];
    let columns = columns.map(|(name, cells)| Column::numbers(name, cells)).to_vec();
    wide.parsed_trees(vec![tree_in_memory()]).table_columns(Some(names("north south")), columns);
    assert_eq!(wide.collect().unwrap().frame, expected);

    let mut transposed = request(Analysis::Mpd);
    let rows = [vec![(0, 1.0), (1, 2.0)], vec![(0, 3.0)], vec![(1, 1.0)]];
    transposed.table_community(Community::new(names("a b c"), names("north south"), rows).unwrap());
    transposed.pool_names(names("d c b a"));
    assert_eq!(transposed.collect().unwrap().frame, expected);
}

#[test]
fn trees_matrices_and_metadata_come_from_memory() {
    let mut several = request(Analysis::Moments);
    several.parsed_trees(vec![tree_in_memory(); 3]).set("richness", "2").unwrap();
    several.set("trees", "2..3").unwrap();
    assert_eq!(several.collect().unwrap().frame.counts("tree").unwrap(), [Some(2), Some(3)]);

    let cells = vec![0.0, 1.0, 5.0, 1.0, 0.0, 2.0, 5.0, 2.0, 0.0];
    let matrix = DistanceMatrix::new(names("a b c"), cells).unwrap();
    let mut traits = request(Analysis::Mpd);
    traits.parsed_trees(vec![ParsedTree::from_matrix("traits", matrix)]);
    traits.metadata_columns(Some(names("south north")), vec![Column::text("side", names("s n"))]);
    traits.set("pool_by", "side").unwrap().draw_figure();
    let result = traits.collect().unwrap();
    assert_eq!(result.frame.numbers("null_mean").unwrap(), [1.0, 5.0]);
    assert!(result.figure.is_some());
}

#[test]
fn values_are_read_as_python_and_r_write_them() {
    let mut request = request(Analysis::Mpd);
    for (name, value) in
        [("p_method", "simulate"), ("runs", "1e+03"), ("seed", "5.0"), ("weighted", "TRUE")]
    {
        request.set(name, value).unwrap();
    }
    request.set("no_root", "False").unwrap();
    for (name, value) in [("runs", "2.5"), ("weighted", "maybe"), ("wieghted", "true")] {
        assert_eq!(request.set(name, value).unwrap_err().kind(), ErrorKind::Input);
    }
    let result = request.collect().unwrap();
    assert_eq!(result.frame.counts("runs").unwrap(), [Some(1000); 2]);
    assert_eq!(result.summary.last().unwrap(), "null: uniform, on abundance");
    assert!(Request::new(Analysis::Assembly).set("weighted", "false").is_err());
}

/// The table of options must not offer what the library then refuses as out of place.
#[test]
fn each_option_is_taken_or_refused_by_name() {
    for &analysis in Analysis::ALL {
        for setting in SETTINGS.iter().filter(|one| one.placeholder != Some("FILE")) {
            let value = match (setting.name, setting.placeholder) {
                (_, None) => "true",
                ("pool", _) => "table",
                ("quantiles", _) => "0.5",
                ("map", _) => "x,y",
                ("encoding", _) => "utf-8",
                ("shard", _) => "1/2",
                _ => setting.choices.get(1).unwrap_or(&"2"),
            };
            let mut request = request(analysis);
            if analysis == Analysis::Moments {
                request.set("metric", "pd").unwrap();
            }
            let refusal = format!("--{} does not apply to {analysis}", setting.name);
            let set = request.set(setting.name, value).map(drop);
            let outcome = set.and_then(|()| request.collect());
            let is_refused = outcome.is_err_and(|error| error.to_string().starts_with(&refusal));
            let is_taken = setting.applies_to(analysis) || ["runs", "seed"].contains(&setting.name);
            assert_eq!(is_refused, !is_taken, "{refusal}");
        }
    }
}

#[test]
fn missing_and_needless_input_is_refused() {
    let message = |request: Request| request.collect().unwrap_err().to_string();
    assert_eq!(message(Request::new(Analysis::Pd)), "pd needs a tree");
    let mut with_tree = request(Analysis::RaupCrick);
    with_tree.parsed_trees(vec![tree_in_memory()]);
    assert_eq!(message(with_tree), "raup-crick takes no tree");
    let mut with_pool = request(Analysis::Moments);
    with_pool.pool_names(names("a b"));
    assert!(message(with_pool).starts_with("--pool does not apply to moments"));
    let mut with_none = request(Analysis::Moments);
    with_none.parsed_trees(Vec::new());
    assert_eq!(message(with_none), "the list of trees is empty");
}

#[test]
fn the_sink_stops_an_endless_run() {
    let mut request = request(Analysis::BetaMntd);
    request.set("runs", "1e9").unwrap();
    let result = request.run(|event| match event {
        Event::Status(status) if status.fraction.is_some() => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Stopped);
}
