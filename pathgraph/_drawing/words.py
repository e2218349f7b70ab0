"""The wording that the plots and the report share."""

import re
import string
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

Measure: TypeAlias = Callable[[str], float]
"""The width of a text, as a multiple of its font size."""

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
    if not (line := str(text)).isprintable():
        line = "".join(letter if letter.isprintable() else " " for letter in line)
    line = " ".join(line.split())
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"


def wrapped(text: str, width: float, measure: Measure) -> list[str]:
    """Break a text into lines no wider than `width` font sizes, within a word only where it must."""
    lines, width = [""], 0.94 * width  # On a coarse screen, a long line comes out wider than its outlines.
    for word in text.split(" "):
        if measure(joined := f"{lines[-1]} {word}".lstrip()) <= width:
            lines[-1] = joined
            continue
        lines += [""] * bool(lines[-1])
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
    return f"{digits} × " * (digits != "1") + f"10{str(int(power)).translate(_SUPERSCRIPTS)}"


def comparison_text(labels: Mapping[str, Any], params: Mapping[str, Any]) -> str:
    """Return 'stage: invasive against superficial', and the level of `split_by` where there is one."""
    text = f"{one_line(params['groupby'], 40)}: " * bool(params["groupby"]) + one_line(labels["group"], 40)
    text += f" against {one_line(labels['reference'], 40)}" * bool(labels["reference"])
    return f"{text}, in {one_line(labels['split'], 40)}" if "split" in labels else text


def shift_unit(params: Mapping[str, Any]) -> str:
    """Return the unit of a shift. Values that came as logarithms keep their base, which only their owner knows."""
    logged = all(name.endswith("log_cpm") for name in params["normalization"].split(";"))
    return "log₂ fold change" if logged or not params["groupby"] else "difference of mean expression"


def shift_text(labels: Mapping[str, Any], unit: str, name: str = "Shift") -> str:
    """Return 'Shift, invasive − superficial (log₂ fold change)', which says what a positive shift means."""
    difference = f", {one_line(labels['group'], 16)} − {one_line(labels['reference'], 16)}" * bool(labels["reference"])
    return f"{name}{difference} ({unit})"


def untested_text(note: str) -> str:
    """Say why the graph test left a pathway out."""
    return "Not tested with the graph: " + one_line(note).removeprefix("not tested: ")


def result_text(row: Mapping[str, Any]) -> str:
    """Return the size and the p-value of one component, or why it has none."""
    if row["component"] < 0:
        return untested_text(row["note"])
    about = f"Component {row['component']} ({row['n_genes']:,} genes, k = {row['k']})"
    if row["pval"] != row["pval"]:
        return f"{about} has no p-value: {one_line(row['note'])}"
    return f"{about}: p {pvalue_text(row['pval'])}"


def whole_text(row: Mapping[str, Any]) -> str:
    """Return a pathway's adjusted p-value in the graph test, from its row of the results by pathway."""
    return f"Graph test of the pathway: adjusted p {pvalue_text(row['pval_adj'])}"


def ranking_text(row: Mapping[str, Any]) -> str:
    """Return a pathway's result in the ranking, or why it has none."""
    if row["pval"] != row["pval"]:
        return f"Ranking: {one_line(row['note'])}"
    direction = f", {row['direction']}" * bool(row["direction"])
    return f"Ranking ({row['n_genes']:,} genes{direction}): adjusted p {pvalue_text(row['pval_adj'])}"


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
