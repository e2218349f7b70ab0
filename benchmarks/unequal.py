"""Percent of null data sets with p < 0.05, where the groups differ in size and in variance."""

import numpy as np

import pathgraph as pg
from benchmarks.measure import header, row

DATA_SETS = 4000
OPTIONS = {"hotelling": {}, "ridge": {"method": "ridge"}, "`equal_var=False`": {"equal_var": False}}


def main() -> None:
    rng = np.random.default_rng(0)
    header("k", "group sizes", "first group's variance", *OPTIONS)
    for k, sizes, variance in [
        (3, (10, 30), 1), (3, (20, 20), 4), (3, (10, 30), 2), (3, (10, 30), 4), (3, (10, 30), 0.25), (3, (4, 12), 4),
        (9, (10, 30), 4), (9, (20, 60), 4), (9, (40, 120), 4),
    ]:  # fmt: skip
        rejected = np.zeros(len(OPTIONS))
        for _ in range(DATA_SETS):
            x1, x2 = rng.normal(0, np.sqrt(variance), (sizes[0], k)), rng.normal(size=(sizes[1], k))
            rejected += [pg.stats.graph_t2(x1, x2, np.zeros((k, k)), **each).pvalue < 0.05 for each in OPTIONS.values()]
        row(k, "{} and {}".format(*sizes), f"{variance:g} times", *(f"{100 * n / DATA_SETS:.1f}" for n in rejected))


if __name__ == "__main__":
    main()
