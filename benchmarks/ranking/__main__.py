"""Run as `python -m benchmarks.ranking PART`; `--help` lists the parts."""

import argparse
import logging
import warnings
from pathlib import Path

from benchmarks.ranking import diseases, experiments, null_designs
from benchmarks.ranking.peers import PEERS

PARTS = {
    "answers": experiments.answers,
    "levels": experiments.levels,
    "designs": experiments.designs,
    "knockdowns": experiments.knockdowns,
    "design-levels": null_designs.design_levels,
    "missing": null_designs.missing,
    "diseases": diseases.shuffles,
    "footprints": diseases.footprints,
    "regulators": diseases.regulator_shuffles,
    "speed": diseases.speed,
}


def main() -> None:
    """Run the part that the command line names."""
    parser = argparse.ArgumentParser(description="The rankings, on studies with a known answer and on those with none.")
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--methods", nargs="+", choices=["pathgraph", *PEERS], default=["pathgraph", *PEERS])
    parser.add_argument("--databases", nargs="+", default=["wikipathways", "hallmark", "trrust"], help="for levels")
    parser.add_argument("--kinds", nargs="+", choices=diseases.KINDS, default=diseases.KINDS, help="what is shuffled")
    parser.add_argument("--draws", type=int, default=10, help="random draws from each study, or each pool and size")
    parser.add_argument("--studies", type=int, help="shuffle only the first so many disease studies")
    parser.add_argument("--cache", type=Path, help="an existing folder that keeps the peers' results on those")
    options = parser.parse_args()
    logging.getLogger("pathgraph").disabled = True
    warnings.simplefilter("ignore")
    PARTS[options.part](options)


if __name__ == "__main__":
    main()
