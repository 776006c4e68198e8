"""Every form of a tree gives the result of its file."""

import gzip
import io
import pickle

import dendropy
import numpy
import polars
import pytest
import skbio
from support import OTHER, SMALL, TABLE, TREE, assert_same, small_table

import phylonull
from phylonull import InputError, PhylonullWarning, Tree


def scikit_bio(newick):
    return skbio.TreeNode.read([newick])


def dendro(newick):
    return dendropy.Tree.get(data=newick, schema="newick")


FORMS = {
    "text": str,
    "open text": io.StringIO,
    "open gzip": lambda newick: io.BytesIO(gzip.compress(newick.encode())),
    "nexus": lambda newick: f"#NEXUS\nbegin trees;\ntree one = {newick}\nend;\n",
    "scikit-bio": scikit_bio,
    "dendropy": dendro,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_result_of_the_file(form):
    newick, expected = TREE.read_text(), phylonull.mntd(TREE, TABLE)
    assert_same(phylonull.mntd(form(newick), TABLE), expected)
    prepared = pickle.loads(pickle.dumps(Tree(form(newick))))
    assert_same(phylonull.mntd(prepared, TABLE), expected)
    assert_same(phylonull.path_sums(prepared, edges=True), phylonull.path_sums(TREE, edges=True))


def test_pd_equals_that_of_scikit_bio(table):
    tree = skbio.TreeNode.read(str(TREE))
    theirs = skbio.diversity.alpha_diversity("faith_pd", table, tree=tree, taxa=table.columns)
    ours = phylonull.pd(tree, table).set_index("sample")["pd"]
    assert list(ours.index) == list(theirs.index)
    numpy.testing.assert_allclose(ours, theirs, rtol=1e-12)


def test_mpd_and_mntd_equal_those_of_dendropy(table):
    tree = dendro(TREE.read_text())
    distances = tree.phylogenetic_distance_matrix()
    mpd, mntd = (f(tree, table.head(3), p_method="none") for f in (phylonull.mpd, phylonull.mntd))
    for row, (_, counts) in enumerate(table.head(3).iterrows()):
        is_present = {taxon: counts.get(taxon.label, 0) > 0 for taxon in tree.taxon_namespace}.get
        assert mpd["mpd"][row] == pytest.approx(distances.mean_pairwise_distance(is_present))
        assert mntd["mntd"][row] == pytest.approx(distances.mean_nearest_taxon_distance(is_present))


def test_a_prepared_tree_outlives_its_file(tmp_path):
    path = tmp_path / "tree.nwk"
    path.write_bytes("(caf\xe9:1,b:2);".encode("cp1252"))
    tree = Tree(path, encoding="cp1252")
    path.unlink()
    assert pickle.loads(pickle.dumps(tree)).tip_names == ["caf\xe9", "b"]
    assert repr(tree) == "<phylonull.Tree: 2 tips>"


def test_a_file_may_be_named_like_newick(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "(copy) tree").write_text(SMALL)
    assert Tree("(copy) tree").tip_names == list("abcde")


def test_a_clade_is_rooted_at_its_own_top():
    clade = scikit_bio(SMALL).children[1]
    assert_same(phylonull.path_sums(clade), phylonull.path_sums("(c:3,(d:1,e:0.5):2);"))


def test_a_deep_tree_converts_and_pickles():
    node = skbio.TreeNode("t0", 1.0)
    for tip in range(1, 5000):
        node = skbio.TreeNode(None, 1.0, children=[node, skbio.TreeNode(f"t{tip}", 1.0)])
    assert pickle.loads(pickle.dumps(Tree(node))).tip_names == [f"t{n}" for n in range(5000)]


@pytest.mark.parametrize("form", [str, scikit_bio, dendro])
def test_each_analysis_applies_its_own_rule_for_lengths(form):
    tree = Tree(form("((a:1,b):1,c:-1);"))
    assert tree.tip_names == ["a", "b", "c"]
    with pytest.raises(
        InputError, match=r'above .b.; mend the tree, or give missing_lengths="zero"'
    ):
        phylonull.path_sums(tree)
    with pytest.warns(PhylonullWarning, match="negative length"):
        phylonull.path_sums(tree, missing_lengths="zero")
    assert_same(
        phylonull.path_sums(tree, missing_lengths="one", negative_lengths="zero"),
        phylonull.path_sums("((a:1,b:1):1,c:0);"),
    )


def test_several_trees_are_numbered():
    expected = phylonull.mpd(SMALL + OTHER, small_table())
    assert list(expected["tree"]) == [1, 1, 1, 2, 2, 2]
    several = dendropy.TreeList.get(data=SMALL + OTHER, schema="newick")
    for trees in (several, [scikit_bio(SMALL), Tree(OTHER)], Tree([SMALL, OTHER])):
        assert Tree(trees).tree_count == 2
        assert_same(phylonull.mpd(trees, small_table()), expected)
    second = phylonull.mpd(several, small_table(), trees=2)
    assert_same(second, expected[3:].reset_index(drop=True))


def test_distances_stand_in_for_a_tree():
    distances = scikit_bio(SMALL).cophenet()
    frame = distances.to_data_frame()
    expected = phylonull.mpd(SMALL, small_table())[["mpd", "null_sd", "p_lower"]]
    named_last = polars.DataFrame(frame.assign(taxon=frame.index).to_dict("list"))
    pickled = pickle.loads(pickle.dumps(Tree(frame)))
    for matrix in (distances, frame, frame[list("edabc")], pickled, named_last):
        result = phylonull.mpd(matrix, small_table())[expected.columns]
        numpy.testing.assert_allclose(result, expected, rtol=1e-12)
    with pytest.raises(InputError, match="needs a tree"):
        phylonull.pd(distances, small_table())


@pytest.mark.parametrize(
    ("tree", "error", "message"),
    [
        ("((a:1,b:1);", InputError, "the tree"),
        ("absent.nwk", InputError, "absent.nwk: cannot be read"),
        ([], InputError, "empty"),
        (small_table(), InputError, "neither a tree nor a square distance matrix"),
        (3, TypeError, "not int"),
    ],
)
def test_what_is_no_tree_is_refused(tree, error, message):
    with pytest.raises(error, match=message):
        Tree(tree)
    with pytest.raises(error, match=message):
        phylonull.mpd(tree, small_table())
