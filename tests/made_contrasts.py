"""Made-up results of differential expression, from which any program's table can be built."""

import numpy as np
import pandas as pd
from scipy import stats

GENES = [f"g{i}" for i in range(400)]


def measures(seed=0):
    """Return what programs may say of each gene. The first 40 go up, and the next 40 down."""
    rng = np.random.default_rng(seed)
    z = rng.normal(size=len(GENES)) + np.repeat([3, -3, 0], [40, 40, len(GENES) - 80])
    log2, p = 0.3 * z, 2 * stats.norm.sf(abs(z))
    columns = {
        "gene": GENES,
        "z": z,
        "-z": -z,
        "chi2": z**2,
        "log2": log2,
        "ln": log2 * np.log(2),
        "log10": log2 * np.log10(2),
        "ratio": 2**log2,
        "fold": np.sign(log2) * 2 ** abs(log2),
        "|fold|": 2 ** abs(log2),
        "|log2|": abs(log2),
        "way": np.where(z > 0, "up", "down"),
        "auc": stats.norm.cdf(z / 10),
        "u": 5000 * stats.norm.cdf(z / 10),
        "odds": z**2 / 2 - 6,
        "p": p,
        "1-p": 1 - p,
        "-logp": -np.log10(p),
        "q": stats.false_discovery_control(p),
        "se": 0.3,
        "level": rng.uniform(2, 300, len(GENES)),
        "share": rng.uniform(0, 1, len(GENES)),
        "sure": rng.choice([0, 0.001, 0.004], len(GENES)),
        "noise": rng.normal(size=len(GENES)),
    }
    return pd.DataFrame(columns, index=GENES)


def table(header, seed=0):
    """Build a table from `name=measure; ...`. Any other word after the `=` fills its column."""
    known = measures(seed)
    pairs = (column.strip().rsplit("=", 1) for column in header.split(";"))
    return pd.DataFrame({name: known.get(what, what) for name, what in pairs}, index=GENES)


def values(adata, name=0):
    return adata[name, GENES].X.ravel()
