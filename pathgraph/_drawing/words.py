"""The wording that the plots and the report share."""

import re
import string
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from math import isnan, nan
from typing import Any, TypeAlias

Measure: TypeAlias = Callable[[str], float]
"""The width of a text, as a multiple of its font size."""

ARROWS = {"up": "↑", "down": "↓", "": ""}

_LONGEST_ID = 14
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Near the widths of Arial and Helvetica. The page squeezes a label that comes out wider in the reader's font.
_WIDTHS = dict.fromkeys(string.ascii_lowercase + string.digits + "FLTZ+_", 0.58) | dict.fromkeys("MWmw@%…", 0.92)
_WIDTHS |= dict.fromkeys("Iijlft .,:;/-()", 0.33)


@lru_cache(2**14)
def label_width(text: str) -> float:
    """Return the likely width of a text in a browser, as a multiple of its font size."""
    return sum(_WIDTHS.get(letter) or (1 if unicodedata.east_asian_width(letter) in "WF" else 0.73) for letter in text)


def one_line(text: object, most: int = 200) -> str:
    """Return a user's text with no line break or control character, and cut to `most` characters."""
    line = str(text)
    if not line.isprintable():
        line = "".join(letter if letter.isprintable() else " " for letter in line)
    line = " ".join(line.split())
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"


def wrapped(text: str, width: float, measure: Measure) -> list[str]:
    """Break a text into lines no wider than `width` font sizes, within a word only where it must."""
    lines, width = [""], 0.94 * width  # On a coarse screen, a long line comes out wider than its outlines.
    for word in text.split(" "):
        joined = f"{lines[-1]} {word}".lstrip()
        if measure(joined) <= width:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and measure(lines[-1] + letter) > width:
                lines.append("")
            lines[-1] += letter
    return lines


def natural_order(text: str) -> list[Any]:
    """Return a key that sorts CDK2 before CDK10."""
    return [(len(part), part) if place % 2 else part for place, part in enumerate(re.split(r"([0-9]+)", text))]


def pvalue_text(value: float) -> str:
    """Return '= 0.031' or '= 8.2 × 10⁻⁹', to follow a name."""
    if value >= 0.001:
        return f"= {value:#.2g}"
    if value < 1e-300:
        return "< 10⁻³⁰⁰"
    digits, _, power = f"{value:.1e}".partition("e")
    return f"= {digits} × 10{str(int(power)).translate(_SUPERSCRIPTS)}"


def level_text(level: float) -> str:
    """Return '0.05' or '10⁻⁵'."""
    digits, _, power = f"{level:g}".partition("e")
    if not power:
        return digits
    ten = f"10{str(int(power)).translate(_SUPERSCRIPTS)}"
    return ten if digits == "1" else f"{digits} × {ten}"


def input_kind(params: Mapping[str, Any]) -> str:
    """Return what a run was given: "samples", "signatures" or "lists". Only the newer rankings record it."""
    return params.get("input") or ("samples" if params["groupby"] or params.get("design") else "signatures")


def question(params: Mapping[str, Any]) -> str:
    """Return what a run asked of its samples: "trend", "interaction", "design", or else "groups"."""
    return next((name for name in ("trend", "interaction", "design") if params.get(name)), "groups")


def is_correlated(record: Mapping[str, Any]) -> bool:
    """Say whether a comparison took one donor's samples to be correlated."""
    return not isnan(record.get("correlation", nan))


def is_paired(record: Mapping[str, Any], params: Mapping[str, Any]) -> bool:
    """Say whether a comparison fitted a mean for each level of `sample_key`, and not a random effect."""
    if params.get("random_effect"):
        return record["paired"] and params["random_effect"] != params["sample_key"]
    return record["paired"] and not is_correlated(record)


def comparison_name(labels: Mapping[str, Any], params: Mapping[str, Any]) -> str:
    """Return what tells a comparison from the others of its study, such as 'invasive against superficial'."""
    name = one_line(labels["group"], 80)
    if labels["reference"] and question(params) in ("groups", "interaction") and input_kind(params) != "lists":
        name += f" against {one_line(labels['reference'], 80)}"
    return name


def comparison_text(labels: Mapping[str, Any], params: Mapping[str, Any]) -> str:
    """Return the contrast in words, such as 'stage: invasive against superficial', and any level of `split_by`."""
    name, column, asked = comparison_name(labels, params), one_line(params["groupby"], 40), question(params)
    if input_kind(params) == "lists":
        against = "its background" if labels["reference"] == "background" else "all genes of the database"
        subject = "The list" if name == "list" else f"The list {name}"
        return f"{subject}, against {against}"
    if asked == "trend":
        text = f"Trend: slope per unit of {column}"
    elif asked == "interaction":
        text = f"{column} × {one_line(params['interaction'], 40)}: {name}"
    elif asked == "design":
        text = f"The contrast {name} of {one_line(params['design'], 120)}"
    else:
        text = f"{column}: {name}" if column else name
    return f"{text}, in {one_line(labels['split'], 40)}" if "split" in labels else text


