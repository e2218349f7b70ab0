"""The samples of a result, in its smooth coordinates."""

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.network import Network
from pathgraph._study.design import Label
from pathgraph._study.linear_model import TERMS
from pathgraph.errors import InputError
from pathgraph.get._current import current_run, read_again
from pathgraph.get._rows import checked_filters, label_columns, matching
from pathgraph.stats._samples.design import Design
from pathgraph.stats._smooth.energy import Energy, energy_function
from pathgraph.stats._smooth.spectrum import Spectrum, principal_axes


def samples(
    adata: AnnData,
    pathway: str,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "graph_test",
    energy: Energy | None = None,
) -> pd.DataFrame:
    """Return the samples of one result along the principal axes of its smooth coefficients. It reads the matrix again.

    The axes do not depend on the groups, and the coordinates are adjusted for the covariates.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway, component, group, split
        The result; of several that fit, the best.
    energy
        Needed only where the test used a function of your own, which cannot be stored.

    Returns
    -------
    DataFrame
        Indexed by sample: `group` (for an interaction, one of four), then `smooth_1`, `smooth_2` and so on, widest
        first. A trend or a formula adds `value`, the number whose slope was tested. Its `attrs` hold each axis's
        share of the variance (`explained`), and the result's `pathway`, `component`, `group`, `reference` and `split`.
    """
    run = current_run(adata, key, "graph_test")
    params, results = store.plain(run["params"]), run["results"]
    filters = checked_filters(results, pathway=pathway, split=split, group=group, component=component)
    best = matching(results, filters).iloc[0]
    if best["component"] < 0:
        raise InputError(f"Pathway {pathway!r} has no smooth coordinates, as it was {best['note']}.")
    if energy is None and params["energy"].startswith("function"):
        raise InputError(f"The test used your own {params['energy']}, which cannot be stored: pass it as energy.")

    labels, attachment = {name: best[name] for name in label_columns(results)}, Attachment.read(adata)
    network = Network(attachment.stored, signed=params["signed"])
    for comparison in read_again(adata, run, labels):
        parts = dict(zip(network.ids, network.components(comparison.variables.genes), strict=True))
        part = next(iter(parts.get(best["pathway"], [])[best["component"] :]), None)
        if comparison.reduction is None or part is None or len(part.genes) != best["n_genes"]:
            break
        design = comparison.reduction.design
        basis = Spectrum.of(energy_function(energy or params["energy"])(part.adjacency())).basis(params["k"])
        values = comparison.reduction.values[:, part.genes]
        covariates = design.covariates
        if params.get("interaction"):  # The four groups are to be seen, so their main effects stay.
            numbers = {name: each for name, each in design.numbers.items() if name != TERMS}
            covariates = Design(design.tested, design.factors, numbers).covariates
        values = values - covariates @ (covariates.T @ values)
        axes, explained = principal_axes(values, basis)
        names = [f"smooth_{number + 1}" for number in range(axes.shape[1])]
        table = pd.DataFrame(values @ axes, index=pd.Index(comparison.samples, name="sample"), columns=names)
        groups = pd.Categorical(
            np.array(comparison.arm_names)[comparison.arms], list(dict.fromkeys(comparison.arm_names))
        )
        table.insert(0, "group", groups.remove_unused_categories())
        if params.get("trend") or params.get("design"):
            # In a formula, the contrast is what is left of its column once the other terms are taken out.
            tested = design.tested if params["trend"] else design.tested - covariates @ (covariates.T @ design.tested)
            table["value"] = tested
        which = {"pathway": best["pathway"], "component": int(best["component"]), **labels}
        table.attrs = {"explained": explained.tolist(), **which}
        return table
    raise InputError("The data no longer hold this result's samples and genes. Run pg.tl.graph_test again.")
