"""From the tested comparisons to what is stored and said."""

import numpy as np
import pandas as pd

from pathgraph._messages import LEVEL, counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph.tl._graph_test.statistics import Tested
from pathgraph.tl._ranking.members import LEAST_PATHWAYS


def stored_tables(tested: list[Tested]) -> dict[str, pd.DataFrame]:
    """Return the stored tables, with the results best first."""
    results = pd.concat([each.results for each in tested], ignore_index=True)
    tables = {"results": store.table(results.sort_values("pval", kind="stable"))}
    for name in ("genes", "spectra"):
        parts = [getattr(each, name) for each in tested]
        columns = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
        tables[name] = store.table(columns, coded=True)
    return tables


def remark_on(results: pd.DataFrame, remarks: Remarks, *, ranked: bool) -> None:
    """Tell the user what was found, and what was left out. `ranked` says that they have the ranking too."""
    components = results[results["component"] >= 0]
    singular = components[components["note"].str.contains("singular|not vary")]
    remarks.touched(
        "Components with a singular covariance got no Hotelling test, and say so in their note",
        (
            f"{pathway} component {number}"
            for pathway, number in zip(singular["pathway"], singular["component"], strict=True)
        ),
    )
    n_tested = components["pval"].count()
    if not n_tested:
        remarks.warn(f"Nothing could be tested. The commonest note in the results is: {results['note'].mode()[0]}.")
    undefined = (
        f"; {len(components) - n_tested:,} more have no p-value (see note)" if n_tested < len(components) else ""
    )
    remarks.notice(
        f"Tested {counted(n_tested, 'component')} in {components['pathway'].nunique():,} of "
        f"{counted(results['pathway'].nunique(), 'pathway')}{undefined}. "
        f"{(components['pval_adj'] < LEVEL).sum():,} differ at a false discovery rate of {LEVEL:.0%}."
    )
    if not ranked and _most_pathways_differ(components):
        remarks.notice(
            "Most pathways differ. This test asks whether a pathway's genes changed at all, and where many genes "
            "change, nearly every pathway does and the largest come first. To find those that changed more than "
            "the rest, use pg.tl.rank_pathways."
        )


def _most_pathways_differ(components: pd.DataFrame) -> bool:
    """Return whether, in some comparison, more than half of enough pathways to rank have a significant component."""
    labels = [name for name in ("split", "group") if name in components]
    differ = components.dropna(subset="pval").groupby([*labels, "pathway"])["pval_adj"].min() < LEVEL
    counts = differ.groupby(labels).agg(["mean", "size"])
    return bool(((counts["mean"] > 0.5) & (counts["size"] >= LEAST_PATHWAYS)).any())
