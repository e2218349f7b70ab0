"""The pathways or the regulators that stand out, in one comparison or across several."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pathgraph import get
from pathgraph._drawing.colours import DIRECTIONS, FAINT, INK, LISTED, MUTED, pale
from pathgraph._drawing.factors import drivers_in
from pathgraph._drawing.families import findings_first, in_turns, leading_of, with_families
from pathgraph._drawing.tested import Label, labels_of, pathway_id, regulator_name
from pathgraph._drawing.words import ARROWS, comparison_text, input_kind, one_line, overlap_text, pathway_name
from pathgraph._messages import LEVEL, check_choice, check_count, counted
from pathgraph.errors import InputError
from pathgraph.pl import _rows
from pathgraph.pl._figure import Save, chart_axes, check_target, finish
from pathgraph.pl._text import add_legend_below, label_axes

_ROW_HEIGHT, _BARS_WIDTH, _GENES_SHOWN = 0.22, 2.6, 4
_SMALLEST_DOT, _LARGEST_DOT = 3.0, 140.0


class _Kind(NamedTuple):
    """What differs between the pictures of pathways and of regulators."""

    noun: str
    strength: str
    """The column that a bar or a dot shows."""
    axis: str
    genes: str
    directions: dict[str, str]


_PATHWAYS = _Kind(
    "pathway",
    "score",
    "Score: standard deviations above random genes",
    "Leading genes",
    {"up": "up", "down": "down", "mixed": "both ways", "": "no direction"},
)
_REGULATORS = _Kind(
    "regulator",
    "activity",
    "Activity, in standard deviations",
    "Leading targets",
    {"up": "more active", "down": "less active"},
)


def ranking(
    adata: AnnData,
    *,
    top: int = 15,
    distinct: bool = True,
    family: str | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "ranking",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot the pathways that stand out most: bars for one comparison, and a grid of dots for several.

    The colour is the direction of change. A filled mark is significant, and a pale one is a lead. Beside each row are
    its leading genes and its drivers, each with the way that it went.

    Parameters
    ----------
    adata, key
        The AnnData, and the ranking's `key_added`.
    top
        The number of rows. Significant pathways get theirs first. Several comparisons take turns to name their best,
        and each names at least one.
    distinct
        Show a family of similar pathways (`explained_by`) by its head. Where that is not significant and others of the
        family are, the best of those is shown too.
    family
        Show only the family of this pathway, with all its members. Give its ID or its whole title.
    group, split
        Keep only this group, or this level of `split_by`.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    table = get.ranking(adata, key, group=group, split=split)
    family = None if family is None else pathway_id(table, family)
    axes = _chart(adata, key, _PATHWAYS, table, top, distinct, family, ax)
    return finish(axes, given=ax is not None, show=show, save=save)


def regulators(
    adata: AnnData,
    *,
    top: int = 20,
    distinct: bool = True,
    family: str | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "regulators",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot the regulators whose activity changed most, as `pathgraph.pl.ranking` plots pathways.

    Parameters
    ----------
    adata, key
        The AnnData, and the `key_added` of `pathgraph.tl.rank_regulators`.
    top, distinct, family, group, split
        As in `pathgraph.pl.ranking`. Regulators that share their changed targets are a family.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    table = get.regulators(adata, key, group=group, split=split)
    family = None if family is None else regulator_name(table, family)
    table["direction"] = np.select([table["activity"] > 0, table["activity"] <= 0], ["up", "down"], "")
    axes = _chart(adata, key, _REGULATORS, table, top, distinct, family, ax)
    return finish(axes, given=ax is not None, show=show, save=save)


def _chart(
    adata: AnnData,
    key: str,
    kind: _Kind,
    table: pd.DataFrame,
    top: int,
    distinct: bool,
    family: str | None,
    ax: Axes | None,
) -> Axes:
    top, params, noun = check_count("top", top, 1), get.params(adata, key), kind.noun
    check_choice("distinct", distinct, (False, True))
    if input_kind(params) == "lists":  # A list has no directions, and its overlaps are in the order of their p-values.
        kind = kind._replace(strength="−log₁₀ p", axis="−log₁₀ p of the overlap with the list", directions={})
        table = table.assign(**{kind.strength: _rows.minus_log10(table["pval"])})
    asked = table if family is None else table[table[noun] == family]
    if asked[kind.strength].isna().all():
        raise InputError(f"There is nothing to plot. The first {noun} was {asked['note'].iloc[0]}.")
    table, columns = _rows.numbered(adata, key, table.dropna(subset=kind.strength))
    table = with_families(table, noun)
    rows, about = _chosen(table, noun, top, distinct, family)
    if input_kind(params) == "signatures":
        about.append("A signature has no samples, so its p-values only compare genes with each other")
    if len(columns) == 1:
        rows = rows.sort_values(kind.strength, ascending=False, kind="stable")
    names = [pathway_name(row[noun], row.get("title", "")) for row in rows.to_dict("records")]
    genes = [_with_arrows(each[:_GENES_SHOWN]) for each in leading_of(adata, key, rows, noun)]

    if len(columns) == 1:
        title, x = comparison_text(labels_of(rows.iloc[0]), params), kind.axis
        beside = {kind.genes: genes} | _details(rows, folded=distinct and family is None)
        left, middle, below = _rows.inches(names), _BARS_WIDTH, 0.45
    else:
        headings, title = _rows.column_names(columns, params)
        x = ""
        firsts = np.flatnonzero(np.diff(rows["comparison"], prepend=-1))
        owners = [[(headings[each], INK)] if y in firsts else [] for y, each in enumerate(rows["comparison"])]
        beside, slant = {"Chosen for": owners, kind.genes: genes}, _rows.slant(headings)
        left, middle, below = max(_rows.inches(names), slant), max(_rows.COLUMN_WIDTH * len(headings), 1.2), slant + 0.2
    beside = {heading: cells for heading, cells in beside.items() if any(cells)}
    width = left + max(middle + _rows.inches_beside(beside), 4.5) + 0.3
    axes = chart_axes(ax, width, _ROW_HEIGHT * max(len(rows) + 1, 4) + below + 1.1 + 0.13 * len(about))
    if len(columns) == 1:
        entries = _bars(axes, rows, kind)
    else:
        _rows.name_columns(axes, headings)
        entries = _dots(axes, table.assign(y=pd.Index(rows[noun]).get_indexer(table[noun])).query("y >= 0"), kind)
        for y in firsts[1:]:
            axes.axhline(y - 0.5, color=FAINT, linewidth=0.6)
    _rows.name_rows(axes, names, headed=True)
    _rows.write_beside(axes, beside)
    add_legend_below(axes, entries, below, ncols=min(len(entries), 3), columnspacing=1, labelspacing=0.7)
    label_axes(axes, title=title, about=about, x=x, width=320 if ax is None else None)
    return axes


def _chosen(
    table: pd.DataFrame, noun: str, top: int, distinct: bool, family: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows to draw, and the lines that say which they are."""
    if family is not None:
        table = table[table["head"].isin(table["head"][table[noun] == family])]
    folds = distinct and family is None and not table["shown"].all()
    rows = in_turns(findings_first(table[table["shown"]] if folds else table), noun, top)
    count, found = table[noun].nunique(), table[noun][table["found"]].nunique()
    what = counted(count, f"ranked {noun}") if family is None else f"{counted(count, noun)} in the family of {family}"
    about = [f"The best {len(rows):,} of {what}" if len(rows) < count else what]
    about[0] += f"; {found:,} significant" if found else "; none is significant"
    if folds:
        about.append("Each row stands for its family of similar ones")
    if rows["lead"].any():
        about.append("A lead scores high in a study too small to say more. More samples would settle it")
    return rows, [one_line(line, 300) for line in about]


