"""How often each method rejects a true null hypothesis: the tables of docs/paper.md."""

import argparse
import logging
from collections.abc import Sequence
from typing import get_args

import anndata
import numpy as np
from threadpoolctl import threadpool_limits

import pathgraph as pg
from benchmarks import measure
from benchmarks.measure import header, row
from pathgraph.stats._methods import METHODS, MethodName
from pathgraph.stats._rivals.neyman import adaptive_neyman, fixed_neyman
from pathgraph.stats._smooth.case import Case
from pathgraph.stats._smooth.spectrum import Spectrum
from pathgraph.stats._two_sample import reduce_samples

LEVELS = (0.05, 0.001)
SETTINGS = {
    "20 + 20, 20 genes": (20, 20, 20, 0, 1),
    "20 + 20, 100 genes": (20, 20, 100, 0, 1),
    "20 + 20, 20 correlated genes": (20, 20, 20, 0.5, 1),
    "4 + 4, 20 genes": (4, 4, 20, 0, 1),
    "10 + 30, 20 genes, unequal spread": (10, 30, 20, 0, 2),
}
"""The two sizes, the genes, the correlation of any two, and the first group's standard deviation."""

_NAMES = [name for name in get_args(MethodName) if name not in ("hotelling", "ridge", "adaptive")]
# 999 permutations are the fewest that can reach the lower level.
_TESTS = {name: METHODS[name].test for name in _NAMES if name != "hypergeometric"} | {
    "adaptive_neyman": lambda case: adaptive_neyman(case, 999),
    "neyman": lambda case: fixed_neyman(case, 999),
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the rates on normal data, and on the bladder tumours with shuffled labels."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rival_sizes", description=__doc__)
    parser.add_argument("--data-sets", type=int, default=10_000, help="in each simulated setting")
    parser.add_argument("--shuffles", type=int, default=100, help="of the real labels")
    options = parser.parse_args(arguments)
    with threadpool_limits(1):
        columns = [_simulated(options.data_sets, *setting) for setting in SETTINGS.values()]
        header("`method`", *SETTINGS)
        for name in _TESTS:
            row(f'`"{name}"`', *(_rates(column[name]) for column in columns))
        if options.shuffles and (measure.SHARED / "data").is_dir():
            _shuffled(options.shuffles)


def _simulated(runs: int, n1: int, n2: int, n_genes: int, correlation: float, spread: float) -> dict[str, np.ndarray]:
    rng, pvalues = np.random.default_rng(0), {name: np.empty(runs) for name in _TESTS}
    spectrum = Spectrum.of(pg.stats.energy_matrix(pg.simulate.random_graph(n_genes).adjacency()))
    for run in range(runs):
        values = np.sqrt(1 - correlation) * rng.normal(size=(n1 + n2, n_genes))
        values += np.sqrt(correlation) * rng.normal(size=(n1 + n2, 1))
        reduction, seed = reduce_samples(spread * values[:n1], values[n1:]), (int(rng.integers(2**32)),)
        case = Case(reduction, np.arange(n_genes), spectrum, spectrum.dimensions(0.2), seed)
        for name, test in _TESTS.items():
            pvalues[name][run] = test(case).pvalue
    return pvalues


def _shuffled(shuffles: int) -> None:
    logging.getLogger("pathgraph").setLevel(logging.WARNING)
    adata = anndata.read_h5ad(measure.SHARED / "data/expression/stransky2006_entrez.h5ad")
    pg.pp.attach(adata, pg.read_pathways(str(measure.SHARED / "data/kgml/hsa/hsa040*.xml")))
    rng, pvalues = np.random.default_rng(0), {name: [] for name in _NAMES}
    for shuffle in range(shuffles):
        adata.obs["shuffled"] = rng.permutation(adata.obs["stage"])
        for name in _NAMES:
            pg.tl.graph_test(adata, "shuffled", method=name, rng=shuffle)
            pvalues[name] += pg.get.results(adata)["pval"].dropna().tolist()
    header("`method`", "components", "bladder tumours, shuffled labels")
    for name, each in pvalues.items():
        row(f'`"{name}"`', round(len(each) / shuffles), _rates(np.array(each)))


def _rates(pvalues: np.ndarray) -> str:
    at_five, at_tenth = (100 * np.mean(pvalues[~np.isnan(pvalues)] <= level) for level in LEVELS)
    return f"{at_five:.1f} / {at_tenth:.2f}"


if __name__ == "__main__":
    main()
