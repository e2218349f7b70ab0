"""The search's options, the graphs that it walks, and the step from a comparison to columns of results."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._files import limits
from pathgraph._genes.variables import Variables
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.components import label_components
from pathgraph._graph.tables import TABLE_COLUMNS, from_tables
from pathgraph._messages import LEVEL, check_choice, check_count, counted
from pathgraph._messages.gene_lists import join_genes
from pathgraph._messages.remarks import Remarks
from pathgraph._search.evidence import Evidence
from pathgraph._search.problem import Question
from pathgraph._search.run import Found, Map, MapSearch, Result, lambda_min
from pathgraph._stored.attachment import Attachment
from pathgraph._study.samples import Comparison
from pathgraph.errors import InputError, LimitError
from pathgraph.stats._arrays import IntArray, Seed, check_chance, check_size, whole_seed
from pathgraph.stats._samples.correlation import gene_by_gene
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.permutations import LEAST_PERMUTATIONS, ROTATED, Permutations, permute, rotate
from pathgraph.stats._smooth.energy import Energy, energy_function, energy_name
from pathgraph.stats._smooth.spectrum import K, asked_dimensions, check_k

Resampling = Literal["permutations", "rotations", "auto"]

_FINE_ENOUGH = 0.01
"""With `"auto"`, the family-wise p-value that the arrangements of the labels must be able to reach."""

_UNSEARCHED: dict[str, Any] = {
    **dict.fromkeys(("n_genes", "n_edges", "tested", "pruned", "singular", "found", "kept", "modules", "n_perms"), 0),
    **dict.fromkeys(("null_mean", "lambda_min"), math.nan),
    "note": "",
}
_UNSIGNED = ", or count unsigned edges with signed=False"


@dataclass
class Searched:
    """What is kept of one comparison. One that could not be searched has no columns."""

    comparison_labels: dict[str, str]
    record: dict[str, Any]
    summary: dict[str, Any]
    variables: Variables = field(default_factory=Variables.none)
    members: IntArray = field(default_factory=lambda: np.empty((0, 0), np.intp))
    """The genes of each find, as places in `variables`."""
    finds: dict[str, np.ndarray] = field(default_factory=dict)
    genes: dict[str, np.ndarray] = field(default_factory=dict)
    null: dict[str, np.ndarray] = field(default_factory=dict)
    in_finds: IntArray = field(default_factory=lambda: np.empty(0, np.intp))
    """The genes of all the kept finds, as places in `variables`, in rising order."""
    evidence: Evidence | None = None
    """That of those genes."""


@dataclass
class SearchRunner:
    """The settings of a search. `pathgraph.tl.find_subgraphs` documents them."""

    remarks: Remarks
    size: int
    k: K
    alpha: float = 1e-4
    search: Literal["exact", "exhaustive", "euclidean"] = "exact"
    theta: float | None = None
    n_perms: int = 1000
    merge: bool = True
    moderated: bool = False
    resampling: Resampling = "permutations"
    energy: Energy = "mean_influence"
    signed: bool = True
    max_subgraphs: float = 1e9
    max_finds: int = 100_000
    n_jobs: int | None = None
    client: Any = None
    rng: Seed = 0
    advise: bool = True
    """Whether the caller chose these options, and so can be told of better ones."""

    def __post_init__(self) -> None:
        self.size, self.k = check_count("size", self.size, 2), check_k(self.k)
        self.alpha, self.rng = check_chance("alpha", self.alpha), whole_seed(self.rng)
        self.n_perms, self.max_finds = check_count("n_perms", self.n_perms), check_count("max_finds", self.max_finds, 1)
        self.n_jobs = None if self.n_jobs is None else check_count("n_jobs", self.n_jobs, 1)
        energy_function(self.energy)
        self._check_theta()
        check_choice("resampling", self.resampling, ("permutations", "rotations", "auto"))
        if isinstance(self.k, int) and self.k > self.size:
            raise InputError(f"k={self.k} is more than the size={self.size} genes of a subgraph. Lower k.")
        if not (isinstance(self.max_subgraphs, Real) and float(self.max_subgraphs) > 0):
            raise InputError(f"max_subgraphs must be a number above 0; got {self.max_subgraphs!r}.")
        if self.client is not None and not hasattr(self.client, "nthreads"):
            raise InputError(f"client must be a dask.distributed.Client; got {type(self.client).__name__}.")
        if self.client is not None and self.client.status != "running":
            raise InputError(f"The dask client is {self.client.status}. Connect a new one, or leave client out.")

    def _check_theta(self) -> None:
        check_choice("search", self.search, ("exact", "exhaustive", "euclidean"))
        if self.search == "euclidean" and self.theta is None:
            raise InputError(
                'search="euclidean" needs theta: the squared length that a smooth shift must exceed to be tested, '
                "such as theta=0.5 for log2 expression."
            )
        if self.search != "euclidean" and self.theta is not None:
            raise InputError(f'theta has no effect on search="{self.search}". Leave it out, or use search="euclidean".')
        self.theta = None if self.theta is None else check_size("theta", self.theta)

    def params(self) -> dict[str, Any]:
        """Return the options that shape the result, as plain values."""
        plain = {name: getattr(self, name) for name in ("size", "k", "alpha", "search", "n_perms", "max_finds", "rng")}
        theta = "" if self.theta is None else self.theta
        plain |= {"merge": bool(self.merge), "moderated": bool(self.moderated), "resampling": self.resampling}
        return plain | {"theta": theta, "energy": energy_name(self.energy), "signed": bool(self.signed)}

    def run(self, graphs: list[Pathway], comparison: Comparison) -> Searched:
        """Search one comparison. A level of `split_by` that cannot be searched gets a note in place of an error."""
        if comparison.reduction is None:
            return _unsearched(comparison, comparison.note)
        comparison.check_variances(self.remarks)
        reduction = gene_by_gene(comparison.reduction)
        evidence = Evidence.moderated(reduction) if self.moderated else Evidence.plain(reduction.rotated)
        try:
            self._check_freedom(evidence.df)
            maps = _searchable(graphs, comparison.variables.genes, self.size, signed=bool(self.signed))
        except InputError as error:
            # The first sentence says what is wrong, and the others which options would mend it.
            why = str(error) if self.advise else str(error).partition(". ")[0].rstrip(".") + "."
            if "split" not in comparison.labels:
                raise type(error)(why) from None
            self.remarks.warn(f"Not searched, {comparison.labels['split']}: {why}")
            return _unsearched(comparison, f"not searched: {why}")
        if len(maps) < len(graphs):
            self.remarks.notice(
                f"Only {len(maps):,} of {len(graphs):,} pathways have {self.size} connected measured genes to search."
            )
        columns = np.unique(np.concatenate([each.genes for each in maps.values()]))
        evidence, variables, design = evidence.take(columns), comparison.variables.take(columns), reduction.design
        threshold = -math.inf if self.theta is None else self.theta * design.scale**2
        question = Question(self.size, self.k, self.energy, self.alpha, self.search, self.max_finds, threshold)
        search = MapSearch([Map(columns.searchsorted(genes), edges) for genes, edges in maps.values()], question)
        self._check_work(search.estimate, merged=len(graphs) == 1)
        permutations, kind = _resample(design, self.resampling, self.n_perms, len(columns), self.rng, self.remarks)
        found = search.run(evidence, permutations.contrasts, n_threads=self.n_jobs, client=self.client)

        result, n_perms = found.result, len(permutations.contrasts)
        # Where chance so rarely gives a find, a subgraph could miss alpha and yet hold at the family-wise level.
        if self.advise and n_perms >= LEAST_PERMUTATIONS and np.mean(result.null_counts > 0) < LEVEL / 2:
            self.remarks.notice(
                f"Here alpha={self.alpha:g} is stricter than a family-wise level of {LEVEL:.0%}, and may hide cores. "
                "A larger alpha (--alpha) shows them, and leaves pval_fwer as it is."
            )
        summary: dict[str, Any] = {
            "n_genes": len(columns),
            "n_edges": sum(each.adjacency.nnz for each in maps.values()),
        }
        if self.theta is not None:
            summary["lambda_min"] = lambda_min(question, evidence.df)
        finds = {} if self.merge else _pathway_columns(found, list(maps))
        finds |= {"k": result.k, "statistic": result.statistic, "pval": result.pvalue}
        if self.n_perms:
            finds["pval_fwer"] = result.pvalue_fwer
        in_finds = np.flatnonzero(np.bincount(result.genes.ravel()))
        facts = {"n_perms": n_perms, "exact_perms": permutations.exact, "resampling": kind}
        return Searched(
            comparison.labels,
            comparison.record() | facts | {"prior_df": evidence.prior_df},
            _UNSEARCHED | _summary(result) | summary,
            variables,
            result.genes,
            finds=finds | {"module": result.module},
            genes={"gene": variables.genes, "variable": variables.names, "n_finds": result.holders},
            null={"permutation": np.arange(n_perms), "found": result.null_counts, "pval_min": result.null_pvalues},
            in_finds=in_finds,
            evidence=evidence.take(in_finds).compact(design.scale),
        )

    def _check_freedom(self, df: int) -> None:
        if isinstance(self.k, str):
            return
        asked = asked_dimensions(self.k, self.size)
        if asked > df:
            way = "" if self.moderated else " With few samples, pass moderated=True (--moderated)."
            raise InputError(
                f"k={asked} is more than the {counted(df, 'degree')} of freedom, so no subgraph has a test. "
                f"Lower k, or use more samples or fewer covariates.{way}"
            )

    def _check_work(self, estimate: float, *, merged: bool) -> None:
        if estimate > self.max_subgraphs:
            rounded = float(f"{estimate:.2g}")
            way = "Several pathways have far fewer subgraphs with merge=False. " if merged else ""
            raise LimitError(
                f"The graph has about {rounded:,.0f} connected subgraphs of {self.size} genes, "
                f"and max_subgraphs is {self.max_subgraphs:,.0f}. Lower size, or name fewer pathways with pathway=. "
                f"{way}To search them all, raise max_subgraphs; fewer n_perms or a dask client will shorten the wait."
            )


def _resample(
    design: Design, resampling: Resampling, n_perms: int, n_genes: int, rng: Seed, remarks: Remarks
) -> tuple[Permutations, str]:
    """Return the contrasts to search beside the real one, and their kind. Say at once if they allow no core."""
    if not n_perms:
        return Permutations(np.empty((0, design.df + 1)), exact=False), ""
    drawn = None if resampling == "rotations" else permute(design, n_perms, rng)
    if resampling == "auto" and drawn is not None and drawn.exact and _least_pvalue(drawn) > _FINE_ENOUGH:
        remarks.notice(
            f"The labels have only {len(drawn.contrasts) + 1:,} arrangements, so pval_fwer comes from {n_perms:,} "
            "random rotations of the samples. These assume normal data."
        )
        drawn = None
    count = n_perms if drawn is None else len(drawn.contrasts)
    if count * max(n_genes, design.df) > limits.DENSE_VALUES:
        raise LimitError(f"{count:,} permutations of {n_genes:,} genes are too many to hold. Lower n_perms.")
    if drawn is None:
        drawn = rotate(design, n_perms, rng)
    elif drawn.rotated:
        remarks.notice(ROTATED)
    kind = "rotations" if drawn.rotated else "permutations"
    if drawn.exact:
        say = remarks.warn if count < LEAST_PERMUTATIONS else remarks.notice
        say(f"The labels have only {count + 1:,} arrangements. All were used: pval_fwer >= 1/{count + 1}.")
    least = _least_pvalue(drawn)
    if least >= LEVEL:
        way = 'Pass resampling="auto" and moderated=True (--resampling auto --moderated).'
        remarks.at_once(
            f"No core is possible: pval_fwer cannot fall below {least:.2g} with these {kind}, and a core needs less "
            f"than {LEVEL}. {way if drawn.exact else 'Raise n_perms.'}"
        )
    return drawn, kind


def _least_pvalue(drawn: Permutations) -> float:
    """Swapping two groups of one size gives the observed statistic again, so that arrangement always counts."""
    return (1 + np.count_nonzero(np.abs(drawn.contrasts[:, 0]) > 1 - 1e-9)) / (1 + len(drawn.contrasts))


def _pathway_columns(found: Found, ids: list[str]) -> dict[str, np.ndarray]:
    """Return the pathway in which each find is best, and all in which it is a find."""
    best = np.array(ids, dtype=object)[found.maps]
    others: dict[int, list[str]] = {}
    for row, number in found.repeats.tolist():
        others.setdefault(row, []).append(ids[number])
    every = [join_genes([first, *others.get(row, ())]) for row, first in enumerate(best)]
    return {"pathway": best, "pathways": np.array(every, dtype=object)}


def _summary(result: Result) -> dict[str, Any]:
    counts = {name: getattr(result, name) for name in ("tested", "pruned", "singular", "found")}
    counts |= {"kept": len(result.k), "modules": result.module.max(initial=-1) + 1, "n_perms": len(result.null_counts)}
    return counts | {"null_mean": result.null_counts.mean() if len(result.null_counts) else math.nan}


def _unsearched(comparison: Comparison, note: str) -> Searched:
    record = comparison.record() | {"n_perms": 0, "exact_perms": False, "resampling": "", "prior_df": 0, "note": note}
    return Searched(comparison.labels, record, _UNSEARCHED | {"note": note})


def chosen_pathways(attachment: Attachment, pathway: str | Iterable[str] | None) -> PathwayCollection:
    """Return the pathways to search."""
    stored = attachment.stored
    if pathway is None:
        return attachment.collection()
    ids = list(pathway) if isinstance(pathway, Iterable) and not isinstance(pathway, str) else [pathway]
    wrong = [each for each in ids if not isinstance(each, str)]
    if wrong:
        raise InputError(f"pathway takes IDs as text; got {wrong[0]!r}. Pass Pathway objects as pathways.")
    if not ids:
        raise InputError("pathway is empty. Name at least one pathway, or pass None to search all.")
    if set(ids) <= set(stored["pathways"]["pathway"]):  # Rebuilding them all could take longer than the search.
        return from_tables({name: stored[name][stored[name]["pathway"].isin(ids)] for name in TABLE_COLUMNS})
    return attachment.collection().select(ids)


def _searchable(graphs: list[Pathway], measured: np.ndarray, size: int, *, signed: bool) -> dict[str, Map]:
    """Return, by ID, the graphs that have a component of `size` measured genes. It is an error if none has."""
    index, maps = pd.Index(measured, dtype=object), {}
    for graph in graphs:
        try:
            maps[graph.id] = _large_components(graph, index, size, signed=signed)
        except InputError:
            if len(graphs) == 1:
                raise
    if not maps:
        raise InputError(
            f"None of the {len(graphs):,} pathways has {size} connected measured genes. Lower size, or choose pathways "
            f"with edges{_UNSIGNED if signed else ''}."
        )
    if size > limits.SUBGRAPH_GENES:
        raise LimitError(
            f"size={size} is above the limit of {limits.SUBGRAPH_GENES}. Search smaller subgraphs: "
            "those that overlap are joined into modules."
        )
    n_genes = max(len(each.genes) for each in maps.values())
    if n_genes > limits.COMPONENT_GENES:
        raise LimitError(
            f"The graph has {n_genes:,} connected measured genes, and a search takes at most "
            f"{limits.COMPONENT_GENES:,}. Name fewer pathways with pathway=, or search each by itself with merge=False."
        )
    return maps


def _large_components(graph: Pathway, index: pd.Index, size: int, *, signed: bool) -> Map:
    measured = np.unique(index.get_indexer(pd.Index(graph.genes, dtype=object)))
    measured = measured[measured >= 0]
    adjacency = graph.adjacency(index.to_numpy()[measured], signed=signed)
    adjacency = sparse.csr_array(sparse.triu(adjacency, 1) + sparse.tril(adjacency, -1))
    components = label_components(len(measured), np.array(adjacency.nonzero()))
    if graph.n_genes and not graph.n_edges:
        raise InputError(
            f"There is no wiring to search in {graph.id!r}: gene sets have no edges. Rank gene sets with "
            'rank_pathways, or search pathways that have edges, such as "wikipathways".'
        )
    if not components:
        way_out = f"Choose another pathway{_UNSIGNED if signed else ''}"
        raise InputError(
            f"Of the {len(measured):,} measured genes of {graph.id!r}, no two share "
            f"{'a signed' if signed else 'an'} edge. {way_out}."
        )
    if len(components[0]) < size:
        raise InputError(
            f"size={size} is above the largest connected component of {graph.id!r}, which has "
            f"{len(components[0]):,} measured genes. Lower size."
        )
    rows = np.sort(np.concatenate([genes for genes in components if len(genes) >= size]))
    return Map(measured[rows], adjacency[rows][:, rows])
