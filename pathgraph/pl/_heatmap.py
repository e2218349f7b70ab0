"""A pathway's most changed genes across the samples."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from pathgraph import get
from pathgraph._drawing import heat
from pathgraph._drawing.colours import DIRECTIONS, DIVERGING, LISTED, MUTED, UNMEASURED, scale_limit
from pathgraph._drawing.tested import Label, get_quietly, labels_of, rows_of
from pathgraph._drawing.words import ARROWS, input_kind, one_line, shift_unit, wrapped
from pathgraph._messages import check_count
from pathgraph.errors import InputError
from pathgraph.pl import _rows
from pathgraph.pl._choice import Choice
from pathgraph.pl._figure import TEXT_SIZE, Save, chart_axes, check_target, finish
from pathgraph.pl._text import add_legend_below, label_axes, measurer, plain

# In points.
_ROW, _NARROWEST, _WIDEST, _WIDTH, _GAP, _HEADING = 11.0, 8.0, 26.0, 260.0, 6.0, 280.0
_SMALL = TEXT_SIZE - 1


class _Heat(NamedTuple):
    """The genes, their values in each column, and the name and the end of the colour scale. A list has no scale."""

    genes: pd.DataFrame
    values: np.ndarray
    columns: heat.Columns
    scale: str
    limit: float
    centred: bool = True


def heatmap(
    adata: AnnData,
    pathway: str | None = None,
    *,
    top: int = heat.GENES,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "ranking",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Draw a heat map of a pathway's leading genes across the samples. It suits gene sets, which have no map.

    The values are those of `pathgraph.get.expression`, so it reads the matrix again. Each gene is shown about its own
    mean. More than 60 samples or cells are averaged into about 60 columns. Signatures and lists have no samples, so
    each of them is a column.

    Parameters
    ----------
    adata, key
        The AnnData, and the ranking's `key_added`.
    pathway
        The pathway's ID or title; by default, the first of the ranking.
    top
        The most genes to show: those that changed most.
    group, split
        The comparison; by default, that in which the pathway scores highest.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    top = check_count("top", top, 1)
    choice = Choice.ranked(adata, pathway, key, group, split)
    choice.check_ranked()
    genes = get_quietly(get.ranking_genes, adata, choice.row["pathway"], key=key)
    has_samples = input_kind(choice.params) == "samples"
    picture = (
        _of_samples(adata, key, choice, genes, top) if has_samples else _of_contrasts(adata, key, choice, genes, top)
    )
    beside = _shifts(picture.genes) if has_samples else {}
    about = [*choice.about, *picture.columns.notes]

    names, columns = [one_line(symbol, 24) for symbol in picture.genes["symbol"]], picture.columns
    cell = float(np.clip(_WIDTH / picture.values.shape[1], _NARROWEST if columns.names else 4, _WIDEST))
    slots = [max(cell * count, _least_width(name)) for name, count in columns.blocks]
    width = sum(slots) + _GAP * (len(slots) - 1)
    below = 0.2 + _rows.inches(columns.names or [""]) * _SMALL / TEXT_SIZE
    right = max(_rows.inches_beside(beside), (_HEADING - width) / 72)
    height = _ROW * (len(names) + 3) / 72 + below + 1.0 + 0.14 * len(about)
    axes = chart_axes(ax, _rows.inches(names) + width / 72 + right + 0.3, height)
    _rows.name_rows(axes, names)
    mesh = _paint(axes, picture, slots, cell)
    axes.set_xlim(0, width if beside else max(width, _HEADING))
    _rows.write_beside(axes, beside)
    _add_key(axes, picture, mesh, below)
    label_axes(axes, title=choice.title, about=about, x="", width=max(width, _HEADING) if ax is None else None)
    return finish(axes, given=ax is not None, show=show, save=save)


def _of_samples(adata: AnnData, key: str, choice: Choice, genes: pd.DataFrame, top: int) -> _Heat:
    labels, params = labels_of(choice.row), choice.params
    own = rows_of(genes, labels)
    shown = own.iloc[heat.most_changed(own["statistic"], params, top)]
    values = get_quietly(get.expression, adata, shown["gene"], max_samples=heat.COLUMNS, key=key, **choice.filters)
    [record] = rows_of(get.comparisons(adata, key), labels).to_dict("records")
    columns = heat.columns_of(values.index, record, params)
    columns.notes[:0] = [heat.chosen_text(len(shown), len(own), params), f"Shift: {shift_unit(params)}"]
    centred = (values - values.mean()).to_numpy().T
    return _Heat(shown, centred, columns, heat.scale_text(record), scale_limit(centred.ravel()))


def _of_contrasts(adata: AnnData, key: str, choice: Choice, genes: pd.DataFrame, top: int) -> _Heat:
    """Return a column for each signature or list. The genes are the chosen one's."""
    own, names = rows_of(genes, labels_of(choice.row)), genes["group"].drop_duplicates().sort_values()
    made = get.comparisons(adata, key).set_index("group")
    directed = made["directed"] if "directed" in made else pd.Series(False, made.index)
    centred = bool(directed[choice.row["group"]])
    names = names[directed[names].to_numpy() == centred]  # One scale cannot show both kinds.
    if len(names) > heat.COLUMNS:
        names = names[names == choice.row["group"]]
    if input_kind(choice.params) == "lists":
        listed = pd.concat([own, genes]).query("statistic > 0").drop_duplicates("gene")
        if listed.empty:
            raise InputError(f"Pathway {choice.row['pathway']!r} holds no gene of the list.")
        shown, scale = listed.head(top), ""
        note = f"{top:,} of its {len(listed):,} listed genes" if len(listed) > top else "Its listed genes"
    else:
        shown = own.iloc[heat.most_changed(own["statistic"], choice.params, top)]
        note, scale = heat.chosen_text(len(shown), len(own), choice.params), "The signature's statistic"
        scale += "" if centred else ", which has no direction"
    values = genes.pivot(index="gene", columns="group", values="statistic").loc[shown["gene"], names].to_numpy()
    columns = heat.Columns([one_line(name, 40) for name in names], [("", len(names))], [note])
    return _Heat(shown, values, columns, scale, scale_limit(values.ravel()), centred)


