"""Phylogenetic community structure with exact null moments and accurate P values.

Each command of ``phylonull`` is a function here, which takes the command's options as keyword
arguments and returns a pandas DataFrame with its columns.

>>> import phylonull
>>> tree, table, metadata = phylonull.example()
>>> phylonull.mpd(tree, table, weighted=True).shape
(36, 16)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION

__version__ = VERSION
__all__ = ["Figure", "InputError", "PhylonullWarning", "Report", "Table", "Tree", "example"]

# Generated from here by `cargo run -p phylonull-generate`.
__all__ += [
    "assembly",
    "beta_mntd",
    "beta_mpd",
    "bin_assembly",
    "bins",
    "bnri",
    "bnti",
    "check",
    "icamp",
    "mntd",
    "moments",
    "mpd",
    "nri",
    "nst",
    "nti",
    "path_sums",
    "pd",
    "pnst",
    "raup_crick",
    "report",
    "unifrac",
]
if TYPE_CHECKING:
    from ._commands import (
        assembly,
        beta_mntd,
        beta_mpd,
        bin_assembly,
        bins,
        bnri,
        bnti,
        check,
        icamp,
        mntd,
        moments,
        mpd,
        nri,
        nst,
        nti,
        path_sums,
        pd,
        pnst,
        raup_crick,
        report,
        unifrac,
    )
# Generated up to here.

if TYPE_CHECKING:
    from ._display import Figure, Report
    from ._example import example
    from ._inputs.tables import Table
    from ._inputs.trees import Tree
    from ._messages import InputError, PhylonullWarning
else:
    _HOMES = (
        "._messages",
        "._display",
        "._inputs.tables",
        "._inputs.trees",
        "._commands",
        "._example",
    )

    # Names load on first use, so that the command does not wait for pandas.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'phylonull' has no attribute {name!r}")
        homes = (vars(import_module(home, __name__)) for home in _HOMES)
        return globals().setdefault(name, next(home[name] for home in homes if name in home))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
