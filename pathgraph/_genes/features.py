"""Which variables of a multi-modal matrix measure the expression of genes."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._graph.columns import text_array

_LEAST_GENES = 50
_COLUMN = re.compile(r"(?:feature|library|assay|data)?[ _.]?types?|modalit(?:y|ies)|mod|assay", re.IGNORECASE)
_EXPRESSION = re.compile(r"gene[ _.]?expression|gex|(?:sc|sn)?rna(?:[-_ ]?seq)?", re.IGNORECASE)
_OTHER = re.compile(
    r"(?:antibody|antigen|crispr|multiplexing)\b.*|.*[ _.]capture|adt|hto|ab|prot|protein(?:[ _.]expression)?|custom"
    r"|peaks?|atac|chromatin.*",
    re.IGNORECASE,
)
_NAMED_AS_OTHER = re.compile(r"chr\w+[:_-]\d+[_-]\d+|(?i:adt|hto|cite)[-_].+|.+[-_.](?i:adt|totalseq.?[a-d]?)")


def other_features(var: pd.DataFrame) -> NDArray[np.bool_]:
    """Return whether each variable is an antibody, a peak or the like, in a matrix that also has gene expression."""
    other = np.zeros(len(var), dtype=bool)
    names = text_array(var.index)
    punctuated = np.flatnonzero(~np.fromiter(map(str.isalnum, names), bool, len(names)))
    other[punctuated] = [bool(_NAMED_AS_OTHER.fullmatch(name)) for name in names[punctuated]]
    if other.sum() > len(var) - _LEAST_GENES:  # Then they are the study.
        other[:] = False
    for place, column in enumerate(var.columns):
        if _COLUMN.fullmatch(str(column)):
            codes, labels = pd.factorize(text_array(var.iloc[:, place]))
            expression = np.array([not label or bool(_EXPRESSION.fullmatch(label.strip())) for label in labels], bool)
            known = np.array([bool(_OTHER.fullmatch(label.strip())) for label in labels], bool)
            # The same column may hold kinds of gene, such as protein_coding, which are all expression.
            if any(map(_EXPRESSION.fullmatch, labels)) and known.any():
                other |= ~expression[codes]
            elif not known.all():
                other |= known[codes]
    return other


def other_raw_features(raw_var: pd.DataFrame, var: pd.DataFrame) -> NDArray[np.bool_]:
    """Return the same for `.raw`, which may have been set before its variables were marked."""
    own, marked = other_features(raw_var), other_features(var)
    if own.any() or not marked.any():
        return own
    return (
        marked
        if raw_var.index.equals(var.index)
        else raw_var.index.isin(var.index[marked].difference(var.index[~marked]))
    )
