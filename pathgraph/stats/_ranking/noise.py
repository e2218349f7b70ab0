"""What samples show beside each gene's shift: how sure it is, and how much of its noise a set's genes share.

Random genes are a fair yardstick for a set only if its genes' noise is independent, and it is not. So a set's lead over
random genes is discounted by how much more its noise varies than theirs, as in camera (Wu and Smyth 2012). Unlike
there, only the part of the genes' spread that is noise counts: correlation does not make true changes larger.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.moderation import moderate, z_of_t
from pathgraph.stats._ranking.sets import effective_sizes, spreads
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.fits import Fits, folded
from pathgraph.stats._samples.reduction import NO_VARIANCE, column_norms

SIGNATURE_CORRELATION = 0.01
"""The correlation between a set's genes that is assumed where no samples show it, as in camera."""
OTHER_SETS_DF = 4
"""What all other sets together are worth as evidence about one set's noise. They overlap, so it is little."""
_ROWS = 24
"""The rows of residuals from which a correlation is estimated. The work grows with their square."""


class Noise(NamedTuple):
    """The fits of some genes, with their moderated t statistics (Smyth 2004)."""

    design: Design
    fits: Fits
    variances: FloatArray
    t: FloatArray
    z: FloatArray
    """The standard normal value with the sign and p-value of `t`."""

    @classmethod
    def of(cls, fits: Fits, design: Design, *, trend: bool) -> "Noise":
        """Moderate the genes' variances. With `trend`, their prior follows their mean expression."""
        variances, df = moderate(fits.variances, fits.df, fits.means if trend else None)
        variances = np.maximum(variances, (NO_VARIANCE * column_norms(fits.rotated)) ** 2)
        t = fits.shift * np.sqrt(fits.precision / variances)
        return cls(design, fits, variances, t, z_of_t(t, df))

    def take(self, genes: np.ndarray) -> "Noise":
        """Return that of some genes."""
        return Noise(self.design, self.fits.take(genes), self.variances[genes], self.t[genes], self.z[genes])

    @property
    def pvalues(self) -> FloatArray:
        """Each gene's two-sided p-value."""
        return 2 * special.ndtr(-np.abs(self.z))

    @property
    def errors(self) -> FloatArray:
        """The standard error of each gene's shift."""
        return np.sqrt(self.variances / self.fits.precision)

    @property
    def share(self) -> float:
        """The share of the spread of t that is noise. The top 5% are pulled in, so that a few genes do not decide."""
        squares = self.t**2
        return float(1 / max(np.minimum(squares, np.quantile(squares, 0.95)).mean(), 1))


def discounted(
    deviates: FloatArray, weights: sparse.csr_array, noise: Noise | None, linear: float, scales: FloatArray | float = 1
) -> FloatArray:
    """Return the sets' standard normal values, with allowance for the noise that their genes share.

    `linear` is the share of a gene score's noise that follows its statistic, and not the square of that. `scales` say
    how large each gene's noise is in the score, where that is not the t statistic itself.
    """
    sizes = effective_sizes(weights)
    if noise is None:
        return deviates / np.sqrt(1 + SIGNATURE_CORRELATION * (sizes - 1))
    residuals = (folded(noise.fits.rotated[1:], _ROWS) * (scales / np.sqrt(noise.variances))).T
    inflation = linear * _inflation_of_sums(residuals, weights)
    if linear < 1:
        inflation += (1 - linear) * _inflation_of_squares(residuals, weights)
    # A few samples can hide a set's correlation by chance, so it is drawn towards that of sets in general.
    usual = max(np.sum(inflation - 1), 0) / max(np.sum(sizes - 1), 1)
    df = residuals.shape[1]
    inflation = (df * inflation + OTHER_SETS_DF * (1 + usual * (sizes - 1))) / (df + OTHER_SETS_DF)
    noisy = noise.share * np.maximum(inflation, 1)
    variances = 1 - noise.share + noisy
    # The noisy part of the variance is an estimate, so the tail is that of a t distribution (Satterthwaite 1946).
    return z_of_t(deviates / np.sqrt(variances), np.minimum((df + OTHER_SETS_DF) * (variances / noisy) ** 2, 1e6))


def _inflation_of_sums(residuals: FloatArray, weights: sparse.csr_array) -> FloatArray:
    """Return how many times more each set's sum of residuals varies than that of random genes."""
    centred = residuals - residuals.mean(axis=0)
    return _ratio(np.sum((weights @ centred) ** 2, axis=1), np.sum(centred**2) / len(centred), weights)


def _inflation_of_squares(residuals: FloatArray, weights: sparse.csr_array) -> FloatArray:
    """Return the same for the sum of their squares, averaged over all rotations of the residuals.

    For a set's matrix M of summed products, the mean of (uᵀ M u)² over unit vectors u goes with 2 tr M² + (tr M)².
    """
    of_sets, of_genes = np.zeros(weights.shape[0]), 0.0
    for row in range(residuals.shape[1]):
        products = residuals[:, row:] * residuals[:, row, None]
        products -= products.mean(axis=0)
        times = np.append(2, np.full(products.shape[1] - 1, 4))  # Products off the diagonal occur twice.
        of_sets += (weights @ products) ** 2 @ times
        of_genes += column_norms(products) ** 2 @ times
    traces = np.sum(residuals**2, axis=1)
    traces -= traces.mean()
    return _ratio(of_sets + (weights @ traces) ** 2, (of_genes + traces @ traces) / len(traces), weights)


def _ratio(of_sets: FloatArray, of_one_gene: float, weights: sparse.csr_array) -> FloatArray:
    return of_sets / (of_one_gene * spreads(weights)) if of_one_gene > 0 else np.ones(len(of_sets))
