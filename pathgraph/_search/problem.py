"""What a search is asked, and the read-only arrays that all its threads share."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from pathgraph._search.bases import least_dimensions
from pathgraph._search.evidence import Evidence
from pathgraph._search.graph import Graph
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._smooth.energy import Energy
from pathgraph.stats._smooth.spectrum import K
from pathgraph.stats._threads import one_thread

SearchName = Literal["exhaustive", "exact", "euclidean"]

# A subgraph's firmness is the least scatter of a whitening step, as a share of its genes' total scatter.
# Rounding moves t by about the machine's precision over the firmness.
SINGULAR_FIRMNESS = 1e-13
ROUNDING = 1e-14
DOUBTFUL = 1e-7

_WORTHWHILE_CHANCE = 0.2
_MANY_PERMUTATIONS = 200
"""A bound must hold under every labelling. With this many it prunes too little to repay its compiling."""


@dataclass(frozen=True)
class Question:
    """The options of a search."""

    size: int
    k: K
    energy: Energy
    alpha: float
    search: SearchName
    max_finds: int
    threshold: float = -np.inf
    """What the squared smooth part of row 0 of Z must exceed: theta, in the units of Z."""


@dataclass(frozen=True)
class Inputs:
    """All that a search needs, in its smallest form: this is what travels to a cluster."""

    question: Question
    graph: Graph
    evidence: Evidence
    contrasts: FloatArray


class Data(NamedTuple):
    """What the kernel reads. Its statistic is t = T² / (df + T²), the contrast's share of the total scatter."""

    scatter: FloatArray  # ZᵀZ, with the ridge of a moderated statistic
    variances: FloatArray  # its diagonal
    shifts: FloatArray  # row 0 of Z
    null_shifts: FloatArray  # (genes, permutations)
    n_perms: int
    df: int
    critical: FloatArray  # for each k, the t at which p is alpha
    threshold: float
    euclidean: bool
    ceiling: float  # a bound on t prunes if it is below this; 0 where such bounds are not used
    widest: int  # the most genes for which such a bound is worth computing
    least_room: float  # how far a set's t must be below the ceiling for its leaves to be worth a bound each


def prepare(inputs: Inputs) -> Data:
    """Compute the total scatter, and each gene's shift under each permutation."""
    question, z = inputs.question, inputs.evidence.z
    df, n_perms = inputs.evidence.df, len(inputs.contrasts)
    # The last digits of a matrix product may depend on the number of threads, and results must not.
    with one_thread():
        scatter, null_shifts = z.T @ z, z.T @ inputs.contrasts.T
    scatter[np.diag_indices_from(scatter)] += inputs.evidence.ridge
    ks = np.arange(1, min(question.size, df) + 1)
    critical = np.full(question.size + 1, np.inf)
    critical[ks] = special.betainccinv(ks / 2, (df - ks + 1) / 2, question.alpha)
    # The critical value grows with k, so the least k gives a ceiling that holds whatever ties do.
    least_critical = float(critical[least_dimensions(question.k, question.size)])
    ceiling = least_critical * (1 - 1e-6) if question.search == "exact" else 0.0
    widest = _widest_useful_bound(ceiling, df, n_perms)
    return Data(
        scatter=scatter,
        variances=scatter.diagonal().copy(),
        shifts=z[0].copy(),
        null_shifts=null_shifts,
        n_perms=n_perms,
        df=df,
        critical=critical,
        threshold=float(question.threshold),
        euclidean=question.search == "euclidean",
        ceiling=ceiling,
        widest=widest,
        least_room=_least_useful_room(question, ceiling, df, n_perms) if widest >= question.size else np.inf,
    )


def _widest_useful_bound(ceiling: float, df: int, n_perms: int) -> int:
    """Return the most genes whose t has a fair chance, without any effect, to stay low under every labelling."""
    if n_perms >= _MANY_PERMUTATIONS:
        return 0
    widths = np.arange(1, min(df, 64) + 1)
    chances = special.betainc(widths / 2, (df - widths + 1) / 2, ceiling) ** (1 + n_perms)
    return int((chances >= _WORTHWHILE_CHANCE).sum())


def _least_useful_room(question: Question, ceiling: float, df: int, n_perms: int) -> float:
    """Return the room below the ceiling that about five unshifted genes would take: with less, few leaves are pruned.

    Under permutations, and for one dimension of a few genes, a single subgraph's bound costs as much as its test. The
    kernel relies on the infinity for permutations: it bounds a leaf under the real labels alone.
    """
    if n_perms or (least_dimensions(question.k, question.size) == 1 and question.size <= 5):
        return np.inf
    return min(5 / (df + 1), ceiling / 2)
