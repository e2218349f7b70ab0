"""An activity for each observation and regulator."""

from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph._genes.id_map import IdMap
from pathgraph._messages import check_choice, check_count
from pathgraph._stored import store
from pathgraph._study.design import Normalize
from pathgraph._study.observed import Observed, check_room
from pathgraph.pp._attach import Pathways
from pathgraph.tl._call import Call
from pathgraph.tl._regulons import Regulons


def score_regulators(
    adata: AnnData,
    *,
    regulons: Pathways = "trrust",
    min_targets: int = 5,
    normalize: Normalize = "auto",
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    orthologs: bool = False,
    layer: str | None = None,
    use_raw: bool = False,
    key_added: str = "regulator_scores",
    copy: bool = False,
    organism: str | None = None,
) -> AnnData | None:
    """Score the activity of each regulator in each cell or sample, with no use of any labels.

    The score is the signed, weighted sum of the regulator's targets, less that of all other genes. In single cells
    those are matched to the targets by how often they are detected, so that a cell's depth cancels. Each regulator's
    scores have the mean 0: a cell is compared with the others in this AnnData. Of more than 2,000 observations, that
    many set the genes' scales. The matrix is read in blocks, and may be sparse, on disk or in Dask. With a Dask
    cluster, the blocks are scored there.

    Parameters
    ----------
    adata
        Cells or samples by genes, with every measured gene: raw counts, or logarithms that are not scaled.
    regulons, min_targets, gene_key, id_map, organism, orthologs, layer, use_raw, copy
        As in `pathgraph.tl.rank_regulators`.
    normalize
        As in `pathgraph.tl.score_pathways`.
    key_added
        The key in `obsm` and `uns`.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `obsm[key_added]`, a DataFrame with a column for each regulator that has
        enough targets (a `/` in its name becomes `_`), and `uns[key_added]`, with `params` and the `regulons` as used.
        `pathgraph.get.scores` turns them into an AnnData for scanpy's plots.
    """
    matching: dict[str, Any] = {"organism": organism, "orthologs": orthologs}
    call = Call(adata, "score_regulators", key_added, layer=layer, use_raw=use_raw, copy=copy, **matching)
    check_choice("normalize", normalize, ("auto", True, False))
    min_targets = check_count("min_targets", min_targets, 1)
    call.data.check_kind(signatures=False)
    attachment = call.regulons(regulons, call.remarks, gene_key=gene_key, id_map=id_map)
    network = Regulons(attachment.stored, min_targets, call.remarks)
    variables = call.variables(attachment)
    check_room(len(call.data.obs), network.among(pd.unique(variables.genes)).weights.shape[0])
    observed = Observed(call.data, normalize, call.remarks)
    variables = observed.usable(variables)
    n_targets, usable, weights = network.among(variables.genes)
    if not usable.any():
        raise network.too_few(int(n_targets.max()))
    scores = observed.scores(observed.scorer(weights, variables), variables)
    names = store.safe_names(network.names[usable])
    table = pd.DataFrame(scores, index=call.data.obs.index, columns=names, copy=False)

    call.remarks.notice(network.coverage(len(names)))
    params: dict[str, Any] = {"min_targets": min_targets, "normalize": normalize, "layer": layer or ""}
    params |= {"normalization": observed.normalization, "use_raw": use_raw, "scale": observed.scale}
    params |= call.sources(attachment)
    edges = network.table()
    edges = edges[edges["regulator"].isin(network.names[usable]) & edges["gene"].isin(variables.genes)]
    return call.write(attachment, {"params": params, "regulons": store.table(edges, coded=True)}, obsm=table)
