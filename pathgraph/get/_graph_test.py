"""The results of a graph test, and what lies behind each: its genes, its eigenvectors and its samples."""

from typing import Literal

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._graph.columns import text_array
from pathgraph._messages import check_choice
from pathgraph._messages.gene_lists import join_genes, split_genes
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.network import Network
from pathgraph._study.design import Label
from pathgraph._study.linear_model import TERMS
from pathgraph.errors import InputError
from pathgraph.get._reading import checked_filters, current_run, label_columns, matching, read_again, unpacked
from pathgraph.stats._multiple import benjamini_hochberg
from pathgraph.stats._samples.design import Design
from pathgraph.stats._smooth.energy import Energy, energy_function
from pathgraph.stats._smooth.spectrum import TIE_TOLERANCE, Spectrum, principal_axes


def results(
    adata: AnnData,
    key: str = "graph_test",
    *,
    by: Literal["component", "pathway"] = "component",
    group: Label | None = None,
    split: Label | None = None,
    distinct: bool = False,
) -> pd.DataFrame:
    """Return the results of `pathgraph.tl.graph_test`, best first.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`. A `StaleResultsWarning` says if the data have changed since.
    by
        `"pathway"` gives one row for each pathway and comparison. Its `pval` is that of the best component times the
        number of components tested (Bonferroni), which is valid however they are correlated.
    group, split
        Keep only this group, or this level of `split_by`.
    distinct
        Many maps share a piece of wiring. With `True`, a row is left out where a better one has the very same genes.

    Returns
    -------
    DataFrame
        By component, the columns that the manual's page on results lists. By pathway: `pathway`, `title`, the
        comparison, `component` (the best), `n_components` (tested), `n_genes` (in those), `pval`, `pval_adj`,
        `pval_fwer` (with `n_perms`), the best component's `effect_size` and `direction`, `genes` and `note`.
        `pval_adj` is adjusted over the rows of one comparison, so over components or over pathways. Both tables end
        in `symbols`, in the order of `genes`, and `same_genes_as`: the better pathway whose component (by pathway,
        whose best one) has the very same genes.
    """
    check_choice("by", by, ("component", "pathway"))
    run = current_run(adata, key, "graph_test")
    table = unpacked(matching(run["results"], checked_filters(run["results"], split=split, group=group)))
    table["tested_genes"] = table["genes"].where(table["pval"].notna(), "")
    table = table if by == "component" else _by_pathway(table)
    symbols = _symbols(adata, run["genes"])
    table["symbols"] = text_array(
        join_genes([symbols.get(name, name) for name in split_genes(names)]) for names in table["genes"].tolist()
    )
    twins = table.groupby([*label_columns(table), "tested_genes"], sort=False)
    repeats = (twins.cumcount() > 0) & (table["tested_genes"] != "")
    table["same_genes_as"] = text_array(twins["pathway"].transform("first").where(repeats, ""))
    del table["tested_genes"]
    return table[~repeats].reset_index(drop=True) if distinct else table


def _symbols(adata: AnnData, genes: pd.DataFrame) -> dict[str, str]:
    """Return the symbol of each tested variable, where the attached pathways know one."""
    if store.KEY not in adata.uns:
        return {}
    nodes = store.read_pathways(adata)["nodes"][["gene", "symbol"]].drop_duplicates()
    pairs = zip(text_array(nodes["gene"]), text_array(nodes["symbol"]), strict=True)
    known = {gene: symbol for gene, symbol in pairs if symbol not in ("", gene)}
    genes = genes[["variable", "gene"]].drop_duplicates()
    pairs = zip(text_array(genes["variable"]), text_array(genes["gene"]), strict=True)
    return {variable: known[gene] for variable, gene in pairs if gene in known}


def _by_pathway(table: pd.DataFrame) -> pd.DataFrame:
    labels = label_columns(table)
    keys = ["pathway", *labels]
    best = table.drop_duplicates(keys).set_index(keys)
    tested = table.dropna(subset="pval").groupby(keys, sort=False)
    best["n_components"] = tested.size().reindex(best.index, fill_value=0)
    best["n_genes"] = tested["n_genes"].sum().reindex(best.index, fill_value=0)
    best["genes"] = tested["genes"].agg(";".join).astype(object).reindex(best.index, fill_value="")
    best["pval"] = np.minimum(best["pval"] * best["n_components"], 1)
    best["pval_adj"] = best.groupby(labels)["pval"].transform(lambda pvalues: benjamini_hochberg(pvalues.to_numpy()))
    undefined = table.groupby(keys).size().reindex(best.index) - best["n_components"]
    partial = (undefined > 0) & (best["n_components"] > 0)
    best.loc[partial, "note"] = [
        f"leaves out {count} of its components, with no p-value" for count in undefined[partial]
    ]
    columns = ["pathway", "title", *labels, "component", "n_components", "n_genes", "pval", "pval_adj"]
    if "pval_fwer" in table:
        columns.append("pval_fwer")
    columns += ["effect_size", "direction", "genes", "note", "tested_genes"]
    return best.reset_index()[columns].sort_values("pval", kind="stable", ignore_index=True)


