"""Pictures of stored results. Each function takes the AnnData first, and needs no pathway file.

All share three options. `ax` is the Axes to draw in; by default, a new figure of the right size. `save` is a file to
write, in the format that its ending names. `show=True` shows the figure and returns nothing, and `show=False` returns
the Axes; by default it is shown unless `ax` or `save` is given.
"""

from pathgraph.pl._compare import compare
from pathgraph.pl._cores import cores
from pathgraph.pl._pathway import pathway
from pathgraph.pl._ranking.genes import leading_genes
from pathgraph.pl._ranking.pathways import ranking
from pathgraph.pl._regulators.activities import regulators
from pathgraph.pl._regulators.targets import targets
from pathgraph.pl._results import results
from pathgraph.pl._samples import samples
from pathgraph.pl._spectrum import spectrum
from pathgraph.pl._subgraphs import subgraphs

__all__ = [
    "compare",
    "cores",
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
