"""Pictures of stored results. Each function takes the AnnData first, and needs no pathway file.

All share three options. `ax` is the Axes to draw in; by default, a new figure of the right size. `save` is a file to
write, in the format that its ending names. `show=True` shows the figure and returns nothing, and `show=False` returns
the Axes; by default it is shown unless `ax` or `save` is given.
"""

from pathgraph.pl._compare import compare
from pathgraph.pl._cores import cores
from pathgraph.pl._heatmap import heatmap
from pathgraph.pl._leading_genes import leading_genes
from pathgraph.pl._pathway import pathway
from pathgraph.pl._ranking import ranking, regulators
from pathgraph.pl._results import results
from pathgraph.pl._samples import samples
from pathgraph.pl._spectrum import spectrum
from pathgraph.pl._subgraphs import subgraphs
from pathgraph.pl._targets import targets

__all__ = [
    "compare",
    "cores",
    "heatmap",
    "leading_genes",
    "pathway",
    "ranking",
    "regulators",
    "results",
    "samples",
    "spectrum",
    "subgraphs",
    "targets",
]
