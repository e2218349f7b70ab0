"""The test's options, and the step from one comparison and the pathways to rows of results."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from math import isnan, nan, sqrt
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from pathgraph._genes.variables import Variables
from pathgraph._messages import LEVEL, check_count, progress
from pathgraph._messages.gene_lists import join_genes
from pathgraph._messages.remarks import Remarks
from pathgraph._stored.network import Component, Network
from pathgraph._study.samples import Comparison
from pathgraph.stats._arrays import FloatArray, Seed, whole_seed
from pathgraph.stats._methods import (
    MethodName,
    Option,
    Test,
    at_own_correlation,
    choose_test,
    run_on_all,
    topology_pvalue,
)
from pathgraph.stats._multiple import benjamini_hochberg
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.permutations import LEAST_PERMUTATIONS, ROTATED, permutation_pvalues, permute
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.energy import Energy, energy_function, energy_name
from pathgraph.stats._smooth.hotelling import plain_hotelling, unequal_covariances
from pathgraph.stats._smooth.ridge import ridge
from pathgraph.stats._smooth.spectrum import K, Spectrum, check_k
from pathgraph.stats._threads import threads_for

_BATCH_ROWS = 4096
"""Components are tested so many at a time that their rotated data have this many rows in all."""
_LEAST_EFFECT_DF = 3
"""With fewer degrees of freedom, one over an estimated variance has no mean, and a ratio to it can be anything."""

# The columns after the comparison's labels, each with its value for a pathway that was not tested.
_UNTESTED: dict[str, Any] = {
    "n_genes": 0,
    "n_edges": 0,
    "k": 0,
    "method": "",
    **dict.fromkeys(("statistic", "pval", "pval_adj", "pval_hotelling"), nan),
    **dict.fromkeys(("pval_perm", "pval_fwer", "pval_topology", "effect_size"), nan),
    "direction": "",
    "mean_shift": nan,
    "smooth_share": nan,
    "genes": "",
    "note": "",
    "pval_no_graph": nan,
}


class Tested(NamedTuple):
    """What is kept of one comparison."""

    record: dict[str, Any]
    results: pd.DataFrame
    genes: dict[str, np.ndarray]
    spectra: dict[str, np.ndarray]
    variables: Variables
    best_pathways: np.ndarray


class _Finding(NamedTuple):
    """One component's row, and the shift behind it."""

    row: dict[str, Any]
    outcome: Outcome
    genes: np.ndarray
    smooth_shift: FloatArray
    energies: FloatArray
    coefficients: FloatArray


