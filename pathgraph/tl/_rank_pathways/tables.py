"""From the ranked comparisons to what is stored and said."""

import numpy as np
import pandas as pd

from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph.errors import InputError
from pathgraph.tl._call import Call
from pathgraph.tl._rank_pathways.statistics import Ranked


def check_some_ranked(ranked: list[Ranked], remarks: Remarks) -> None:
    """Refuse a run in which nothing has a background, and name the comparisons that have none."""
    failed = [each.record for each in ranked if each.record["note"].startswith("not ranked")]
    if all(each.record["note"] for each in ranked):
        raise InputError(
            f"The pathways cannot be ranked: {failed[0]['note'].removeprefix('not ranked: ')}. Use all measured genes "
            "and a whole database. For a small panel, pg.tl.graph_test asks whether each pathway changed."
        )
    remarks.touched(
        "These comparisons have too few genes for a background, and were not ranked",
        (", ".join(record[name] for name in ("split", "group") if name in record) for record in failed),
    )


def stored_tables(ranked: list[Ranked]) -> dict[str, pd.DataFrame]:
    """Return the stored tables, with the results best first."""
    results = pd.concat([each.results for each in ranked], ignore_index=True)
    genes = {name: np.concatenate([each.genes[name] for each in ranked]) for name in ranked[0].genes}
    return {
        "results": store.table(results.sort_values("score", ascending=False, kind="stable")),
        "genes": store.table(genes, coded=True),
    }


def remark_on(ranked: list[Ranked], results: pd.DataFrame, remarks: Remarks, *, signatures: bool) -> None:
    """Tell the user what was found, and what it means."""
    scored = results[results["score"].notna()]
    found = scored["pathway"][scored["pval_adj"] < 0.05].nunique()
    count = sum(not each.record["note"] for each in ranked)
    where = f" in at least one of {count:,} comparisons" if count > 1 else ""
    remarks.notice(
        f"Ranked {scored['pathway'].nunique():,} of {counted(results['pathway'].nunique(), 'pathway')}. "
        f"{found:,} stand{'s' * (found == 1)} out at a false discovery rate of 5%{where}."
    )
    if signatures:
        remarks.notice(
            "A signature has no samples, so its p-values only compare genes with each other. That is the weaker claim: "
            "genes that move together can stand out by chance. Rank the samples themselves if you have them."
        )
    elif not found and (df := max(each.record["df"] for each in ranked)) < 3:
        remarks.notice(
            f"With {counted(df, 'degree')} of freedom little can be significant. The order is still a guide."
        )


def var_columns(call: Call, ranked: list[Ranked]) -> dict[str, object]:
    """Return the columns for `var`."""
    columns: dict[str, object] = {}
    for each, suffix in zip(ranked, store.var_suffixes([each.record for each in ranked]), strict=True):
        for name, source in (("shift", "log2_fold_change"), ("t", "statistic"), ("pval", "pval")):
            columns[name + suffix] = call.var_column(each.variables, each.genes[source], np.nan)
        columns["pathway" + suffix] = store.labels(call.var_column(each.variables, each.best_pathways, ""))
    return columns
