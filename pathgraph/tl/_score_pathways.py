"""A score for each observation and pathway."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse
from scipy.linalg import block_diag

from pathgraph._genes.variables import Variables
from pathgraph._graph.columns import text_array
from pathgraph._messages import check_choice, check_count, counted, listing, progress
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.network import Network
from pathgraph._study.design import Normalize
from pathgraph._study.fingerprint import rows_by_name
from pathgraph._study.judging import judge_rows
from pathgraph._study.observed import TOOK_COUNTS, Logarithms, Observed, centred_scores, check_room, survey
from pathgraph.errors import InputError
from pathgraph.pp._attach import Pathways
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._scores import LinearMap
from pathgraph.stats._smooth.energy import Energy, energy_function, energy_name
from pathgraph.stats._smooth.spectrum import K, Spectrum, check_k, principal_axes
from pathgraph.stats._threads import threads_for
from pathgraph.tl._call import Call
from pathgraph.tl._regulons import Regulons

_FITTED_ROWS = 5000


class _Scored(NamedTuple):
    """What either method finds."""

    ids: np.ndarray
    scores: np.ndarray
    """Observations by those pathways."""
    variables: Variables
    weights: sparse.coo_array
    """The pathways by the variables."""
    params: dict[str, Any]


def score_pathways(
    adata: AnnData,
    *,
    pathways: Pathways | None = None,
    k: K = 0.2,
    energy: Energy = "mean_influence",
    signed: bool = True,
    normalize: Normalize = "auto",
    layer: str | None = None,
    use_raw: bool = False,
    names: Literal["id", "title"] = "id",
    key_added: str = "pathway_scores",
    copy: bool = False,
    method: Literal["auto", "mean", "smooth"] = "auto",
    min_genes: int = 5,
    organism: str | None = None,
    orthologs: bool = False,
) -> AnnData | None:
    """Score each sample or cell for each pathway or gene set, with no use of any labels.

    A high score means that the genes are, on balance, high, which need not mean that the pathway is active. Each
    pathway's scores have the mean 0: a cell is compared with the others in this AnnData. The matrix is read in blocks,
    and may be sparse, on disk or in Dask. With a Dask cluster, the blocks are scored there.

    Parameters
    ----------
    adata
        Cells or samples by genes, with every measured gene: raw counts, or logarithms that are not scaled.
    pathways, layer, use_raw, copy, organism, orthologs
        As in `pathgraph.tl.rank_pathways`.
    method
        `"mean"` needs no edges, and uses none. It scores a set as `pathgraph.tl.score_regulators` does a regulator
        that activates the set's genes, so that a cell's depth cancels. A gene that many of the sets hold weighs less.
        `"smooth"` is the first principal component of the smooth coefficients of all the pathway's components, with
        the variance 1. Of more than 5,000 observations, that many set its weights. `"auto"` takes `"mean"` where no
        pathway has an edge, and else `"smooth"`.
    min_genes
        For `"mean"`: a set with fewer measured genes that vary gets no score, and the call says so.
    k, energy, signed
        For `"smooth"`: as in `pathgraph.tl.graph_test`.
    normalize
        `"auto"` takes non-negative whole numbers for raw counts, and scores log(1 + count), with each observation
        scaled to the median total. `True` does so for any values, and `False` for none.
    names
        Name the columns by the pathways' IDs, or by their titles, which scanpy then puts above its panels. A title
        that several pathways share is followed by the ID.
    key_added
        The key in `obsm` and `uns`.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `obsm[key_added]`, a DataFrame with a column for each pathway that can be
        scored (a `/` in its name becomes `_`), and `uns[key_added]`, with `params` and the genes' `weights`.
        `pathgraph.get.scores` turns them into an AnnData for scanpy's plots.
    """
    matching: dict[str, Any] = {"organism": organism, "orthologs": orthologs}
    call = Call(adata, "score_pathways", key_added, layer=layer, use_raw=use_raw, copy=copy, **matching)
    call.data.check_kind(signatures=False)
    check_choice("method", method, ("auto", "mean", "smooth"))
    check_choice("normalize", normalize, ("auto", True, False))
    check_choice("names", names, ("id", "title"))
    k, min_genes = check_k(k), check_count("min_genes", min_genes, 1)
    attachment = call.attachment(pathways)
    if method == "auto":
        method = "mean" if attachment.stored["edges"].empty else "smooth"
    if method == "mean":
        scored = _mean(call, attachment, min_genes, normalize)
    else:
        scored = _smooth(call, attachment, k, energy, signed, normalize)

    columns = store.safe_names(scored.ids if names == "id" else _titles(attachment, scored.ids))
    scores = pd.DataFrame(scored.scores, index=call.data.obs.index, columns=columns, copy=False)
    params = {"method": method, "normalize": normalize, "layer": layer or "", "use_raw": use_raw}
    params |= scored.params | call.sources(attachment)
    genes = scored.variables.take(scored.weights.col)
    weights = {
        "pathway": scored.ids[scored.weights.row],
        "gene": genes.genes,
        "variable": genes.names,
        "weight": scored.weights.data,
    }
    return call.write(attachment, {"params": params, "weights": store.table(weights, coded=True)}, obsm=scores)


def _titles(attachment: Attachment, ids: np.ndarray) -> list[str]:
    """Return a title for each pathway that tells it from the others."""
    about = attachment.stored["pathways"]
    titles = {id: title or id for id, title in zip(about["pathway"], text_array(about["title"]), strict=True)}
    counts = Counter(titles[id] for id in ids)
    return [f"{titles[id]} ({id})" if counts[titles[id]] > 1 else titles[id] for id in ids]


def _mean(call: Call, attachment: Attachment, min_genes: int, normalize: Normalize) -> _Scored:
    """Score each pathway's genes as the targets of a regulator that activates them all."""
    stored, remarks = attachment.stored, call.remarks
    if not stored["edges"].empty:
        remarks.notice(
            'With method="mean", edges and their signs are not used. To score regulators by their targets, use '
            "pg.tl.score_regulators."
        )
    sets = Regulons(stored | {"edges": stored["edges"].iloc[:0]}, min_genes, Remarks())
    variables = call.variables(replace(attachment, every_variable=True))
    check_room(len(call.data.obs), sets.among(pd.unique(variables.genes)).weights.shape[0])
    observed = Observed(call.data, normalize, remarks)
    variables = observed.usable(variables)
    sizes, usable, weights = sets.among(variables.genes)
    if not usable.any():
        raise _none_usable(int(sizes.max()), min_genes)
    scorer = observed.scorer(weights, variables)
    scores = observed.scores(scorer, variables)

    ids, about = sets.names[usable], stored["pathways"]
    remarks.notice(f"Scored {len(ids):,} of {counted(len(about), 'set')}, each against the other genes.")
    too_large = ", or that hold all such genes," if sizes.max() == len(variables.genes) else ""
    rule = f"Sets with fewer than {min_genes} measured genes that vary (min_genes){too_large} got no score"
    left_out = about[~about["pathway"].isin(ids)]
    # Every database has sets that a study does not cover, but one of the user's own is missed.
    is_own = text_array(left_out["database"]) == ""
    remarks.touched(rule, left_out["pathway"][is_own])
    if not is_own.all():
        remarks.notice(f"{rule}: {listing(left_out['pathway'][~is_own], 3)}.")
    params = {"min_genes": min_genes, "normalization": observed.normalization, "scale": observed.scale}
    return _Scored(ids, scores, variables, scorer.targets.tocoo(), params)


