"""The registry of the kinds of run that can be stored. A new analysis adds one line."""

from typing import NamedTuple


class Kind(NamedTuple):
    """What the store must know of one tool's runs."""

    parts: tuple[str, ...]
    """The entries of `uns[key]` that every such run has, beside `params`."""
    in_obsm: bool = False
    """Whether it also writes a table to `obsm[key]`."""
    own_pathways: bool = False
    """Whether it keeps what it needs of its pathways in its own entry, and so is blind to the attached ones."""


# The keys are the names of the tools in `pathgraph.tl`.
KINDS = {
    "graph_test": Kind(("results", "genes", "spectra", "comparisons", "fingerprint")),
    "rank_pathways": Kind(("results", "genes", "comparisons", "fingerprint")),
    "find_subgraphs": Kind(("results", "genes", "null", "summary", "comparisons", "fingerprint")),
    "rank_regulators": Kind(("results", "regulons", "targets", "comparisons", "fingerprint"), own_pathways=True),
    "score_regulators": Kind(("regulons",), in_obsm=True, own_pathways=True),
    "analyze": Kind(("steps",)),
    "score_pathways": Kind(("weights",), in_obsm=True),
}
