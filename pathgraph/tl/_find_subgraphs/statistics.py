"""The search's options, and the step from a comparison to columns of results."""

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy import sparse

from pathgraph._files import limits
from pathgraph._genes.variables import Variables
from pathgraph._graph import Pathway
from pathgraph._graph.components import label_components
from pathgraph._messages import check_choice, check_count, counted
from pathgraph._messages.remarks import Remarks
from pathgraph._study.comparisons import Comparison
from pathgraph.errors import InputError, LimitError
from pathgraph.stats._arrays import IntArray, Seed, whole_seed
from pathgraph.stats._numbers import check_chance, check_size
from pathgraph.stats._samples.permutations import Permutations, permute
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.stats._smooth.energy import Energy, energy_function, energy_name
from pathgraph.stats._smooth.spectrum import K, asked_dimensions, check_k

if TYPE_CHECKING:
    from pathgraph._search.run import Result

_UNSEARCHED: dict[str, Any] = {
    **dict.fromkeys(("n_genes", "n_edges", "tested", "pruned", "singular", "found", "kept", "modules", "n_perms"), 0),
    **dict.fromkeys(("null_mean", "lambda_min"), math.nan),
    "note": "",
}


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


@dataclass
class SearchRunner:
    """The settings of a search. `pathgraph.tl.find_subgraphs` documents them."""

    size: int
    k: K
    alpha: float
    search: Literal["exact", "exhaustive", "euclidean"]
    theta: float | None
    n_perms: int
    energy: Energy
    signed: bool
    max_subgraphs: float
    max_finds: int
    n_jobs: int | None
    client: Any
    rng: Seed
    remarks: Remarks

    def __post_init__(self) -> None:
        self.size, self.k = check_count("size", self.size, 2), check_k(self.k)
        self.alpha, self.rng = check_chance("alpha", self.alpha), whole_seed(self.rng)
        self.n_perms, self.max_finds = check_count("n_perms", self.n_perms), check_count("max_finds", self.max_finds, 1)
        self.n_jobs = None if self.n_jobs is None else check_count("n_jobs", self.n_jobs, 1)
        energy_function(self.energy)
        self._check_theta()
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
        return plain | {"theta": theta, "energy": energy_name(self.energy), "signed": bool(self.signed)}

    def run(self, graph: Pathway, comparison: Comparison) -> Searched:
        """Search one comparison. A level of `split_by` that cannot be searched gets a note in place of an error."""
        if comparison.reduction is None:
            return _unsearched(comparison, comparison.note)
        comparison.check_variances(self.remarks)
        try:
            self._check_freedom(comparison.reduction.design.df)
            columns, adjacency = self._searchable(graph, comparison.variables)
        except InputError as error:
            if "split" not in comparison.labels:
                raise
            self.remarks.warn(f"Not searched, {comparison.labels['split']}: {error}")
            return _unsearched(comparison, f"not searched: {error}")
        self._check_limits(len(columns))
        result, permutations, limit = self._search(adjacency, comparison.reduction, columns)
        n_perms = len(permutations.contrasts)
        summary = _summary(result) | {"n_genes": len(columns), "n_edges": adjacency.nnz, "lambda_min": limit}
        variables = comparison.variables.take(columns)
        finds = {"k": result.k, "statistic": result.statistic, "pval": result.pvalue}
        finds |= {"pval_fwer": result.pvalue_fwer} if self.n_perms else {}
        return Searched(
            comparison.labels,
            comparison.record() | {"n_perms": n_perms, "exact_perms": permutations.exact},
            _UNSEARCHED | summary,
            variables,
            result.genes,
            finds=finds | {"module": result.module},
            genes={"gene": variables.genes, "variable": variables.names, "n_finds": result.holders},
            null={"permutation": np.arange(n_perms), "found": result.null_counts, "pval_min": result.null_pvalues},
        )

    def _check_freedom(self, df: int) -> None:
        if not isinstance(self.k, str) and (asked := asked_dimensions(self.k, self.size)) > df:
            raise InputError(
                f"k={asked} is more than the {counted(df, 'degree')} of freedom, so no subgraph has a test. "
                "Lower k, or use more samples or fewer covariates."
            )

    def _searchable(self, graph: Pathway, variables: Variables) -> tuple[IntArray, sparse.csr_array]:
        """Return the variables that lie in components of `size` genes or more, and the adjacency among them."""
        held = set(graph.genes)
        measured = np.flatnonzero([gene in held for gene in variables.genes])
        adjacency = graph.adjacency(variables.genes[measured], signed=bool(self.signed))
        adjacency = sparse.csr_array(sparse.triu(adjacency, 1) + sparse.tril(adjacency, -1))
        components = label_components(len(measured), np.array(adjacency.nonzero()))
        if not components:
            way_out = "Choose another pathway" + ", or count unsigned edges with signed=False" * bool(self.signed)
            raise InputError(
                f"Of the {len(measured):,} measured genes of {graph.id!r}, no two share "
                f"{'a signed' if self.signed else 'an'} edge. {way_out}."
            )
        if len(components[0]) < self.size:
            raise InputError(
                f"size={self.size} is above the largest connected component of {graph.id!r}, which has "
                f"{len(components[0]):,} measured genes. Lower size."
            )
        rows = np.sort(np.concatenate([genes for genes in components if len(genes) >= self.size]))
        return measured[rows], adjacency[rows][:, rows]

    def _check_limits(self, n_genes: int) -> None:
        if self.size > limits.SUBGRAPH_GENES:
            raise LimitError(
                f"size={self.size} is above the limit of {limits.SUBGRAPH_GENES}. Search smaller subgraphs: "
                "those that overlap are joined into modules."
            )
        if n_genes > limits.COMPONENT_GENES:
            raise LimitError(
                f"The graph has {n_genes:,} connected measured genes, and a search takes at most "
                f"{limits.COMPONENT_GENES:,}. Name fewer pathways with pathway=."
            )

    def _search(
        self, adjacency: sparse.csr_array, reduction: Reduction, columns: IntArray
    ) -> tuple["Result", Permutations, float]:
        """Return the result, the permutations that it used, and lambda_min."""
        from pathgraph._search.problem import Question
        from pathgraph._search.run import Search, lambda_min

        design = reduction.design
        threshold = -math.inf if self.theta is None else self.theta * design.scale**2
        question = Question(self.size, self.k, self.energy, self.alpha, self.search, self.max_finds, threshold)
        search = Search(adjacency, question)
        if search.estimate > self.max_subgraphs:
            raise LimitError(
                f"The graph has about {float(f'{search.estimate:.2g}'):,.0f} connected subgraphs of {self.size} genes, "
                f"and max_subgraphs is {self.max_subgraphs:,.0f}. Lower size, or name fewer pathways with pathway=. "
                "To search them all, raise max_subgraphs; fewer n_perms or a dask client will shorten the wait."
            )
        permutations = self._permute(reduction, len(columns))
        z = reduction.rotated[:, columns]
        result = search.run(z, permutations.contrasts, n_threads=self.n_jobs, client=self.client)
        return result, permutations, math.nan if self.theta is None else lambda_min(question, design.df)

    def _permute(self, reduction: Reduction, n_genes: int) -> Permutations:
        if not self.n_perms:
            return Permutations(np.empty((0, reduction.design.df + 1)), exact=False)
        permutations = permute(reduction.design, self.n_perms, self.rng)
        count = len(permutations.contrasts)
        if count * n_genes > limits.DENSE_VALUES:
            raise LimitError(f"{count:,} permutations of {n_genes:,} genes are too many to hold. Lower n_perms.")
        if permutations.exact:
            say = self.remarks.warn if count < 20 else self.remarks.notice
            say(f"The labels have only {count + 1:,} arrangements. All were used: pval_fwer >= 1/{count + 1}.")
        return permutations


def _summary(result: "Result") -> dict[str, Any]:
    counts = {name: getattr(result, name) for name in ("tested", "pruned", "singular", "found")}
    counts |= {"kept": len(result.k), "modules": result.module.max(initial=-1) + 1, "n_perms": len(result.null_counts)}
    return counts | {"null_mean": result.null_counts.mean() if len(result.null_counts) else math.nan}


def _unsearched(comparison: Comparison, note: str) -> Searched:
    record = comparison.record() | {"n_perms": 0, "exact_perms": False, "note": note}
    return Searched(comparison.labels, record, _UNSEARCHED | {"note": note})
