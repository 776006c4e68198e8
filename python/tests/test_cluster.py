"""Shards on a cluster of processes, and in a folder of parts, against one machine's result."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas
import pyarrow.parquet
import pytest
from distributed import Client, LocalCluster
from support import ENDLESS, METADATA, OTHER, SMALL, TABLE, TREE, assert_same, small_table

import phylonull
from phylonull import InputError, PhylonullWarning

USUAL = {"pool": "table", "runs": 99}
WEIGHTED = {"weighted": True, **USUAL}
BOTH = [TREE, TABLE]
CASES = [
    (phylonull.beta_mpd, BOTH, WEIGHTED),
    (phylonull.beta_mpd, BOTH, {"pool": "table", "p_method": "none"}),
    (phylonull.beta_mntd, BOTH, {"metadata": METADATA, "within": "group", **WEIGHTED}),
    (phylonull.raup_crick, [TABLE], {"metadata": METADATA, "pool_by": "group", "runs": 99}),
    (phylonull.assembly, BOTH, {"seed": 7, **USUAL}),
    # These have fewer pairs than shards.
    (phylonull.beta_mntd, [[SMALL, OTHER], small_table()], WEIGHTED),
    (phylonull.unifrac, BOTH, {"runs": 99}),
    (phylonull.beta_mntd, [[SMALL, OTHER], small_table()], {"across_trees": True, **WEIGHTED}),
    (phylonull.beta_mntd, [SMALL, small_table()[:1]], WEIGHTED),
]


@pytest.mark.filterwarnings("ignore:there are no pairs")
@pytest.mark.parametrize(("analysis", "inputs", "options"), CASES)
def test_a_cluster_gives_the_result_of_one_machine(analysis, inputs, options, client, tmp_path):
    expected = analysis(*inputs, **options)
    spread = analysis(*inputs, client=client, **options)
    assert_same(spread, expected)
    assert spread.attrs == expected.attrs
    parts = analysis(*inputs, client=client, shards=11, folder=tmp_path, **options)
    assert list(parts["shard"]) == list(range(1, 12)) and parts["rows"].sum() == len(expected)
    read = pandas.read_parquet(tmp_path)
    if "tree" in read:
        read = read.sort_values("tree", kind="stable", ignore_index=True)
    assert_same(read, expected)


BINS = {"bin_span": 40, "min_bin_size": 12, "runs": 49, "summary": True}
GROUPS = {"metadata": METADATA, "group_by": "group", "summary": True, **USUAL}
TWO_TREES = [[SMALL, OTHER], small_table()]


@pytest.mark.parametrize(
    ("analysis", "inputs", "options"),
    [
        (phylonull.assembly, BOTH, GROUPS),
        (phylonull.assembly, TWO_TREES, {"summary": True, **USUAL}),
        (phylonull.assembly, BOTH, {"matrix": "process", **USUAL}),
        (
            phylonull.raup_crick,
            [TABLE],
            {"matrix": "runs", "metadata": METADATA, "within": "group"},
        ),
        (phylonull.icamp, BOTH, {"bootstrap": 20, **BINS}),
        (phylonull.icamp, BOTH, {"by_bin": True, **BINS}),
        (phylonull.unifrac, BOTH, {"matrix": "phylosor", "p_method": "none"}),
        (
            phylonull.bnti,
            TWO_TREES,
            {"matrix": "beta_nti_median", "across_trees": True, **WEIGHTED},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(one sample of the pair lacks|runs)")
def test_a_cluster_gives_a_summary_or_a_matrix(analysis, inputs, options, client):
    expected, spread = (analysis(*inputs, client=where, **options) for where in (None, client))
    assert_same(spread, expected)
    assert spread.attrs == expected.attrs


def deliveries(dask_worker):
    return [name for name in dask_worker.plugins if name.startswith("phylonull")]


def test_the_input_is_sent_once_and_then_withdrawn(client, monkeypatch):
    sent, pickled, held = [], phylonull.Tree.__getstate__, []
    monkeypatch.setattr(phylonull.Tree, "__getstate__", lambda t: sent.append(1) or pickled(t))

    def watch(_):
        held.extend(map(len, client.run(deliveries).values()))

    phylonull.assembly(SMALL, small_table(), client=client, shards=3, progress=watch)
    assert (len(sent), set(held)) == (1, {1})
    assert list(client.run(deliveries).values()) == [[], []]


def test_workers_need_none_of_the_files(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tree.nwk").write_text(SMALL)
    Path("pool.txt").write_text("a\nb\nc\nd\n")
    small_table().drop(columns="e").to_csv("table.csv")
    call = {"tree": "tree.nwk", "table": "table.csv", "pool": "pool.txt"}
    assert_same(phylonull.beta_mpd(client=client, **call), phylonull.beta_mpd(**call))


def test_errors_and_warnings_come_once(client):
    with pytest.raises(InputError, match="whole counts"):
        phylonull.assembly(SMALL, small_table() / 2, client=client)
    with pytest.warns(PhylonullWarning) as caught:
        phylonull.beta_mpd(TREE, TABLE, p_method="simulate", runs=9, client=client, shards=3)
    [few] = [str(warning.message) for warning in caught if "runs=9" in str(warning.message)]
    assert few.startswith("shard 1 of 3, and likewise 2 more: ")
    assert {warning.filename for warning in caught} == {__file__}


def executing(dask_worker):
    return dask_worker.state.executing_count


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_ctrl_c_stops_the_workers(client, monkeypatch):
    def interrupt_once_busy(_):
        wait_until(lambda: all(client.run(executing).values()))
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("phylonull._cluster.workers.as_completed", interrupt_once_busy)
    with pytest.raises(KeyboardInterrupt):
        phylonull.assembly(TREE, TABLE, pool="table", runs=ENDLESS, client=client)
    wait_until(lambda: not any(client.run(executing).values()))


def test_a_killed_client_leaves_nothing_behind(client):
    def held(dask_scheduler):
        plugins = [*dask_scheduler.plugins, *dask_scheduler.worker_plugins]
        return [name for name in plugins if name.startswith("phylonull")]

    script = (
        "import distributed, phylonull, sys; client = distributed.Client(sys.argv[1]);"
        f"phylonull.assembly(*sys.argv[2:], runs={ENDLESS}, client=client)"
    )
    other = subprocess.Popen([sys.executable, "-c", script, client.scheduler.address, TREE, TABLE])
    try:
        wait_until(lambda: all(client.run(executing).values()))
    finally:
        other.kill()
        other.wait()
    wait_until(lambda: not any(client.run(executing).values()))
    wait_until(lambda: not client.run_on_scheduler(held))
    assert list(client.run(deliveries).values()) == [[], []]


def test_a_cluster_that_awaits_its_workers_gets_many_shards(monkeypatch):
    def count(work, shards, client):
        raise KeyboardInterrupt(len(shards))

    monkeypatch.setattr("phylonull._cluster.workers.spread", count)
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster, set_as_default=False) as empty,
        pytest.raises(KeyboardInterrupt, match="256"),
    ):
        phylonull.assembly(TREE, TABLE, client=empty, **USUAL)


@pytest.mark.parametrize("victims", [1, 2])
def test_killed_workers_change_nothing(victims, client):
    client.wait_for_workers(2, timeout=300)
    options, pids, killed = {**WEIGHTED, "runs": 999}, client.run(os.getpid), []

    def kill_mid_run(fraction):
        if not killed:
            busy = [worker for worker, tasks in client.processing().items() if tasks]
            killed.extend(busy[:victims])
            for worker in killed:
                os.kill(pids[worker], getattr(signal, "SIGKILL", signal.SIGTERM))

    spread = phylonull.bnti(TREE, TABLE, client=client, shards=60, progress=kill_mid_run, **options)
    assert len(killed) == victims
    assert not set(killed) & set(client.nthreads())
    assert_same(spread, phylonull.bnti(TREE, TABLE, **options))
    client.wait_for_workers(2, timeout=300)


def stamps(folder):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.iterdir()}


def test_a_rerun_does_only_the_missing_parts(client, tmp_path):
    folder = tmp_path / "new" / "parts"

    def interrupt(fraction):
        if fraction >= 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        phylonull.assembly(
            *BOTH, client=client, folder=folder, shards=5, progress=interrupt, **USUAL
        )
    before, fractions = stamps(folder), []
    assert len(before) == 2
    # Neither a file's name, nor the threads, nor the number of workers is part of the result.
    moved = shutil.copy(TABLE, tmp_path / "moved.tsv")
    rerun = {"folder": folder, "threads": 2, **USUAL}
    phylonull.assembly(TREE, moved, client=client, progress=fractions.append, **rerun)
    after = stamps(folder)
    assert fractions == [0.6, 0.8, 1.0]
    assert len(after) == 5 and before.items() < after.items()
    assert len(phylonull.assembly(*BOTH, **rerun)) == 5 and stamps(folder) == after
    assert_same(pandas.read_parquet(folder), phylonull.assembly(*BOTH, **USUAL))


def test_parts_of_another_run_are_refused(tmp_path):
    table, folder = tmp_path / "table.csv", tmp_path / "parts"
    small_table().to_csv(table)
    groups = pandas.Series(["x", "x", "y"], small_table().index, name="group")
    call = {"tree": SMALL, "table": table, "metadata": groups, "within": "group", "folder": folder}
    first, second = phylonull.beta_mpd(shards=2, **call)["path"]
    os.remove(second)
    before = stamps(folder)

    def refused(message, analysis=phylonull.beta_mpd, **changes):
        with pytest.raises(InputError, match=message):
            analysis(**call | changes)

    other = "other input or options"
    for change in (
        {"seed": 2},
        {"runs": 500},
        {"weighted": True},
        {"pool": list("abcde")},
        {"tree": SMALL.replace("0.25", "0.26")},
        {"metadata": groups.replace("y", "x")},
    ):
        refused(other, **change)
    refused(other, phylonull.beta_mntd)
    refused("one of 2 shards, not of 3", shards=3)
    assert stamps(folder) == before

    shutil.copy(first, second)
    refused("a copy of part-1-of-2")
    Path(second).write_bytes(Path(first).read_bytes()[:-20])
    refused("damaged")
    small_table().to_parquet(second)
    refused("no part that phylonull wrote")
    os.remove(second)
    small_table().replace(5, 6).to_csv(table)
    refused(other)


def as_the_first_release_wrote_it(path, fingerprint):
    table = pyarrow.parquet.read_table(path)
    label = json.loads(table.schema.metadata[b"phylonull"]) | {"fingerprint": fingerprint}
    del label["version"], label["kinds"]
    metadata = table.schema.metadata | {b"phylonull": json.dumps(label)}
    pyarrow.parquet.write_table(table.replace_schema_metadata(metadata), path)


def test_parts_of_an_earlier_version_are_returned_but_never_added_to(tmp_path):
    table, folder = tmp_path / "table.csv", tmp_path / "parts"
    table.write_bytes(b"plot,a,b,c,d,e\nx,1,1,0,0,0\ny,0,1,1,0,1\nz,1,0,0,1,1\n")
    call = {"tree": SMALL, "table": table, "p_method": "none", "folder": folder}
    # The digest that 0.1.0 gave this call.
    fingerprint = "410021cd4d9753e4cb55cfa692d5f05b66dd26ae25ba1a2c1f23c61d85682d8c"
    first, second = phylonull.beta_mpd(shards=2, **call)["path"]
    as_the_first_release_wrote_it(first, fingerprint)
    with pytest.raises(InputError, match="mixes parts"):
        phylonull.beta_mpd(**call)

    as_the_first_release_wrote_it(second, fingerprint)
    before = stamps(folder)
    with pytest.warns(PhylonullWarning, match=r"made by phylonull 0\.1\.0"):
        assert list(phylonull.beta_mpd(**call)["rows"]) == [1, 2]
    assert stamps(folder) == before
    with pytest.raises(InputError, match="other input or options"):
        phylonull.beta_mpd(weighted=True, **call)

    os.remove(second)
    with pytest.raises(InputError, match=r"0\.1\.0 made 1 of its 2 parts"):
        phylonull.beta_mpd(**call)
    assert len(stamps(folder)) == 1


@pytest.mark.parametrize(
    "options",
    [{"shard": (1, 2)}, {"summary": True, "folder": "parts"}, {"plot": print}, {"shards": 0}],
)
def test_options_for_one_run_are_refused(options, client):
    with pytest.raises(InputError, match=f"`{next(iter(options))}`"):
        phylonull.assembly(SMALL, small_table(), client=client, **options)


def test_shards_need_somewhere_to_go():
    with pytest.raises(InputError, match="only with `client` or `folder`"):
        phylonull.assembly(SMALL, small_table(), shards=2)
    with pytest.raises(TypeError, match="Client"):
        phylonull.assembly(SMALL, small_table(), client="a cluster")
    with pytest.raises(InputError, match="not a folder"):
        phylonull.assembly(SMALL, small_table(), folder=TREE)


def test_parts_made_with_other_names_are_refused(tmp_path):
    tree, table = tmp_path / "tree.nwk", small_table().rename(columns={"a": "x", "b": "y"})
    tree.write_text(SMALL)
    phylonull.beta_mpd(tree, table, rename={"x": "a", "y": "b"}, folder=tmp_path / "parts")
    with pytest.raises(InputError, match="other input"):
        phylonull.beta_mpd(tree, table, rename={"x": "b", "y": "a"}, folder=tmp_path / "parts")
