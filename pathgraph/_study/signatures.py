"""From an AnnData whose rows are contrasts to one statistic for each gene and row."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pathgraph._files import signature_slots as slots
from pathgraph._genes.variables import Variables
from pathgraph._graph.columns import text_array
from pathgraph._messages import listing, not_found
from pathgraph._messages.remarks import Remarks
from pathgraph._study.changes import Changes
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._samples.signatures import bounded, medians

_ROWS_AT_ONCE = 64
_NO_BACKGROUND = (
    "it holds only its top genes, so there is no background to compare them with. Make the table again with every "
    "gene that was tested, or read its genes as a list with pg.read_gene_lists"
)


def signatures(data: Dataset, variables: Variables, study: Study, remarks: Remarks) -> Iterator[Changes]:
    """Yield each row, or those that `study.group` names. One that cannot be used has a note, unless all fail."""
    data.check_kind(signatures=True)
    names = text_array(data.obs.index)
    rows, failures = chosen_rows(names, study), []
    codes = pd.factorize(variables.genes)[0]
    folds = data.fold_changes
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows[start : start + _ROWS_AT_ONCE]
        values = data.matrix.take(part, variables.positions)
        changes = None if folds is None else folds.take(part, variables.positions)
        for place, row in enumerate(part):
            about = data.obs.iloc[row]
            labels = {"group": names[row], "reference": text_array([about.get(slots.REFERENCE)])[0]}
            change = None if changes is None else changes[place]
            signature = _signature(labels, values[place], change, variables, codes, about, remarks)
            if data.layer is not None:
                signature.facts["statistic"] = data.layer
            if signature.note:
                failures.append(f"{names[row]}: {signature.note.removeprefix('not tested: ')}.")
                remarks.touched(f"These signatures were {signature.note}", [names[row]])
            yield signature
    if len(failures) == len(rows):
        raise InputError("\n  ".join(["No signature can be used.", *failures[:3]]))


def chosen_rows(names: np.ndarray, study: Study) -> IntArray:
    """Return the rows that `study.group` names, or else all."""
    index = pd.Index(names, dtype=object)
    if index.has_duplicates:
        raise InputError(f"Several signatures are called {listing(index[index.duplicated()].unique())}. Rename them.")
    wanted = list(dict.fromkeys(study.params()["group"]))
    for name in wanted:
        if name not in index:
            raise not_found("signature named", name, names)
    return index.get_indexer(wanted) if wanted else np.arange(len(names))


def _signature(
    labels: dict[str, str],
    values: FloatArray,
    changes: FloatArray | None,
    variables: Variables,
    codes: IntArray,
    about: pd.Series,
    remarks: Remarks,
) -> Changes:
    present = np.flatnonzero(~np.isnan(values))
    genes, first = np.unique(codes[present], return_index=True)
    directed = _flag(about, slots.DIRECTED)
    facts: dict[str, Any] = {"statistic": str(about[slots.STATISTIC]), "n_not_finite": len(values) - len(present)}
    facts |= {"directed": directed, "n_repeated": 0}
    if not _flag(about, slots.COMPLETE):
        return Changes(labels, directed=directed, facts=facts | {"note": f"not tested: {_NO_BACKGROUND}"})
    statistic = medians(bounded(values), codes, len(codes))[genes]
    if len(genes) < 2 or np.ptp(statistic) == 0:
        why = "fewer than 2 of the pathways' genes have a value" if len(genes) < 2 else "all genes have the same value"
        return Changes(labels, directed=directed, facts=facts | {"note": f"not tested: {why}"})
    remarks.touched("Infinite statistics were set to the largest finite one", variables.names[np.isinf(values)])
    if not directed:
        remarks.notice("A signature with no direction tells how much each gene changed, but not which way.")
    if changes is not None:
        changes = medians(np.where(np.isnan(values), np.nan, bounded(changes)), codes, len(codes))[genes]
    facts |= {"n_genes": len(genes), "n_repeated": len(present) - len(genes)}
    changes = None if changes is None or np.isnan(changes).all() else changes
    return Changes(labels, variables.take(present[first]), statistic, changes, directed, facts=facts)


def _flag(about: pd.Series, column: str) -> bool:
    value = about.get(column)
    return bool(pd.isna(value) or value)
