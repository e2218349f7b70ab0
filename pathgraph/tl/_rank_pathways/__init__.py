"""The ranking of pathways by how far they stand out."""

from collections.abc import Iterable

from anndata import AnnData

from pathgraph._messages import check_count, progress
from pathgraph._study.design import Label, Normalize, Study
from pathgraph.pp._pathways import Pathways
from pathgraph.tl._call import Call
from pathgraph.tl._rank_pathways.members import Members
from pathgraph.tl._rank_pathways.statistics import rank
from pathgraph.tl._rank_pathways.tables import check_some_ranked, remark_on, stored_tables, var_columns


def rank_pathways(
    adata: AnnData,
    groupby: str | None = None,
    *,
    pathways: Pathways | None = None,
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
    min_genes: int = 5,
    covariates: str | Iterable[str] | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    layer: str | None = None,
    use_raw: bool = False,
    key_added: str = "ranking",
    copy: bool = False,
) -> AnnData | None:
    """Rank pathways by how far their genes stand out between groups of samples.

    Two questions are asked of each pathway. Did its genes change (`pval_changed`)? Did they change more than the
    other measured genes of the database (`pval_enriched`)? Its `pval` is the larger of the two, so it is small only
    if both answers are yes. Every measured gene counts, wired or not, and up and down count alike. Nothing is random.

    Parameters
    ----------
    adata
        Samples or cells by genes, on a logarithmic scale or as raw counts; or what `pathgraph.read_signatures` gives.
    groupby
        The column of `obs` that holds the groups. Leave it out for signatures: each row is then ranked by itself, and
        only the second question can be asked.
    pathways
        Pathways, or the name of a shipped database, to attach first. By default those already attached, or else
        WikiPathways.
    group, reference
        The group or groups to test, and the one to compare with. With two groups and neither named, the first category
        is the reference. With more and no reference, each is tested against the rest. `group` also picks signatures.
    min_genes
        A pathway with fewer measured genes is not ranked, and says so in its `note`.
    covariates
        Columns of `obs` to adjust for. Numeric ones are slopes; all others are categorical, such as a batch or a pair.
    sample_key
        The column of `obs` that names each cell's sample or donor. Its cells are summed into one profile for each
        group; a sample with cells in both groups is a pair.
    split_by
        A column of `obs`, such as the cell type, whose levels are each ranked by themselves.
    min_cells
        With `sample_key`, profiles of fewer cells are left out.
    normalize
        `"auto"` turns raw counts into log counts per million, as in `graph_test`. `True` does so for any values, and
        `False` for none.
    layer, use_raw
        Read a layer or `.raw` in place of `X`.
    key_added
        The key in `uns`, and the prefix of the columns in `var`. It may replace only an earlier ranking.
    copy
        Return a changed copy, and leave `adata` as it is.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns[key_added]`, which `pathgraph.get.ranking` and
        `pathgraph.get.ranking_genes` read, and for each pathway gene `var[f"{key_added}_shift"]`, `_t` (moderated, or
        the signature's statistic), `_pval` and `_pathway` (its best one). With several comparisons, those names end
        in the split and the group. With `pathways`, it also writes what `pathgraph.pp.attach` does.
    """
    call = Call(adata, "rank_pathways", key_added, layer=layer, use_raw=use_raw, copy=copy)
    call.data.check_kind(signatures=groupby is None)
    study = Study(groupby, group, reference, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw)
    min_genes = check_count("min_genes", min_genes, 1)
    attachment = call.attachment(pathways)
    members = Members(attachment.stored)
    sources = call.signatures(attachment, study) if groupby is None else call.comparisons(attachment, study)
    ranked = [rank(members, source, min_genes) for source in progress(sources, desc="Ranking", unit="comparison")]

    check_some_ranked(ranked, call.remarks)
    tables = stored_tables(ranked)
    remark_on(ranked, tables["results"], call.remarks, signatures=groupby is None)
    record = call.record(attachment, study, [each.record for each in ranked], {"min_genes": min_genes})
    return call.write(attachment, record | tables, var=var_columns(call, ranked))
