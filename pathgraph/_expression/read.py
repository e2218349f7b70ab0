"""From a user's files to an AnnData."""

import io
import os
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any, Literal, get_args

import pandas as pd
from anndata import AnnData

from pathgraph._expression.gct import is_gct, read_gct
from pathgraph._expression.opening import is_store, read_store, repeated_genes_allowed
from pathgraph._expression.sample_sheet import SampleSheet
from pathgraph._expression.table import GenesIn, read_expression_table
from pathgraph._files.sources import PathLike
from pathgraph._files.tables import TableFile, option
from pathgraph._graph.columns import gene_name
from pathgraph._messages import check_choice, check_name, columns_named, counted, listing, logger, warn
from pathgraph.errors import InputError

_SEPARATORS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


def read_expression(
    path: PathLike,
    *,
    samples: PathLike | pd.DataFrame | None = None,
    sample_column: str | None = None,
    unlisted: Literal["raise", "drop", "keep"] = "raise",
    genes_in: Literal["auto", "rows", "columns"] = "auto",
    name_column: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    backed: bool = False,
) -> AnnData:
    """Read a file of expression values, and join a sample sheet to it.

    A table's form is found from its content. Where that is ambiguous, the error names the option that settles it.

    Parameters
    ----------
    path
        An h5ad file or zarr store; Cell Ranger's HDF5 file or matrix folder; a MuData file, of which the RNA is read;
        or a table as text, GCT, gzip or xlsx. `"book.xlsx/Counts"` names a worksheet, and `"cells.h5mu/gex"` a
        modality.
    samples
        The sample sheet, as a file or a DataFrame: a row for each sample, or for each of its lanes, in any order.
    sample_column
        The sheet's column of sample names; by default, the one that holds most of them. If `obs` has a column of
        this name too, such as a donor for each cell, the sheet is joined on that.
    unlisted
        What becomes of samples without a row in the sheet: an error, left out, or kept with missing labels.
    genes_in
        Whether the table's genes are its rows or its columns.
    name_column
        The table's column that names its rows; by default, the first.
    sep
        The table's separator: one character, or `"tab"`. The sheet's is always found from its content.
    decimal
        The table's decimal mark. It also settles numbers such as `1,234` in the sheet.
    encoding
        That of the table and the sheet, where it is not UTF-8, UTF-16 or Windows-1252.
    backed
        Leave a store's `X`, layers and `raw.X` on disk, to be read as they are used. A table is always read whole.

    Returns
    -------
    AnnData
        Samples by genes. The sheet's columns are in `obs`: numbers as numbers, and text as sorted categories. A table's
        values are in `X` as float64, and its other columns in `var`, or in `obs` where its rows are samples.
    """
    check_choice("unlisted", unlisted, ("raise", "drop", "keep"))
    check_choice("genes_in", genes_in, get_args(GenesIn))
    check_name("sample_column", sample_column)
    check_name("name_column", name_column)
    form = table_form(sep, decimal, encoding)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of an h5ad file, a zarr store or a table; got {type(path).__name__}.")
    given = samples
    if samples is not None and not isinstance(samples, pd.DataFrame):
        given = TableFile.at(samples, decimal=decimal, encoding=encoding)
    place = Path(path).expanduser()
    if is_store(place):
        adata = read_store(place, backed=backed)
        sheet = None if given is None else SampleSheet(given, list(adata.obs_names))
    else:
        file = TableFile.at(path, **form)
        table = read_gct(file, given) if is_gct(file) else read_expression_table(file, given, genes_in, name_column)
        backed = False
        with repeated_genes_allowed():
            adata = AnnData(table.values, _storable(table.samples), _storable(table.genes))
        sheet = table.sheet
        _warn_of_near_twins(adata.obs)
    return adata if sheet is None else _joined(adata, sheet, sample_column, unlisted, backed)


def table_form(sep: str | None, decimal: str | None, encoding: str | None) -> dict[str, Any]:
    """Return the checked options of a `TableFile`."""
    check_choice("decimal", decimal, (".", ",", None))
    return {"sep": _checked_separator(sep), "decimal": decimal, "encoding": _checked_encoding(encoding)}


