"""Seeded simulated trees and tables, with tips named t0, t1 and so on."""

import itertools
import random
from collections.abc import Sequence
from pathlib import Path


def tip_names(tips: int) -> list[str]:
    return [f"t{tip}" for tip in range(tips)]


def random_tree(folder: Path, tips: int) -> Path:
    """Splits each clade at a uniform point, as a Yule process does, with exponential lengths."""
    generator, pieces, tip = random.Random(tips), [], 0
    waiting: list[int | str] = [tips]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        length = f":{generator.expovariate(20):.6f}"
        if item == 1:
            pieces.append(f"t{tip}{length}")
            tip += 1
        else:
            left = generator.randrange(1, item)
            waiting += [")" + length, item - left, ",", left, "("]
    return _written(folder / f"random_{tips}.nwk", "".join(pieces) + ";\n")


def ladder(folder: Path, tips: int) -> Path:
    generator = random.Random(tips)
    rungs = (
        f",t{tip}:{generator.expovariate(20):.6f}):{generator.expovariate(20):.6f}"
        for tip in range(1, tips)
    )
    return _written(folder / f"ladder_{tips}.nwk", "(" * (tips - 1) + "t0:1" + "".join(rungs) + ";")


def long_table(folder: Path, taxa: Sequence[str], samples: int, richest: int) -> Path:
    """Uniform samples of 2 to `richest` taxa, with heavy-tailed counts."""
    generator, lines = random.Random(samples), ["sample\ttaxon\tabundance\n"]
    for sample in range(samples):
        for taxon in generator.sample(taxa, generator.randint(2, richest)):
            lines.append(f"s{sample}\t{taxon}\t{int(generator.paretovariate(1))}\n")
    return _written(folder / f"long_{samples}_{len(taxa)}.tsv", "".join(lines))


def survey(folder: Path, taxa: int, samples: int) -> Path:
    """Samples of 300 to 700 taxa, in which some taxa are far commoner than others."""
    generator, path = random.Random(samples), folder / f"survey_{samples}_{taxa}.tsv"
    names = generator.sample(tip_names(taxa), taxa)
    odds = list(itertools.accumulate(1 / (rank + 100) for rank in range(taxa)))
    with path.open("w") as stream:
        stream.write("sample\ttaxon\tabundance\n")
        for sample in range(samples):
            drawn = dict.fromkeys(generator.choices(names, cum_weights=odds, k=1500))
            for taxon in list(drawn)[: generator.randint(300, 700)]:
                stream.write(f"s{sample}\t{taxon}\t{int(generator.paretovariate(1))}\n")
    return path


def wide_table(folder: Path, taxa: int, samples: int, richest: int) -> Path:
    """The same kind of samples, one in each row, with every zero written out."""
    generator, path = random.Random(samples), folder / f"wide_{samples}_{taxa}.tsv"
    with path.open("w") as stream:
        stream.write("\t".join(["sample", *tip_names(taxa)]) + "\n")
        for sample in range(samples):
            cells = ["0"] * taxa
            for taxon in generator.sample(range(taxa), generator.randint(2, richest)):
                cells[taxon] = str(int(generator.paretovariate(1)))
            stream.write("\t".join([f"s{sample}", *cells]) + "\n")
    return path


def _written(path: Path, text: str) -> Path:
    path.write_text(text)
    return path
