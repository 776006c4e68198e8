"""A long run: progress, other threads, Ctrl-C and forks."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ENDLESS, TABLE, TREE, assert_same, unix_only

import phylonull

LONG = {"weighted": True, "pool": "table", "runs": ENDLESS}


class Enough(Exception):
    pass


def test_progress_rises_and_its_exception_stops_the_run(tmp_path):
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if len(set(seen)) == 3:
            raise Enough

    with pytest.raises(Enough):
        phylonull.beta_mntd(TREE, TABLE, progress=watch, output=tmp_path / "out.tsv", **LONG)
    assert seen == sorted(seen) and 0 < seen[-1] < 1
    assert not any(tmp_path.iterdir())


def test_other_threads_run_meanwhile():
    begun, answered, interval = threading.Event(), [], sys.getswitchinterval()
    other = threading.Thread(target=lambda: answered.append(begun.wait()))
    ticks = iter(range(400))

    def watch(_):
        begun.set()
        if answered or next(ticks, None) is None:
            raise Enough

    other.start()
    # Python then never switches threads of its own accord, so only a released lock lets one in.
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(Enough):
            phylonull.beta_mntd(TREE, TABLE, progress=watch, **LONG)
        assert next(ticks, None) is not None
    finally:
        sys.setswitchinterval(interval)
        begun.set()
        other.join()


def test_threads_can_share_a_tree():
    tree = phylonull.Tree(TREE)
    with ThreadPoolExecutor(3) as threads:
        results = list(threads.map(lambda n: phylonull.mpd(tree, TABLE, threads=n), [1, 2, 3]))
    for result in results:
        assert_same(result, phylonull.mpd(TREE, TABLE))


def run_script(script):
    preamble = "import phylonull\ntree, table, _ = phylonull.example()\n"
    arguments = [sys.executable, "-W", "ignore", "-c", preamble + script]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=300)


@unix_only
def test_a_forked_process_can_analyse():
    done = run_script("""
import multiprocessing
def mean(_):
    return phylonull.mpd(tree, table)["nri"].mean()
before = mean(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(mean, range(2)) == [before] * 2)
""")
    assert done.stdout == "True\n", done.stderr


def test_python_can_exit_during_a_run():
    done = run_script(f"""
import threading
begun = threading.Event()
options = dict({LONG}, progress=lambda _: begun.set())
threading.Thread(target=phylonull.bnti, args=(tree, table), kwargs=options, daemon=True).start()
begun.wait()
""")
    assert (done.returncode, done.stderr) == (0, "")
