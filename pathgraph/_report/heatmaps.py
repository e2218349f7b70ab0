"""The best pathways' most changed genes across the samples, as the page's data."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pathgraph import get
from pathgraph._drawing import heat
from pathgraph._drawing.tested import labels_of
from pathgraph._report.packing import rounded
from pathgraph._report.pathways import Atlas
from pathgraph._report.runs import Run


def heatmap_data(run: Run, genes: pd.DataFrame, wanted: Sequence[Sequence[str]], atlas: Atlas) -> dict[int, Any]:
    """Return each comparison's heat maps, by its place. `genes` are the ranking's, and `wanted` each one's pathways.

    The matrix is read once for all. If it no longer fits the ranking, that is an `InputError`.
    """
    chosen = {
        place: _chosen_genes(rows, [name for name in wanted[place] if name in atlas.attached], run, atlas)
        for place, rows in genes.groupby("comparison")
        if wanted[place]
    }
    needed = list(dict.fromkeys(gene for own in chosen.values() for shown, _ in own.values() for gene in shown))
    if not needed:
        return {}
    table = get.expression(atlas.adata, needed, max_samples=heat.COLUMNS, key=run.key)
    labels, found = table.index.to_frame(index=False), {}
    for place, record in zip(run.places, run.comparisons.to_dict("records"), strict=True):
        if not chosen.get(place):
            continue
        own = list(dict.fromkeys(gene for shown, _ in chosen[place].values() for gene in shown))
        values = table.loc[np.all([labels[name] == label for name, label in labels_of(record).items()], axis=0), own]
        centred, width = rounded((values - values.mean()).to_numpy().T.ravel(), 3), len(values)
        found[place] = heat.columns_of(values.index, record, run.params)._asdict() | {
            "scale": heat.scale_text(record),
            "values": {
                atlas.listed.number(gene): centred[at * width : (at + 1) * width] for at, gene in enumerate(own)
            },
            "pathways": {
                atlas.places[name]: {"genes": list(map(atlas.listed.number, shown)), "about": about}
                for name, (shown, about) in chosen[place].items()
            },
        }
    return found


def _chosen_genes(genes: pd.DataFrame, names: list[str], run: Run, atlas: Atlas) -> dict[str, tuple[list[str], str]]:
    """Return each pathway's genes for one comparison's heat map, and the words that say which they are."""
    ids, statistics = genes["gene"].tolist(), genes["statistic"].to_numpy()
    rows, chosen = {gene: row for row, gene in enumerate(ids)}, {}
    for name in names:
        own = np.array(sorted(rows[gene] for gene in atlas.attached[name].genes if gene in rows), dtype=np.intp)
        shown = own[heat.most_changed(statistics[own], run.params, heat.GENES)]
        if len(shown):
            chosen[name] = [ids[row] for row in shown], heat.chosen_text(len(shown), len(own), run.params)
    return chosen
