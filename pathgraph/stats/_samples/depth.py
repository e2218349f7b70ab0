"""Evening out sequencing depth between the groups.

The logarithm of a small count is too low on average, and the more so the shallower the library. That bias has one sign
in all genes, so it is as smooth a shift as there is, and no size factor removes it. Dropping reads at random does.
"""

import zlib
from collections.abc import Iterable

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction

# A difference in depth counts if its ratio and its t statistic both pass these; thinning brings one below its pair.
_UNEVEN, _EVEN = (1.5, 2.0), (1.1, 1.0)
_CEILINGS = np.linspace(1, 0, 101)


def even_sizes(sizes: FloatArray, design: Design) -> FloatArray:
    """Return the library sizes, cut to the highest ceiling that leaves the groups about as deep, given the covariates.

    A difference that is small, or no more than chance gives, leaves them as they are.
    """
    cut = np.minimum(sizes[:, None], np.quantile(sizes, _CEILINGS))
    depths = Reduction(design, np.log(cut))
    ratios = np.exp(np.abs(depths.shift) * np.ptp(design.tested.astype(float)))  # For a slope, from end to end.
    t = np.nan_to_num(np.abs(depths.student[0]), nan=np.inf)
    if ratios[0] <= _UNEVEN[0] or t[0] <= _UNEVEN[1]:
        return sizes
    return cut[:, np.argmax((ratios <= _EVEN[0]) | (t <= _EVEN[1]))]


def thinned(counts: FloatArray, shares: FloatArray, genes: Iterable[str]) -> FloatArray:
    """Keep each read with its sample's probability. A gene is seeded by its name, so no other gene changes its draw."""
    whole = np.floor(counts)
    kept = (counts - whole) * shares[:, None]
    for column, gene in enumerate(genes):
        rng = np.random.default_rng(zlib.crc32(gene.encode(errors="surrogatepass")))
        kept[:, column] += rng.binomial(whole[:, column].astype(np.int64), shares)
    return kept
