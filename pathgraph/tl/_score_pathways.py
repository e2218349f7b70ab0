"""A score for each observation and pathway."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse
from scipy.linalg import block_diag

from pathgraph._genes.variables import Variables
from pathgraph._messages import check_choice, counted, progress
from pathgraph._stored import store
from pathgraph._stored.network import Network
from pathgraph._study.design import Normalize
from pathgraph._study.fingerprint import rows_by_name
from pathgraph._study.judging import judge_rows
from pathgraph._study.matrix import Matrix
from pathgraph.errors import InputError
from pathgraph.pp._pathways import Pathways
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._smooth.axes import principal_axes
from pathgraph.stats._smooth.energy import Energy, energy_function, energy_name
from pathgraph.stats._smooth.spectrum import K, Spectrum, check_k
from pathgraph.tl._call import Call

_FITTED_ROWS = 5000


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
) -> AnnData | None:
    """Score each sample or cell for each pathway, with no use of any labels.

    The score is the first principal component of the smooth coefficients of all the pathway's components, scaled to
    mean 0 and variance 1. Its sign makes the genes' weights add up to more than 0: a high score means that the genes
    are, on balance, high, which need not mean that the pathway is active. Of more than 5,000 observations, that many
    set the weights.

    Parameters
    ----------
    adata, pathways, k, energy, signed, layer, use_raw, copy
        As in `pathgraph.tl.graph_test`.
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
        The copy, or nothing. It writes `obsm[key_added]`, a DataFrame with a column for each pathway that has a
        component (a `/` in its ID becomes `_`), and `uns[key_added]`, with `params` and the genes' `weights`.
    """
    call = Call(adata, "score_pathways", key_added, layer=layer, use_raw=use_raw, copy=copy)
    call.data.check_kind(signatures=False)
    check_choice("normalize", normalize, ("auto", True, False))
    check_choice("names", names, ("id", "title"))
    k, remarks, matrix = check_k(k), call.remarks, call.data.matrix
    attachment = call.attachment(pathways)
    variables, rows = call.variables(attachment), rows_by_name(call.data, _FITTED_ROWS)
    finite = np.isfinite(matrix.sums(np.zeros(matrix.shape[0], dtype=np.intp), 1)[0, variables.positions])
    remarks.touched("Genes with missing or infinite values were left out", variables.names[~finite])
    variables = variables.take(finite)
    values, factors = matrix.take(rows, variables.positions), None
    verdict = judge_rows(call.data, rows, values, variables.names, normalize, remarks)
    if verdict.as_counts:
        factors = _depth_factors(matrix)
        values = np.log1p(values * factors[rows, None])
        remarks.notice(
            "Took the values for raw counts, and scored their logarithms at the median total. "
            "Pass normalize=False to stop this."
        )
    chosen = variables.one_per_gene(values, (values != values[:1]).any(axis=0))
    values, variables = values[:, chosen], variables.take(chosen)

    network = Network(attachment.stored, signed=signed)
    fitted = list(_fit(network, variables, values - values.mean(axis=0), k, energy))
    if not fitted:
        raise InputError("No pathway can be scored: none has an edge between two measured genes that vary.")
    ids, genes, weights = zip(*fitted, strict=True)
    owner, gene, weight = (
        np.repeat(range(len(ids)), list(map(len, genes))),
        np.concatenate(genes),
        np.concatenate(weights),
    )
    by_column = sparse.csr_array((weight, (variables.positions[gene], owner)), shape=(matrix.shape[1], len(ids)))
    columns = store.safe_names(ids if names == "id" else _titles(network, ids))
    scores = pd.DataFrame(_apply(matrix, by_column, factors), index=call.data.obs.index, columns=columns)

    remarks.notice(f"Scored {len(ids):,} of {counted(len(network.ids), 'pathway')}: those with a component to score.")
    params: dict[str, Any] = {"k": k, "energy": energy_name(energy), "signed": bool(signed), "normalize": normalize}
    params |= {"normalization": "none" if factors is None else "log1p", "scale": verdict.scale}
    params |= {"layer": layer or "", "use_raw": use_raw}
    table = {
        "pathway": np.array(ids, dtype=object)[owner],
        "gene": variables.genes[gene],
        "variable": variables.names[gene],
    }
    weighted = store.table(table | {"weight": weight}, coded=True)
    return call.write(attachment, {"params": params, "weights": weighted}, obsm=scores)


def _titles(network: Network, ids: Sequence[str]) -> list[str]:
    """Return a title for each pathway that tells it from the others."""
    titles = {id: title or id for id, title in zip(network.ids, network.titles, strict=True)}
    counts = Counter(titles[id] for id in ids)
    return [titles[id] + f" ({id})" * (counts[titles[id]] > 1) for id in ids]


def _fit(
    network: Network, variables: Variables, centred: FloatArray, k: K, energy: Energy
) -> Iterator[tuple[str, IntArray, FloatArray]]:
    """Yield each pathway that has components, with their genes and those genes' weights."""
    energy_of = energy_function(energy)
    components = network.components(variables.genes)
    for id, parts in zip(network.ids, progress(components, desc="Scoring", unit="pathway"), strict=True):
        if parts:
            genes = np.concatenate([part.genes for part in parts])
            basis = block_diag(*(Spectrum.of(energy_of(part.adjacency())).basis(k) for part in parts))
            yield id, genes, principal_axes(centred[:, genes], basis)[0][:, 0]


def _depth_factors(matrix: Matrix) -> FloatArray:
    totals = np.zeros(matrix.shape[0])
    for positions, block in matrix.sparse_rows(np.arange(matrix.shape[0])):
        if (block.data < 0).any():
            raise InputError("Counts cannot be negative. Mend the matrix, or pass normalize=False.")
        totals[positions] = block.sum(axis=1)
    return np.median(totals) / np.where(totals > 0, totals, np.inf)


def _apply(matrix: Matrix, weights: sparse.csr_array, factors: FloatArray | None) -> np.ndarray:
    scores = np.empty((matrix.shape[0], weights.shape[1]), dtype=np.float32)
    origin = None
    for positions, block in matrix.sparse_rows(np.arange(matrix.shape[0])):
        if factors is not None:
            block.data = np.log1p(block.data * np.repeat(factors[positions], np.diff(block.indptr)))
        part = (block @ weights).toarray()
        # Taking one row off first leaves float32 its digits for the differences.
        origin = part[0] if origin is None else origin
        scores[positions] = part - origin
    for column in scores.T:
        column -= column.mean(dtype=np.float64)
        column /= column.std(dtype=np.float64) or 1
    return scores
