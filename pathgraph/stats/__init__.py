"""The mathematics on plain arrays. Samples are rows, and `adjacency[i, j]` is the edge from gene i to gene j."""

from pathgraph.stats._smooth.energy import energy_matrix
from pathgraph.stats._smooth.power import extra_shift, power, sample_size
from pathgraph.stats._two_sample import (
    TwoSampleResult,
    bai_saranadasa,
    chen_qin,
    graph_t2,
    hotelling_t2,
    hypergeometric,
    neyman,
    pca_t2,
    random_projection_t2,
    srivastava_du,
)

__all__ = [
    "TwoSampleResult",
    "bai_saranadasa",
    "chen_qin",
    "energy_matrix",
    "extra_shift",
    "graph_t2",
    "hotelling_t2",
    "hypergeometric",
    "neyman",
    "pca_t2",
    "power",
    "random_projection_t2",
    "sample_size",
    "srivastava_du",
]
