"""Each function against the command of its name."""

import inspect
import re
import signal
import subprocess
import sys
import time

import pandas
import pytest
from support import COMMAND, ENDLESS, METADATA, TABLE, TREE, assert_same, command, unix_only

import phylonull
from phylonull._settings import SETTINGS

ANALYSES = re.findall(r"^  ([a-z-]+)  ", command("--help").stdout.split("\n  example")[0], re.M)
BOTH = [TREE, TABLE]
BY_GROUP = {"metadata": METADATA, "group_by": "group"}
CASES = [
    ("mpd", BOTH, {}, ""),
    ("nri", BOTH, {"weighted": True, "pairs": "taxa"}, "--weighted --pairs taxa"),
    ("mpd", BOTH, {"null": "curveball", "seed": 0}, "--null curveball --seed 0"),
    ("mntd", BOTH, {"metadata": METADATA, "pool_by": "group"}, "--metadata M --pool-by group"),
    ("pd", BOTH, {"no_root": True, "p_method": "none"}, "--no-root --p-method none"),
    ("moments", [TREE], {"richness": range(5, 9)}, "--richness 5..8"),
    ("moments", [TREE], {"richness": [9, 30], "quantiles": 0.1}, "--richness 9,30 --quantiles 0.1"),
    ("path_sums", [TREE], {}, ""),
    ("path_sums", [TREE], {"edges": True}, "--edges"),
    ("beta_mpd", BOTH, {"pool": "observed", "shard": (2, 3)}, "--pool observed --shard 2/3"),
    ("bnti", BOTH, {"weighted": True, "pool": "table"}, "--weighted --pool table"),
    ("raup_crick", [TABLE], {"runs": 99, "relative": True}, "--runs 99 --relative"),
    ("raup_crick", [TABLE], {"runs": 99, "matrix": "rc_bray"}, "--runs 99 --matrix rc_bray"),
    ("assembly", BOTH, {"runs": 99, "pool": "tree"}, "--runs 99 --pool tree"),
    (
        "assembly",
        BOTH,
        {"runs": 99, "pool": "table", "summary": True, **BY_GROUP},
        "--runs 99 --pool table --summary --metadata M --group-by group",
    ),
    ("check", BOTH, {}, ""),
]


@pytest.mark.parametrize(("name", "inputs", "options", "flags"), CASES)
def test_a_function_gives_the_cells_of_its_command(name, inputs, options, flags):
    result = getattr(phylonull, name)(*inputs, **options)
    flags = [METADATA if flag == "M" else flag for flag in flags.split()]
    printed = command(name.replace("_", "-"), *inputs, *flags)
    assert printed.returncode == 0, printed.stderr
    header, *rows = (line.split("\t") for line in printed.stdout.splitlines())
    if "matrix" in options:
        result = result.reset_index()
    assert list(result.columns) == header
    for column, cells in zip(header, zip(*rows, strict=True), strict=True):
        read = float if pandas.api.types.is_numeric_dtype(result[column]) else str
        own = [None if pandas.isna(cell) else cell for cell in result[column]]
        assert own == [None if cell == "NA" else read(cell) for cell in cells], column


@pytest.mark.parametrize("analysis", ANALYSES)
def test_a_function_takes_and_describes_every_option_of_its_command(analysis):
    function = getattr(phylonull, analysis.replace("-", "_"))
    parameters = inspect.signature(function).parameters
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(analysis, "--help").stdout, re.M)
    options = {flag.replace("-", "_") for flag in flags} - {"help"}
    if analysis == "assembly":
        options.remove("weighted")
    assert options == parameters.keys() & SETTINGS.keys()
    lines = inspect.getdoc(function).splitlines()
    for name in parameters:
        assert len(lines[lines.index(name) + 1].strip()) > 10, name


def test_types_of_columns_do_not_depend_on_their_values():
    simulated = phylonull.mpd(TREE, TABLE, p_method="simulate")
    without = phylonull.mpd(TREE, TABLE, p_method="none")
    assert without["runs"].isna().all() and simulated["runs"].notna().all()
    assert without.dtypes.equals(simulated.dtypes)
    assert (without["runs"].dtype, without["mpd"].dtype) == ("Int64", "float64")
    without.loc[0, ["mpd", "richness"]] = 0
    assert without.loc[0, "mpd"] == 0


def test_output_writes_the_file_of_the_command(tmp_path):
    result = phylonull.mpd(TREE, TABLE, output=tmp_path / "mpd.tsv")
    assert (tmp_path / "mpd.tsv").read_text() == command("mpd", TREE, TABLE).stdout
    assert len(result) == 36


def test_the_example_is_that_of_the_repository():
    tree, table, metadata = phylonull.example()
    assert_same(
        phylonull.mpd(tree, table, metadata=metadata, pool_by="group"),
        phylonull.mpd(TREE, TABLE, metadata=METADATA, pool_by="group"),
    )


def test_the_command_reports_by_its_exit_status():
    assert command("--version").stdout.split() == ["phylonull", phylonull.__version__]
    wrong = command("mpd", TREE, TABLE, "--pairs", "taxa")
    assert (wrong.returncode, wrong.stdout) == (2, "")
    assert "--weighted" in wrong.stderr


@unix_only
def test_ctrl_c_ends_the_command_and_leaves_no_file(tmp_path):
    arguments = [COMMAND, "bnti", TREE, TABLE, "--runs", str(ENDLESS), "-o", tmp_path / "out.tsv"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE) as process:
        try:
            while not any(tmp_path.iterdir()) and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == -signal.SIGINT
        finally:
            process.kill()
        assert b"Traceback" not in process.stderr.read()
    assert not any(tmp_path.iterdir())


def test_libraries_load_only_when_needed():
    script = f"""
import sys, phylonull.__main__
assert "pandas" not in sys.modules
for name in ["biom", "dendropy", "distributed", "IPython", "pyarrow", "scipy", "skbio"]:
    sys.modules[name] = None
from phylonull import *
print(len(mpd(*example()[:2])), len(pd({str(TREE)!r}, {str(TABLE)!r})))
"""
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"36", b"36"]


def test_assembly_names_the_fair_test_when_the_two_differ():
    with pytest.warns(phylonull.PhylonullWarning, match='test="confidence"'):
        usual = phylonull.assembly(*BOTH, pool="table", relative=True)
    fair = phylonull.assembly(*BOTH, pool="table", relative=True, test="confidence")
    assert list(fair.columns) == [*usual.columns, "p_lower", "p_upper"]
    assert (fair["process"] == "homogeneous_selection").equals(fair["p_lower"] <= 0.025)
