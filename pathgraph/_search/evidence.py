"""The data that a search tests, plain or moderated, and the part of it that is kept for the cores."""

from typing import NamedTuple

import numpy as np

from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._ranking.moderation import variance_prior
from pathgraph.stats._samples.reduction import Reduction

# Where the genes' variances agree closely, the prior would drown the correlations that the samples show.
_MOST_PRIOR_DF = 10


class Evidence(NamedTuple):
    """The rotated data Z, and what a moderated statistic adds to it."""

    z: FloatArray
    ridge: FloatArray
    """What is added to each gene's scatter: its expected variance, times `prior_df`."""
    prior_df: int = 0

    @classmethod
    def plain(cls, z: FloatArray) -> "Evidence":
        """Return the evidence for Hotelling's own statistic."""
        return cls(z, np.zeros(z.shape[1]))

    @classmethod
    def moderated(cls, reduction: Reduction) -> "Evidence":
        """Return the evidence with a few imagined samples, in which genes are independent and of typical variance.

        The prior is fitted to the total scatter. That is the same under every permutation and rotation of the
        samples, so the family-wise p-values stay exact however well or badly the prior fits.
        """
        rows = len(reduction.rotated)
        prior = variance_prior(reduction.norms**2 / rows, rows, reduction.values.mean(axis=0))
        prior_df = min(max(round(prior.df), 1), _MOST_PRIOR_DF)
        return cls(reduction.rotated, prior_df * prior.variances, prior_df)

    @property
    def df(self) -> int:
        """The degrees of freedom of the statistic."""
        return len(self.z) - 1 + self.prior_df

    def take(self, genes: IntArray) -> "Evidence":
        """Return the evidence of some genes."""
        return Evidence(np.ascontiguousarray(self.z[:, genes]), self.ridge[genes], self.prior_df)

    def compact(self, scale: float) -> "Evidence":
        """Return it over the contrast's `scale`, so that row 0 is each gene's shift, and in as few rows as hold it.

        The number of rows then no longer gives `df`.
        """
        z = self.z / scale
        if z.size and len(z) > z.shape[1] + 1:
            z = np.vstack([z[0], np.linalg.qr(z[1:], mode="r")])
        return Evidence(z, self.ridge / scale**2, self.prior_df)

    def rows(self) -> FloatArray:
        """Return Z with the prior as further rows of residuals."""
        return np.vstack([self.z, np.diag(np.sqrt(self.ridge))]) if self.prior_df else self.z
