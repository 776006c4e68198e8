//! Newick, Nexus, edge lists and distance matrices.

use phylonull::DistanceMatrix;
use phylonull_io::ParsedTree;

use crate::fixtures::NEXUS;
use crate::*;

fn tip_names(tree: &Tree) -> Vec<&str> {
    (0..tree.tip_count()).map(|tip| tree.tip_name(tip)).collect()
}

fn read(content: impl AsRef<[u8]>) -> Result<(Vec<Distances>, String)> {
    read_trees(content, &InputOptions::default())
}

#[test]
fn newick_dialects_give_the_same_tree() {
    let dialects = [
        "[&R] ( ( a : 1 , b:2.0 ) 95/100 : 5e-1 [a [nested] 'note;] , c:+1.5)root:9;",
        "((a[&&NHX:S=x]:1,'b':[&rate={1,2}]2)'p__X; c__(Y)':0.5[100],\"c\":1.5);\n\n",
        "# comment\n 3 1\n(\r\n(a:1,\r\nb:2.\r\n0):0.5\r\n,c:1.5);\x1a",
        "\u{feff}tree t = ((a:1,b:2):.5,c:1.5);",
        "((a:1,b:2):0.5,c:1.5)",
    ];
    for text in dialects {
        let tree = tree(text);
        assert_eq!(tree.parents(), [0, 0, 1, 1, 0], "{text}");
        assert_eq!(tree.lengths(), [0.0, 0.5, 1.0, 2.0, 1.5], "{text}");
        assert_eq!(tip_names(&tree), ["a", "b", "c"], "{text}");
    }
    assert_says(&read(dialects[4]).unwrap().1, &["semicolon"]);
}

#[test]
fn labels_stay_as_written() {
    let tree = tree("(Acer rubrum :1,A_b:1,O'Brien:1,'it''s; [x] (y:1)':1,007:1,é:1);");
    assert_eq!(tip_names(&tree), ["Acer rubrum", "A_b", "O'Brien", "it's; [x] (y:1)", "007", "é"]);
}

#[test]
fn nexus_translates_tips_but_not_support_values() {
    let trees: Vec<_> = read(NEXUS).unwrap().0.iter().map(as_tree).collect();
    assert_eq!(trees[0].labels().iter().collect::<Vec<_>>(), ["", "1", "Acer", "Bet'ula", "Carex"]);
    assert_eq!((trees.len(), trees[1].lengths()), (2, &[0.0, 1.0, 1.0, 2.0, 3.0][..]));

    let numbered =
        |taxa| format!("begin taxa; taxlabels {taxa}; end; begin trees; tree t=(2:1,1:1); end;");
    assert_eq!(tip_names(&tree(numbered("a b"))), ["b", "a"]);
    assert_eq!(tip_names(&tree(numbered("2 1"))), ["2", "1"]);
}

#[test]
fn faulty_trees_are_refused_at_their_place() {
    let cases: [(&str, &[&str]); 12] = [
        ("((a:1,b:2):1,\n(c:1,d", &["file, line 2, column 7", "truncated", "2 brackets"]),
        ("(a:1,b:2):1,c:4;", &["column 12", "brackets round the whole tree"]),
        ("a:1,(b:2,c:4):1;", &["brackets round the whole tree"]),
        ("((a:1,b:2):1,c:4;", &["1 bracket is still open"]),
        ("(a:1,b:2));", &["closes nothing"]),
        ("(a:1 b:2,c:1);", &["'1 b'", "lost comma"]),
        ("(a:1,b:1e999);", &["not a finite number"]),
        ("(a:1,b:1)\n(a:1,b:2)\n", &["line 2", "semicolon"]),
        ("(a:1,'b:2);", &["column 6", "quote is never closed"]),
        ("(a:1,b:2);\nlog likelihood", &["line 2", "a tree should start here"]),
        ("#NEXUS\nbegin taxa; end;", &["holds no tree"]),
        ("#NEXUS begin trees; translate 1 a, 1 b; tree t=(1,1);", &["'1' is repeated"]),
    ];
    for (text, parts) in cases {
        assert_refused(read(text), parts);
    }
}

#[test]
fn an_error_shows_a_short_clean_window() {
    let text = format!("({}a:\x1b[1m]x,{}b:1);", "t:1,".repeat(9999), "u:1,".repeat(9999));
    let message = read(text).unwrap_err().to_string();
    assert!(message.len() < 300 && !message.contains(char::is_control), "{message}");
}

