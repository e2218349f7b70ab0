"""Does `graph_test` gain from the true edges, on graphs of one regulator and its targets?

Each graph is compared with two others: the same genes dealt to its nodes at random, and random targets.
"""

from collections.abc import Iterator

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED, header, row
from benchmarks.regulators.networks import collection

RELABELLINGS, MOST_TARGETS = 3, 40


def studies() -> Iterator[tuple[str, ad.AnnData, dict[str, str], str]]:
    """Yield each study's name, its data, its design and the regulator that was perturbed."""
    for path in sorted((SHARED / "data/benchmarks/perturbation").glob("samples_*.h5ad")):
        study = ad.read_h5ad(path)
        yield study.uns["perturbed"], study, {"groupby": "group", "reference": "control"}, study.uns["perturbed"]
    folder = SHARED / "data/expression"
    airway = pg.read_expression(folder / "airway_rawcounts.csv", samples=folder / "airway_metadata.csv")
    yield "airway", airway, {"groupby": "dex", "covariates": "celltype"}, "NR3C1"


def stars(whole: pg.Pathway, perturbed: str, how: str, rng: np.random.Generator) -> list[pg.Pathway]:
    """Return a graph for each regulator: true, with its own genes relabelled, or with random targets."""
    graphs, edges, symbols = [], whole.edges.query("source != target"), whole.nodes["symbol"]
    pool = edges["target"].unique()
    for source, part in edges.groupby("source"):
        if 15 <= len(part) <= MOST_TARGETS or symbols[source] == perturbed:
            genes = np.array([source, *part["target"]], dtype=object)
            if how == "relabelled":
                genes = rng.permutation(genes)
            elif how == "random":
                genes[1:] = rng.choice(pool[pool != source], len(part), replace=False)
            star = {"source": [genes[0]] * len(part), "target": genes[1:], "sign": part["sign"].to_numpy()}
            graphs.append(pg.Pathway(symbols[source], star))
    return graphs


def wiring() -> None:
    """Print the share of the regulators with p < 0.05, and the perturbed one's p-value."""
    [whole], rng = collection("CollecTRI").values(), np.random.default_rng(0)
    header("study", "graphs", "tested", "p < 0.05", "perturbed regulator's p (median)", "its rank, 1 is best")
    for name, study, design, perturbed in studies():
        # Only genes that can be tested are dealt out, so that every graph keeps its shape.
        pg.tl.rank_regulators(study, regulons=whole, **design)
        expressed = pg.get.regulators(study).dropna(subset="own_shift")["regulator"]
        genes = {*study.uns["regulators"]["targets"]["gene"], *whole.nodes.index[whole.nodes["symbol"].isin(expressed)]}
        measured = whole.subgraph(genes)
        for how, repeats in (("true", 1), ("relabelled", RELABELLINGS), ("random", RELABELLINGS)):
            runs = []
            for _ in range(repeats):
                pg.tl.graph_test(study, pathways=stars(measured, perturbed, how, rng), **design)
                runs.append(pg.get.results(study, by="pathway").set_index("pathway")["pval"].dropna())
            found = pd.concat(runs, axis=1).reindex(runs[0].index.union([perturbed]))
            share, rank = np.mean([np.mean(run < 0.05) for run in runs]), 1 - found.rank(pct=True).loc[perturbed].mean()
            row(name, how, len(runs[0]), f"{share:.0%}", f"{found.loc[perturbed].median():.2g}", f"{rank:.2f}")
