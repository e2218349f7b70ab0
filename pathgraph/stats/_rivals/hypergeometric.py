"""Enrichment: whether a graph holds more of the changed genes than a random set of its size would."""

from weakref import WeakKeyDictionary

import numpy as np

from pathgraph._messages import LEVEL
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._multiple import benjamini_hochberg
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.stats._smooth.case import Case, Outcome

_NAME = "hypergeometric"
_CHANGED: WeakKeyDictionary[Reduction, dict[bool, BoolArray]] = WeakKeyDictionary()


def hypergeometric(case: Case, *, equal_var: bool = True) -> Outcome:
    """Test the graph's genes among all genes of the comparison."""
    known = _CHANGED.setdefault(case.reduction, {})
    if equal_var not in known:
        known[equal_var] = changed_genes((case.reduction.student if equal_var else case.reduction.welch)[1], LEVEL)
    return enrichment(known[equal_var], case.genes)


def hypergeometric_welch(case: Case) -> Outcome:
    """The same with Welch's test for each gene."""
    return hypergeometric(case, equal_var=False)


def changed_genes(pvalues: FloatArray, fdr: float) -> BoolArray:
    """Return whether each gene's p-value is at most `fdr` once adjusted. A gene with none is not changed."""
    return benjamini_hochberg(pvalues) <= fdr


def enrichment(changed: BoolArray, genes: IntArray) -> Outcome:
    """Return the number of changed genes among `genes`, and the chance of as many or more."""
    from scipy.stats import hypergeom

    if len(genes) == len(changed):
        return Outcome(_NAME, len(genes), note="undefined: there are no other genes to compare the set with")
    hits, total = np.count_nonzero(changed[genes]), np.count_nonzero(changed)
    pvalue = float(hypergeom.sf(hits - 1, len(changed), total, len(genes))) if hits else 1.0
    return Outcome(_NAME, len(genes), float(hits), pvalue, note="" if total else "no gene at all is called changed")