#[test]
fn the_rules_for_lengths_apply() {
    let lengths = |text, options| {
        read_trees(text, &options).map(|(t, w)| (as_tree(&t[0]).lengths().to_vec(), w))
    };
    let (unit, warnings) = lengths("((a,b),c):0;", options(|_| ())).unwrap();
    assert_eq!(unit, [0.0, 1.0, 1.0, 1.0, 1.0]);
    assert_says(&warnings, &["no branch lengths"]);

    let some = "((a:2,b:NA),c:-3);";
    assert_refused(read(some), &["2 of the 4", "from 'a' to 'b'", "--missing-lengths"]);
    let (zero, warnings) =
        lengths(some, options(|o| o.missing_lengths = "zero".parse().ok())).unwrap();
    assert_eq!(zero, [0.0, 0.0, 2.0, 0.0, -3.0]);
    assert_says(&warnings, &["negative", "-3 above 'c'"]);
    let both = options(|o| {
        (o.missing_lengths, o.negative_lengths) = ("one".parse().ok(), "zero".parse().ok())
    });
    assert_eq!(lengths(some, both).unwrap(), (vec![0.0, 1.0, 2.0, 1.0, 0.0], String::new()));
}

#[test]
fn a_dated_tree_with_too_few_decimals_gets_a_warning() {
    let warnings = |depth: &str| {
        read_trees(format!("((a:28,b:28):100,c:{depth});"), &InputOptions::default()).unwrap().1
    };
    assert_says(&warnings("127.875"), &["looks dated", "1 part in 1,024", "more decimals"]);
    assert_eq!(["128", "127.9999", "120"].map(warnings), ["", "", ""]);
}

#[test]
fn a_skipped_tree_is_counted_but_not_parsed() {
    let options = InputOptions::default();
    let mut trees = TreeReader::open(&source("(a:x,b);\n(a:1,b);\n"), &options).unwrap();
    assert!(trees.skip_tree().unwrap() && trees.has_more().unwrap());
    assert_refused(trees.next().unwrap().unwrap().accept(&options, &mut Vec::new()), &["tree 2"]);
    assert!(!trees.has_more().unwrap() && !trees.skip_tree().unwrap() && trees.next().is_none());
}

#[test]
fn a_deep_ladder_is_read() {
    let depth = 300_000;
    let tree = tree(format!("{}a:1{};", "(".repeat(depth), ",b:1):1".repeat(depth)));
    assert_eq!((tree.tip_count(), tree.depths()[depth]), (depth + 1, depth as f64));
}

#[test]
fn edges_that_are_no_tree_are_refused() {
    let make = |edges: &[(usize, usize)]| {
        ParsedTree::from_edges("tree", edges, None, &["a", "b", "c", "d"])
    };
    assert_refused(make(&[(0, 1), (2, 3)]), &["in pieces"]);
    assert_refused(make(&[(0, 1), (2, 3), (3, 2)]), &["cycle"]);
    assert_refused(make(&[(0, 1), (1, 2), (2, 3), (3, 0)]), &["no root"]);
    assert_refused(make(&[(0, 1), (0, 2), (1, 3), (2, 3)]), &["'d' has two parents"]);
    assert_refused(make(&[(0, 1), (0, 4)]), &["edge 2"]);
}

#[test]
fn a_square_matrix_stands_in_for_a_tree() {
    let cells = vec![0.0, 1.5, 2.0, 1.5, 0.0, 3.0, 2.0, 3.0, 0.0];
    let expected = DistanceMatrix::new(strings(&["1a", "b", "c"]), cells).unwrap();
    let files = [
        "\t1a\tb\tc\n1a\t0\t1.5\t2\nb\t1.5\t0\t3\nc\t2\t3\t0\n",
        "\"X1a\" \"b\" \"c\"\n\"1a\" 0 1.5 2\n\"b\" 1.5 0 3\n\"c\" 2 3 0\n",
        "taxon;c;1a;b\n1a;2;0;1,5\nb;3;1,5;0\nc;0;2;3\n",
    ];
    for file in files {
        let Distances::Matrix(matrix) = &read(file).unwrap().0[0] else { panic!("{file}") };
        assert_eq!(**matrix, expected, "{file}");
    }
    let lengths = options(|o| o.missing_lengths = "one".parse().ok());
    assert_refused(read_trees(files[0], &lengths), &["no branches"]);
}

