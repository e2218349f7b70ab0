"""From a comparison's profiles to its linear model, with pairs and donors in their right place."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from pathgraph._messages import counted, listing
from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Study
from pathgraph._study.observations import Contrast
from pathgraph._study.profiles import Profiles
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._samples.design import ConfoundedError, Design, span
from pathgraph.stats._samples.donors import Donors
from pathgraph.stats._samples.fits import filled

TERMS = "the design's other terms"
_KEPT_PRECISION = 0.5
"""The share of a contrast's precision that averaging the donors must keep."""


class Fitted(NamedTuple):
    """The model of the profiles, and that of the units that are tested."""

    of_profiles: Design
    design: Design
    averaged: Donors | None = None
    """Where the units are means, which profiles go into each."""

    def units(self, values: FloatArray) -> FloatArray:
        """Return the units' values from the profiles'. A unit has a gap only where all its profiles have one."""
        if self.averaged is None:
            return values
        present = ~np.isnan(values)
        if present.all() or all(map(self.averaged.share, _covariates(self.of_profiles))):
            return self.averaged.means(values)
        # The model of the means takes every profile to be in them, so a gap is filled from its unit and covariates.
        codes = self.averaged.codes
        basis = span(len(codes), codes[:, None] == np.unique(codes), self.of_profiles.covariates)
        return np.where(self.averaged.sums(present) > 0, self.averaged.means(filled(basis, values, present)), np.nan)


def fitted(profiles: Profiles, contrast: Contrast, study: Study, remarks: Remarks) -> Fitted:
    """Return the model of one comparison, or say why it cannot be tested."""
    _check_arms(profiles, contrast, study)
    numbers = profiles.numbers | _bare_numbers(profiles, study)
    for column in (column for column, values in numbers.items() if _look_like_codes(values)):
        remarks.warn(
            f"The covariate {column!r} is numeric, and was fitted as a slope. If its numbers name batches or donors, "
            "make the column categorical."
        )
    tested, factors, numbers = contrast.tested[profiles.arms], dict(profiles.factors), dict(profiles.numbers)
    if contrast.terms is not None:
        numbers[TERMS] = contrast.terms[profiles.arms]
    name, donors = study.random_effect, profiles.donors
    if profiles.pairs is not None and study.sample_key != study.random_effect:
        key = str(study.sample_key)
        numbers.pop(key, None)
        try:
            Design(tested, factors | {key: profiles.pairs}, numbers)
        except ConfoundedError:
            if study.design is None or donors is not None:
                raise
            name, donors = key, profiles.pairs  # The formula compares samples that each have several profiles.
        else:
            factors[key] = profiles.pairs
            remarks.notice(f"Samples of {key!r} with cells in both groups were treated as pairs.")
            lone = profiles.names[np.bincount(profiles.pairs)[profiles.pairs] == 1]
            remarks.touched("Samples in only one group add nothing to a paired test", lone)
            if len(lone):
                remarks.warn(f'To use the samples that have no partner, pass random_effect="{key}" too.')
    design = Design(tested, factors, numbers)
    if donors is None:
        _remark_on_lone_samples(profiles, remarks)
        return Fitted(design, design)
    return _with_donors(design, Donors.of(donors), str(name), remarks)


def _check_arms(profiles: Profiles, contrast: Contrast, study: Study) -> None:
    sizes = np.bincount(profiles.arms, minlength=len(contrast.names)).tolist()
    floor = way = ""
    if study.sample_key is not None:
        floor = f" of {study.sample_key!r} with {study.min_cells} cells or more"
        way = " Lower min_cells, to 1 if the observations are not cells."
    if study.two_groups:
        for name, size in reversed(list(zip(contrast.names, sizes, strict=True))):
            if size < 2:
                raise InputError(
                    f"The group {name!r} of {study.groupby!r} has {counted(size, 'sample')}{floor}, and a test needs "
                    f"at least 2 in each group to estimate the variance. Choose other groups with group and "
                    f"reference.{way}"
                )
    elif study.interaction is not None and not all(sizes):
        held = (f"{name}: {size}" for name, size in zip(contrast.names, sizes, strict=True))
        raise InputError(
            f"The interaction of {study.groupby!r} and {study.interaction!r} needs samples in all four groups, and "
            f"{contrast.names[sizes.index(0)]!r} has none{floor} ({'; '.join(held)}). Choose other groups with group "
            f"and reference, or leave out the samples of that level.{way}"
        )
    elif len(set(contrast.tested[profiles.arms])) < 2:
        held_names = listing(contrast.names[arm] for arm in np.unique(profiles.arms)) or "none"
        raise InputError(
            f"The contrast {contrast.group!r} cannot be estimated, as it is constant in these samples{floor}. "
            f"Their labels are: {held_names}.{way}"
        )