def _shifts(genes: pd.DataFrame) -> dict[str, list[_rows.Cell]]:
    cells = []
    for shift in genes["log2_fold_change"]:
        way, size = "up" if shift > 0 else "down", abs(shift)
        digits = f"{size:.2f}" if size >= 0.1 else f"{size:.2g}"
        cells.append([(f"{ARROWS[way]} {digits}", DIRECTIONS[way])])
    return {"Shift": cells}


def _least_width(name: str) -> float:
    """Return the room that a block's name needs, if each of its words may have a line."""
    return 1.1 * _SMALL * max(map(measurer(), name.split(" ")))


def _paint(ax: Axes, picture: _Heat, slots: list[float], cell: float) -> Any:
    """Paint each block of columns in the middle of its slot, under its name. Return one of the meshes."""
    stops = DIVERGING if picture.centred else ("#ffffff", LISTED)
    style: Mapping[str, Any] = {
        "cmap": LinearSegmentedColormap.from_list("heat", stops).with_extremes(bad=UNMEASURED),
        "vmin": -picture.limit if picture.centred else 0,
        "vmax": picture.limit if picture.scale else 1,
        "edgecolor": "#ffffff" if picture.scale else UNMEASURED,
        "linewidth": 0.4 if picture.columns.names else 0,
    }
    down, left, first, n_lines = np.arange(len(picture.genes) + 1) - 0.5, 0.0, 0, 1
    middles: list[float] = []
    for (name, count), slot in zip(picture.columns.blocks, slots, strict=True):
        across = left + (slot - cell * count) / 2 + cell * np.arange(count + 1)
        mesh = ax.pcolormesh(across, down, picture.values[:, first : first + count], **style)
        if name:
            lines = wrapped(name, slot / _SMALL, measurer())
            ax.plot([left, left + slot], [-0.75, -0.75], color=MUTED, linewidth=0.8, solid_capstyle="butt")
            ax.text(left + slot / 2, -0.9, "\n".join(lines), **plain(_SMALL, ha="center", va="bottom"))
            n_lines = max(n_lines, len(lines))
        middles += (across[:-1] + cell / 2).tolist()
        left, first = left + slot + _GAP, first + count
    ax.set_ylim(down[-1], -1 - 0.85 * n_lines)
    ax.set_xticks(middles[: len(picture.columns.names)], picture.columns.names, **plain(_SMALL, rotation=90))
    ax.tick_params(length=0)
    ax.spines[["left", "bottom"]].set_visible(False)
    return mesh


def _add_key(ax: Axes, picture: _Heat, mesh: Any, below: float) -> None:
    """Add the colour bar and the legend, so many inches `below` the Axes."""
    figure, entries, left = ax.figure.figure, [], 0.0
    if picture.scale:
        corner: Any = ax.transAxes
        from_corner = figure.dpi_scale_trans + ScaledTranslation(0, 0, corner)
        room = ax.inset_axes((0, -below - 0.09, 2.2, 0.09), transform=from_corner)
        bar = figure.colorbar(mesh, cax=room, orientation="horizontal", extend="both" if picture.centred else "max")
        bar.set_label(picture.scale, **plain(_SMALL))
        room.tick_params(labelsize=_SMALL, length=2)
        left = 2.4
    else:
        entries = [(Patch(color=LISTED), "in the list"), (Patch(facecolor="white", edgecolor=MUTED), "not in it")]
    if np.isnan(picture.values).any():
        entries.append((Patch(color=UNMEASURED), "missing" if picture.scale else "not in the background"))
    if entries:
        add_legend_below(ax, entries, below, left, ncols=len(entries))
