"""Every form of a table, of metadata and of a pool gives the result of its file."""

import io
import pickle
import tracemalloc
from pathlib import Path

import anndata
import biom
import numpy
import pandas
import polars
import pytest
import scipy.sparse
from support import METADATA, SMALL, TABLE, TREE, assert_same, small_table

import phylonull
from phylonull import InputError, PhylonullWarning, Table


def named(make):
    return lambda table: Table(make(table.to_numpy()), samples=table.index, taxa=table.columns)


def as_biom(table):
    return biom.Table(table.to_numpy().T, list(table.columns), list(table.index))


def as_long(table):
    long = table.rename_axis(columns="taxon").stack().rename("count").reset_index()
    return long[long["count"] > 0]


def from_scipy(table):
    cells = scipy.sparse.csr_array(table.to_numpy(float))
    return pandas.DataFrame.sparse.from_spmatrix(cells, table.index, table.columns)


def as_polars(table):
    return polars.DataFrame(table.reset_index().to_dict("list"))


def as_anndata(table, make=numpy.array):
    margins = [pandas.DataFrame(index=names) for names in table.axes]
    return anndata.AnnData(make(table.to_numpy()), *margins)


FORMS = {
    "wide": lambda table: table,
    "transposed": lambda table: table.T,
    "unnamed index": lambda table: table.rename_axis(None),
    "names in a column": lambda table: table.reset_index(),
    "names twice": lambda table: table.reset_index().set_index("sample", drop=False),
    "nullable": lambda table: table.astype("Int64"),
    "arrow": lambda table: table.convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda table: table.astype(object),
    "long": as_long,
    "long, categorical": lambda table: as_long(table).astype({"taxon": "category"}),
    "long, indexed": lambda table: as_long(table).set_index(["sample", "taxon"]),
    "sparse": lambda table: table.astype(pandas.SparseDtype(int, 0)),
    "sparse around 1": lambda table: table.astype(pandas.SparseDtype(int, 1)),
    "partly sparse": lambda table: table.astype({"sp004": pandas.SparseDtype(int, 0)}),
    "sparse from scipy": from_scipy,
    "biom": as_biom,
    "biom's frame": lambda table: as_biom(table).to_dataframe(),
    "polars": as_polars,
    "polars, transposed": lambda table: as_polars(table.T),
    "polars, long and lazy": lambda table: as_polars(as_long(table).set_index("sample")).lazy(),
    "anndata": as_anndata,
    "anndata, a sparse view": lambda table: as_anndata(table, scipy.sparse.csr_matrix)[:, ::-1],
    "numpy": named(numpy.asfortranarray),
    "csc": named(scipy.sparse.csc_matrix),
    "coo": named(scipy.sparse.coo_array),
    "pickled": lambda table: pickle.loads(pickle.dumps(named(numpy.array)(table))),
    "open text": lambda table: io.StringIO(table.to_csv()),
}


@pytest.mark.filterwarnings("ignore:.*the column 'sample' is left out")
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_result_of_the_file(form, table):
    options = {"weighted": True, "p_method": "none"}
    result, expected = (phylonull.mpd(TREE, given, **options) for given in (form(table), TABLE))
    assert_same(result, expected)


def test_a_biom_file_reads_as_its_object(table, tmp_path):
    with biom.util.biom_open(str(tmp_path / "table.biom"), "w") as file:
        as_biom(table).to_hdf5(file, "test")
    expected = phylonull.raup_crick(TABLE, runs=99)
    for given in (tmp_path / "table.biom", as_biom(table), named(numpy.array)(table), table):
        assert_same(phylonull.raup_crick(given, runs=99), expected)


def test_with_no_tree_a_frame_must_say_which_way_it_lies():
    with pytest.raises(InputError, match='orientation="samples-in-rows" or orientation="taxa-in'):
        phylonull.raup_crick(small_table())
    transposed = phylonull.raup_crick(small_table().T, orientation="taxa-in-rows")
    assert_same(transposed, phylonull.raup_crick(small_table().rename_axis("sample")))
    with pytest.raises(InputError, match="leave `orientation` out"):
        phylonull.raup_crick(as_biom(small_table()), orientation="samples-in-rows")


