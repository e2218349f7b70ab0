"""The samples of a result, in its smooth coordinates."""

import pandas as pd
from anndata import AnnData

from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.network import Network
from pathgraph._study.comparisons import comparisons
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Label, Study
from pathgraph.errors import InputError
from pathgraph.get._current import current_run
from pathgraph.get._rows import checked_filters, label_columns, matching
from pathgraph.stats._smooth.axes import principal_axes
from pathgraph.stats._smooth.energy import Energy, energy_function
from pathgraph.stats._smooth.spectrum import Spectrum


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
        Indexed by sample: `group`, then `smooth_1`, `smooth_2` and so on, widest first. Its `attrs` hold each axis's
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
    # Which of two groups is the reference follows the order of the categories, and that may have changed.
    study = Study.from_params(params | {"group": best["group"]})
    data = Dataset(adata, study.layer, study.use_raw)
    variables = attachment.variables(data.var_names, use_raw=study.use_raw)
    for comparison in comparisons(data, variables, study, Remarks(), only=labels):
        parts = dict(zip(network.ids, network.components(comparison.variables.genes), strict=True))
        part = next(iter(parts.get(best["pathway"], [])[best["component"] :]), None)
        if comparison.reduction is None or part is None or len(part.genes) != best["n_genes"]:
            break
        design = comparison.reduction.design
        basis = Spectrum.of(energy_function(energy or params["energy"])(part.adjacency())).basis(params["k"])
        values = comparison.reduction.values[:, part.genes]
        values = values - design.nuisance @ (design.nuisance.T @ values)
        axes, explained = principal_axes(values, basis)
        names = [f"smooth_{number + 1}" for number in range(axes.shape[1])]
        table = pd.DataFrame(values @ axes, index=pd.Index(comparison.samples, name="sample"), columns=names)
        table.insert(0, "group", pd.Categorical.from_codes(design.in_group * 1, [best["reference"], best["group"]]))
        which = {"pathway": best["pathway"], "component": int(best["component"]), **labels}
        table.attrs = {"explained": explained.tolist(), **which}
        return table
    raise InputError("The data no longer hold this result's samples and genes. Run pg.tl.graph_test again.")
