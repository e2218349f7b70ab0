"""Every analysis in turn, from a study to what the report shows."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph._messages import LEVEL, check_count, counted
from pathgraph._messages.remarks import said_once
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._study.design import Label, Normalize, Study
from pathgraph._study.formula import Weights
from pathgraph.errors import FileFormatError, InputError, LimitError, NotFoundError
from pathgraph.pp._attach import Pathways
from pathgraph.stats._arrays import Seed, whole_seed
from pathgraph.stats._ranking.members import Alternative
from pathgraph.tl._call import Call
from pathgraph.tl._find_subgraphs import run_search
from pathgraph.tl._find_subgraphs.statistics import SearchRunner
from pathgraph.tl._graph_test import run_graph_test
from pathgraph.tl._graph_test.statistics import Runner
from pathgraph.tl._ranking.engine import FEW_DEGREES
from pathgraph.tl._ranking.factors import Factors, NoFactors
from pathgraph.tl._ranking.pathway_rows import Options
from pathgraph.tl._ranking.pathways import matched_factors, run_ranking
from pathgraph.tl._ranking.regulators import run_regulators

_KEYS = {
    "rank_pathways": "ranking",
    "rank_regulators": "regulators",
    "graph_test": "graph_test",
    "find_subgraphs": "subgraphs",
}
_SIZE = 4  # genes in a searched subgraph
_SMALL_STUDY_ALPHA = 0.01
_QUICK_SEARCH = 2e6  # subgraphs: a few seconds' work


def analyze(
    adata: AnnData,
    groupby: str | None = None,
    *,
    pathways: Pathways | None = None,
    regulons: Pathways | None = "trrust",
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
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
    alternative: Alternative = "both",
    n_leading: int = 5,
    organism: str | None = None,
    orthologs: bool = False,
    layer: str | None = None,
    use_raw: bool = False,
    rng: Seed = 0,
    key_added: str = "analysis",
    copy: bool = False,
) -> AnnData | None:
    """Rank the pathways and the regulators, run the graph test, and search the leading pathways for cores.

    A step that the study cannot support is skipped, and `pathgraph.get.steps` says why. The cores are exploratory,
    because the pathways that are searched were chosen from the same data.

    Parameters
    ----------
    adata
        Samples or cells by genes, or what `pathgraph.read_signatures` or `pathgraph.read_gene_lists` returns.
    groupby
        The column of `obs` that holds the groups. Leave it out with `design`, and for signatures and lists, which can
        only be ranked.
    pathways
        Pathways to attach first. By default, those already attached, or else WikiPathways.
    regulons
        The regulators and their targets, as in `pathgraph.tl.rank_regulators`. They also give the footprints.
        `None` leaves out both.
    group, reference, covariates, trend, interaction, interaction_reference, design, contrast, random_effect
        The question, as in `pathgraph.tl.graph_test`.
    sample_key, split_by, min_cells, normalize, organism, orthologs, layer, use_raw, rng, copy
        As in `pathgraph.tl.graph_test`.
    alternative
        As in `pathgraph.tl.rank_pathways`.
    n_leading
        How many pathways of each comparison are searched for cores: the best of those that stand out and have wiring,
        and only one of each family.
    key_added
        The key in `uns` for the record of the steps.

    Returns
    -------
    AnnData | None
        The copy, or nothing. Each step writes what its own tool does, under that tool's usual key: `"ranking"`,
        `"regulators"`, `"graph_test"` and `"subgraphs"`. Earlier runs under those keys are replaced. A step that is
        skipped leaves its key as it was. `pathgraph.write_report` then shows the results.
    """
    study = Study.of(locals())
    for tool, key in (*_KEYS.items(), ("analyze", key_added)):
        store.check_key(adata, key, tool, copy=copy)
    if key_added in _KEYS.values():
        raise InputError(f"key_added must not be {key_added!r}, where one of the steps stores its results.")
    options, n_leading, seed = Options(alternative=alternative), check_count("n_leading", n_leading), whole_seed(rng)
    target = store.commit(adata, copy=True) if copy else adata
    assert target is not None
    with store.undone_on_failure(target), said_once():
        call = Call(
            target,
            "analyze",
            key_added,
            layer=layer,
            use_raw=use_raw,
            copy=False,
            organism=organism,
            orthologs=orthologs,
        )
        call.data.check_kind(signatures=not study.has_samples)
        attachment = call.attachment(pathways)
        call.remarks.give()
        store.commit(target, attachment.changes(), copy=False)
        attachment.is_new = False
        steps = _Steps(target, call, attachment, study, seed).run(regulons, options, n_leading)
        for step in steps.itertuples():
            if step.note:
                call.remarks.notice(step.note if step.done else f"Skipped {step.step}. {step.note}")
        params = study.params() | {"n_leading": n_leading, "alternative": alternative, "rng": seed}
        call.write(attachment, {"params": params | call.sources(attachment), "steps": store.table(steps)})
    return target if copy else None


class _Steps:
    """The steps of one analysis. They share the study as it was read, matched and normalised."""

    def __init__(self, adata: AnnData, call: Call, attachment: Attachment, study: Study, seed: int) -> None:
        self._adata, self._call, self._attachment, self._study, self._seed = adata, call, attachment, study, seed
        self._done: list[str] = []

    def run(self, regulons: Pathways | None, options: Options, n_leading: int) -> pd.DataFrame:
        """Run each step, and return their table. A missing name or a bad file is a mistake that stops all."""
        factors = matched_factors(self._call, regulons)
        steps = {
            "rank_pathways": lambda call: self._rank_pathways(call, options, factors),
            "rank_regulators": lambda call: self._rank_regulators(call, factors),
            "graph_test": self._test,
            "find_subgraphs": lambda call: self._search(call, n_leading),
        }
        rows, refusals = [], []
        for tool, step in steps.items():
            key = _KEYS[tool]
            try:
                rows.append((tool, key, True, step(self._call.step(tool, key)) or "", ""))
                self._done.append(tool)
            except (NotFoundError, FileFormatError):
                raise
            except InputError as error:
                refusals.append(error)
                earlier = store.run_digest(self._adata, key)
                left = f" What adata.uns[{key!r}] holds is from an earlier run." if earlier else ""
                rows.append((tool, key, False, f"{error}{left}", earlier))
        if not self._done:
            raise refusals[0]
        return pd.DataFrame(rows, columns=["step", "key", "done", "note", "earlier"])

    def _rank_pathways(self, call: Call, options: Options, factors: Factors | NoFactors) -> None:
        run_ranking(
            call, self._attachment, self._study, options, factors if options.has_footprints(call.kind) else NoFactors()
        )

    def _rank_regulators(self, call: Call, factors: Factors | NoFactors) -> None:
        if isinstance(factors, NoFactors):
            raise InputError(factors.reason or "regulons is None.")
        run_regulators(call, self._study, factors)

    def _wired(self) -> set[str]:
        """Return the pathways with a signed edge, or say why the wiring cannot be used."""
        if not self._study.has_samples:
            source = "a list of genes" if self._call.kind == "lists" else "a table of differential expression"
            raise InputError(f"It needs the samples themselves, and {source} has none.")
        edges = self._attachment.stored["edges"]
        wired = set(edges["pathway"][edges["sign"] != 0].unique())
        if not wired:
            raise InputError("The pathways have no wiring: they are gene sets, or none of their edges has a sign.")
        return wired

    def _test(self, call: Call) -> None:
        self._wired()
        run_graph_test(call, self._attachment, self._study, Runner(call.remarks, self._seed))

    def _search(self, call: Call, n_leading: int) -> str:
        leading = self._leading(n_leading)
        options: dict[str, Any] = {"merge": False, "moderated": True, "resampling": "auto", "rng": self._seed}
        options["advise"] = False
        # With few samples a subgraph's own p-value cannot get very small, and the usual alpha would hide every core.
        compared = self._stored("rank_pathways", "comparisons")
        if compared["df"][compared["note"] == ""].min() < FEW_DEGREES:
            options["alpha"] = _SMALL_STUDY_ALPHA
        try:
            runner = SearchRunner(call.remarks, _SIZE, _SIZE - 1, max_subgraphs=_QUICK_SEARCH, **options)
            run_search(call, self._attachment, self._study, runner, leading)
        except LimitError:
            call = self._call.step("find_subgraphs", _KEYS["find_subgraphs"])
            runner = SearchRunner(call.remarks, _SIZE - 1, _SIZE - 2, **options)
            run_search(call, self._attachment, self._study, runner, leading)
        return (
            f"The cores are exploratory: the search took {counted(len(leading), 'pathway')} that had been chosen from "
            "the same data, so its p-values are too small."
        )

    def _leading(self, n_leading: int) -> list[str]:
        """Return the pathways to search: of each family that stands out, the best one that has wiring enough."""
        wired = self._wired()
        if "rank_pathways" not in self._done:
            raise InputError("The pathways were not ranked, so there are no leading ones to search.")
        ranking = self._stored("rank_pathways", "results")
        ranking = ranking[(ranking["pval_adj"] < LEVEL) & ranking["pathway"].isin(wired)]
        if ranking.empty or not n_leading:
            raise InputError("No pathway with wiring stands out." if n_leading else "n_leading is 0.")
        if "graph_test" in self._done:
            components = self._stored("graph_test", "results")
            ranking = ranking[ranking["pathway"].isin(components["pathway"][components["n_genes"] >= _SIZE])]
        if ranking.empty:
            raise InputError(
                f"The pathways that stand out have too little wiring: none has {_SIZE} genes with every value measured "
                "that signed edges connect. Their leading genes are the best guide."
            )
        comparison = [name for name in ("split", "group") if name in ranking]
        families = ranking["explained_by"].where(ranking["explained_by"] != "", ranking["pathway"])
        ranking = ranking.assign(family=families).drop_duplicates([*comparison, "family"])
        return sorted(set(ranking.groupby(comparison).head(n_leading)["pathway"]))

    def _stored(self, tool: str, table: str) -> pd.DataFrame:
        return self._adata.uns[_KEYS[tool]][table]
