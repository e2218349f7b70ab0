"""Whether a graph's own wiring captures a shift better than the same graph with its genes relabelled."""

from dataclasses import replace

import numpy as np

from pathgraph.stats._methods import Test
from pathgraph.stats._smooth.case import Case


def topology_pvalue(test: Test, case: Case, pvalue: float, n_shuffles: int) -> float:
    """Return the share of random relabellings, and the real one, whose p-value is no larger than `pvalue`."""
    if case.k == len(case.genes):  # The test then makes no use of the wiring.
        return 1.0
    generator = np.random.default_rng([*case.seed, 1])
    shuffled = (test(replace(case, genes=generator.permutation(case.genes))).pvalue for _ in range(n_shuffles))
    # A relabelling that leaves the test undefined counts against the real wiring.
    return (1 + sum(not other > pvalue * (1 + 1e-7) for other in shuffled)) / (1 + n_shuffles)
