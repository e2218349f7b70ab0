"""Some genes' values in each sample, as a ranking tested them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages import check_choice, check_count, not_found
from pathgraph._stored.attachment import Attachment
from pathgraph._study.comparisons import Comparisons
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Label, Study
from pathgraph._study.labels import several
from pathgraph._study.linear_model import TERMS
from pathgraph._study.samples import Samples
from pathgraph.errors import InputError, NotFoundError
from pathgraph.get._reading import checked_filters, current_run, label_columns, matching, study_of, unpacked
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._samples.design import Design, without_covariates


def expression(
    adata: AnnData,
    genes: str | Iterable[str],
    *,
    group: Label | None = None,
    split: Label | None = None,
    adjusted: bool = True,
    max_samples: int | None = None,
    key: str = "ranking",
) -> pd.DataFrame:
    """Return some genes' values in each sample, as `pathgraph.tl.rank_pathways` tested them.

    So counts come as log₂ counts per million, and cells that were summed by `sample_key` as their profiles. The matrix
    is read again. If it is gone, or no longer gives the stored fold changes, that is an error.

    Parameters
    ----------
    adata, key
        The AnnData, and the ranking's `key_added`.
    genes
        Genes of `pathgraph.get.ranking_genes`, each by its `gene`, `symbol` or `variable`.
    group, split
        Keep only this group, or this level of `split_by`.
    adjusted
        Take out the effects of covariates and pairs, and of a formula's other terms. Two groups' means then differ by
        the gene's fold change. The effects of a `random_effect` stay, and so do the main effects of an interaction.
    max_samples
        Where a comparison has more, as with single cells, neighbouring samples are averaged to leave about so many.

    Returns
    -------
    DataFrame
        A column for each of `genes`, with NaN where a value is missing or the comparison left the gene out. There is a
        row for each comparison and sample, the reference first. The index has the comparison; the `sample`; its own
        `condition`; for a trend or a formula the `value` whose slope was tested; and `n`, the samples that it averages.
    """
    check_choice("adjusted", adjusted, (False, True))
    most = None if max_samples is None else check_count("max_samples", max_samples, 2)
    run = current_run(adata, key, "rank_pathways")
    if not study_of(run).has_samples:
        raise InputError(
            "This ranking is of signatures or lists of genes, which have no samples. pg.get.ranking_genes has each "
            "gene's statistic."
        )
    made = unpacked(matching(run["comparisons"], checked_filters(run["results"], split=split, group=group)))
    if (made["note"] != "").all():
        raise InputError(f"This comparison has no values, as it was {made['note'].iloc[0]}.")
    made, names = made[made["note"] == ""], list(dict.fromkeys(several(genes)))
    ids = _gene_ids(names, run["genes"])
    stored = unpacked(run["genes"][run["genes"]["gene"].isin(ids)])

    study = study_of(run, list(made["group"].unique()))
    data, tables = Dataset(adata, study.layer, study.use_raw), []
    try:
        comparisons = Comparisons(data, study)
        judged = Attachment.read(adata).variables(data.var_names, use_raw=study.use_raw)
        for labels in made[label_columns(made)].to_dict("records"):
            samples = comparisons.samples(labels, judged)
            if samples is None:
                raise InputError("They no longer hold its groups.")
            table = _table(samples, data, study, matching(stored, labels), adjusted, most)
            tables.append(table.reindex(columns=ids).set_axis(names, axis=1))
    except (InputError, NotFoundError) as error:
        raise InputError(
            f"The values that the ranking in adata.uns[{key!r}] tested cannot be read from these data. {error} Use "
            "the AnnData as it was, or run pg.tl.rank_pathways again."
        ) from None
    return pd.concat(tables)


def _gene_ids(names: list[Any], genes: pd.DataFrame) -> list[str]:
    """Return the gene that each name stands for. An ID comes before a variable's name, and that before a symbol."""
    if not names:
        raise InputError("Name at least one gene.")
    known: dict[str, str] = {}
    for column in ("symbol", "variable", "gene"):
        rows = genes[genes[column].isin(names)]
        known |= dict(zip(rows[column], rows["gene"], strict=True))
    for name in names:
        if name not in known:
            raise not_found("gene in the ranking named", name, genes["symbol"].unique())
    return [known[name] for name in names]


