"""From lists of genes, however the user holds them, to an AnnData with one row for each list."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._expression.gene_lists.columns import Lists, tidy_names
from pathgraph._expression.gene_lists.layout import lists_in_file, lists_in_frame, lists_in_text
from pathgraph._expression.gene_names import gene_share, is_gene
from pathgraph._expression.opening import is_store, read_store
from pathgraph._files import limits
from pathgraph._files import signature_slots as slots
from pathgraph._files.sources import PathLike
from pathgraph._files.tables import TableFile
from pathgraph._genes.table import warn_of_dates
from pathgraph._messages import counted, listing, logger, warn
from pathgraph.errors import InputError, LimitError

Genes: TypeAlias = PathLike | Iterable[Any] | AnnData

_FILE_ENDING = re.compile(r"\.(?:txt|csv|tsv|tab|xls[xm]?|gmt|grp|list|lst|gz|zip|h5ad|zarr)(?:$|/)", re.IGNORECASE)


def read_gene_lists(source: Genes | Mapping[str, Genes], *, background: Genes | None = None) -> AnnData:
    """Read lists of genes, to rank their pathways or regulators with no `groupby`.

    Names are kept as they were typed, less stray spaces, blanks and repeats. They are matched to genes later, so a list
    and its background may use different kinds of name.

    Parameters
    ----------
    source
        Names in a list, set, Series or array; text, with commas or lines between the names; or a dict of such lists by
        name. Or a DataFrame or a file (text, CSV or xlsx), with or without a header, that has a list in each column.
        A table with a row for each gene, such as the significant rows of DESeq2's results, gives its column of genes,
        as one list for each label of a column such as `cluster`. Several files may be given as a list, folder or glob.
    background
        The genes that could have made a list, such as all that were tested: in any of those forms, or as the AnnData or
        the table of the study's expression. Without it, all genes of the database are the background, and the pathways
        of the tissue itself will stand out.

    Returns
    -------
    AnnData
        A new one, of lists by names. `X` is 1 where a list holds a name, and 0 elsewhere. `obs["pathgraph_list_size"]`
        counts each list's names and marks the rows as lists, `obs["pathgraph_background"]` says whether a background
        was given, and `var["pathgraph_in_background"]` which names it held.

    Examples
    --------
    >>> import pathgraph as pg
    >>> pg.read_gene_lists({"up": "TP53, MDM2", "down": ["MYC"]}).to_df()
          MDM2  MYC  TP53
    up     1.0  0.0   1.0
    down   0.0  1.0   0.0
    """
    lists = _checked(list(_lists(source, as_background=False)))
    others: set[str] = set()
    if background is not None:
        others.update(name for _, names in _lists(background, as_background=True) for name in names)
        if not others:
            raise InputError("The background is empty. Give the genes that were tested, or leave it out.")
    elif isinstance(source, AnnData | str | os.PathLike):
        stored = _stored_lists(source)
        if stored is not None:
            others.update(stored.var_names[stored.var[slots.IN_BACKGROUND]])
    adata = _assembled(lists, others)
    sizes = listing(f"{name} ({len(names):,})" for name, names in lists.items())
    behind = f", and a background of {counted(len(others), 'name')}" if others else ""
    logger.info(f"Read {counted(len(lists), 'list')} of genes: {sizes}{behind}.")
    return adata


def _stored_lists(source: AnnData | PathLike) -> AnnData | None:
    """Return the AnnData of lists that `source` is or names, which has a background of its own."""
    if not isinstance(source, AnnData):
        if not _is_path(source):
            return None
        path = Path(source).expanduser()
        if not is_store(path):
            return None
        source = read_store(path, backed=False)
    return source if slots.IN_BACKGROUND in source.var else None


def _lists(source: Any, *, as_background: bool) -> Iterator[tuple[str, list[str]]]:
    """Yield each list with its name, which is '' where the source gives none."""
    if isinstance(source, AnnData):
        yield from _of_anndata(source, as_background).items()
    elif _is_path(source):
        yield from _of_path(source, as_background)
    elif isinstance(source, str):
        yield from lists_in_text(source, as_background).items()
    elif isinstance(source, pd.DataFrame):
        yield from lists_in_frame(source, as_background).items()
    elif isinstance(source, np.ndarray) and (source.ndim == 2 or source.dtype.names):  # scanpy has a field a group
        yield from lists_in_frame(pd.DataFrame(source), as_background).items()
    elif isinstance(source, pd.Series):
        yield from _of_series(source, as_background)
    elif isinstance(source, Mapping):
        if source and all(isinstance(value, float | int) for value in source.values()):
            yield from _of_series(pd.Series(source), as_background)
        else:
            yield from _of_several({str(key): each for key, each in source.items()}, as_background)
    elif isinstance(source, Iterable) and not isinstance(source, bytes):
        yield from _of_items(list(source), as_background)
    else:
        raise InputError(f"Expected names of genes, a dict of lists, a table or a file; got {type(source).__name__}.")


def _is_path(source: object) -> bool:
    """Return whether this names a file, though it may be missing, and is not pasted text."""
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    if "\n" in source or not source.strip():
        return False
    if os.path.exists(source) or _FILE_ENDING.search(source):  # noqa: PTH110 - Path.exists fails on a long text
        return True
    return not re.search(r"[\s,;]", source) and not is_gene(source)


def _of_path(given: PathLike, as_background: bool) -> Iterator[tuple[str, list[str]]]:
    path = Path(given).expanduser()
    if is_store(path):
        yield from _of_anndata(read_store(path, backed=as_background), as_background).items()
        return
    files = TableFile.all_at(given)
    for file in files:
        own = file.worksheet or file.source.filename.stem
        for name, names in lists_in_file(file, as_background).items():
            yield (f"{own}, {name}" if name and len(files) > 1 else name or own), names


def _of_anndata(adata: AnnData, as_background: bool) -> Lists:
    if as_background:
        return {"": tidy_names(adata.var_names)}
    if slots.LIST_SIZE in adata.obs:
        held = adata.to_df() != 0
    elif slots.STATISTIC in adata.obs:
        held = adata.to_df().notna()
    else:
        raise InputError(
            "An AnnData of samples or cells can be a background, but is no list of genes. For scanpy's markers, give "
            "the table from scanpy.get.rank_genes_groups_df, cut to the significant rows."
        )
    return {str(name): tidy_names(held.columns[row.to_numpy()]) for name, row in held.iterrows()}


def _of_series(series: pd.Series, as_background: bool) -> Iterator[tuple[str, list[str]]]:
    """A Series holds genes, or else says something of the genes in its index."""
    index_names = series.index.inferred_type in ("string", "categorical")
    holds_lists = len(series) and all(map(pd.api.types.is_list_like, series))  # as from groupby(...).apply(list)
    are_labels = index_names and not holds_lists and _are_labels(series)
    if series.dtype.kind == "b" or (index_names and series.dtype.kind in "iuf") or are_labels:
        frame = series.rename_axis("gene").to_frame(series.name or "")
        yield from lists_in_frame(frame, as_background).items()
    elif holds_lists:
        yield from _of_several({str(key): each for key, each in series.items()}, as_background)
    else:
        yield "", tidy_names(series)


def _are_labels(series: pd.Series) -> bool:
    """Return whether a Series holds a few words, such as up and down, for the genes in its index."""
    words = tidy_names(series)
    return 2 * len(words) <= len(series) and gene_share(words) <= 0.5 < gene_share(tidy_names(series.index))


def _of_items(items: list[Any], as_background: bool) -> Iterator[tuple[str, list[str]]]:
    """The items are files, lists or names."""
    if items and all(_is_file(item) for item in items):
        stems = [Path(item).stem for item in items]
        if len(items) == 1:
            yield from _of_path(items[0], as_background)
        else:
            labels = stems if len(set(stems)) == len(stems) else list(map(str, items))
            yield from _of_several(dict(zip(labels, map(Path, items), strict=True)), as_background)
    elif any(map(pd.api.types.is_list_like, items)):
        yield from _of_several({f"list {number}": item for number, item in enumerate(items, 1)}, as_background)
    else:
        yield "", tidy_names(items)


def _is_file(item: object) -> bool:
    return isinstance(item, os.PathLike) or (isinstance(item, str) and bool(_FILE_ENDING.search(item)))


def _of_several(sources: dict[str, Any], as_background: bool) -> Iterator[tuple[str, list[str]]]:
    for key, source in sources.items():
        found = list(_lists(source, as_background=as_background))
        for name, names in found:
            yield (key if len(found) == 1 else f"{key}, {name}"), names


def _checked(found: list[tuple[str, list[str]]]) -> Lists:
    """Return the lists that hold names, under labels that differ."""
    labels = pd.Index([name or "list" for name, _ in found], dtype=object)
    if labels.has_duplicates:
        raise InputError(f"Several lists are called {listing(labels[labels.duplicated()])}. Give each its own name.")
    lists = {label: names for label, (_, names) in zip(labels, found, strict=True) if names}
    empty = [label for label in labels if label not in lists]
    if not lists:
        which = f" ({listing(empty)})" if any(name for name, _ in found) else ""
        raise InputError(f"The list of genes is empty{which}. If a filter left no gene, loosen it.")
    if empty:
        warn(f"These lists of genes are empty, and are left out: {listing(empty)}.")
    return lists


def _assembled(lists: Lists, background: set[str]) -> AnnData:
    listed = set().union(*lists.values())
    warn_of_dates(sorted(listed), "The list")
    warn_of_dates(sorted(background - listed), "The background")
    names = pd.Index(sorted(listed | background), dtype=object)
    if len(lists) * len(names) > limits.DENSE_VALUES:
        raise LimitError(f"{len(lists):,} lists by {len(names):,} names are too many. Read some at a time.")
    values = np.zeros((len(lists), len(names)))
    for row, members in enumerate(lists.values()):
        values[row, names.get_indexer(members)] = 1
    obs = pd.DataFrame(
        {slots.LIST_SIZE: list(map(len, lists.values())), slots.BACKGROUND: bool(background)},
        index=pd.Index(list(lists), dtype=object),
    )
    return AnnData(values, obs, pd.DataFrame({slots.IN_BACKGROUND: names.isin(background)}, index=names))
