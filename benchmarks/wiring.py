"""What the wiring adds: the share of components with p < 0.05 on the real graph, and on a relabelled one."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, repeat
from typing import get_args

import anndata as ad
import numpy as np

import pathgraph as pg
from benchmarks.draws import Tester, subsamples, with_error
from benchmarks.measure import SHARED, header, row
from pathgraph._study.design import Study
from pathgraph.stats._smooth.energy import EnergyName
from pathgraph.stats._smooth.ridge import auto

DRAWS = 100


def compare(tester: Tester, data: Iterable[ad.AnnData], study: Study, rng: np.random.Generator) -> tuple[int, str]:
    """Return the number of components, and the power with its gain over a new relabelling in each draw."""
    shares = []
    for cases in islice(filter(None, (tester.cases(adata, study) for adata in data)), DRAWS):
        relabelled = [replace(case, genes=rng.permutation(case.genes)) for case in cases]
        shares.append([np.mean([auto(case).pvalue < 0.05 for case in each]) for each in (cases, relabelled)])
    real, shuffled = np.transpose(shares)
    return len(
        cases
    ), f"{100 * real.mean():.0f} ({'+' * int(real.mean() > shuffled.mean())}{with_error(real - shuffled)})"


def main() -> None:
    folder, rng = SHARED / "data/expression", np.random.default_rng(0)
    bladder, breast = (ad.read_h5ad(folder / name) for name in ("stransky2006_entrez.h5ad", "loi2008.h5ad"))
    airway = pg.read_expression(folder / "airway_rawcounts.csv", samples=folder / "airway_metadata.csv")
    airway = airway[:, airway.X.sum(axis=0) > 0].copy()
    myoblasts = pg.datasets.myoblasts()
    studies = {
        "bladder, 10 a group": (bladder, subsamples(bladder, "stage", 10, rng), Study("stage", covariates="platform")),
        "breast, 40 a group": (breast, subsamples(breast, "response", 40, rng), Study("response")),
        "myoblasts, 10 a group": (myoblasts, subsamples(myoblasts, "medium", 10, rng), Study("medium")),
        "airway, all 4 pairs": (airway, repeat(airway), Study("dex", covariates="celltype")),
    }
    databases = {"KEGG `hsa04*`": pg.read_pathways(SHARED / "data/kgml/hsa/hsa04*")}
    for conversion in ("expression", "interaction"):
        databases[f"PID, {conversion}"] = pg.read_pathways(SHARED / "data/biopax/pid", conversion=conversion)
    vignette = {"DEGraph's two maps": pg.read_pathways(SHARED / "reference/loi2008_edges.tsv")}
    header("data", "pathways", "components", *get_args(EnergyName))
    for name, (adata, data, study) in studies.items():
        for database, pathways in ((vignette if adata is breast else {}) | databases).items():
            found = [
                compare(Tester(adata, pathways, energy=energy), data, study, rng) for energy in get_args(EnergyName)
            ]
            row(name, database, found[0][0], *(text for _, text in found))


if __name__ == "__main__":
    main()
