"""From tables of differential expression to an AnnData with one row for each contrast."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._expression.gene_lists.layout import holds_only_names
from pathgraph._expression.opening import is_store, read_store
from pathgraph._expression.read import table_form
from pathgraph._expression.signatures.columns import Columns
from pathgraph._expression.signatures.stores import SCANPY_KEY, marked_rows, scanpy_contrasts
from pathgraph._expression.signatures.table import Choices, Contrast, contrasts_of
from pathgraph._files import limits
from pathgraph._files import signature_slots as slots
from pathgraph._files.sources import PathLike
from pathgraph._files.tables import TableFile
from pathgraph._genes.table import warn_of_dates
from pathgraph._messages import check_choice, check_name, counted, listing, logger, warn
from pathgraph.errors import InputError, LimitError, NoStatisticError
from pathgraph.stats._samples.signatures import bounded, medians

Source: TypeAlias = PathLike | pd.DataFrame | pd.Series | AnnData

_RULES = {
    "n_missing": "with no gene or no value, left out",
    "n_zero_pvalues": "with a p-value of 0, taken as the smallest other one",
    "n_infinite": "with an infinite statistic, taken as the largest finite one",
    "n_repeated": "of a repeated gene, which gets their median",
}


def read_signatures(
    source: Source | Iterable[Source] | Mapping[str, Source],
    *,
    statistic: str | None = None,
    gene_column: str | None = None,
    contrast_column: str | None = None,
    directed: bool | None = None,
    key: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> AnnData:
    """Read the results of differential expression, to rank their pathways or regulators with no `groupby`.

    The tables of many programs are known by their columns, and the call says which it took the table for. The statistic
    is the table's own signed one, such as `stat` or `t`. Failing that, it is the z-score of the p-value, with the sign
    of the fold change; and failing that, the fold change. Ratios become logarithms, and a statistic whose sign
    contradicts the fold change follows it, with a warning. Rows with no value are left out, a p-value of 0 counts as
    the smallest other one, an infinite statistic counts as the largest finite one, and a repeated gene gets the median
    of its rows.

    Parameters
    ----------
    source
        A file or DataFrame from a program such as DESeq2 or Seurat, or a ranked list (`.rnk`, or a Series). It
        must hold all genes that were tested, not only the significant ones. Several may be given as a list, a folder,
        a glob, or a dict by name. An AnnData gives the results of `scanpy.tl.rank_genes_groups` if it holds them, and
        is otherwise taken to have one row for each contrast.
    statistic
        The column to use, or an AnnData's layer.
    gene_column, contrast_column
        The column that names the genes, and the one that tells apart the contrasts of a long table.
    directed
        Whether the statistic's sign is the direction of the change; by default, if it has one. With `False`, only its
        size counts. With `True`, a statistic that does not lie around 0 is centred on its median.
    key
        Where in `uns` scanpy's results are, if not under `"rank_genes_groups"`.
    sep, decimal, encoding
        As in `pathgraph.read_expression`.

    Returns
    -------
    AnnData
        A new one, of contrasts by genes. `X` holds the statistic, with NaN where a contrast lacks a gene, and
        `layers["log2_fold_change"]` the fold changes, if there are any. In `obs`, `pathgraph_statistic` says what `X`
        holds and marks the rows as signatures, and `pathgraph_program` names the program; the `pathgraph_n_` columns
        count the rows that each rule touched.
    """
    named = {"statistic": statistic, "gene_column": gene_column, "contrast_column": contrast_column, "key": key}
    for name, value in named.items():
        check_name(name, value)
    check_choice("directed", directed, (None, True, False))
    choices, form = Choices(statistic, gene_column, contrast_column, directed), table_form(sep, decimal, encoding)
    opened, contrasts = list(_opened(source, form)), []
    for name, each in opened:
        if not isinstance(each, AnnData):
            found = list(contrasts_of(each, choices))
            if len(found) == 1 and found[0].program and found[0].program.caution:
                warn(found[0].program.caution)
        elif slots.LIST_SIZE in each.obs:
            raise NoStatisticError("This AnnData holds lists of genes, and is ready to be ranked as it is.")
        elif key is not None or (SCANPY_KEY in each.uns and slots.STATISTIC not in each.obs):
            found = list(scanpy_contrasts(each, key or SCANPY_KEY, choices))
        elif len(opened) == 1:
            return _described(marked_rows(each, choices))
        else:
            raise InputError("An AnnData whose rows are contrasts must be read by itself. Join several beforehand.")
        for one in found:
            parts = (name, one.name) if len(opened) > 1 else (one.name or name,)
            contrasts.append(one._replace(name=", ".join(filter(None, parts))))
    contrasts = _with_values(contrasts)
    adata = _assembled(contrasts)
    _tell_of_programs(contrasts)
    return _described(adata)


def _opened(source: Any, form: dict[str, Any], name: str | None = None) -> Iterator[tuple[str, Columns | AnnData]]:
    """Yield each table or AnnData, with the name of its file or its key."""
    if isinstance(source, AnnData):
        yield name or "", source
    elif isinstance(source, pd.DataFrame | pd.Series):
        frame = source if isinstance(source, pd.DataFrame) else source.to_frame(source.name or "score")
        yield name or "signature", Columns.from_frame(frame, "The table" if name is None else name)
    elif isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if is_store(path):
            yield name or path.stem, read_store(path, backed=False)
        else:
            files = TableFile.all_at(source, **form)
            stems = [file.worksheet or file.source.filename.stem for file in files]
            for file, stem in zip(files, stems, strict=True):
                own = stem if stems.count(stem) == 1 else file.name
                yield name if name and len(files) == 1 else own, _table(file)
    elif isinstance(source, Mapping) and source:
        for key, each in source.items():
            yield from _opened(each, form, str(key))
    else:
        yield from _opened_in_turn(source, form)


def _opened_in_turn(source: Any, form: dict[str, Any]) -> Iterator[tuple[str, Columns | AnnData]]:
    """Yield those of a list. What is no file gets a number, and files of one name go by their whole paths."""
    items = list(source) if isinstance(source, Iterable) and not isinstance(source, bytes | np.ndarray) else []
    if not items:
        raise InputError(f"Expected a file, a DataFrame or an AnnData, or several; got {type(source).__name__}.")
    stems = [Path(each).name if isinstance(each, str | os.PathLike) else "" for each in items]
    for number, (each, stem) in enumerate(zip(items, stems, strict=True), 1):
        if not stem:
            yield from _opened(each, form, f"signature {number}")
        else:
            yield from _opened(each, form, None if stems.count(stem) == 1 else str(each))


def _table(file: TableFile) -> Columns:
    if holds_only_names(file):
        raise NoStatisticError(
            f"{file.name} has names but no statistic. If it is a list of genes, read it with pg.read_gene_lists."
        )
    return Columns.read(file)


def _with_values(contrasts: list[Contrast]) -> list[Contrast]:
    """Return the contrasts in which some gene has a value."""
    empty = [each for each in contrasts if np.isnan(each.statistic.values).all()]
    if len(empty) == len(contrasts):
        raise InputError(f"The signature {empty[0].name!r} has no gene with a value of {empty[0].statistic.words}.")
    if empty:
        warn(f"These contrasts have no gene with a value, and are left out: {listing(each.name for each in empty)}.")
    return [each for each in contrasts if not np.isnan(each.statistic.values).all()]


def _tell_of_programs(contrasts: list[Contrast]) -> None:
    """Say what the tables were taken for, and give each doubt once."""
    programs = {each.program.name: each.program for each in contrasts if each.program}
    for name, program in programs.items():
        meaning = f" Up means {program.up}." if program.up else ""
        logger.info(f"The table is taken to come from {name}.{meaning}")
    if not all(each.program for each in contrasts):
        logger.info("The table is of no known program, so its columns are judged by their names and values.")
    doubts: dict[str, list[str]] = {}
    for each in contrasts:
        for doubt in each.statistic.doubts if each.statistic.complete else ():
            doubts.setdefault(doubt, []).append(each.name)
    for doubt, names in doubts.items():
        warn(doubt if len(contrasts) == 1 else f"{doubt} This concerns: {listing(names)}.")


def _assembled(contrasts: list[Contrast]) -> AnnData:
    names = pd.Index([each.name for each in contrasts], dtype=object)
    if names.has_duplicates:
        raise InputError(f"Several signatures are called {listing(names[names.duplicated()])}. Name them in a dict.")
    var = pd.concat([each.genes for each in contrasts])
    var = var.fillna("").sort_values(list(var.columns), ascending=False) if len(var.columns) else var
    var = var[(var.index != "") & ~var.index.duplicated()].sort_index()
    var = var.replace("", None).astype("category").rename(columns=lambda name: name.replace("/", "_"))
    warn_of_dates(var.index, "The table")
    if len(names) * len(var) > limits.DENSE_VALUES:
        raise LimitError(f"{len(names):,} contrasts by {len(var):,} genes are too many. Check contrast_column.")
    values, folds = np.full((2, len(names), len(var)), np.nan)
    facts = []
    for row, (_, genes, found, program, reference) in enumerate(contrasts):
        places = var.index.get_indexer(genes.index)
        used = (places >= 0) & ~np.isnan(found.values)
        values[row] = medians(bounded(found.values[used]), places[used], len(var))
        if found.fold_changes is not None:
            folds[row] = medians(bounded(found.fold_changes[used]), places[used], len(var))
        repeated = used.sum() - len(np.unique(places[used]))
        counts = (~used).sum(), found.n_zero_pvalues, np.isinf(found.values[used]).sum(), repeated
        facts.append(
            [found.words, program.name if program else "", found.directed, found.complete, reference, *map(int, counts)]
        )
    columns = [slots.STATISTIC, slots.PROGRAM, slots.DIRECTED, slots.COMPLETE, slots.REFERENCE, *slots.COUNTS.values()]
    obs = pd.DataFrame(facts, names, columns)
    obs = obs.astype(dict.fromkeys((slots.STATISTIC, slots.PROGRAM, slots.REFERENCE), "category"))
    return AnnData(values, obs, var, layers={} if np.isnan(folds).all() else {slots.FOLD_CHANGES: folds})


def _rows_marked_false(obs: pd.DataFrame, column: str) -> pd.Index:
    """Return the rows in which a flag is False. It may have gaps after a concatenation, and those do not count."""
    return obs.index[obs[column] == np.zeros(len(obs))] if column in obs else obs.index[:0]


def _described(adata: AnnData) -> AnnData:
    obs = adata.obs
    used = ", ".join(map(repr, list(obs[slots.STATISTIC].unique())[:3]))
    logger.info(
        f"Read {counted(adata.n_obs, 'signature')} of {counted(adata.n_vars, 'gene')}. The statistic is {used}."
    )
    totals = {name: int(obs[column].sum()) for name, column in slots.COUNTS.items() if column in obs}
    touched = [f"{count:,} {_RULES[name]}" for name, count in totals.items() if count]
    if touched:
        logger.info(f"Of the rows: {'; '.join(touched)}.")
    plain = _rows_marked_false(obs, slots.DIRECTED)
    if len(plain):
        logger.info(f"These have no direction, so a higher value is taken as a larger change: {listing(plain)}.")
    cut = _rows_marked_false(obs, slots.COMPLETE)
    if len(cut):
        warn(
            f"These signatures hold only their top markers or significant genes: {listing(cut)}. Without the other "
            "genes there is no background, so they cannot be ranked. Make the table again with every gene that was "
            "tested: in Seurat with only.pos = FALSE, logfc.threshold = 0 and return.thresh = 1; in scanpy with no "
            "n_genes and no cutoff. Or take them as lists: pg.read_gene_lists(table, background=...), or "
            "--background FILE on the command line, where the background is the genes that were tested."
        )
    return adata
