"""skbio_call.py METRIC TREE TABLE: prints the seconds that scikit-bio takes, then the values."""

import importlib
import sys
import time
from pathlib import Path


def main(metric: str, tree_path: str, table_path: str) -> None:
    # Imported by name, so that type checks need no scikit-bio.
    skbio, numpy = importlib.import_module("skbio"), importlib.import_module("numpy")
    tree = skbio.TreeNode.read(tree_path, convert_underscores=False)
    header, *rows = (line.split("\t")[1:] for line in Path(table_path).read_text().splitlines())
    counts = numpy.array(rows, dtype=int)
    start = time.perf_counter()
    diversity = skbio.diversity
    call = diversity.alpha_diversity if metric == "faith_pd" else diversity.beta_diversity
    result = call(metric, counts, tree=tree, taxa=header, validate=False)
    values = result if metric == "faith_pd" else result.condensed_form()
    print(time.perf_counter() - start, "value", *values, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
