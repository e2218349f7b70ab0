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
from pathgraph.stats._samples.design import ConfoundedError, Design
from pathgraph.stats._samples.donors import Donors

TERMS = "the design's other terms"


class Fitted(NamedTuple):
    """The model of the profiles, and that of the units that are tested."""

    of_profiles: Design
    design: Design
    averaged: Donors | None = None
    """Where the units are the means of each donor's profiles, those donors."""


def fitted(profiles: Profiles, contrast: Contrast, study: Study, remarks: Remarks) -> Fitted:
    """Return the model of one comparison, or say why it cannot be tested."""
    _check_arms(profiles, contrast, study)
    for column in (column for column, numbers in profiles.numbers.items() if _look_like_codes(numbers)):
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


def _look_like_codes(numbers: FloatArray) -> bool:
    """Tell numbered batches and pairs from a measure such as age, whose values are many and repeat unevenly."""
    distinct, repeats = np.unique(numbers, return_counts=True)
    if (distinct % 1).any() or not 2 < len(distinct) <= 0.6 * len(numbers):
        return False
    return bool(len(distinct) <= 20 or np.mean(repeats == np.median(repeats)) >= 0.75 or repeats.min() > 1)


def _remark_on_lone_samples(profiles: Profiles, remarks: Remarks) -> None:
    for name, codes in profiles.factors.items():
        if lone := sum(count == 1 for count in Counter(codes.tolist()).values()):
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
    if donors.share(design.tested):
        try:
            means = _of_means(design, donors)
        except ConfoundedError:
            pass  # A term that varies within donors hides the contrast in their means, but not in their samples.
        except InputError as error:
            raise InputError(f"The samples of each {name!r} count as one, which leaves {count}. {error}") from None
        else:
            remarks.notice(
                f"The contrast is between the {count:,} levels of {name!r}, so each one's samples were averaged."
            )
            return Fitted(design, means, donors)
    remarks.notice(
        f"Samples that share a level of {name!r} were taken to be correlated. That correlation is estimated for each "
        "set of genes, so the p-values are approximate."
    )
    return Fitted(design, design.with_donors(donors))


def _of_means(design: Design, donors: Donors) -> Design:
    first = np.unique(donors.codes, return_index=True)[1]
    factors: dict[str, IntArray] = {}
    numbers = {name: donors.means(values) for name, values in design.numbers.items()}
    for name, codes in design.factors.items():
        if donors.share(codes):
            factors[name] = codes[first]
        else:
            numbers[name] = donors.means((codes[:, None] == np.unique(codes)).astype(float))
    # Rounded, or the last digits of equal means would pass for a covariate.
    numbers = {name: values.astype(np.float32).astype(float) for name, values in numbers.items()}
    return Design(design.tested[first], factors, numbers)