@dataclass
class Runner:
    """The settings of a test, and the spectra that its comparisons share."""

    remarks: Remarks
    rng: Seed = 0
    method: MethodName = "auto"
    equal_var: bool = True
    k: K = 0.2
    energy: Energy = "mean_influence"
    signed: bool = True
    n_perms: int = 0
    n_shuffles: int = 0
    _spectra: dict[bytes, Spectrum] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.k, self.seed = check_k(self.k), whole_seed(self.rng)
        self.n_perms, self.n_shuffles = check_count("n_perms", self.n_perms), check_count("n_shuffles", self.n_shuffles)
        self.equal_var, self.signed = bool(self.equal_var), bool(self.signed)
        self._energy = energy_function(self.energy)
        self._test(adjusted=False)  # Refuse a wrong option before the matrix is read.

    def params(self) -> dict[str, Any]:
        """Return the options as plain values."""
        plain = {name: getattr(self, name) for name in ("k", "signed", "method", "equal_var", "n_perms", "n_shuffles")}
        return plain | {"energy": energy_name(self.energy), "rng": self.seed}

    def run(self, network: Network, comparison: Comparison) -> Tested:
        """Test every component of every pathway."""
        reduction, variables = comparison.reduction, comparison.variables
        components = network.components(variables.genes)
        # Many maps share a component, and it is tested once.
        distinct = {_key(component): component for parts in components for component in parts}
        known = dict(zip(distinct, self._find_all(comparison, list(distinct.values())), strict=True))
        rows, findings = [], []
        for pathway, parts in enumerate(components):
            names = {"pathway": network.ids[pathway], "title": network.titles[pathway], "component": -1}
            untested = names | comparison.labels | _UNTESTED
            for number, component in enumerate(parts):
                found = known[_key(component)]
                findings.append(found._replace(row=untested | found.row | {"component": number}))
                rows.append(findings[-1].row)
            if not parts:
                rows.append(untested | {"note": comparison.note or network.why_empty(pathway)})

        record = comparison.record() | {"n_perms": 0, "exact_perms": False}
        if self.n_perms and reduction is not None:
            record |= self._permute(reduction, findings)
        results = pd.DataFrame(rows)
        results["pval_adj"] = benjamini_hochberg(results["pval"].to_numpy())
        asked = {"pval_perm": self.n_perms, "pval_fwer": self.n_perms, "pval_topology": self.n_shuffles}
        unasked = [name for name, count in asked.items() if not count]
        genes, spectra = self._gene_table(comparison), _spectrum_table(findings, comparison)
        return Tested(record, results.drop(columns=unasked), genes, spectra, variables, _best(findings, variables))

    def _test(self, *, adjusted: bool) -> Test:
        used: dict[Option, object] = {"covariates": adjusted, "n_perms": self.n_perms, "n_shuffles": self.n_shuffles}
        return choose_test(self.method, equal_var=self.equal_var, options=[name for name in used if used[name]])

    def _case(
        self, reduction: Reduction, variables: Variables, component: Component, earlier: Mapping[bytes, Spectrum]
    ) -> Case:
        wiring = component.edges.tobytes()
        spectrum = self._spectra.get(wiring) or earlier.get(wiring) or Spectrum.of(self._energy(component.adjacency()))
        self._spectra[wiring] = spectrum
        # Seeded by its genes, a component's result does not depend on which others are tested.
        seed = self.seed, zlib.crc32(" ".join(variables.genes[component.genes]).encode())
        return Case(reduction, component.genes, spectrum, spectrum.dimensions(self.k), seed)

    def _find_all(self, comparison: Comparison, components: list[Component]) -> list[_Finding]:
        reduction, variables = comparison.reduction, comparison.variables
        earlier, self._spectra = self._spectra, {}
        findings: list[_Finding] = []
        if reduction is None or not components:
            return findings
        test = self._at_correlation(self._test(adjusted=reduction.design.adjusted), reduction.design)
        width = max(1, _BATCH_ROWS // len(reduction.rotated))
        for start in progress(range(0, len(components), width), desc="Testing", unit="batch"):
            batch = components[start : start + width]
            with threads_for(max(len(component.genes) for component in batch)):
                cases = [self._case(reduction, variables, component, earlier) for component in batch]
                outcomes = run_on_all(test, cases)
                plain = [self._without_graph(case) for case in cases]
                no_graph = self._on_all_genes(cases, outcomes, plain)
                for place, (component, case) in enumerate(zip(batch, cases, strict=True)):
                    genes = join_genes(variables.names[case.genes].tolist())
                    row = {"n_edges": component.edges.shape[1], "genes": genes}
                    row |= {"pval_hotelling": plain[place], "pval_no_graph": no_graph[place]}
                    findings.append(self._find(test, case, outcomes[place], row))
        return findings

    def _find(self, test: Test, case: Case, outcome: Outcome, row: dict[str, Any]) -> _Finding:
        design = case.reduction.design
        if not self.n_perms:  # It would keep the component's data in memory.
            outcome.log_pvalues = None
        shift = case.rotated[0] / design.scale
        coefficients = shift @ case.spectrum.vectors
        smooth, residuals = coefficients[: case.k], case.smooth[1:]
        smooth_square, square = float(smooth @ smooth), float(shift @ shift)
        noise = float(np.vdot(residuals, residuals))
        mean_shift = float(shift.sum()) / len(shift)
        reach = float(np.ptp(design.tested.astype(float))) ** 2  # A slope's effect is that from end to end.
        sound = design.df >= _LEAST_EFFECT_DF
        has_effect_size = sound and noise > 1e-18 * reach * square
        row.update(
            n_genes=len(shift),
            k=outcome.k,
            method=outcome.method,
            statistic=outcome.statistic,
            pval=outcome.pvalue,
            effect_size=sqrt(reach * smooth_square * design.df / noise) if has_effect_size else nan,
            direction=_direction(case.rotated),
            mean_shift=mean_shift,
            smooth_share=min(smooth_square / square, 1) if square else nan,
            note=outcome.note or ("" if sound else "no effect size: too few degrees of freedom to estimate the spread"),
        )
        if self.n_shuffles and not np.isnan(outcome.pvalue):
            row["pval_topology"] = topology_pvalue(test, case, outcome.pvalue, self.n_shuffles)
        return _Finding(row, outcome, case.genes, case.basis @ smooth, case.spectrum.values, coefficients)

    def _on_all_genes(self, cases: list[Case], outcomes: list[Outcome], plain: list[float]) -> list[float]:
        """Return the p-values of the same method on all genes, given Hotelling's. The rivals have no such thing."""
        if self.method not in ("auto", "hotelling", "ridge", "adaptive"):
            return [nan] * len(cases)
        design, pvalues, by_ridge = cases[0].reduction.design, list(plain), {}
        for place, case in enumerate(cases):
            size = len(case.genes)
            plain_serves = self.method == "auto" and 2 * size <= design.df and not isnan(plain[place])
            if case.k == size and self.method != "adaptive":
                pvalues[place] = outcomes[place].pvalue
            elif self.equal_var and self.method != "hotelling" and not plain_serves:
                by_ridge[place] = replace(case, k=size)
        found = run_on_all(self._at_correlation(ridge, design), list(by_ridge.values()))
        for place, outcome in zip(by_ridge, found, strict=True):
            pvalues[place] = outcome.pvalue
        return pvalues

    def _at_correlation(self, test: Test, design: Design) -> Test:
        # The hypergeometric test needs all genes, and tests each one by itself.
        return test if design.donors is None or self.method == "hypergeometric" else at_own_correlation(test)

    def _without_graph(self, case: Case) -> float:
        if len(case.genes) > case.reduction.design.df:
            return nan
        if self.equal_var:
            return self._at_correlation(plain_hotelling, case.reduction.design)(case).pvalue
        return unequal_covariances(replace(case, k=len(case.genes))).pvalue

    def _permute(self, reduction: Reduction, findings: list[_Finding]) -> dict[str, Any]:
        permutations = permute(reduction.design, self.n_perms, self.seed)
        count = len(permutations.contrasts)
        if permutations.rotated:
            self.remarks.notice(ROTATED)
        if permutations.exact:
            say = self.remarks.warn if count < LEAST_PERMUTATIONS else self.remarks.notice
            say(f"The labels have only {count + 1:,} arrangements. All were used: pval_perm >= 1/{count + 1}.")
        able = [(finding.row, finding.outcome.log_pvalues) for finding in findings if finding.outcome.log_pvalues]
        single, family = permutation_pvalues([test for _, test in able], [row["pval"] for row, _ in able], permutations)
        for (row, _), pval_perm, pval_fwer in zip(able, single, family, strict=True):
            row.update(pval_perm=pval_perm, pval_fwer=pval_fwer)
        record: dict[str, Any] = {"n_perms": count, "exact_perms": permutations.exact}
        if permutations.rotated:
            record["resampling"] = "rotations"
        return record

    def _gene_table(self, comparison: Comparison) -> dict[str, np.ndarray]:
        reduction, variables = comparison.reduction, comparison.variables
        shift = t = pval = np.empty(0)
        if reduction is not None:
            shift = reduction.shift
            t, pval = reduction.student if self.equal_var else reduction.welch
        columns = {"gene": variables.genes, "variable": variables.names, "shift": shift, "t": t, "pval": pval}
        return _labelled(comparison, columns)


def _key(component: Component) -> tuple[bytes, bytes]:
    return component.genes.tobytes(), component.edges.tobytes()


def _direction(rotated: FloatArray) -> str:
    """Return the sign of the genes' mean shift in words, or nothing where its 95% confidence interval holds 0."""
    sums = rotated.sum(axis=1)
    df = len(sums) - 1
    if abs(sums[0]) <= _critical_t(df) * sqrt(sums[1:] @ sums[1:] / df):
        return ""
    return "up" if sums[0] > 0 else "down"


@cache
def _critical_t(df: int) -> float:
    return float(special.stdtrit(df, 1 - LEVEL / 2))


def _spectrum_table(findings: list[_Finding], comparison: Comparison) -> dict[str, np.ndarray]:
    """Return a row for each gene of each component. There are as many eigenvectors, so they share the rows."""
    sizes = np.array([len(finding.genes) for finding in findings], dtype=np.intp)

    def joined(name: str, dtype: type) -> np.ndarray:
        return np.concatenate([np.empty(0, dtype), *(getattr(finding, name) for finding in findings)])

    columns = {
        "pathway": np.array([finding.row["pathway"] for finding in findings], dtype=object).repeat(sizes),
        "component": np.array([finding.row["component"] for finding in findings], dtype=np.int32).repeat(sizes),
        "gene": comparison.variables.genes[joined("genes", np.intp)],
        "smooth_shift": joined("smooth_shift", float),
        "energy": joined("energies", float),
        "coefficient": joined("coefficients", float),
    }
    return _labelled(comparison, columns)


def _labelled(comparison: Comparison, columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    length = len(columns["gene"])
    return {name: np.array([label], dtype=object).repeat(length) for name, label in comparison.labels.items()} | columns


def _best(findings: list[_Finding], variables: Variables) -> np.ndarray:
    """Return, for each gene, the pathway of its component with the smallest p-value."""
    best = np.full(len(variables.genes), "", dtype=object)
    defined = [finding for finding in findings if not np.isnan(finding.outcome.pvalue)]
    for finding in reversed(sorted(defined, key=lambda finding: finding.outcome.pvalue)):  # noqa: C413 - ties: first ID
        best[finding.genes] = finding.row["pathway"]
    return best
