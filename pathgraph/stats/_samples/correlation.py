"""Estimating the correlation between one donor's samples: for all genes together, and for each set of genes.

One correlation for all genes serves their fold changes. It does not serve a set's p-value, since donors differ far more
in some pathways than in others. A set's own correlation is estimated as if nothing had changed, which keeps it blind to
the contrast: estimated beside the contrast, it makes two to three times too many p-values small.
"""

from functools import lru_cache

import numpy as np

from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.donors import Donors
from pathgraph.stats._samples.reduction import Reduction

_TRIMMED = 0.15
_TINY = np.finfo(float).tiny


class Candidates:
    """One model at each correlation that its donors might have, and how well each of them fits some values."""

    def __init__(self, design: Design) -> None:
        assert design.donors is not None
        self._donors, every = design.donors, design.donors.candidates()
        self.designs = [design.with_donors(donors) for donors in every]
        self._correlations = np.array([donors.correlation for donors in every])
        self._constants = np.array([[each.log_determinant] for each in self.designs])
        # Whitening is symmetric, so these give the whitened values' parts along the covariates and the contrast.
        bases = (np.column_stack([each.nuisance, each.contrast / each.scale]) for each in self.designs)
        self._projections = np.array([donors.whiten(basis).T for donors, basis in zip(every, bases, strict=True)])

    def consensus(self, values: FloatArray) -> Donors:
        """Return the donors at the trimmed mean of the genes' own correlations, as in duplicateCorrelation."""
        scales = np.array([[each.scale] for each in self.designs])
        residual = self._scatter(values, beside_contrast=True)
        costs = self.designs[0].df * np.log(residual) + self._constants + 2 * np.log(scales)
        own = np.sort(np.arctanh(self._correlations)[costs.argmin(axis=0)])
        cut = int(_TRIMMED * len(own))
        return Donors(self._donors.codes, float(np.tanh(own[cut : len(own) - cut].mean())))

    def costs(self, values: FloatArray) -> FloatArray:
        """Return -2 times the restricted log likelihood of no change, for each candidate and each column."""
        return (self.designs[0].df + 1) * np.log(self._scatter(values)) + self._constants

    def for_each(self, values: FloatArray) -> IntArray:
        """Return the number of the candidate that fits each column best."""
        return self.costs(values).argmin(axis=0)

    def for_all(self, values: FloatArray) -> Design:
        """Return the candidate that fits the columns best, taken together."""
        return self.designs[int(self.costs(values).sum(axis=1).argmin())]

    def for_all_directions(self, values: FloatArray, start: Design) -> Design:
        """Return the candidate that fits best once no pattern of the columns outweighs the others, as in a ridge."""
        rotated = start.rotate(values)
        scatter, patterns = np.linalg.eigh(rotated.T @ rotated)
        evened = values @ (patterns / np.sqrt(np.maximum(scatter + scatter.sum() / len(rotated), _TINY)))
        costs = len(rotated) * np.log(self._scatter(evened).sum(axis=1)) + self._constants[:, 0]
        return self.designs[int(costs.argmin())]

    def _scatter(self, values: FloatArray, *, beside_contrast: bool = False) -> FloatArray:
        """Return the sum of squares that the covariates leave of each column, as each candidate whitens it."""
        values, correlations = values - values.mean(axis=0), self._correlations[:, None]
        shared = correlations / (1 - correlations + self._donors.sizes * correlations)
        total = (np.sum(values**2, axis=0) - shared @ self._donors.sums(values) ** 2) / (1 - correlations)
        for left, projection in zip(total, self._projections, strict=True):
            left -= np.sum(((projection if beside_contrast else projection[:-1]) @ values) ** 2, axis=0)
        return np.maximum(total, _TINY)


@lru_cache(maxsize=1)  # Each set of genes in a comparison asks for the same ones.
def candidates(design: Design) -> Candidates:
    """Return those of a model whose samples share donors."""
    return Candidates(design)


def gene_by_gene(reduction: Reduction) -> Reduction:
    """Return the reduction with each gene rotated at its own correlation. Without donors, it is the same.

    A search tries so many small sets that some would lie among the genes that any shared correlation does not fit.
    """
    design, values = reduction.design, reduction.values
    if design.donors is None:
        return reduction
    chosen, rotated = candidates(design).for_each(values), np.empty_like(reduction.rotated)
    for number in np.unique(chosen):
        own = candidates(design).designs[number]
        # Row 0 over the design's scale must stay the gene's shift.
        rotated[:, chosen == number] = own.rotate(values[:, chosen == number]) * (design.scale / own.scale)
    return Reduction(design, values, rotated)
