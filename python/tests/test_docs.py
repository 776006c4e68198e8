"""The examples of the docs and the docstrings, run as they stand."""

import doctest
import os
import re
import shutil
import subprocess

import pytest
from support import COMMAND, ROOT, TABLE, TREE, command, unix_only

import phylonull

PAGES = [*ROOT.glob("docs/*.md"), ROOT / "README.md", ROOT / "python" / "README.md"]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    text = page.read_text("utf-8") if page.exists() else ""
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def check(text, name, names):
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_sessions_show_real_output(page):
    check("\n".join(blocks(page, "pycon")), str(page), {})


@pytest.mark.filterwarnings("default::phylonull.PhylonullWarning")
def test_scripts_run():
    for page in PAGES:
        exec("\n".join(blocks(page, "python")), {"__name__": "__main__"})


@pytest.mark.parametrize("owner", [phylonull, phylonull.Tree, phylonull.Table])
def test_docstrings_show_real_output(owner):
    check(owner.__doc__, owner.__name__, {owner.__name__: owner})


@unix_only
def test_the_job_array_gives_the_whole_result(tmp_path):
    array, join = (block for block in blocks(ROOT / "docs/clusters.md", "sh") if "part-" in block)
    path = f"{COMMAND.parent}{os.pathsep}{os.environ['PATH']}"
    tasks = int(re.search(r"--array=1-(\d+)", array)[1])
    for task in range(1, tasks + 1):
        slurm = {"SLURM_ARRAY_TASK_ID": str(task), "SLURM_CPUS_PER_TASK": "1"}
        subprocess.run(["bash", "-c", array], env={"PATH": path, **slurm}, check=True)
    subprocess.run(["bash", "-c", join], check=True)
    whole = command("assembly", TREE, TABLE, "--pool", "table").stdout
    assert (tmp_path / "assembly.tsv").read_text() == whole
