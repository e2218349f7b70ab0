"""The short answer with which the page opens, for each comparison."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pathgraph import get
from pathgraph._messages import counted
from pathgraph._report.results import genes_text
from pathgraph._report.runs import Comparison

LEVEL = 0.05
_PATHWAYS, _REGULATORS, _CORES, _NEAREST = 8, 8, 4, 3


def answer(place: int, comparison: Comparison, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """Return what leads in one comparison, from the numbered tables of each kind of run that made it."""
    own = {kind: table[table["comparison"] == place] for kind, table in tables.items()}
    found: dict[str, Any] = {"name": comparison.name, "study": _study(comparison), "note": comparison.record["note"]}
    found["signature"] = not comparison.params["groupby"]
    for kind, summary in (("ranking", _pathways), ("regulators", _regulators), ("test", _tested)):
        found[kind] = summary(own[kind]) if kind in own and own[kind]["pval"].notna().any() else None
    found["cores"] = _cores(own["cores"]) if "cores" in own and len(own["cores"]) else None
    found["searched"] = own["search"].iloc[0].to_dict() if "search" in own and len(own["search"]) else None
    return found


def _study(comparison: Comparison) -> str:
    record, params = comparison.record, comparison.params
    if not params["groupby"]:
        return f"{comparison.text}, from a table of differential expression."
    if record["note"]:
        return f"{comparison.text}."
    noun = "pooled profile" if params["sample_key"] else "sample"
    text = f"{params['groupby']}: {record['group']} ({counted(record['n_group'], noun)})"
    text += f" against {record['reference']} ({record['n_reference']:,})"
    text += f", in {record['split']}" if "split" in record else ""
    text += f", paired by {params['sample_key']}" * bool(record["paired"])
    return text + f", adjusted for {', '.join(params['covariates'])}" * bool(params["covariates"]) + "."


def _pathways(table: pd.DataFrame) -> dict[str, Any]:
    ranked = table.dropna(subset="pval")
    found = ranked[ranked["pval_adj"] <= LEVEL]
    # A pathway gives up its place only to one that is itself a finding.
    echoes = found[found["explained_by"].isin(found["pathway"])]
    leading = found.drop(echoes.index) if len(found) else ranked.head(_NEAREST)
    rows = [
        row
        | {
            "genes": genes_text(row["leading_genes"], 5),
            "echoes": int((echoes["explained_by"] == row["pathway"]).sum()),
        }
        for row in leading.head(_PATHWAYS).to_dict("records")
    ]
    return {"rows": rows, "n_found": len(found), "n_distinct": len(found) - len(echoes), "n_ranked": len(ranked)}


def _regulators(table: pd.DataFrame) -> dict[str, Any]:
    ranked = table.dropna(subset="activity")
    found = ranked[ranked["pval_adj"] <= LEVEL]
    leading = found.head(_REGULATORS) if len(found) else ranked.head(_NEAREST + 2)
    longest = leading["activity"].abs().max() or 1
    rows = [
        row | {"genes": genes_text(row["leading_targets"], 3), "length": round(50 * row["activity"] / longest, 1)}
        for row in leading.to_dict("records")
    ]
    return {"rows": rows, "n_found": len(found), "n_ranked": len(ranked)}


def _tested(table: pd.DataFrame) -> dict[str, Any]:
    """Sum up the test from its results by pathway."""
    tested = table.dropna(subset="pval")
    found = tested[tested["pval_adj"] <= LEVEL]
    leading = (found if len(found) else tested)[lambda rows: rows["same_genes_as"] == ""]
    rows = [
        row | {"genes": genes_text(row["leading_genes"], 5), "echoes": 0}
        for row in leading.head(_PATHWAYS if len(found) else _NEAREST).to_dict("records")
    ]
    return {"rows": rows, "n_found": len(found), "n_ranked": len(tested), "n_untested": len(table) - len(tested)}


def _cores(table: pd.DataFrame) -> dict[str, Any]:
    rows = [row | {"genes": ", ".join(get.split_genes(row["symbols"]))} for row in table.to_dict("records")]
    return {"rows": rows[:_CORES], "others": rows[_CORES:]}
