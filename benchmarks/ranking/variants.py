"""Other ways to score a pathway, each judged on real labels, on shuffled labels and on planted shifts."""

import argparse
from collections import defaultdict

import numpy as np
import pandas as pd
from scipy import sparse, stats

import pathgraph as pg
from benchmarks.measure import header, row
from benchmarks.ranking.studies import Study, kegg, studies, target_rank
from pathgraph.stats._ranking.enrichment import gene_scores, gene_weights, set_scores
from pathgraph.stats._ranking.moderation import moderated_t
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction

# The share of a map's genes that shift, up or down, and by how many standard errors.
PLANTED = {"few genes": (0.15, 4.0), "many genes": (0.7, 1.5)}


def matrices(maps: pg.PathwayCollection, genes: pd.Index) -> tuple[pd.Index, sparse.csr_array, np.ndarray]:
    """Return the maps with 5 measured genes, their members, and the number of edges at each member."""
    kept = {name: np.sort(at[at >= 0]) for name in maps for at in [genes.get_indexer(maps[name].nodes.index)]}
    kept = {name: at for name, at in kept.items() if len(at) >= 5}
    columns, bounds = np.concatenate(list(kept.values())), np.cumsum([0, *map(len, kept.values())])
    ends = maps.edges.melt("pathway", ["source", "target"], value_name="end").groupby(["pathway", "end"]).size()
    pairs = pd.MultiIndex.from_arrays([np.repeat(list(kept), np.diff(bounds)), genes[columns]])
    members = sparse.csr_array((np.ones(len(columns)), columns, bounds), shape=(len(kept), len(genes)))
    return pd.Index(kept), members, ends.reindex(pairs, fill_value=0).to_numpy()


def scorings(reduction: Reduction, members: sparse.csr_array, degrees: np.ndarray, rng: np.random.Generator) -> dict:
    """Return each variant's gene scores and weights."""
    weights, z = gene_weights(members), np.abs(moderated_t(reduction, trend=False).z)
    scores, ranks = gene_scores(z), stats.rankdata(z) / (len(z) + 1)

    def weighed(values: np.ndarray) -> sparse.csr_array:
        return sparse.csr_array((values, weights.indices, weights.indptr), shape=weights.shape)

    relabelled = np.concatenate([rng.permutation(part) for part in np.split(degrees, members.indptr[1:-1])])
    return {
        "as shipped": (scores, weights),
        "variance that follows expression": (gene_scores(np.abs(moderated_t(reduction).z)), weights),
        "fold change in place of t": (gene_scores(np.abs(reduction.shift)), weights),
        "equal weights": (scores, members),
        "weights 1 / √pathways": (scores, weighed(np.sqrt(weights.data))),
        "plain ranks, for many genes": (ranks, weights),
        "exponential scores, for few genes": (-np.log1p(-ranks), weights),
        "wired genes weigh more": (scores, weighed(weights.data * (1 + np.log1p(degrees)))),
        "the same, relabelled": (scores, weighed(weights.data * (1 + np.log1p(relabelled)))),
    }


def design(study: Study, kind: str, number: int) -> Design:
    """Return the design of one draw."""
    obs = study.draw(kind, number).obs
    pairs = {"pair": pd.factorize(obs[study.covariates])[0]} if study.covariates else {}
    return Design((obs["group"] == "case").to_numpy(), pairs)


def variants(options: argparse.Namespace) -> None:
    """Print the mean rank of the disease's map, and of a random map with a planted shift."""
    maps, rng, ranks = kegg(), np.random.default_rng(0), defaultdict(lambda: defaultdict(list))
    for study in studies(maps):
        study.rank(ranked := study.draw("real", 0))
        used = pg.get.ranking_genes(ranked)
        names, members, degrees = matrices(maps, pd.Index(used["gene"]))
        values = np.asarray(ranked[:, used["variable"]].X, dtype=float)
        cases = [("real labels", Reduction(design(study, "real", 0), values), study.target)]
        for number in range(options.draws):
            null = Reduction(design(study, "labels", number), values)
            cases.append(("shuffled labels", null, study.target))
            for name, (share, size) in PLANTED.items():
                genes = members[[target := rng.integers(len(names))]].indices
                genes = rng.choice(genes, max(1, round(share * len(genes))), replace=False)
                shift = rng.normal(0, 2, members.shape[1]) * (rng.random(members.shape[1]) < 0.1)
                shift[genes] = size * rng.choice([-1, 1], len(genes))
                shifted = values + np.outer(null.design.in_group, shift * np.sqrt(null.variances) / null.design.scale)
                cases.append((f"planted in {name}", Reduction(null.design, shifted), names[target]))
        for case, reduction, target in cases:
            for name, (scores, weights) in scorings(reduction, members, degrees, rng).items():
                ranks[name][case].append(target_rank(pd.Series(set_scores(scores, weights, 0), names), target))
    header("variant", *ranks["as shipped"])
    for name, found in ranks.items():
        row(name, *(f"{np.mean(each):.1%}" for each in found.values()))
