"""The ranking of pathways by how far they stand out."""

from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np
from anndata import AnnData

from pathgraph._files.shipped import names_a_database
from pathgraph._messages import progress
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._study.design import Label, Normalize, Study
from pathgraph._study.formula import Weights
from pathgraph._study.labels import several
from pathgraph.errors import InputError
from pathgraph.pp._attach import Pathways
from pathgraph.stats._ranking.members import Alternative
from pathgraph.stats._threads import threads_for
from pathgraph.tl._call import Call
from pathgraph.tl._ranking import engine
from pathgraph.tl._ranking.factors import Factors, NoFactors
from pathgraph.tl._ranking.pathway_rows import Active, Members, Options, Ranked, rank

_FEW_GENES = 1000


def rank_pathways(
    adata: AnnData,
    groupby: str | None = None,
    *,
    pathways: Pathways | None = None,
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
    min_genes: int = 5,
    max_genes: int | None = None,
    alternative: Alternative = "both",
    regulons: Pathways | None = "trrust",
    covariates: str | Iterable[str] | None = None,
    trend: bool = False,
    interaction: str | None = None,
    interaction_reference: Label | None = None,
    design: str | None = None,
    contrast: Weights | None = None,
    random_effect: str | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    organism: str | None = None,
    orthologs: bool = False,
    layer: str | None = None,
    use_raw: bool = False,
    key_added: str = "ranking",
    copy: bool = False,
) -> AnnData | None:
    """Rank pathways by how far they stand out between groups of samples.

    Two questions are asked of each pathway. Did its genes change (`pval_changed`)? Did it change more than the other
    measured genes of the database (`pval_enriched`)? Its `pval` is the larger of the two, so it is small only if both
    answers are yes. A pathway scores by its own genes, wired or not, and by its footprint: the targets of the
    transcription factors that it holds. Nothing is random.

    Parameters
    ----------
    adata
        Samples or cells by genes, on a logarithmic scale or as raw counts; or what `pathgraph.read_signatures` or
        `pathgraph.read_gene_lists` gives. A gene with missing values is ranked on those that it has.
    groupby
        The column of `obs` that holds the groups. Leave it out with `design`, and for signatures and lists: each of
        their rows is ranked by itself, and only the second question can be asked.
    pathways
        Pathways, a dict of gene sets or the name of a shipped database, to attach first. By default those already
        attached, or else WikiPathways.
    min_genes, max_genes
        A pathway with fewer or more measured genes is not ranked, and says so in its `note`.
    alternative
        `"up"` or `"down"` counts only the genes that move that way, as for the markers of a cluster, and leaves
        footprints out.
    regulons
        The factors and their targets, as in `pathgraph.tl.rank_regulators`. `None` leaves footprints out, and so do
        shipped regulons that do not fit the data's species or names.
    group, reference, covariates, trend, interaction, interaction_reference, design, contrast, random_effect
        The question, as in `pathgraph.tl.graph_test`. `group` also picks signatures or lists.
    sample_key, split_by, min_cells, normalize, organism, orthologs, layer, use_raw
        As in `pathgraph.tl.graph_test`.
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
    study = Study.of(locals())
    call = Call(
        adata,
        "rank_pathways",
        key_added,
        layer=layer,
        use_raw=use_raw,
        copy=copy,
        organism=organism,
        orthologs=orthologs,
    )
    call.data.check_kind(signatures=not study.has_samples)
    options = Options(min_genes, max_genes, alternative)
    attachment = call.attachment(pathways)
    factors = matched_factors(call, regulons if options.has_footprints(call.kind) else None)
    return run_ranking(call, attachment, study, options, factors)


def matched_factors(call: Call, regulons: Pathways | None) -> Factors | NoFactors:
    """Return the regulons, matched to the data. Shipped ones that do not fit give the reason; others are an error."""
    if regulons is None:
        return NoFactors()
    try:
        return Factors(call, regulons)
    except InputError as error:
        names = several(regulons) if isinstance(regulons, str | list | tuple) else [""]
        if not all(map(names_a_database, names)):
            raise
        return NoFactors(f"The regulons of {' and '.join(names)} do not fit these data. {error}")


def run_ranking(
    call: Call, attachment: Attachment, study: Study, options: Options, factors: Factors | NoFactors
) -> AnnData | None:
    """Rank and store. `factors` give the footprints."""
    members = Members(attachment.stored, attachment.organism)
    changes = call.changes(attachment, study, call.remarks, held=members.genes)
    actives = repeat(None) if isinstance(factors, NoFactors) else _active(call, study, factors)
    pairs = progress(zip(changes, actives, strict=False), desc="Ranking", unit="comparison")
    with threads_for(len(call.data.obs.index)):
        ranked = [rank(members, each, active, options) for each, active in pairs]

    _check_some_ranked(ranked, call.remarks)
    _check_background(ranked, call)
    results = engine.best_first([each.results for each in ranked], [each.results["score"] for each in ranked])
    genes = {name: np.concatenate([each.genes[name] for each in ranked]) for name in ranked[0].genes}
    params: dict[str, object] = {"min_genes": options.min_genes, "max_genes": options.max_genes or ""}
    params["alternative"] = options.alternative
    params |= _about_footprints(factors, used=bool(results["score_footprint"].notna().any()), remarks=call.remarks)
    titles = results["title"].where(results["title"] != "", results["pathway"])
    engine.remark_on(results, "pathway", titles, call.kind, call.remarks)
    record = call.record(attachment, study, [each.record for each in ranked], params | {"input": call.kind})
    tables = {"results": store.table(results), "genes": store.table(genes, coded=True)}
    sources = {"shift": "log2_fold_change", "t": "statistic", "pval": "pval"}
    return call.write(attachment, record | tables, var=call.gene_columns(ranked, sources))


def _check_background(ranked: list[Ranked], call: Call) -> None:
    """Warn where the pathways hold so few of the measured genes that they are compared only with each other."""
    n_genes, n_measured = max(len(each.variables.genes) for each in ranked), len(call.data.var_names)
    if n_genes < _FEW_GENES and 10 * n_genes < n_measured:
        call.remarks.warn(
            f"Each pathway is compared with the genes of all the pathways, which are only {n_genes:,} of the data's "
            f'{n_measured:,}. If they all changed, none stands out. Add a database, such as "hallmark", beside them.'
        )


def _active(call: Call, study: Study, factors: Factors) -> Iterator[Active | None]:
    regulons = factors.regulons
    for changes in factors.changes(call, study, Remarks()):
        found = factors.activities(changes)
        names, genes = regulons.names[found.usable], regulons.own_genes[found.usable]
        yield Active(names, genes, found.activity, found.weights) if found.usable.any() else None


def _about_footprints(factors: Factors | NoFactors, *, used: bool, remarks: Remarks) -> dict[str, object]:
    """Return the parameters that say which regulons gave the footprints, or why there are none."""
    if used and not isinstance(factors, NoFactors):
        databases = factors.attachment.databases()
        remarks.notice(f"Footprints come from {' and '.join(databases['name']) or 'the given regulons'}.")
        return {"footprints": True, "footprints_note": "", "regulons": databases}
    note = ""
    if not isinstance(factors, NoFactors):
        note = "Footprints were left out, as the pathways hold too few factors whose targets have a signed change."
    elif factors.reason:
        note = f"Footprints were left out. {factors.reason.partition('. ')[0]}."
    if note:
        remarks.notice(note)
    return {"footprints": False, "footprints_note": note}


def _check_some_ranked(ranked: list[Ranked], remarks: Remarks) -> None:
    """Refuse a run in which nothing has a background, and name the comparisons that have none."""
    failed = [each.record for each in ranked if each.record["note"].startswith("not ranked")]
    if all(each.record["note"] for each in ranked):
        raise InputError(
            f"The pathways cannot be ranked: {failed[0]['note'].removeprefix('not ranked: ')}. Use all measured genes "
            "and a whole database. For a small panel, pg.tl.graph_test asks whether each pathway changed."
        )
    remarks.touched(
        "These comparisons have too few genes for a background, and were not ranked",
        (", ".join(record[name] for name in ("split", "group") if name in record) for record in failed),
    )
