"""How far each set's own genes stand out from all others, and which way they move."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse, special

from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._ranking.noise import Noise, discounted
from pathgraph.stats._ranking.random_genes import random_gene_deviates
from pathgraph.stats._ranking.sets import row_of_each_entry, standardised_sums, with_entries

Alternative: TypeAlias = Literal["both", "up", "down"]

_AGAINST = 0.4
"""What a gene counts for on the side that it moved against, so that a set that moves both ways can still lead."""
_ONE_WAY = 2 / 3


class Standing(NamedTuple):
    """How each set stands among random genes."""

    deviates: FloatArray
    """Its lead, as a standard normal value."""
    discounted: FloatArray
    """The same with allowance for correlated noise."""
    n_sides: int
    """How many sides the lead is the best of."""
    parts: sparse.csr_array
    """What each of its genes adds to its sum, above what the average gene would."""


def gene_scores(strengths: FloatArray) -> FloatArray:
    """Return the |z| that each gene's rank would have among normal values. Tied genes share their mean.

    Ranks keep one extreme gene from carrying a set, and make the tail under random genes the same for any statistic.
    """
    _, places, repeats = np.unique(strengths, return_inverse=True, return_counts=True)
    quantiles = special.ndtri(0.5 + (np.arange(len(strengths)) + 0.5) / (2 * len(strengths)))
    return (np.add.reduceat(quantiles, np.cumsum(repeats) - repeats) / repeats)[places]


def standing(
    scores: FloatArray,
    signs: FloatArray | None,
    weights: sparse.csr_array,
    noise: Noise | None,
    alternative: Alternative,
) -> Standing:
    """Return how each set stands on its better side. Without `signs` there is one side, on which all genes count."""
    against = _AGAINST if alternative == "both" else 0.0
    ways = {"both": (1, -1), "up": (1,), "down": (-1,)}[alternative]
    sides = [scores**2] if signs is None else [scores**2 * np.where(signs == way, 1, against) for way in ways]
    better = np.argmax([standardised_sums(side, weights) for side in sides], axis=0)
    deviates = np.empty(weights.shape[0])
    for number in np.unique(better):
        deviates[better == number] = random_gene_deviates(sides[number], weights[better == number])
    excess = np.array([side - side.mean() for side in sides])
    parts = with_entries(weights, weights.data * excess[better[row_of_each_entry(weights)], weights.indices])
    return Standing(deviates, discounted(deviates, weights, noise, _linear_share(against)), len(sides), parts)


def _linear_share(against: float) -> float:
    """Return the share of z in the first two Hermite terms of the score z², with `against` of it on the other side."""
    linear, square = 2 / np.pi * (1 - against) ** 2, (1 + against) ** 2 / 2
    return linear / (linear + square)


def strongest(scores: FloatArray) -> BoolArray:
    """Return whether each gene is in the most changed quarter of all. Where most are tied at no change, fewer are."""
    return (scores >= np.quantile(scores, 0.75)) & (scores > scores.min())


def directions(scores: FloatArray, signs: FloatArray, members: sparse.csr_array, folds: FloatArray) -> FloatArray:
    """Return 1 or -1 where most of the change in a set's `strongest` genes goes one way and its mean fold agrees."""
    change = scores**2 * strongest(scores)
    up, moving = members @ (change * (signs > 0)), members @ (change * (signs != 0))
    upward = np.divide(up, moving, out=np.full(len(up), 0.5), where=moving > 0)
    return np.select([(upward >= _ONE_WAY) & ~(folds <= 0), (upward <= 1 - _ONE_WAY) & ~(folds >= 0)], [1.0, -1.0], 0)
