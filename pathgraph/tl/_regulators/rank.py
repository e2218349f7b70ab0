"""Ranking regulators by how their targets moved."""

from collections.abc import Iterable

from anndata import AnnData

from pathgraph._genes.id_map import IdMap
from pathgraph._messages import check_count
from pathgraph._study.design import Label, Normalize, Study
from pathgraph.pp._pathways import Pathways
from pathgraph.tl._call import Call
from pathgraph.tl._regulators.regulons import Regulons
from pathgraph.tl._regulators.results import rank, stored_tables


def rank_regulators(
    adata: AnnData,
    groupby: str | None = None,
    *,
    regulons: Pathways = "trrust",
    min_targets: int = 5,
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
    covariates: str | Iterable[str] | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    orthologs: bool = False,
    layer: str | None = None,
    use_raw: bool = False,
    key_added: str = "regulators",
    copy: bool = False,
) -> AnnData | None:
    """Rank transcription factors, or other regulators, by how their targets differ between groups.

    A regulator is more active where the targets that it activates go up and those that it represses go down. Its own
    mRNA plays no part. Two null hypotheses are tested: that the samples' activity scores have the same mean in both
    groups, and that the targets moved no more than random measured genes. `pval` is small only if both fail.

    Parameters
    ----------
    adata
        Samples or cells by genes, with every measured gene; or signatures, from `pathgraph.read_signatures`.
    groupby
        The column of `obs` that holds the groups. Leave it out for signatures, each of which is ranked by itself.
    regulons
        A database that ships, such as `"trrust"`, `"progeny"` or `"pid"`, or a list of them; a file; decoupler's
        DataFrame of `source`, `target` and `weight`; or any pathways, whose edges of the type `"expression"` are used.
        They are stored with the results, and the attached pathways stay as they are.
    min_targets
        A regulator with fewer measured targets is not tested.
    group, reference, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw, copy
        As in `pathgraph.tl.graph_test`.
    gene_key, id_map, orthologs
        As in `pathgraph.pp.attach`. By default, those with which pathways were attached, if any were.
    key_added
        The key in `uns`.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns[key_added]`, which `pathgraph.get.regulators` and
        `pathgraph.get.targets` read.
    """
    call = Call(adata, "rank_regulators", key_added, layer=layer, use_raw=use_raw, copy=copy)
    study = Study(groupby, group, reference, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw)
    min_targets = check_count("min_targets", min_targets, 1)
    attachment = call.regulons(regulons, gene_key=gene_key, id_map=id_map, orthologs=orthologs)
    network = Regulons(attachment.stored, min_targets, call.remarks)
    contrasts = call.signatures(attachment, study) if groupby is None else call.comparisons(attachment, study)
    ranked = [rank(network, each, call.remarks) for each in contrasts]

    tables = stored_tables(network, ranked)
    call.remarks.notice(network.coverage(tables["results"].dropna(subset="activity")["regulator"].nunique()))
    if groupby is None:
        call.remarks.notice(
            "A signature has no samples, so pval is only pval_enriched: the targets stand out among the genes. That "
            "is a weaker claim than that they changed."
        )
    record = call.record(attachment, study, [each.record for each in ranked], {"min_targets": min_targets})
    return call.write(attachment, record | tables)
