"""Estimating the correlation between one donor's samples: for all genes together, and for each set of genes.

One correlation for all genes serves their fold changes. It does not serve a set's p-value, since donors differ far more
in some pathways than in others. A set's own correlation is estimated as if nothing had changed, which keeps it blind to
the contrast: estimated beside the contrast, it made two to three times too many p-values small.
"""

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import column_norms

_TRIMMED = 0.15
_TINY = np.finfo(float).tiny


def with_consensus(design: Design, values: FloatArray) -> Design:
    """Return the design at the trimmed mean of the genes' own correlations, as limma's duplicateCorrelation has it."""
    assert design.donors is not None
    costs = [
        _cost(each.rotate(values)[1:]) + each.log_determinant + 2 * np.log(each.scale) for each in design.candidates
    ]
    steps = np.arctanh([donors.correlation for donors in design.donors.candidates()])
    own = np.sort(steps[np.argmin(costs, axis=0)])
    cut = int(_TRIMMED * len(own))
    return design.with_donors(design.donors._replace(correlation=float(np.tanh(own[cut : len(own) - cut].mean()))))


def costs_of_candidates(design: Design, values: FloatArray) -> FloatArray:
    """Return -2 times the restricted log likelihood of no change, for each of `design.candidates` and each column."""
    return np.array([_cost(each.rotate(values)) + each.log_determinant for each in design.candidates])


def likeliest(design: Design, values: FloatArray) -> Design:
    """Return the candidate that fits these columns best, taken together."""
    return design.candidates[int(costs_of_candidates(design, values).sum(axis=1).argmin())]


def likeliest_for_all_directions(design: Design, values: FloatArray) -> Design:
    """Return the candidate that fits best once no pattern of the columns outweighs the others, as in a ridge test."""
    rotated = design.rotate(values)
    scatter, patterns = np.linalg.eigh(rotated.T @ rotated)
    evened = values @ (patterns / np.sqrt(np.maximum(scatter + scatter.sum() / len(rotated), _TINY)))
    costs = [
        len(rotated) * np.log(np.sum(each.rotate(evened) ** 2) + _TINY) + each.log_determinant
        for each in design.candidates
    ]
    return design.candidates[int(np.argmin(costs))]


def _cost(rows: FloatArray) -> FloatArray:
    return len(rows) * np.log(column_norms(rows) ** 2 + _TINY)
