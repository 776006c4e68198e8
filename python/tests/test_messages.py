"""Errors and warnings are Python's, in Python's terms."""

import pickle
import warnings

import pytest
from support import SMALL, small_table

import phylonull
from phylonull import InputError, PhylonullWarning, _native
from phylonull._messages import spell


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        (["words", "pool", "table"], 'pool="table"'),
        (["words", "pairs", "all", "taxa"], 'pairs="all" or "taxa"'),
        (["option", "pool-by"], "`pool_by`"),
        (["option", "weighted"], "weighted=True"),
        (["number", "runs", "9"], "runs=9"),
        (["analysis", "beta-mpd"], "beta_mpd"),
        (["text", "'Bob's --weighted' beta-mpd"], "'Bob's --weighted' beta-mpd"),
    ],
)
def test_flags_become_arguments(part, expected):
    assert spell([["text", "see "], part]) == "see " + expected


def test_advice_on_runs_is_in_the_terms_of_python():
    with pytest.warns(PhylonullWarning, match="leave out `runs`, or give at least 200000"):
        phylonull.mpd(SMALL, small_table(), p_method="simulate", runs=99)
    with pytest.raises(InputError, match='p_method="exact" does not apply to beta_mpd'):
        phylonull.beta_mpd(SMALL, small_table(), p_method="exact")


def test_names_of_files_and_taxa_stay_as_they_are(tmp_path):
    path = tmp_path / "beta-mpd --pool table.csv"
    for attempt in (lambda: phylonull.mpd(SMALL, path), lambda: phylonull.Tree(path)):
        with pytest.raises(InputError) as refusal:
            attempt()
        assert str(refusal.value).startswith(f"{path}: cannot be read")
    with pytest.warns(PhylonullWarning, match="'x --weighted y'"):
        phylonull.mpd(SMALL, small_table().assign(**{"x --weighted y": 1}))


def test_a_warning_points_at_the_caller_and_can_be_an_error():
    with pytest.warns(PhylonullWarning, match="add weighted=True") as caught:
        phylonull.beta_mntd(SMALL, small_table())
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(), pytest.raises(PhylonullWarning):
        warnings.simplefilter("error")
        phylonull.beta_mntd(SMALL, small_table())


def test_the_summary_is_kept_and_nothing_is_printed(capfd):
    summary = phylonull.mpd(SMALL, small_table().drop(columns="e")).attrs["summary"]
    assert any('pool="table"' in line for line in summary)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"weighted": True}, InputError, "weighted=True does not apply to pd: PD counts"),
        ({"no_root": "no"}, InputError, "true or false"),
        ({"runs": 9.5}, InputError, "`runs` takes a whole number"),
        ({"null": "swap"}, InputError, "curveball"),
        ({"pool": "tabel"}, InputError, "a file that exists"),
        ({"pool": []}, InputError, "empty"),
        ({"pool_by": "group"}, InputError, "give that with `metadata`"),
        ({"pool_by": ["x", "x", "y"]}, TypeError, "the name of a column"),
        ({"plot": True}, InputError, "notebook"),
        ({"weigthed": True}, TypeError, "weigthed"),
    ],
)
def test_a_wrong_option_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        phylonull.pd(SMALL, small_table(), **options)


def test_an_input_error_is_a_value_error_that_can_travel():
    error = pickle.loads(pickle.dumps(InputError("why")))
    assert isinstance(error, ValueError) and type(error) is InputError


def test_a_panic_is_an_ordinary_exception():
    cells_beyond_the_end = (bytes(8) + (9).to_bytes(8, "little"), b"", b"")
    with pytest.raises(RuntimeError, match="a fault in phylonull"):
        _native.Request("mpd").table_sparse((["s"], ["t"], cells_beyond_the_end, False))
