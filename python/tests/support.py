"""The example's files, and the installed command."""

import subprocess
import sys
from pathlib import Path

import pandas
import pytest

ROOT = Path(__file__).parents[2]
TREE, TABLE, METADATA = (
    ROOT / "examples" / name for name in ("tree.nwk", "community.tsv", "metadata.tsv")
)
COMMAND = Path(sys.executable).with_name("phylonull")
unix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs Unix's processes")

SMALL = "((a:1,b:2):1,(c:3,(d:1,e:0.5):2):0.25);"
OTHER = "((a:2,c:1):1,(b:3,(d:1,e:2):2):1);"
#: More draws than any machine finishes while a test waits.
ENDLESS = 50_000_000


def small_table():
    cells = [[3, 1, 0, 0, 0], [0, 2, 5, 1, 0], [1, 0, 0, 4, 4]]
    return pandas.DataFrame(cells, index=["north", "south", "west"], columns=list("abcde"))


def command(*arguments):
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8")


def assert_same(one, other):
    pandas.testing.assert_frame_equal(one, other, check_exact=True)