def genes(
    adata: AnnData,
    pathway: str | None = None,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "graph_test",
) -> pd.DataFrame:
    """Return the measured genes of a pathway: best component first, and within it the genes that drive the result.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway, component, group, split
        Keep only these; by default, all.

    Returns
    -------
    DataFrame
        `pathway`, `component` (-1 for a gene in none), the comparison, `gene`, `symbol`, `variable`; the gene's own
        `shift` (group less reference), `t` and `pval`; `smooth_shift` (the shift projected on the k eigenvectors); and
        `contribution`, which is shift times smooth shift, scaled to add up to 1 in a component.
    """
    run = current_run(adata, key, "graph_test")
    filters = checked_filters(run["results"], pathway=pathway, split=split, group=group, component=component)
    labels = label_columns(run["results"])
    keys = ["pathway", "component", *labels]
    nodes = unpacked(matching(store.read_pathways(adata)["nodes"], filters)[["pathway", "gene", "symbol"]])
    tested = unpacked(matching(run["spectra"], filters)[[*keys, "gene", "smooth_shift"]])
    # The tested genes go in too, for where other pathways have been attached since.
    members = pd.concat([nodes, tested[["pathway", "gene"]]]).drop_duplicates(["pathway", "gene"])
    measured = matching(run["genes"], filters)
    table = members.merge(unpacked(measured[measured["gene"].isin(members["gene"])]), on="gene")
    table = table[table["pathway"].isin(run["results"]["pathway"])]
    table = table.merge(tested, how="left" if component is None else "inner", on=["pathway", *labels, "gene"])
    table["component"] = table["component"].fillna(-1).astype(np.int64)
    table["symbol"] = table["symbol"].where(
        table["symbol"].notna() & (table["symbol"] != table["gene"]), table["variable"]
    )
    table["contribution"] = table["shift"] * table["smooth_shift"]
    table["contribution"] /= table.groupby(keys)["contribution"].transform("sum")
    ranks = unpacked(matching(run["results"], filters)[keys]).query("component >= 0").reset_index(names="rank")
    table = table.merge(ranks, how="left", on=keys)
    table = table.sort_values(["rank", "contribution", "pval"], ascending=[True, False, True], ignore_index=True)
    return table[[*keys, "gene", "symbol", "variable", "shift", "t", "pval", "smooth_shift", "contribution"]]


def spectrum(
    adata: AnnData,
    pathway: str,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "graph_test",
) -> pd.DataFrame:
    """Return how the shift of a pathway's components lies along their eigenvectors, best component first.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway, component, group, split
        Keep only these; by default, all of the pathway.

    Returns
    -------
    DataFrame
        `pathway`, `component`, the comparison, `eigenvector` (from 1, smoothest first), its `energy`, the `share` of
        the squared shift along it, and whether it is `smooth`: among the k. Eigenvectors of equal energy are
        arbitrary, so they split their share evenly.
    """
    run = current_run(adata, key, "graph_test")
    filters = checked_filters(run["results"], pathway=pathway, split=split, group=group, component=component)
    keys = ["pathway", "component", *label_columns(run["results"])]
    table = unpacked(matching(run["results"], filters)[keys]).merge(
        unpacked(matching(run["spectra"], filters)), on=keys
    )
    table = table.assign(eigenvector=0, share=np.nan, smooth=False)
    for rows in table.groupby(keys, sort=False).groups.values():
        energies, squares = table.loc[rows, "energy"].to_numpy(), table.loc[rows, "coefficient"].to_numpy() ** 2
        tie = np.cumsum(np.diff(energies, prepend=energies[0]) > TIE_TOLERANCE)
        k = Spectrum(energies, np.empty(0)).dimensions(store.plain(run["params"]["k"]))
        table.loc[rows, "eigenvector"] = np.arange(1, len(rows) + 1)
        table.loc[rows, "share"] = (np.bincount(tie, squares) / np.bincount(tie))[tie] / (squares.sum() or np.nan)
        table.loc[rows, "smooth"] = np.arange(len(rows)) < k
    return table[[*keys, "eigenvector", "energy", "share", "smooth"]]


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
