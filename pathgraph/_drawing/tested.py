"""Stored results, as a scene needs them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from pathgraph import Pathway
from pathgraph._drawing.words import input_kind, shift_unit
from pathgraph._messages import listing, not_found
from pathgraph._messages.remarks import already_checked
from pathgraph.errors import InputError, NotFoundError

Label: TypeAlias = str | int | float | bool
"""The name of a group, or of a level of `split_by`, as a user may give it."""
IN_THE_LIST = "in the list"
"""The unit of a gene's value after the ranking of a list of genes: 1 if it is listed, and 0 in the background."""
NO_DIRECTION = "the table's own statistic, which has no direction"
"""The unit of a gene's value where a signature says only how much each gene changed."""

_DESIGN = (
    *("groupby", "covariates", "sample_key", "split_by", "min_cells", "normalization", "layer", "use_raw"),
    *("trend", "interaction", "design", "contrast", "random_effect"),
)
_Read = TypeVar("_Read")


def get_quietly(getter: Callable[..., _Read], *arguments: Any, **options: Any) -> _Read:
    """Read more of a run that has already had its chance to warn that it is stale."""
    with already_checked():
        return getter(*arguments, **options)


def same_design(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    """Say whether two runs, given by their parameters, compared the same values in the same way."""
    # A run of an earlier release lacks the later options, which is the same as not to have given them.
    return all((first.get(name) or None) == (second.get(name) or None) for name in _DESIGN)


def ranked_genes(genes: pd.DataFrame, params: Mapping[str, Any]) -> tuple[pd.DataFrame, str]:
    """Return one comparison's genes of a ranking with a test's `shift` and `t`, and the unit of that shift."""
    genes = genes.rename(columns={"log2_fold_change": "shift", "statistic": "t"})
    if input_kind(params) == "lists":
        return genes.assign(shift=genes["t"].astype(float)), IN_THE_LIST
    if genes["shift"].isna().all():
        return genes.assign(shift=genes["t"]), "the table's own statistic" if (genes["t"] < 0).any() else NO_DIRECTION
    return genes, shift_unit(params)


def labels_of(row: Mapping[str, Any]) -> dict[str, str]:
    """Return the labels that name a row's comparison."""
    return {name: row[name] for name in ("split", "group", "reference") if name in row}


def rows_of(table: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    """Return the rows of one comparison."""
    return table[np.all([table[name].to_numpy() == label for name, label in labels.items()], axis=0)]


def gene_scores(genes: pd.DataFrame) -> dict[str, float]:
    """Return each gene's largest |t|, from one pathway's rows of `pathgraph.get.genes`."""
    sizes = np.nan_to_num(np.abs(genes["t"].to_numpy()), posinf=1e9)
    # The heading is about the best component, so a part of the map starts at its leading gene.
    sizes[:1] += sizes.max(initial=0)
    order = np.argsort(sizes)
    return dict(zip(genes["gene"].to_numpy()[order], sizes[order].tolist(), strict=True))


def component_graph(pathway: Pathway, genes: Iterable[str], *, signed: bool) -> Pathway:
    """Return a component with the edges that the test used."""
    part = pathway.subgraph(set(genes).intersection(pathway.genes))
    edges = part.edges
    return Pathway(part.id, edges[edges["sign"] != 0], nodes=part.nodes) if signed and not edges["sign"].all() else part


def pathway_id(table: pd.DataFrame, name: str) -> str:
    """Return the ID of the pathway with this ID or title, or an error with the close ones."""
    if not isinstance(name, str):
        raise InputError(f"pathway must be the ID of one pathway, such as {table['pathway'].iloc[0]!r}; got {name!r}.")
    titles = dict(zip(table["pathway"], table["title"], strict=True))
    if name in titles:
        return name
    wanted = name.strip().casefold()
    named = [each for each, title in titles.items() if wanted and title.casefold() == wanted]
    if len(named) == 1:
        return named[0]
    holding = [f"{each} ({title})" for each, title in titles.items() if wanted and wanted in title.casefold()]
    if holding:
        raise NotFoundError(f"There is no pathway {name!r}. Did you mean one of these IDs? {listing(holding)}.")
    raise not_found("pathway", name, titles)


def regulator_name(table: pd.DataFrame, name: str) -> str:
    """Return the name of one of the regulators, or an error with the close ones."""
    if not isinstance(name, str) or not (table["regulator"] == name).any():
        raise not_found("regulator", name, table["regulator"].unique())
    return name
