"""The rivals' published formulas, written out slowly with no shared code."""

from itertools import combinations, permutations

import numpy as np
from scipy import stats


def pooled_covariance(x1, x2):
    scatter = sum(np.outer(row - x.mean(axis=0), row - x.mean(axis=0)) for x in (x1, x2) for row in x)
    return scatter / (len(x1) + len(x2) - 2)


def hotelling(x1, x2):
    (n1, p), n2, d = x1.shape, len(x2), x1.mean(axis=0) - x2.mean(axis=0)
    t2 = n1 * n2 / (n1 + n2) * d @ np.linalg.inv(pooled_covariance(x1, x2)) @ d
    return t2, stats.f.sf(t2 * (n1 + n2 - p - 1) / ((n1 + n2 - 2) * p), p, n1 + n2 - p - 1)


def bai_saranadasa(x1, x2):
    n1, n2, d, s = len(x1), len(x2), x1.mean(axis=0) - x2.mean(axis=0), pooled_covariance(x1, x2)
    n = n1 + n2 - 2
    b2 = n**2 / ((n + 2) * (n - 1)) * (np.trace(s @ s) - np.trace(s) ** 2 / n)
    return (n1 * n2 / (n1 + n2) * d @ d - np.trace(s)) / np.sqrt(2 * (n + 1) / n * b2)


def srivastava_du(x1, x2):
    (n1, p), n2, d, s = x1.shape, len(x2), x1.mean(axis=0) - x2.mean(axis=0), pooled_covariance(x1, x2)
    n, scale = n1 + n2 - 2, np.diag(np.diag(s) ** -0.5)
    r = scale @ s @ scale
    excess = n1 * n2 / (n1 + n2) * d @ scale @ scale @ d - n * p / (n - 2)
    return excess / np.sqrt(2 * (np.trace(r @ r) - p**2 / n) * (1 + np.trace(r @ r) / p**1.5))


def chen_qin(x1, x2):
    def without(x, *rows):
        return np.delete(x, rows, axis=0).mean(axis=0)

    def pairs(x):
        return permutations(range(len(x)), 2)

    def own_trace(x):
        return np.mean(
            [
                np.trace(np.outer(x[j] - without(x, j, k), x[j]) @ np.outer(x[k] - without(x, j, k), x[k]))
                for j, k in pairs(x)
            ]
        )

    n1, n2 = len(x1), len(x2)
    t = sum(np.mean([x[i] @ x[j] for i, j in pairs(x)]) for x in (x1, x2)) - 2 * np.mean(x1 @ x2.T)
    cross = np.mean(
        [
            np.trace(np.outer(x1[i] - without(x1, i), x1[i]) @ np.outer(x2[j] - without(x2, j), x2[j]))
            for i, j in np.ndindex(n1, n2)
        ]
    )
    return t / np.sqrt(
        2 * own_trace(x1) / (n1 * (n1 - 1)) + 2 * own_trace(x2) / (n2 * (n2 - 1)) + 4 * cross / (n1 * n2)
    )


def neyman_sums(y1, y2):
    """The statistic at m = 1, 2, ..., for coefficients in order of energy."""
    z = (y1.mean(axis=0) - y2.mean(axis=0)) / np.sqrt(
        y1.var(axis=0, ddof=1) / len(y1) + y2.var(axis=0, ddof=1) / len(y2)
    )
    return np.array([np.sum(z[:m] ** 2 - 1) / np.sqrt(2 * m) for m in range(1, len(z) + 1)])


def every_labelling(x1, x2):
    values = np.vstack([x1, x2])
    for rows in combinations(range(len(values)), len(x1)):
        yield values[list(rows)], np.delete(values, rows, axis=0)