def test_presence_may_be_boolean():
    assert_same(phylonull.mpd(SMALL, small_table() > 0), phylonull.mpd(SMALL, small_table()))


@pytest.mark.parametrize("dtype", [float, "Float64", object])
def test_a_missing_cell_is_zero_with_a_warning(dtype):
    table = small_table().astype(dtype)
    table.loc["north", "c"] = None
    with pytest.warns(PhylonullWarning, match="NA counts as 0 in 1 cell"):
        assert_same(phylonull.mpd(SMALL, table), phylonull.mpd(SMALL, small_table()))


@pytest.mark.parametrize("form", ["biom", "numpy", "csc", "polars", "anndata", "sparse"])
def test_a_missing_cell_of_any_form_is_zero_with_a_warning(form):
    table = small_table().astype(float)
    table.loc["north", "c"] = None
    given = table.astype(pandas.SparseDtype(float, 0)) if form == "sparse" else FORMS[form](table)
    with pytest.warns(PhylonullWarning, match="NA counts as 0 in 1 cell"):
        assert_same(phylonull.mpd(SMALL, given), phylonull.mpd(SMALL, small_table()))


def test_metadata_comes_from_polars_or_with_an_anndata(table, tmp_path):
    options = {"pool_by": "group", "p_method": "none"}
    expected = phylonull.mpd(TREE, TABLE, metadata=METADATA, **options)
    metadata = polars.read_csv(METADATA, separator="\t")
    assert_same(phylonull.mpd(TREE, TABLE, metadata=metadata, **options), expected)
    study = as_anndata(table, scipy.sparse.csr_matrix)
    study.obs = pandas.read_table(METADATA, index_col=0).loc[table.index]
    study.write_h5ad(tmp_path / "study.h5ad")
    for given in (study, anndata.read_h5ad(tmp_path / "study.h5ad", backed="r")):
        assert_same(phylonull.mpd(TREE, given, **options), expected)


def test_long_numbers_stay_names():
    ids = [2**60 + 1, 2**60 + 2, 2**60 + 3]
    table = small_table().reset_index(drop=True).assign(sample_id=ids)
    assert list(phylonull.mpd(SMALL, table)["sample"]) == list(map(str, ids))


@pytest.mark.parametrize("form", ["wide", "sparse from scipy", "biom", "numpy", "csc"])
@pytest.mark.parametrize("cell", [-1, numpy.inf])
def test_a_bad_cell_is_named(form, cell):
    table = small_table().astype(float)
    table.loc["south", "d"] = cell
    with pytest.raises(InputError, match=r"'d'.*'south'|'south'.*'d'"):
        phylonull.mpd(SMALL, FORMS[form](table))


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda t: t.to_numpy(), TypeError, r"phylonull\.Table"),
        (lambda t: t.set_axis(list("abcdd"), axis=1), InputError, "'d' is repeated"),
        (lambda t: t.set_axis(["x", None, "y"]), InputError, "no name"),
        (lambda t: from_scipy(t).set_axis(["x", None, "y"]), InputError, "no name"),
        (lambda t: t.iloc[:0], InputError, "no rows"),
        (lambda t: pandas.DataFrame(), InputError, "no columns"),
        (lambda t: pandas.concat({"x": t}, axis=1), InputError, "several levels"),
        (lambda t: from_scipy(t).reset_index(), InputError, "holds no numbers"),
        (named(numpy.transpose), InputError, r"give its \.T"),
        (named(lambda cells: cells.astype(str)), InputError, "real numbers"),
        (named(lambda cells: numpy.ma.masked_equal(cells, 4)), InputError, "masked"),
    ],
)
def test_what_is_no_table_is_refused(make, error, message):
    with pytest.raises(error, match=message):
        phylonull.mpd(SMALL, make(small_table()))