def _details(rows: pd.DataFrame, *, folded: bool) -> dict[str, list[_rows.Cell]]:
    """Return what stands beside the bars, after the leading genes."""
    columns = {}
    if "drivers" in rows:
        columns["Drivers' activity"] = [_with_arrows(drivers_in(text)) for text in rows["drivers"]]
    if "n_overlap" in rows:
        columns["In the list"] = [[(overlap_text(row), MUTED)] for row in rows.to_dict("records")]
    if folded:
        columns["Similar"] = [[(f"+{count:,}", MUTED)] if count else [] for count in rows["similar"]]
    return columns


def _with_arrows(genes: list[tuple[str, str]]) -> _rows.Cell:
    return [(one_line(name, 16) + ARROWS[direction], DIRECTIONS[direction]) for name, direction in genes]


def _bars(ax: Axes, rows: pd.DataFrame, kind: _Kind) -> list[tuple[Line2D, str]]:
    """Draw each row's strength as a bar, and return the entries for the legend."""
    faces, edges, entries = _colours(rows, kind, "s")
    y, reach = np.arange(len(rows)), rows[kind.strength].to_numpy()
    ax.barh(y, reach, height=0.66, color=faces, edgecolor=edges, linewidth=0.8)
    ax.axvline(0, color=MUTED, linewidth=0.7)
    ax.spines["left"].set_visible(False)
    if "score_footprint" in rows and rows["score_footprint"].notna().any():
        style: dict[str, Any] = {"marker": "D", "facecolors": INK, "edgecolors": "white", "linewidths": 0.5}
        ax.scatter(rows["score_members"], y, s=14, zorder=3, **style)
        entries.append((_rows.mark(INK, INK, "D", 9), "without the footprint"))
        reach = np.append(reach, rows["score_members"])
    low, high = min(reach.min(), 0), max(reach.max(), 0 if kind.strength == "activity" else 3)
    margin = 0.03 * (high - low) or 1
    ax.set_xlim(low - margin if low else 0, high + margin)
    return entries


