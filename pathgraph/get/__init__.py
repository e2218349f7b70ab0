"""Reading what pathgraph stored in an AnnData. Each function returns a new object."""

from pathgraph._messages.gene_lists import split_genes
from pathgraph.get._expression import expression
from pathgraph.get._graph_test import genes, results, samples, spectrum
from pathgraph.get._pathways import coverage, drawing, pathways
from pathgraph.get._ranking import leading_genes, ranking, ranking_genes, regulators, targets
from pathgraph.get._run import comparisons, params, steps, warnings
from pathgraph.get._scores import scores
from pathgraph.get._subgraphs import cores, null_counts, search_summary, subgraphs

__all__ = [
    "comparisons",
    "cores",
    "coverage",
    "drawing",
    "expression",
    "genes",
    "leading_genes",
    "null_counts",
    "params",
    "pathways",
    "ranking",
    "ranking_genes",
    "regulators",
    "results",
    "samples",
    "scores",
    "search_summary",
    "spectrum",
    "split_genes",
    "steps",
    "subgraphs",
    "targets",
    "warnings",
]
