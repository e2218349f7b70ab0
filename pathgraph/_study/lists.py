"""From an AnnData whose rows are lists of genes to each list among the genes of its background."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pathgraph._files import signature_slots as slots
from pathgraph._genes.variables import Variables
from pathgraph._graph.columns import text_array
from pathgraph._messages import counted, listing
from pathgraph._messages.remarks import Remarks
from pathgraph._study.changes import Changes
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.signatures import chosen_rows
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray

_LARGEST_SHARE = 0.5
"""A list that is more of its background than this leaves too few other genes to be compared with."""


def gene_lists(data: Dataset, genes: np.ndarray, held: np.ndarray, study: Study, remarks: Remarks) -> Iterator[Changes]:
    """Yield each list, or those that `study.group` names. One that cannot be used has a note, unless all fail.

    `genes` are those of the variables, with '' for none, and `held` are all genes of the database, sorted.
    """
    names = text_array(data.obs.index)
    rows, failures = chosen_rows(names, study), []
    places = pd.Index(held, dtype=object).get_indexer(genes)
    in_background = np.ones(len(genes), dtype=bool)
    if slots.IN_BACKGROUND in data.var:
        in_background = data.var[slots.IN_BACKGROUND].to_numpy(dtype=bool)
    for row in rows:
        listed = data.matrix.take(np.array([row]), np.arange(len(genes)))[0] > 0
        remarks.touched("These names in the list match no gene, and were left out", data.names[listed & (genes == "")])
        background = in_background if data.obs[slots.BACKGROUND].iloc[row] else None
        changes = _among(names[row], listed, background, places, held, data.names, remarks)
        if changes.note:
            failures.append(f"{names[row]}: {changes.note.removeprefix('not tested: ')}.")
            remarks.warn(f"Not tested, {failures[-1]}")
        yield changes
    if len(failures) == len(rows):
        raise InputError("\n  ".join(["No list of genes can be used.", *failures[:3]]))


def _among(
    name: str,
    listed: BoolArray,
    background: BoolArray | None,
    places: np.ndarray,
    held: np.ndarray,
    names: np.ndarray,
    remarks: Remarks,
) -> Changes:
    """Return one list. `places` are the variables' among the genes `held`, or -1."""
    known = places >= 0
    hits = np.isin(np.arange(len(held)), places[listed])
    if background is None:
        universe = np.ones(len(held), dtype=bool)
    else:
        universe = np.isin(np.arange(len(held)), places[background])
    n_hits, n_genes, n_outside = int(np.sum(hits & universe)), int(universe.sum()), int(np.sum(hits & ~universe))
    labels = {"group": name, "reference": "all genes" if background is None else "background"}
    facts = {"n_genes": n_genes, "n_names": int(listed.sum()), "n_listed": n_hits, "background": background is not None}
    fault = ""
    if not hits.any():
        fault = (
            f"the database holds none of its {counted(int(listed.sum()), 'name')} ({listing(names[listed]) or 'none'})"
        )
    elif not n_hits:
        fault = f"all {n_outside:,} of its genes that the database holds are outside the background of {n_genes:,}"
    elif n_hits == n_genes:
        fault = (
            f"its {counted(n_hits, 'gene')} are the whole background, so there is nothing to compare them with. The "
            "background must be all genes that could have made the list"
        )
    if fault:
        return Changes(labels, directed=False, listed=True, facts=facts | {"note": f"not tested: {fault}"})
    n_held = n_hits + n_outside
    remarks.notice(f"{name!r} has {counted(int(listed.sum()), 'name')}, and the database holds {n_held:,} of them.")
    if background is None:
        remarks.warn(
            f"A list has no background, so it was compared with all {n_genes:,} genes of the database. The tissue's "
            "own pathways will then stand out, whatever the experiment did. Give all genes that could have made the "
            "list, such as all that were tested, as background=."
        )
    remarks.touched(
        f"Of the {n_held:,} genes of {name!r} that the database holds, some are outside the background, and were left "
        "out. The background must hold every gene that could have made the list. They are",
        names[listed & known & ~universe[places]],
    )
    if n_hits > _LARGEST_SHARE * n_genes:
        remarks.warn(
            f"The background is hardly larger than the list {name!r}: {n_genes:,} genes against {n_hits:,}, of those "
            "that the database holds. Little can stand out. The background must be all genes that could have made "
            "the list."
        )
    # A gene goes by the list's name for it, or else by the background's. One that neither names has no variable.
    positions = np.full(len(held), -1)
    for chosen in (known, known & listed):
        named, first = np.unique(places[chosen], return_index=True)
        positions[named] = np.flatnonzero(chosen)[first]
    variables = Variables(held, np.append(names, "")[positions], positions).take(universe)
    return Changes(labels, variables, hits[universe].astype(float), directed=False, listed=True, facts=facts)
