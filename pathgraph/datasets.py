"""Small data that ships with pathgraph, so that the demo and the examples run offline."""

from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from pathgraph._graph import PathwayCollection
from pathgraph.importers import read_kgml

if TYPE_CHECKING:
    from anndata import AnnData

__all__ = ["demo_pathway_files", "demo_pathways", "myoblasts"]


def myoblasts() -> "AnnData":
    """Return 271 human muscle precursor cells, before and during differentiation.

    The cells come from one culture, and each time point was captured on its own. So p-values on this data are about
    these cells, not about cultures or people.

    Returns
    -------
    AnnData
        A new copy. `X` is log2(FPKM + 1) of the 14,914 genes that ten cells or more show, named by symbol;
        `var["ensembl"]` has the study's own IDs.
        `obs["medium"]` is `"growth"` or `"differentiation"`, and `obs["hours"]` the time since the switch between
        them: `"0"`, `"24"`, `"48"` or `"72"`.

    References
    ----------
    Trapnell et al. (2014), Nature Biotechnology 32, 381-386; from Bioconductor's HSMMSingleCell (Artistic-2.0).
    """
    from anndata import read_h5ad

    return read_h5ad(_shipped("myoblasts.h5ad"))


def demo_pathways() -> PathwayCollection:
    """Return eight small maps of textbook signalling. They are model-written, and for demonstration only.

    `demo_cell_cycle`, `demo_myogenesis`, `demo_p53`, `demo_mapk` and `demo_igf_akt` have a part in muscle
    differentiation. `demo_circadian`, `demo_toll` and `demo_t_cell` are there for contrast.
    """
    return read_kgml(demo_pathway_files())


def demo_pathway_files() -> Path:
    """Return the folder with the KGML files of `demo_pathways`, which are model-written and for demonstration only."""
    return _shipped("demo_pathways")


def _shipped(name: str) -> Path:
    return Path(str(files("pathgraph.data") / name))
