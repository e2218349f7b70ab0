"""Raw counts: the sizes of their libraries, their logarithms, uneven depth, and runs of one library.

The size factors and the filter for expression do not look at which sample is in which group.
"""

import math
import zlib
from collections.abc import Iterable

import numpy as np
from scipy import special

from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction

_PRIOR_COUNT = 2
_MIN_COUNT = 10
_FIRM_COUNT, _FIRM_GENES = 5, 10
_RATIO_TRIM, _ABUNDANCE_TRIM = 0.3, 0.05
_ABUNDANT_COUNT, _ABUNDANT_GENES = 20, 100
# A difference in depth counts if its ratio and its t statistic both pass these; thinning brings one below its pair.
_UNEVEN, _EVEN = (1.5, 2.0), (1.1, 1.0)
_CEILINGS = np.linspace(1, 0, 101)
_COMPARED_GENES = 500
"""Libraries are compared only in their most abundant genes, since counting noise hides the least in them."""
_LEAST_GENES, _LEAST_COUNT = 200, 100
_COUNTING_NOISE = 1.3
"""The ratio of variances that counting alone stays below, with so many genes."""


def library_size(counts: FloatArray, reference: FloatArray, rough: float) -> float:
    """Return a sample's effective size, from its positive counts and those genes' shares of the average sample.

    It is the trimmed mean of the log ratios (TMM; Robinson and Oshlack 2010), so that a few genes that take up much of
    one group's reads do not make all the others seem to fall. With too few genes to tell, it is the `rough` size.
    """
    # In a shallow library most genes that are seen are seen by luck, and their ratios would all be too high.
    firm = reference * rough >= _FIRM_COUNT
    if firm.sum() < _FIRM_GENES:
        return rough
    counts, reference = counts[firm], reference[firm]
    ratios, abundances = np.log(counts / reference), np.log(counts * reference)
    kept = _central(ratios, _RATIO_TRIM) & _central(abundances, _ABUNDANCE_TRIM)
    return float(np.exp(np.average(ratios[kept], weights=reference[kept])))


def abundant(reference: FloatArray, totals: FloatArray) -> IntArray:
    """Return the genes whose variance is more than counting noise in most libraries; none, if they are few.

    Where many genes change one way, trimming leaves a part of their shift in the size factors, and so in all other
    genes. The steadier half of these genes holds few that change.
    """
    genes = np.flatnonzero(reference * np.quantile(totals, 0.25) >= _ABUNDANT_COUNT)
    return genes if len(genes) >= _ABUNDANT_GENES else genes[:0]


def _central(values: FloatArray, trim: float) -> BoolArray:
    cut = int(trim * len(values))
    ends = np.partition(values, [cut, -1 - cut])
    # The margin keeps tied values together, whatever rounding did to them.
    return (values >= ends[cut] - 1e-9) & (values <= ends[-1 - cut] + 1e-9)


def expressed(counts: FloatArray, sizes: FloatArray, smaller_group: int, *, cells: bool) -> BoolArray:
    """Return whether each gene has enough counts in as many samples as could make up the smaller group."""
    if cells:
        return np.count_nonzero(counts, axis=0) >= max(2, math.ceil(smaller_group / 10))
    enough = counts >= (_MIN_COUNT * (1 - 1e-9) * sizes / np.median(sizes))[:, None]
    return enough.sum(axis=0) >= min(smaller_group, 10 + 0.7 * (smaller_group - 10))


def log_cpm(counts: FloatArray, sizes: FloatArray) -> FloatArray:
    """Return log2 counts per million. The prior count scales with each library, so that all zeros are equal."""
    return np.log2((counts / sizes[:, None] + _PRIOR_COUNT / sizes.mean()) * 1e6)


def even_sizes(sizes: FloatArray, design: Design) -> FloatArray:
    """Return the library sizes, cut to the highest ceiling that leaves the groups about as deep, given the covariates.

    The logarithm of a small count is too low on average, and the more so the shallower the library. That bias has one
    sign in all genes, so it is as smooth a shift as there is, and no size factor removes it. Dropping reads at random
    does. A difference that is small, or no more than chance gives, leaves the sizes as they are.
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


def same_libraries(counts: FloatArray, kinds: IntArray) -> list[tuple[int, int]]:
    """Return pairs of rows, of one kind, that differ as little as two runs of a library. Shallow data give none."""
    means = counts.mean(axis=0)
    genes = np.argsort(-means, kind="stable")[: min(_COMPARED_GENES, int(np.sum(means >= _LEAST_COUNT)))]
    if len(genes) < _LEAST_GENES:
        return []
    counts = counts[:, genes]
    logs = np.log(counts + 0.5)
    logs -= logs.mean(axis=0)
    logs -= np.median(logs, axis=1, keepdims=True)
    squares = np.sum(logs**2, axis=1)
    distances = squares[:, None] + squares - 2 * logs @ logs.T
    distances[(kinds[:, None] != kinds) | np.eye(len(kinds), dtype=bool)] = np.inf
    pairs = {(min(row, other), max(row, other)) for row, other in enumerate(distances.argmin(axis=1).tolist())}
    return [pair for pair in sorted(pairs) if np.isfinite(distances[pair]) and _only_counting(*counts[list(pair)])]


def _only_counting(one: FloatArray, other: FloatArray) -> bool:
    seen = (one > 0) & (other > 0)
    one, other = one[seen], other[seen]
    if np.sum(np.minimum(one, other) >= _LEAST_COUNT / 2) < _LEAST_GENES:
        return False
    ratios = np.log(one / other)
    deviates = (ratios - np.median(ratios)) ** 2 / (1 / one + 1 / other)
    # The mean of the lower nine tenths is steadier than the median, and still blind to a few odd genes.
    limit = special.chdtri(1, 0.1)
    lower = np.sort(deviates)[: int(0.9 * len(deviates))]
    return bool(lower.mean() < _COUNTING_NOISE * special.chdtr(3, limit) / 0.9)
