"""From the searched comparisons to what is stored and said."""

from typing import Any

import numpy as np
import pandas as pd

from pathgraph._messages import LEVEL, counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.support import pack_support
from pathgraph.errors import InputError
from pathgraph.tl._call import Call
from pathgraph.tl._find_subgraphs.statistics import Searched


def stored_tables(searched: list[Searched], size: int) -> dict[str, pd.DataFrame]:
    """Return the stored tables, with the finds best first."""
    rows = [each.comparison_labels | each.summary for each in searched]
    summary = store.table({name: [row[name] for row in rows] for name in rows[0]})
    if (summary["note"] != "").all():
        notes = [f"{each.comparison_labels['split']}: {each.summary['note']}" for each in searched]
        raise InputError("\n  ".join(["No level of split_by can be searched.", *notes[:10]]))
    done = [each for each in searched if each.finds]
    results = _joined(done, "finds")
    # A column of codes for each place: joining the names of very many finds would take longer than finding them.
    known = np.unique(np.concatenate([each.variables.genes for each in done]))
    codes = np.concatenate([known.searchsorted(each.variables.genes).astype(np.int32)[each.members] for each in done])
    coding = pd.CategoricalDtype(pd.Index(known, dtype=object))
    results |= {f"gene_{place + 1}": pd.Categorical.from_codes(codes[:, place], dtype=coding) for place in range(size)}
    if len(done) > 1:
        order = np.argsort(results["pval"], kind="stable")
        results = {name: values[order] for name, values in results.items()}
    tables = {"results": results, "genes": _joined(done, "genes"), "null": _joined(done, "null")}
    return {name: store.table(columns, coded=True) for name, columns in tables.items()} | {"summary": summary}


def _joined(searched: list[Searched], table: str) -> dict[str, Any]:
    """Return the rows that all comparisons have for one table, after the labels that tell them apart."""
    parts = [getattr(each, table) for each in searched]
    first_column = next(iter(parts[0]))
    owners = np.repeat(np.arange(len(parts)), [len(part[first_column]) for part in parts])
    labels = {}
    for name in searched[0].comparison_labels:
        texts = np.array([each.comparison_labels[name] for each in searched], dtype=object)
        labels[name] = store.labels(texts)[owners]
    return labels | {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def stored_support(searched: list[Searched], attachment: Attachment, params: dict[str, Any]) -> dict[str, Any]:
    """Return what the cores need of each comparison that has finds with family-wise p-values, by its number."""
    support = {}
    for number, each in enumerate(searched):
        if each.evidence is not None and len(each.finds.get("pval_fwer", ())):
            genes = each.variables.genes[each.in_finds]
            support[str(number)] = pack_support(attachment.stored, params, genes, *each.evidence, each.record["df"])
    return support


def remark_on(summary: pd.DataFrame, results: pd.DataFrame, alpha: float, remarks: Remarks) -> None:
    """Tell the user what was found, and what was left out."""
    tested, pruned, singular, found, kept = (
        summary[name].sum() for name in ("tested", "pruned", "singular", "found", "kept")
    )
    if singular:
        remarks.warn(
            f"Skipped {counted(singular, 'subgraph')} with a singular covariance: genes repeat each other or do not "
            "vary within the groups, or ties raise k above the degrees of freedom."
        )
    if kept < found:
        remarks.warn(f"Of {found:,} finds, only the best {kept:,} were kept. Lower alpha, or raise max_finds.")
    family = ""
    if kept and "pval_fwer" in results:
        holding = (results["pval_fwer"] <= LEVEL).sum()
        family = f" Of the {kept:,} kept, {holding:,} hold at a family-wise level of {LEVEL:.0%}."
    remarks.notice(
        f"Tested {counted(tested, 'subgraph')} and pruned {pruned:,} {'branch' if pruned == 1 else 'branches'}; "
        f"found {found:,} with p < {alpha:g}, in {counted(summary['modules'].sum(), 'module')}.{family}"
    )
    limit = summary["lambda_min"].max()
    if not np.isnan(limit):
        remarks.notice(f"A missed subgraph has a smooth covariance with an eigenvalue below lambda_min = {limit:.3g}.")


def var_columns(call: Call, searched: list[Searched]) -> dict[str, object]:
    """Return the columns for `var`."""
    suffixes = store.var_suffixes([each.record for each in searched])
    return {
        f"n_finds{suffix}": call.var_column(each.variables, each.genes["n_finds"], 0)
        for each, suffix in zip(searched, suffixes, strict=True)
        if each.finds
    }
