"""The short answer with which the page opens, for each comparison: the pathways, their drivers and their cores."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pathgraph._drawing.factors import drivers_in
from pathgraph._drawing.words import input_kind, is_correlated, is_paired, question, shift_unit
from pathgraph._messages import LEVEL, counted
from pathgraph._report.runs import Comparison

_LINES, _NEAREST, _MEMBERS = 8, 3, 10


def answer(place: int, comparison: Comparison, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """Return what leads in one comparison, from the numbered tables of each kind of run that made it."""
    own = {kind: table[table["comparison"] == place] for kind, table in tables.items()}
    found: dict[str, Any] = {"name": comparison.name, "note": comparison.record["note"]}
    found |= {"input": input_kind(comparison.params), "study": _study(comparison), "meaning": _meaning(comparison)}
    for kind, summary in (("ranking", _pathways), ("regulators", _regulators), ("test", _tested)):
        found[kind] = summary(own[kind]) if kind in own and own[kind]["pval"].notna().any() else None
    cores = own["cores"].to_dict("records") if "cores" in own else []
    # A core is told with the pathway that it lies in, or with the one that stands for that.
    lines = pathway_lines(found)
    for line in lines:
        line["cores"] = [core for core in cores if core["pathway"] == line["pathway"]]
        line["cores"] += [core for core in cores if core["pathway"] in line["stands_for"] - {line["pathway"]}]
    told = {core["core"] for line in lines for core in line["cores"]}
    found |= {"n_cores": len(cores), "other_cores": [core for core in cores if core["core"] not in told]}
    found["searched"] = own["search"].iloc[0].to_dict() if "search" in own and len(own["search"]) else None
    return found


def pathway_lines(found: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the pathways that an answer names: those of its ranking, or else of its graph test."""
    summary = found["ranking"] or found["test"]
    return summary["rows"] if summary else []


def _study(comparison: Comparison) -> str:
    record, params = comparison.record, comparison.params
    if input_kind(params) == "signatures":
        return f"{comparison.text}, from a table of differential expression."
    if record["note"]:
        return f"{comparison.text}."
    if input_kind(params) == "lists":
        return f"{comparison.text}: {record['n_listed']:,.0f} of {record['n_genes']:,} genes that the database holds."
    size = counted(record["n_group"], "pooled profile" if params["sample_key"] else "sample")
    if params.get("random_effect") and not is_correlated(record):
        size = f"{counted(record['n_group'], 'level')} of {params['random_effect']}"
    if question(params) in ("trend", "design"):
        parts = [f"{comparison.text} ({size})"]
    else:
        columns = " × ".join(filter(None, (params["groupby"], params.get("interaction"))))
        parts = [f"{columns}: {record['group']} ({size}) against {record['reference']} ({record['n_reference']:,})"]
        if "split" in record:
            parts.append(f"in {record['split']}")
    if is_paired(record, params):
        parts.append(f"paired by {params['sample_key']}")
    if params["covariates"]:
        parts.append(f"adjusted for {', '.join(params['covariates'])}")
    if params.get("random_effect"):
        parts.append(f"with {params['random_effect']} as a random effect")
    return ", ".join(parts) + "."


def _meaning(comparison: Comparison) -> str:
    """Say what 'up' means."""
    record, params = comparison.record, comparison.params
    if input_kind(params) != "samples":
        return ""
    return {
        "groups": f"“Up” means higher in {record['group']}.",
        "trend": f"“Up” means rising with {params['groupby']}. A gene's shift is its slope: the {shift_unit(params)}.",
        "interaction": f"“Up” means that {record['group']} is above {record['reference']}: more rise, or less fall.",
        "design": "“Up” means that the contrast is above 0.",
    }[question(params)]


def _lines(table: pd.DataFrame, noun: str) -> dict[str, Any]:
    """Sum up a ranking: its findings and then its leads, each with its family, or failing both its nearest rows."""
    ranked = table[table["pval"].notna()]
    shown = ranked[ranked["shown"]]
    findings, leads = shown[shown["found"]], shown[shown["lead"]]
    chosen = [*findings.index, *leads.index][:_LINES] or shown.index[:_NEAREST].tolist()
    numbers, under, names = ranked.index.to_numpy(), ranked["under"].to_numpy(), ranked[noun].to_numpy()
    families = {number: numbers[(under == number) & (numbers != number)][:_MEMBERS] for number in chosen}
    told = np.unique(np.concatenate([chosen, table["head"][chosen], *families.values()]))
    records = table.loc[told].to_dict("index")
    rows = []
    for number, family in families.items():
        head = records[number]["head"]
        about = {"stands_for": set(names[under == number]), "family": [records[member] for member in family]}
        rows.append(records[number] | about | {"head": None if head == number else records[head]})
    counts = {"n_found": int(ranked["found"].sum()), "n_families": len(findings), "n_leads": len(leads)}
    return {"rows": rows, "n_ranked": len(ranked), "n_all": len(table)} | counts


def _pathways(table: pd.DataFrame) -> dict[str, Any]:
    summary = _lines(table, "pathway")
    for row in summary["rows"]:
        row["drivers"] = drivers_in(row.get("drivers", ""))
    return summary


def _regulators(table: pd.DataFrame) -> dict[str, Any]:
    summary = _lines(table, "regulator")
    longest = max(abs(row["activity"]) for row in summary["rows"]) or 1
    for row in summary["rows"]:
        row["length"] = round(50 * row["activity"] / longest, 1)
    return summary


def _tested(table: pd.DataFrame) -> dict[str, Any]:
    """Sum up the test from its results by pathway."""
    tested = table[table["pval"].notna()]
    n_found, distinct = int((tested["pval_adj"] < LEVEL).sum()), tested[tested["same_genes_as"] == ""]
    leading = distinct[distinct["pval_adj"] < LEVEL].head(_LINES) if n_found else distinct.head(_NEAREST)
    alone: dict[str, Any] = {"found": bool(n_found), "lead": False, "similar": 0, "head": None, "drivers": []}
    rows = [row | alone | {"stands_for": {row["pathway"]}} for row in leading.to_dict("records")]
    return {"rows": rows, "n_found": n_found, "n_families": 0, "n_leads": 0, "n_ranked": len(tested)}
