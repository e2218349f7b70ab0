"""The table of methods. A new one is a function from a `Case` to an `Outcome`, and a name and a row here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pathgraph._messages import check_choice
from pathgraph.errors import InputError
from pathgraph.stats._rivals.hypergeometric import hypergeometric, hypergeometric_welch
from pathgraph.stats._rivals.neyman import adaptive_neyman, fixed_neyman
from pathgraph.stats._rivals.projections import principal_components, random_projection
from pathgraph.stats._rivals.traces import bai_saranadasa, chen_qin, srivastava_du
from pathgraph.stats._samples.correlation import candidates
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.hotelling import hotelling, unequal_covariances
from pathgraph.stats._smooth.ridge import adaptive, auto, autos, ridge, ridges

Test: TypeAlias = Callable[[Case], Outcome]
Option: TypeAlias = Literal["covariates", "n_perms", "n_shuffles"]
_ALL: tuple[Option, ...] = ("covariates", "n_perms", "n_shuffles")


class Method(NamedTuple):
    """A test, and the options that it can honour. Paired samples count as covariates."""

    test: Test
    honours: tuple[Option, ...] = ()
    unequal: Test | None = None
    """The test for `equal_var=False`."""


MethodName: TypeAlias = Literal[
    "auto",
    "hotelling",
    "ridge",
    "adaptive",
    "pca",
    "random_projection",
    "bai_saranadasa",
    "chen_qin",
    "srivastava_du",
    "adaptive_neyman",
    "neyman",
    "hypergeometric",
]
METHODS: dict[MethodName, Method] = {
    "auto": Method(auto, _ALL, unequal_covariances),
    "hotelling": Method(hotelling, _ALL, unequal_covariances),
    "ridge": Method(ridge, _ALL),
    "adaptive": Method(adaptive, _ALL),
    "pca": Method(principal_components, ("covariates", "n_perms")),
    "random_projection": Method(random_projection, ("covariates", "n_perms")),
    "bai_saranadasa": Method(bai_saranadasa, ("covariates", "n_perms")),
    "chen_qin": Method(chen_qin, (), chen_qin),
    "srivastava_du": Method(srivastava_du, ("covariates",)),
    "adaptive_neyman": Method(adaptive_neyman),
    "neyman": Method(fixed_neyman),
    "hypergeometric": Method(hypergeometric, ("covariates",), hypergeometric_welch),
}


def choose_test(name: MethodName, *, equal_var: bool = True, options: Iterable[Option] = ()) -> Test:
    """Return a method's test, or refuse an option in use that it cannot honour."""
    check_choice("method", name, METHODS)
    method = METHODS[name]
    for option in options:
        if option not in method.honours:
            able = (other for other, row in METHODS.items() if option in row.honours)
            raise _refusal(
                name,
                "covariates or paired samples, nor any design but two groups" if option == "covariates" else option,
                able,
            )
        if option == "n_perms" and not equal_var:
            raise InputError("Labels cannot be permuted between groups of unequal variance: drop n_perms or equal_var.")
    if equal_var:
        return method.test
    if method.unequal is None:
        raise _refusal(name, "equal_var=False", (other for other, row in METHODS.items() if row.unequal))
    return method.unequal


def run_on_all(test: Test, cases: Sequence[Case]) -> list[Outcome]:
    """Return a test's outcome for each case: all at once, where the test has a faster way for that."""
    if test is auto:
        return autos(cases)
    return ridges(cases) if test is ridge else list(map(test, cases))


def at_own_correlation(test: Test) -> Test:
    """Return the test for samples that share donors. Each graph has its own correlation between one donor's samples.

    That is estimated in two ways, which fail for different kinds of donor effect, and the larger p-value counts.
    """

    def cautious(case: Case) -> Outcome:
        design, values = case.reduction.design, case.reduction.values[:, case.genes]
        smooth = values @ case.basis
        first = candidates(design).for_all(smooth)
        designs = dict.fromkeys([first, candidates(design).for_all_directions(smooth, first)])
        cases = (replace(case, reduction=Reduction(each, values), genes=np.arange(len(case.genes))) for each in designs)
        return max(map(test, cases), key=lambda outcome: outcome.pvalue)

    return cautious


def _refusal(name: str, option: str, able: Iterable[str]) -> InputError:
    return InputError(f"method={name!r} cannot honour {option}. These methods can: {', '.join(map(repr, able))}.")


def topology_pvalue(test: Test, case: Case, pvalue: float, n_shuffles: int) -> float:
    """Return the share of random relabellings, and the real one, whose p-value is no larger than `pvalue`."""
    if case.k == len(case.genes):  # The test then makes no use of the wiring.
        return 1.0
    generator = np.random.default_rng([*case.seed, 1])
    shuffled = (test(replace(case, genes=generator.permutation(case.genes))).pvalue for _ in range(n_shuffles))
    # A relabelling that leaves the test undefined counts against the real wiring.
    return (1 + sum(not other > pvalue * (1 + 1e-7) for other in shuffled)) / (1 + n_shuffles)
