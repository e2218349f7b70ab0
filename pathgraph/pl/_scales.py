"""P-values on a chart's axis."""

from typing import Any

import numpy as np

LEVEL = 0.05


def minus_log10(pvalues: Any) -> Any:
    """Return −log₁₀ p, which stays finite where a p-value is too small for a float."""
    return -np.log10(np.maximum(pvalues, 1e-300))