def _table(
    samples: Samples, data: Dataset, study: Study, stored: pd.DataFrame, adjusted: bool, most: int | None
) -> pd.DataFrame:
    """Return one comparison's values of the `stored` genes, each of which must still have its fold change."""
    design = samples.design
    about, order, starts = _rows(samples, study, most)
    wanted = dict(zip(stored["gene"], stored["log2_fold_change"], strict=True))
    genes_named = stored.groupby("variable")["gene"].agg(list)
    found: dict[str, FloatArray] = {}
    for columns, values, shifts in samples.values(np.flatnonzero(data.var_names.astype(str).isin(genes_named.index))):
        if adjusted:
            values = without_covariates(values, *_kept_and_removed(design, study))
        means = _means(values[order], starts)
        # Several variables may have one name. The fold change tells which of them was used.
        for name, column, shift in zip(data.names[columns], means.T, shifts, strict=True):
            for gene in genes_named[name]:
                if np.isclose(shift, wanted[gene], rtol=1e-4, atol=1e-6):
                    found.setdefault(gene, column)
    if len(found) < len(wanted):
        raise InputError("They no longer give its fold changes.")
    return pd.DataFrame(found, index=pd.MultiIndex.from_frame(pd.DataFrame(samples.labels | about)), dtype=float)


def _rows(samples: Samples, study: Study, most: int | None) -> tuple[dict[str, Any], IntArray, IntArray]:
    """Return the index of the table, the order of the samples, and where in that order each row starts."""
    names, arms, arm_names = samples.rows
    is_slope, tested = study.trend or study.design is not None, samples.design.tested.astype(float)
    order = np.lexsort((arms, tested)) if is_slope else np.argsort(arms, kind="stable")
    conditions = np.array(arm_names, dtype=object)[arms[order]]
    starts = np.arange(len(order))
    if most is not None and len(order) > most:
        runs = np.flatnonzero(np.diff(arms[order], prepend=-1))
        if len(runs) > most / 2 and is_slope:  # Nearly every sample has its own value, so a row takes in several.
            starts = np.arange(most) * len(order) // most
        else:
            sizes = np.diff(runs, append=len(order))
            counts = np.maximum(sizes * most // len(order), 1)
            parts = zip(runs, sizes, counts, strict=True)
            starts = np.concatenate([first + np.arange(count) * size // count for first, size, count in parts])
    sizes = np.diff(starts, append=len(order))
    ends = starts + sizes - 1
    about = {"sample": _spans(names[order], starts, ends), "condition": _spans(conditions, starts, ends)}
    if is_slope:
        about["value"] = _means(tested[order, None], starts)[:, 0]
    return about | {"n": sizes}, order, starts


def _spans(texts: np.ndarray, starts: IntArray, ends: IntArray) -> Any:
    pairs = zip(texts[starts].tolist(), texts[ends].tolist(), strict=True)
    return [first if first == last else f"{first} to {last}" for first, last in pairs]


def _means(values: FloatArray, starts: IntArray) -> FloatArray:
    """Return the mean of the values that are present in each run of rows."""
    present = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.add.reduceat(np.where(present, values, 0), starts) / np.add.reduceat(present, starts, dtype=float)


def _kept_and_removed(design: Design, study: Study) -> tuple[FloatArray, FloatArray]:
    """Return the columns whose effects are to be seen, and a basis of those whose effects are not."""
    if study.interaction is None:
        return np.array(design.tested, dtype=np.float64)[:, None], design.covariates
    numbers = {name: each for name, each in design.numbers.items() if name != TERMS}
    kept = np.column_stack([design.tested, design.numbers[TERMS]])
    return kept.astype(np.float64), Design(design.tested, design.factors, numbers).covariates
