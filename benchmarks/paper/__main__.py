"""Reproduce the paper: write the figures of docs/paper.md, and print its tables."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.paper import choice_of_k, claims, eigenvectors, known_graph, power_curves, real_data, wrong_graph


def main(arguments: Sequence[str] | None = None) -> None:
    """Run every experiment."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("--data-sets", type=int, default=10_000, help="in each experiment; half have no shift")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[2] / "docs/figures", help="for the figures")
    options = parser.parse_args(arguments)
    if options.data_sets < 40:
        parser.error("--data-sets must be at least 40, for a false positive rate of 5% to exist")
    options.out.mkdir(parents=True, exist_ok=True)
    runs = options.data_sets // 2
    # On matrices this small, a second thread only waits.
    with threadpool_limits(1):
        eigenvectors.report(options.out)
        power_curves.report(options.out)
        known = known_graph.report(runs, options.out)
        by_k = choice_of_k.report(runs, options.out)
        wrong = wrong_graph.report(runs, options.out)
        claims.report(known, by_k, wrong)
        real_data.report()


if __name__ == "__main__":
    main()
