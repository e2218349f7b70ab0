"""The one place that decides what scale a matrix is on, says so, and warns where that is in doubt."""

from typing import NamedTuple

import numpy as np

from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Normalize
from pathgraph._study.matrix import Matrix
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._samples import scales
from pathgraph.stats._samples.scales import Scale

_LOOK_VALUES = 2**20
_FEW_GENES = 200


class Values(NamedTuple):
    """Finite values with the names of their rows and columns."""

    numbers: FloatArray
    samples: np.ndarray
    genes: np.ndarray

    def example(self, marked: BoolArray) -> str:
        """Say which is the first of the marked values, and where it is."""
        row, column = np.argwhere(marked)[0]
        return f"{self.numbers[row, column]:g} for {self.genes[column]} in {self.samples[row]}"


class Verdict(NamedTuple):
    """What the values look like, and what is to be done with them."""

    scale: Scale
    as_counts: bool


def judge(
    values: Values,
    normalize: Normalize,
    remarks: Remarks,
    *,
    others: FloatArray | None = None,
    cells: bool = False,
    marked_scaled: bool = False,
) -> Verdict:
    """Judge the values that an analysis reads. `others` are more genes of the same rows, for when those are few.

    `cells` says that the rows are single cells or their means, whose zeros are real. `marked_scaled` says that scanpy
    has scaled the matrix, which a part of it need not show.
    """
    if not values.numbers.size:
        return Verdict("log", normalize is True)
    look = values.numbers[:, :: max(1, min(values.numbers.size // _LOOK_VALUES, len(values.genes) // _FEW_GENES))]
    scale = scales.scale_of(look)
    if scale in ("log", "linear") and others is not None and others.size:
        of_others = scales.scale_of(others)
        if of_others != "counts":
            scale = of_others
    if scale in ("log", "linear") and marked_scaled and np.mean(look < 0) > 0.25:
        scale = "scaled"
    verdict = Verdict(scale, normalize is True or (normalize == "auto" and scale == "counts"))
    if verdict.as_counts:
        _check_counts(values, look, normalize, remarks)
    else:
        _check_logarithms(values, look, scale, normalize, remarks)
    if not cells and normalize == "auto" and scales.missing_zeros(look, scale).any():
        remarks.touched(
            "Some values are 0 while all others are far above it, so the zeros probably stand for missing values. They "
            "were taken as measurements, which distorts the results: replace them by NaN, or impute them. If they are "
            f"real, pass normalize={verdict.as_counts}. Genes with such zeros",
            values.genes[scales.missing_zeros(values.numbers, scale)],
        )
    return verdict


def judge_rows(
    data: Dataset, rows: IntArray, values: FloatArray, genes: np.ndarray, normalize: Normalize, remarks: Remarks
) -> Verdict:
    """Judge the finite `values` of some observations, which are to be scored one by one."""
    return judge(
        Values(values, np.asarray(data.obs.index)[rows], genes),
        normalize,
        remarks,
        others=other_genes(data.matrix, rows, len(genes)),
        cells=look_like_cells(values, data.embedded),
        marked_scaled=data.marked_scaled,
    )


def other_genes(matrix: Matrix, rows: IntArray, n_genes: int) -> FloatArray | None:
    """Return more of the rows' genes, where `n_genes` show too little of a distribution and they are at hand."""
    columns = np.flatnonzero(~matrix.other_features)
    if n_genes >= _FEW_GENES or not matrix.in_memory or len(columns) <= n_genes:
        return None
    values = matrix.take(rows, columns[:: len(columns) // max(_FEW_GENES, _LOOK_VALUES // (4 * len(rows))) + 1])
    return values[:, np.isfinite(values).all(axis=0)]


def look_like_cells(values: FloatArray, embedded: bool) -> bool:
    """Return whether the rows are single cells: many, and mostly empty or laid out in a UMAP."""
    if len(values) < 50 or not values.size:
        return False
    # Scaling hides the zeros, but leaves each gene's lowest value as common as they were.
    floor = values.min(axis=0)
    varied = values.max(axis=0) > floor
    at_floor = np.count_nonzero(values == floor, axis=0)[varied].sum() / max(len(values) * varied.sum(), 1)
    return bool(at_floor > 0.4 or (embedded and len(values) >= 500))


def _check_counts(values: Values, look: FloatArray, normalize: Normalize, remarks: Remarks) -> None:
    negative = values.numbers < 0
    if negative.any():
        cause = "normalize=True is for counts" if normalize is True else "The values look like counts, not logarithms"
        raise InputError(
            f"{cause}, but the matrix holds {counted(int(negative.sum()), 'negative value')}, such as "
            f"{values.example(negative)}. A batch correction can leave these: set them to 0, or use the counts from "
            "before it with the batch among the covariates. If the values are logarithms, pass normalize=False."
        )
    if normalize == "auto" and scales.too_even_for_counts(look):
        remarks.warn(
            "The values are whole numbers and were taken for counts, but they vary less than counts can. If they are "
            "rounded logarithms, pass normalize=False; if they are counts, pass normalize=True."
        )


def _check_logarithms(values: Values, look: FloatArray, scale: Scale, normalize: Normalize, remarks: Remarks) -> None:
    if scale == "counts":
        remarks.warn(
            'The values look like raw counts, and were tested as if they were logarithms. Use normalize="auto".'
        )
    elif scale == "linear" and (normalize == "auto" or look.max() > 100):
        may_be_logs = " If they are logarithms, pass normalize=False." if look.max() <= 100 else ""
        remarks.warn(
            f"The values reach {values.numbers.max():,.0f} and do not look like logarithms: they are spread as "
            "linear values are, such as TPM. They were used as they are. Take logarithms first, or pass "
            f"normalize=True if they are estimated counts or TPM.{may_be_logs}"
        )
    elif scale == "scaled" and normalize == "auto":
        remarks.warn(
            "The values are scaled to the same variance in every gene, as by scanpy's pp.scale. Shifts are then not "
            "fold changes, noisy genes weigh as much as clear ones, and a score can change its sign. Name the "
            "logarithms or counts with layer or use_raw=True, or pass normalize=False to use these as they are."
        )
    elif scale == "log":
        if normalize == "auto":
            remarks.notice("Took the values for logarithms. If they are counts, pass normalize=True.")
        if np.ptp(values.numbers) <= scales.LARGEST_LOG:
            return
        far = scales.strays(values.numbers)
        if far.any():
            remarks.warn(
                f"The values look like logarithms, but for {counted(int(far.sum()), 'value')} far from the others, "
                f"such as {values.example(far)}. Correct such values, or replace them by NaN if they mean missing."
            )