def _checked_separator(sep: str | None) -> str | None:
    if sep is None:
        return None
    sep = _SEPARATORS.get(sep, sep)
    if not isinstance(sep, str) or len(sep) != 1 or sep in '"\r\n\0':
        raise InputError(f"The separator must be one character, or a word as in {option('sep', 'tab')}; got {sep!r}.")
    return sep


def _checked_encoding(encoding: str | None) -> str | None:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"There is no encoding {encoding!r}. Name one as in {option('encoding', 'cp1250')}.") from None
    return encoding


def _joined(adata: AnnData, sheet: SampleSheet, column: str | None, unlisted: str, backed: bool) -> AnnData:
    keys = [] if column is None else columns_named(column, adata.obs.columns)
    own = adata.obs[keys[0]] if len(keys) == 1 else adata.obs_names
    names = [gene_name(name) for name in own]
    frame, listed = sheet.rows_for(names, column)
    if not listed.all():
        lacking = list(dict.fromkeys(name for name, found in zip(names, listed, strict=True) if not found))
        _report_unlisted(
            f"{sheet.name} has no row for {counted(len(lacking), 'sample')}: {listing(lacking)}.", unlisted, backed
        )
    frame = _storable(frame.set_axis(adata.obs_names))
    _warn_of_near_twins(frame)
    shared = frame.columns.intersection(adata.obs.columns)
    changed = [name for name in shared if [*map(gene_name, frame[name])] != [*map(gene_name, adata.obs[name])]]
    if changed:
        warn(f"These columns of {sheet.name} replace different ones that the data had: {listing(changed)}.")
    for name in frame:
        adata.obs[name] = frame[name].array
    if unlisted != "drop" or listed.all():
        return adata
    with repeated_genes_allowed():
        return adata[listed].copy()


def _report_unlisted(fact: str, unlisted: str, backed: bool) -> None:
    keep = f"{option('unlisted', 'keep')} to keep them without labels"
    if unlisted == "raise":
        raise InputError(f"{fact} Add them, or pass {option('unlisted', 'drop')} to leave them out, or {keep}.")
    if unlisted == "drop" and backed:
        raise InputError(f"{fact} They cannot be dropped from data that stays on disk: pass {keep}.")
    warn(f"{fact} They are {'left out' if unlisted == 'drop' else 'kept, with missing labels'}.")


def _storable(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the columns under names, and with types, that h5ad and zarr can hold."""
    columns: dict[str, Any] = {}
    for place, given in enumerate(frame.columns):
        name = given.replace("/", "_") if given not in ("", ".", "..", "_index") else f"column_{place + 1}"
        while name in columns:
            name += "_"
        if given and name != given:
            logger.info(f"The column {given!r} is called {name!r}, as an AnnData file could not hold its name.")
        columns[name] = _storable_column(frame.iloc[:, place])
    return pd.DataFrame(columns, index=frame.index)


def _storable_column(column: pd.Series) -> Any:
    column = column.infer_objects()
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.remove_unused_categories().array
    if column.dtype.kind in "biuf":
        return column.array
    texts = [None if missing else gene_name(cell) or None for cell, missing in zip(column, column.isna(), strict=True)]
    return pd.Categorical(texts, pd.Index(sorted(set(filter(None, texts))), dtype=object))


def _warn_of_near_twins(frame: pd.DataFrame) -> None:
    for name in frame.select_dtypes("category"):
        levels = [str(level) for level in frame[name].cat.categories]
        plain = [unicodedata.normalize("NFKC", level).casefold().rstrip(".,;") for level in levels]
        counts = Counter(plain)
        twins = [level for level, key in zip(levels, plain, strict=True) if counts[key] > 1]
        if twins:
            warn(
                f"The column {name!r} has labels that differ only in case, width or a last full stop, and count as "
                f"different: {listing(twins)}."
            )
