"""One small analysed study for each kind of input and design. Each is made once; copy it before changing it."""

import warnings
from functools import cache

import numpy as np
import pandas as pd
from made_studies import make_adata
from plotted_studies import chain

import pathgraph as pg

GENES = [f"g{number}" for number in range(300)]
DESIGNS = {
    "groups": {"groupby": "drug", "covariates": "sex"},
    "trend": {"groupby": "dose", "trend": True},
    "interaction": {"groupby": "drug", "interaction": "sex"},
    "formula": {"design": "~ sex + drug", "contrast": "drug[T.yes]"},
    "correlated": {"groupby": "drug", "random_effect": "donor"},
    "averaged": {"groupby": "drug", "random_effect": "cage"},
    "gaps": {"groupby": "drug"},
    "signatures": {},
    "lists": {},
}


def pathways():
    """Fifteen chains of 20 genes, and `part`, a gene set that lies inside the first."""
    chains = [chain(f"p{at}", GENES[20 * at : 20 * at + 20], title=f"Chain {at}") for at in range(15)]
    return pg.PathwayCollection([*chains, pg.Pathway("part", [], nodes=GENES[2:11], title="A part")])


def regulons():
    """The first gene of each chain activates the others, and `g1` shares most of the targets of `g0`."""
    edges = [(GENES[20 * at], gene, 1) for at in range(15) for gene in GENES[20 * at + 1 : 20 * at + 20]]
    return pd.DataFrame([*edges, *(("g1", gene, 1) for gene in GENES[2:11])], columns=["source", "target", "weight"])


def data(name):
    """The genes of `p0` rise with the drug and its dose, and more in males. Only `g19` falls."""
    rows, rng = np.arange(24), np.random.default_rng(0)
    drug, male, effect = rows % 2, rows // 12, np.r_[np.ones(19), -1.5, np.zeros(280)]
    if name == "lists":
        return pg.read_gene_lists({"hits": [*GENES[:16], "g50"], "others": GENES[40:52]}, background=GENES)
    if name == "signatures":
        return pg.read_signatures(make_adata(rng.normal(size=(2, 300)) + 4 * effect), directed=True)
    values = rng.normal(8, 1, (24, 300)) + np.outer(drug * (2 + 4 * male), effect)
    if name == "gaps":
        values[:3, 5], values[:, 299] = np.nan, np.nan
    columns = {"drug": np.array(["no", "yes"])[drug], "sex": np.array(["f", "m"])[male], "dose": drug * (1 + 2 * male)}
    return make_adata(values, donor=(rows + 1) // 2, cage=2 * (rows // 4) + drug, **columns)


@cache
def designed(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pg.errors.DataWarning)
        return pg.tl.analyze(data(name), pathways=pathways(), regulons=regulons(), copy=True, **DESIGNS[name])