def _dots(ax: Axes, table: pd.DataFrame, kind: _Kind) -> list[tuple[Line2D, str]]:
    """Draw each row's strength as the area of a dot at its `comparison` and `y`, and return the legend's entries."""
    strengths = table[kind.strength].abs() if kind.strength == "activity" else table[kind.strength].clip(lower=0)
    most = 2 * int(np.ceil(max(strengths.max(), 4) / 2))

    def area(strength: Any) -> Any:
        return _SMALLEST_DOT + (_LARGEST_DOT - _SMALLEST_DOT) * strength / most

    faces, edges, entries = _colours(table, kind, "o")
    style: Mapping[str, Any] = {"facecolors": faces, "edgecolors": edges, "linewidths": 0.8, "zorder": 3}
    ax.scatter(table["comparison"], table["y"], s=area(strengths), **style)
    sizes = (most // 2, most)
    return entries + [(_rows.mark(MUTED, MUTED, "o", area(size)), f"{kind.strength} {size}") for size in sizes]


def _colours(table: pd.DataFrame, kind: _Kind, marker: str) -> tuple[list[str], list[str], list[tuple[Line2D, str]]]:
    """Return the marks' faces and edges, and the entries for the legend."""
    edges = [DIRECTIONS[direction] if kind.directions else LISTED for direction in table["direction"]]
    faces = np.select([table["found"], table["lead"]], [edges, list(map(pale, edges))], "#ffffff").tolist()
    present = {direction: name for direction, name in kind.directions.items() if direction in set(table["direction"])}
    entries = [(_rows.mark(DIRECTIONS[each], DIRECTIONS[each], marker), name) for each, name in present.items()]
    grey = MUTED if kind.directions else LISTED
    fills = (
        (table["found"], grey, f"filled: adjusted p < {LEVEL}"),
        (table["lead"], pale(grey), "pale: a lead"),
        (~table["found"] & ~table["lead"], "#ffffff", "hollow: not significant"),
    )
    return faces, edges, entries + [(_rows.mark(face, grey, marker), name) for rows, face, name in fills if rows.any()]
