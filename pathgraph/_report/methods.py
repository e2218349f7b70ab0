"""A paragraph of methods, from what a run really did."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

_ENERGIES = {
    "mean_influence": "mean-influence energy matrix",
    "total_influence": "total-influence energy matrix",
    "laplacian": "Laplacian",
    "normalized_laplacian": "normalised Laplacian",
}
_TESTS = {
    "auto": "Hotelling's T² where k was at most half the degrees of freedom, and otherwise its ridge-regularised form",
    "hotelling": "Hotelling's T²",
    "ridge": "a ridge-regularised form of Hotelling's T²",
}
_SCALES = {
    "none": "Values were tested on the scale that they came in.",
    "log_cpm": "Counts were filtered for expression and tested as log counts per million, with TMM size factors.",
    "thinned_log_cpm": "Where the groups differed in depth, counts were thinned binomially to even it out, then "
    "filtered for expression and tested as log counts per million, with TMM size factors.",
    "mean_of_cells": "Each profile is the mean of its cells.",
}


def results_methods(params: Mapping[str, Any], comparisons: pd.DataFrame) -> str:
    """Return the methods of a test."""
    method, smooth = params["method"], _smooth_space(params)
    if method in _TESTS:
        test = _TESTS[method] if params["equal_var"] else "the test of Krishnamoorthy and Yu, for unequal covariances"
        how = f"Its genes were projected on {smooth}, and the groups' means were compared there by {test}."
    elif method == "adaptive":
        how = (
            f"The groups' means were compared by a ridge-regularised Hotelling's T² on {smooth}, on half of the "
            "eigenvectors and on all, and the three p-values were joined by the Cauchy combination."
        )
    else:
        how = f"The groups' means were compared by the method '{method}'."
    sentences = [
        *_design(params, comparisons),
        f"Each pathway was cut to its measured genes and {_edges(params)}, and each connected component of two or "
        "more genes was tested by itself (Jacob, Neuvial and Dudoit 2012).",
        how,
        "P-values were adjusted by Benjamini and Hochberg's method over the components of each comparison.",
    ]
    if params["n_perms"]:
        sentences.append(
            f"Family-wise p-values are Westfall and Young's, from {_permutations(comparisons['n_perms'])}."
        )
    if params["n_shuffles"]:
        sentences.append(f"The wiring p-value sets each graph against {params['n_shuffles']:,} relabellings of it.")
    sentences.append(
        "A small p-value says that a component's genes differ between the groups. It does not say that they differ "
        "more than other genes, nor that the wiring explains the difference."
    )
    return " ".join(sentences)


def search_methods(params: Mapping[str, Any], comparisons: pd.DataFrame) -> str:
    """Return the methods of a search."""
    count = len(params["pathway"])
    where = params["pathway"][0] if count == 1 else f"{count:,} merged pathways"
    sentences = [
        *_design(params, comparisons),
        f"The graph of {where} was cut to its measured genes and {_edges(params)}. Its connected subgraphs of "
        f"{params['size']} genes were searched for those with p < {params['alpha']:g} in Hotelling's T² test on "
        f"{_smooth_space(params)} (Jacob, Neuvial and Dudoit 2012).",
    ]
    if params["search"] == "euclidean":
        sentences.append(f"Only subgraphs with a squared smooth shift above {params['theta']:g} were tested.")
    sentences.append(
        "The whole search was repeated on permuted labels, which gives the family-wise p-values."
        if params["n_perms"]
        else "The p-values are not corrected for the number of subgraphs."
    )
    return " ".join([*sentences, "Finds that share a gene were joined into modules."])


def _design(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    sentences = []
    if params["sample_key"]:
        paired = " Profiles of one sample were paired." * bool(comparisons["paired"].any())
        sentences.append(
            f"Cells were pooled into one profile for each {params['sample_key']} and group, and profiles of fewer than "
            f"{params['min_cells']} cells were left out.{paired}"
        )
    sentences += [_SCALES[name] for name in params["normalization"].split(";") if name in _SCALES]
    within = f" within each level of {params['split_by']}" * bool(params["split_by"])
    adjusted = f", adjusting for {', '.join(params['covariates'])}" * bool(params["covariates"])
    return [*sentences, f"The groups of {params['groupby']} were compared{within}{adjusted}."]


def _edges(params: Mapping[str, Any]) -> str:
    return "the signed edges between them" if params["signed"] else "the edges between them, all taken as positive"


def _smooth_space(params: Mapping[str, Any]) -> str:
    k, energy = params["k"], _ENERGIES.get(params["energy"], "own energy matrix, given as a function")
    if k == "eigengap":
        rule = "k at the widest gap in the lower half of the spectrum"
    else:
        rule = f"k = {k}" if isinstance(k, int) else f"k = {100 * k:g}% of the genes, rounded up"
    return f"the k smoothest eigenvectors of the graph's {energy} ({rule}, and any ties)"


def _permutations(counts: pd.Series) -> str:
    return f"{'up to ' * (counts.nunique() > 1)}{counts.max():,} permutations of the labels"
