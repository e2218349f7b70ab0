"""A small study in which one regulator acts, and regulons to go with it."""

import numpy as np
import pandas as pd
from made_studies import make_adata

SIGNS = np.tile([1, 1, -1], 5)


def regulon_table():
    """Twelve regulators of 15 targets each, none shared, and one of 2. R0's targets are g0 to g14."""
    rows = [(f"R{r}", f"g{15 * r + t}", SIGNS[t]) for r in range(12) for t in range(15)]
    return pd.DataFrame([*rows, ("tiny", "g200", 1), ("tiny", "g201", 1)], columns=["source", "target", "weight"])


def regulated_study(n=12, effect=2.0, seed=0, levels=("ctrl", "case")):
    """R0 is more active in the last group. Its own mRNA is the last of 301 genes, and falls."""
    rng, codes = np.random.default_rng(seed), np.arange(n) % len(levels)
    values = rng.normal(6, 1, (n, 301))
    values[codes == len(levels) - 1, :15] += effect * SIGNS
    values[codes == len(levels) - 1, -1] -= effect
    genes = [*(f"g{i}" for i in range(300)), "R0"]
    return make_adata(values, genes, group=pd.Categorical.from_codes(codes, list(levels)))
