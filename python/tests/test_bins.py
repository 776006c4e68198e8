import pytest
from support import METADATA, TABLE, TREE, assert_same

import phylonull

pytestmark = pytest.mark.filterwarnings("ignore::phylonull.PhylonullWarning")
CUT = {"bin_span": 40.0, "min_bin_size": 12}


def test_bins_come_from_a_frame_a_series_or_a_dict():
    bins = phylonull.bins(TREE, TABLE, **CUT)
    series = bins.set_index("taxon")["bin"]
    results = [
        phylonull.bin_assembly(TREE, TABLE, bins=own, by_bin=True, runs=49)
        for own in (bins, series, series.to_dict())
    ]
    assert set(results[0]["bin"]) == set(map(str, series))
    for result in results[1:]:
        assert_same(result, results[0])


def test_nst_defaults_to_bray_curtis():
    options = {"metadata": METADATA, "group_by": "group", "runs": 49}
    plain = phylonull.nst(TABLE, **options)
    assert_same(plain, phylonull.nst(TABLE, metric="bray-curtis", **options))
    assert list(plain["pairs"]) == [66, 66, 66]
    assert not plain["st"].equals(phylonull.nst(TABLE, metric="ruzicka", **options)["st"])