def test_sparse_stays_sparse():
    size = 4000
    taxa, samples = ([f"{letter}{n}" for n in range(size)] for letter in "ts")
    star = "(" + ",".join(f"{taxon}:1" for taxon in taxa) + ");"
    cells = scipy.sparse.csr_array(scipy.sparse.eye(size) + scipy.sparse.eye(size, k=1))
    for make in (
        lambda: Table(cells, samples=samples, taxa=taxa),
        lambda: biom.Table(scipy.sparse.csr_matrix(cells.T), taxa, samples),
        lambda: pandas.DataFrame.sparse.from_spmatrix(cells, samples, taxa),
    ):
        table = make()
        tracemalloc.start()
        result = phylonull.mpd(star, table, p_method="none")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (result["mpd"][:-1] == 2).all()
        assert peak < size * size


def test_metadata_may_be_a_frame_or_a_series():
    metadata = pandas.read_table(METADATA)
    indexed = metadata.set_index("sample")[::-1]
    expected = phylonull.mpd(TREE, TABLE, metadata=METADATA, pool_by="group")
    for given in (metadata, indexed, indexed["group"].astype("category")):
        assert_same(phylonull.mpd(TREE, TABLE, metadata=given, pool_by="group"), expected)


def test_groups_keep_their_names():
    wet = pandas.Series([True, True, False], small_table().index, name="wet")
    shares = phylonull.assembly(SMALL, small_table(), metadata=wet, group_by="wet", summary=True)
    assert set(shares["group"]) == {"True", "True vs False"}


def test_a_pool_may_be_names_or_a_file(tmp_path, monkeypatch):
    table = small_table()[:2].drop(columns="e")
    expected = phylonull.mpd(SMALL, table, pool="table")
    assert not expected.equals(phylonull.mpd(SMALL, table))
    monkeypatch.chdir(tmp_path)
    Path("tree").write_text("a\nb\nc\nd\n")
    for pool in (table.columns, set("abcd"), iter("dcba"), Path("tree"), "./tree"):
        assert_same(phylonull.mpd(SMALL, table, pool=pool), expected)


def test_options_name_the_columns_and_change_the_names():
    tree = io.StringIO("((a_ott1:1,b_ott2:2):1,c_ott3:4);")
    stems = pandas.DataFrame(
        {"block": [1, 1, 2, 2, 2], "unit": 7, "what": list("abazz"), "dbh": 9.5, "by": "me"}
    )
    result = phylonull.mpd(
        tree,
        stems,
        weighted=True,
        sample_column=["block", "unit"],
        taxon_column="what",
        abundance_column="none",
        ignore=("dbh", "by"),
        strip=r"_ott\d+$",
        rename={"z": "c"},
    )
    assert result["sample"].tolist() == ["1_7", "2_7"]
    assert result["mpd"].tolist() == pytest.approx([3 / 2, 6 * 4 / 9])


def test_a_total_is_left_out_unless_it_is_declared_a_sample():
    table = small_table()
    table.loc["Total"] = table.sum()
    for frame in (table, table.T, table.astype(pandas.SparseDtype(int, 0))):
        with pytest.warns(PhylonullWarning, match="'Total' is left out.*`ignore`"):
            assert len(phylonull.pd(io.StringIO(SMALL), frame)) == 3
    assert len(phylonull.pd(io.StringIO(SMALL), named(numpy.array)(table))) == 4


def test_an_index_of_row_numbers_does_not_pass_for_the_samples():
    table = small_table().set_axis([0, 1, 2])
    sites = pandas.DataFrame({"tube": [2, 0, 1], "soil": ["clay", "clay", "sand"]})
    with pytest.raises(InputError, match="`metadata_id`"):
        phylonull.beta_mpd(io.StringIO(SMALL), table, metadata=sites, within="soil")
    pairs = phylonull.beta_mpd(
        io.StringIO(SMALL), table, metadata=sites, within="soil", metadata_id="tube"
    )
    assert pairs["sample_b"].tolist() == ["2"]


def test_taxon_weights_may_be_a_word_a_dict_or_a_series():
    def means(weights):
        result = phylonull.mpd(
            io.StringIO(SMALL), small_table(), null="frequency-by-richness", taxon_weights=weights
        )
        return result["null_mean"].tolist()

    totals = small_table().sum()
    for weights in (totals, dict(totals * 1.001), io.StringIO(totals.to_csv())):
        assert means(weights) == pytest.approx(means("abundance"), rel=1e-12)
    assert means(None) != pytest.approx(means("abundance"))