#[test]
fn a_faulty_matrix_is_refused_by_name() {
    assert_refused(read(",a,b\na,0,1\nb,2,0\n"), &["not symmetric", "'a' and 'b'"]);
    assert_refused(read(",a,b\na,0,NA\nb,1,0\n"), &["line 2", "gap", "'a' and 'b'"]);
    assert_refused(read(",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n"), &["gap", "both of its triangles"]);
    assert_refused(read(",a,b,c\na,0,1,2\nb,1,0,3\n"), &["2 rows and 3 columns"]);
    let names: String = (0..=DistanceMatrix::MOST_TAXA).map(|taxon| format!(",t{taxon}")).collect();
    assert_refused(read(format!("taxon{names}\n")), &["20,001 columns", "limit is 20,000"]);
}

#[test]
fn decimal_commas_never_become_tips() {
    let read = |text: &str, mark: &str| {
        let options = options(|o| o.decimal = mark.parse().ok());
        read_trees(text, &options).map(|(trees, warnings)| (as_tree(&trees[0]), warnings))
    };
    for points in ["((1:0.25,2:1,3:1.5e-2):2.5,4:10.0);", "((a:0.5,b:1.25):0.75,c:2.5):0.0;"] {
        let commas = points.replace('.', ",");
        assert_eq!(read(&commas, "comma").unwrap(), (tree(points), String::new()));
        assert_eq!(read(points, "comma").unwrap(), (tree(points), String::new()));
        let (guessed, warnings) = read(&commas, "").unwrap();
        assert_eq!(guessed, tree(points));
        assert_says(&warnings, &["--decimal comma"]);
    }
    let supported = read("((a:0,5,b:1)0,95:0,75,c:2,5);", "comma").unwrap().0;
    assert_eq!((supported.tip_count(), supported.lengths()[1]), (3, 0.75));
    let mixed = read("((a:0.5,b:1)0,95:0.75,(c:2.5,d:1)0,8:1);", "").unwrap().0;
    assert_eq!((mixed.tip_count(), mixed.lengths()[1]), (4, 0.75));
    assert_refused(
        read("((a:1,25),c:2);", ""),
        &["column 5", "--decimal comma or --decimal point"],
    );
    assert_refused(read("((a:1,25):1,c:2);", "point"), &["--missing-lengths"]);
    let zero = options(|o| o.missing_lengths = "zero".parse().ok());
    assert_refused(read_trees("(a:0,5,b:1,25);", &zero), &["--decimal"]);
}

#[test]
fn a_remark_before_a_tree_may_hold_anything() {
    for start in ["# it's [rooted; see (1)\n", "#NEXUS\n# a; b\nbegin trees;\n# c;\ntrees t = "] {
        assert_eq!(tree(format!("{start}{TREE}\n# end; really\n")), tree(TREE));
    }
}

#[test]
fn taxon_numbers_come_from_the_right_block() {
    let trees = |link: &str| format!("begin trees; {link} tree t = ((1:1,2:2):1,3:4); end;");
    let taxa = "#NEXUS begin taxa; title 'My taxa'; taxlabels a b c; end;\n\
                begin taxa; title other; taxlabels c a b; end;";
    let data = |format: &str, matrix: &str| {
        format!(
            "#NEXUS begin data; dimensions ntax=3 nchar = 4; format {format};\nmatrix\n{matrix};end;"
        )
    };
    let files = [
        taxa.to_owned() + &trees("link characters = x taxa = My_Taxa;"),
        data("datatype=dna gap=-", "a ACGT\n'b' AC-T [c]\nc AC GT\n") + &trees(""),
        data("interleave", "a AC\nb AC\nc AC\n\na GT\nb GT\nc GT\n") + &trees(""),
        data("symbols=\"0 1\"", "a\n01\n0{01}\nb 0101 c\n(01)111\n") + &trees(""),
    ];
    for file in files {
        let (read, warnings) = read_trees(&file, &<_>::default()).unwrap();
        assert_eq!((as_tree(&read[0]), &*warnings), (tree("((a:1,b:2):1,c:4);"), ""), "{file}");
    }
    let read = |link| read_trees(taxa.to_owned() + &trees(link), &<_>::default());
    assert_says(&read("").unwrap().1, &["several TAXA blocks"]);
    assert_refused(read("link taxa = lost;"), &["'lost'"]);
}