def _none_usable(most: int, min_genes: int) -> InputError:
    if most >= min_genes:
        return InputError(
            f"All {most:,} genes that vary are in the set, so there is nothing to compare them with. Use data with "
            "every measured gene."
        )
    return InputError(
        f"No set has {min_genes} measured genes that vary: the most is {most}. Use data with every measured gene, not "
        "only the variable ones, or lower min_genes."
    )


def _smooth(call: Call, attachment: Attachment, k: K, energy: Energy, signed: bool, normalize: Normalize) -> _Scored:
    """Score each pathway by the first principal component of its smooth coefficients."""
    data, remarks, matrix = call.data, call.remarks, call.data.matrix
    network, variables = Network(attachment.stored, signed=signed), call.variables(attachment)
    check_room(len(data.obs), sum(map(bool, network.components(pd.unique(variables.genes)))))
    totals, finite = survey(matrix)
    remarks.touched(
        "Genes with missing or infinite values were left out", variables.names[~finite[variables.positions]]
    )
    variables, rows = variables.take(finite[variables.positions]), rows_by_name(data, _FITTED_ROWS)
    values, total = matrix.take(rows, variables.positions), 0.0
    verdict = judge_rows(data, rows, values, variables.names, normalize, remarks)
    if verdict.as_counts and totals.any():
        total = float(np.median(totals) or np.median(totals[totals != 0]))
        values *= total / np.where(totals[rows] > 0, totals[rows], np.inf)[:, None]
        np.log1p(values, out=values)
        remarks.notice(TOOK_COUNTS)
    chosen = variables.one_per_gene(values, (values != values[:1]).any(axis=0))
    values, variables = values[:, chosen], variables.take(chosen)
    typical = np.zeros(matrix.shape[1])
    typical[variables.positions] = values.mean(axis=0)
    values -= typical[variables.positions]

    fitted = list(_fit(network, variables, values, k, energy))
    del values
    if not fitted:
        raise InputError(
            'No pathway can be scored: none has an edge between two measured genes that vary. With method="mean", '
            "no edges are needed."
        )
    ids, genes, entries = zip(*fitted, strict=True)
    owners = np.repeat(range(len(ids)), list(map(len, genes)))
    weights = sparse.coo_array((np.concatenate(entries), (owners, np.concatenate(genes))), (len(ids), chosen.sum()))
    linear_map = LinearMap.of(weights, variables.positions, matrix.shape[1])
    logarithms = Logarithms(total, data.other_features, fill=typical)
    scores = centred_scores(data, logarithms, linear_map, typical, remarks)[0]
    spreads = np.sqrt(np.einsum("ij,ij->j", scores, scores, dtype=np.float64) / len(scores))
    scores /= np.where(spreads > 0, spreads, 1).astype(scores.dtype)

    remarks.notice(f"Scored {len(ids):,} of {counted(len(network.ids), 'pathway')}: those with a component to score.")
    n_sets = len(network.ids) - attachment.stored["edges"]["pathway"].nunique()
    if n_sets:
        remarks.notice(f'To score the {counted(n_sets, "pathway")} with no edges too, pass method="mean".')
    params: dict[str, Any] = {"k": k, "energy": energy_name(energy), "signed": bool(signed)}
    params |= {"normalization": "log1p" if total else "none", "scale": verdict.scale}
    return _Scored(text_array(ids), scores, variables, weights, params)


def _fit(
    network: Network, variables: Variables, centred: FloatArray, k: K, energy: Energy
) -> Iterator[tuple[str, IntArray, FloatArray]]:
    """Yield each pathway that has components, with their genes and those genes' weights."""
    energy_of = energy_function(energy)
    components = network.components(variables.genes)
    for id, parts in zip(network.ids, progress(components, desc="Scoring", unit="pathway"), strict=True):
        if parts:
            genes = np.concatenate([part.genes for part in parts])
            with threads_for(len(genes)):
                basis = block_diag(*(Spectrum.of(energy_of(part.adjacency())).basis(k) for part in parts))
            yield id, genes, principal_axes(centred[:, genes], basis)[0][:, 0]