def _bare_numbers(profiles: Profiles, study: Study) -> dict[str, FloatArray]:
    """Return the numeric columns that a formula only adjusts for."""
    if study.model is None:
        return {}
    model, found = study.model, {}
    for name, weight, values in zip(model.coefficients, model.weights, model.matrix.T, strict=True):
        if name in model.columns and not weight and sum(name in other for other in model.coefficients) == 1:
            found[name] = values[profiles.arms]
    return found


def _look_like_codes(numbers: FloatArray) -> bool:
    """Tell numbered batches and pairs from a measure such as age, whose values are many and repeat unevenly."""
    distinct, repeats = np.unique(numbers, return_counts=True)
    if (distinct % 1).any() or not 2 < len(distinct) <= 0.6 * len(numbers):
        return False
    return bool(len(distinct) <= 20 or np.mean(repeats == np.median(repeats)) >= 0.75 or repeats.min() > 1)


def _remark_on_lone_samples(profiles: Profiles, remarks: Remarks) -> None:
    for name, codes in profiles.factors.items():
        lone = sum(count == 1 for count in Counter(codes.tolist()).values())
        if lone:
            remarks.notice(
                f"The covariate {name!r} leaves {counted(lone, 'sample')} with no partner, and those add nothing. If "
                f'it names donors, pass random_effect="{name}" in its place to use them.'
            )


def _with_donors(design: Design, donors: Donors, name: str, remarks: Remarks) -> Fitted:
    """Average each donor where the contrast is between donors. Otherwise keep their samples, as correlated ones."""
    count = len(donors.sizes)
    if count == len(donors.codes):
        remarks.notice(f"No two samples share a level of {name!r}, so random_effect changes nothing.")
        return Fitted(design, design)
    if count == 1:
        raise InputError(f"All samples share one level of {name!r}, so it cannot be the random_effect. Leave it out.")
    try:
        means = _between_donors(design, donors)
    except InputError as error:
        raise InputError(f"The samples of each {name!r} count as one, which leaves {count}. {error}") from None
    if means is not None:
        remarks.notice(f"The contrast is between the {count:,} levels of {name!r}, so each one was averaged.")
        return Fitted(design, means, donors)
    remarks.notice(
        f"Samples that share a level of {name!r} were taken to be correlated. That correlation is estimated for each "
        "set of genes, so the p-values are approximate."
    )
    # Repeats of one donor in one condition share more than the donor, such as its own response, and count as one.
    rows = np.column_stack([donors.codes, design.tested, *_covariates(design)])
    repeats = Donors(np.unique(rows, axis=0, return_inverse=True)[1].ravel())
    if len(repeats.sizes) == len(donors.codes):
        return Fitted(design, design.with_donors(donors))
    remarks.notice(f"Repeats of one level of {name!r} in one condition were averaged.")
    return Fitted(design, _of_means(design, repeats).with_donors(Donors(donors.codes[repeats.firsts])), repeats)


def _covariates(design: Design) -> list[np.ndarray]:
    return [*design.factors.values(), *design.numbers.values()]


def _between_donors(design: Design, donors: Donors) -> Design | None:
    """Return the model of the donors' means, unless the contrast needs what happens within the donors."""
    if not donors.share(design.tested):
        return None
    try:
        means = _of_means(design, donors)
    except ConfoundedError:
        return None
    # In the means, a term such as genotype by time is nearly the genotype itself, and would take its effect away.
    tested = means.tested - means.tested.mean()
    own = design.contrast @ design.contrast / np.sum((design.tested - design.tested.mean()) ** 2)
    steady = all(donors.share(column) for column in _covariates(design))
    return means if steady or means.scale**2 / (tested @ tested) >= _KEPT_PRECISION * own else None


def _of_means(design: Design, units: Donors) -> Design:
    factors: dict[str, IntArray] = {}
    numbers = {name: units.means(values) for name, values in design.numbers.items()}
    for name, codes in design.factors.items():
        if units.share(codes):
            factors[name] = codes[units.firsts]
        else:
            numbers[name] = units.means((codes[:, None] == np.unique(codes)).astype(float))
    # Rounded, or the last digits of equal means would pass for a covariate.
    numbers = {name: values.astype(np.float32).astype(float) for name, values in numbers.items()}
    return Design(design.tested[units.firsts], factors, numbers)