def best_of(count: int, noun: str = "comparison") -> str:
    """Return what follows the name of a result that was chosen from several."""
    return f" (the best of {count} {noun}s)" if count > 1 else ""


def shift_unit(params: Mapping[str, Any]) -> str:
    """Return the unit of a shift. Values that came as logarithms keep their base, which only their owner knows."""
    logged = all(name.endswith("log_cpm") for name in params["normalization"].split(";"))
    change = "log₂ fold change" if logged or input_kind(params) != "samples" else "difference of mean expression"
    return {
        "groups": change,
        "trend": f"{change if logged else 'change in expression'} per unit of {one_line(params['groupby'], 24)}",
        "interaction": "difference of two log₂ fold changes" if logged else "difference of two responses",
        "design": "the contrast, in log₂ units" if logged else "the contrast, in units of expression",
    }[question(params)]


def shift_text(labels: Mapping[str, Any], params: Mapping[str, Any], unit: str = "", *, smooth: bool = False) -> str:
    """Return 'Shift, invasive − superficial (log₂ fold change)', which says what a positive shift means."""
    name = "slope" if question(params) == "trend" else "shift"
    name = f"Smooth {name}" if smooth else name.capitalize()
    if question(params) == "groups" and labels["reference"]:
        name += f", {one_line(labels['group'], 16)} − {one_line(labels['reference'], 16)}"
    return f"{name} ({unit or shift_unit(params)})"


def _untested_text(note: str) -> str:
    """Say why the graph test left a pathway out."""
    return "Not tested with the graph: " + one_line(note).removeprefix("not tested: ")


def result_text(row: Mapping[str, Any]) -> str:
    """Return the size and the p-value of one component, or why it has none."""
    if row["component"] < 0:
        return _untested_text(row["note"])
    about = f"Component {row['component']} ({row['n_genes']:,} genes, k = {row['k']})"
    if isnan(row["pval"]):
        return f"{about} has no p-value: {one_line(row['note'])}"
    return f"{about}: p {pvalue_text(row['pval'])}"


def whole_text(row: Mapping[str, Any]) -> str:
    """Return a pathway's adjusted p-value in the graph test, from its row of the results by pathway."""
    return f"Graph test of the pathway: adjusted p {pvalue_text(row['pval_adj'])}"


def overlap_text(row: Mapping[str, Any]) -> str:
    """Return how many of a pathway's genes or a regulator's targets a list holds, and how that compares with chance."""
    size = row["n_genes"] if "n_genes" in row else row["n_targets"]
    return f"{row['n_overlap']:,} of {size:,}, {row['fold_enrichment']:.1f} × chance"


def verdict_text(row: Mapping[str, Any]) -> str:
    """Return a ranked row's adjusted p-value, and whether it is a lead."""
    text = f"adjusted p {pvalue_text(row['pval_adj'])}" if not isnan(row["pval_adj"]) else "no p-value"
    return f"{text}, a lead" if row.get("lead") else text


def ranking_text(row: Mapping[str, Any]) -> str:
    """Return a pathway's result in the ranking, or why it has none."""
    if isnan(row["pval"]):
        return f"Ranking: {one_line(row['note'])}"
    if "n_overlap" in row:
        return f"Ranking (in the list: {overlap_text(row)}): {verdict_text(row)}"
    direction = f", {row['direction']}" if row["direction"] else ""
    return f"Ranking ({row['n_genes']:,} genes{direction}): {verdict_text(row)}"


def short_title(title: str) -> str:
    """Return a title with its middle cut out if it is long: the end may tell it from others, or name its source."""
    title = one_line(title, 1000)
    return title if len(title) <= 56 else f"{title[:32].rsplit(' ', 1)[0]} … {title[-23:].split(' ', 1)[-1]}"


def pathway_text(pathway: str, title: str) -> str:
    """Return 'Cell cycle (hsa04110)', or the ID alone where there is no other title."""
    name, title = one_line(pathway, 60), one_line(title)
    if title in ("", one_line(pathway)):
        return one_line(pathway)
    return f"{title}, {name}" if title.endswith(")") else f"{title} ({name})"


def pathway_name(pathway: str, title: str) -> str:
    """Return a short title and the ID, or the title alone where the ID is a name as well, as a hallmark's is."""
    wordy = title and len(pathway) > _LONGEST_ID
    return one_line(short_title(title) if wordy else pathway_text(pathway, short_title(title)), 90)
