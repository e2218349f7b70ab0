"""A paragraph of methods, from what the runs really did."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pathgraph import PathwayCollection, __version__
from pathgraph._report.runs import Run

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
    "log_cpm": "Counts were filtered for expression and tested as log counts per million, with TMM size factors "
    "(Robinson and Oshlack 2010).",
    "thinned_log_cpm": "Where the groups differed in depth, counts were thinned binomially to even it out, then "
    "filtered for expression and tested as log counts per million, with TMM size factors (Robinson and Oshlack 2010).",
    "mean_of_cells": "Each profile is the mean of its cells.",
}
_REFERENCES = {
    "Benjamini and Hochberg 1995": "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate. Journal of "
    "the Royal Statistical Society B 57(1), 289–300.",
    "Bogomolov and Heller 2013": "Bogomolov M, Heller R (2013). Discovering findings that replicate from a primary "
    "study of high dimension to a follow-up study. Journal of the American Statistical Association 108(504), "
    "1480–1492.",
    "Jacob, Neuvial and Dudoit 2012": "Jacob L, Neuvial P, Dudoit S (2012). More power via graph-structured tests for "
    "differential expression of gene networks. Annals of Applied Statistics 6(2), 561–600.",
    "Robinson and Oshlack 2010": "Robinson MD, Oshlack A (2010). A scaling normalization method for differential "
    "expression analysis of RNA-seq data. Genome Biology 11, R25.",
    "Smyth 2004": "Smyth GK (2004). Linear models and empirical Bayes methods for assessing differential expression in "
    "microarray experiments. Statistical Applications in Genetics and Molecular Biology 3(1), 3.",
    "Wu and Smyth 2012": "Wu D, Smyth GK (2012). Camera: a competitive gene set test accounting for inter-gene "
    "correlation. Nucleic Acids Research 40(17), e133.",
}


def methods(runs: Mapping[str, Run], attached: PathwayCollection) -> str:
    """Return one paragraph for all runs. What a run shares with the one before it is not said again."""
    writers = {"ranking": _ranking, "regulators": _regulators, "test": _test, "search": _search}
    sentences, design, source = [f"Data were analysed with pathgraph {__version__}."], None, None
    for kind, run in runs.items():
        if design != (design := _design(run.params, run.comparisons)):
            sentences += design
        if kind == "regulators":
            sentences.append(_sources("Regulators and their targets", run.params.get("databases")))
        elif source != (source := _sources("Pathways", run.params.get("databases") or _databases(attached))):
            sentences.append(source)
        sentences += writers[kind](run.params, run.comparisons)
    if "ranking" in runs and "search" in runs:
        sentences.append("Cores in pathways that were chosen from the same data are exploratory.")
    return " ".join(sentences)


def references(paragraph: str) -> list[str]:
    """Return the full reference of each method that the paragraph cites."""
    return [full for short, full in _REFERENCES.items() if short in paragraph]


def _databases(attached: PathwayCollection) -> dict[str, list[str]]:
    """Return the databases of the attached pathways, for runs of the first release, which recorded none."""
    names = sorted({pathway.database for pathway in attached.values()} - {""})
    return {"name": names} | {field: [""] * len(names) for field in ("version", "organism", "citation")}


def _sources(what: str, databases: Mapping[str, list[str]] | None) -> str:
    if not databases or not databases["name"]:
        return f"{what} were supplied by the user."
    named = []
    for name, version, *facts in zip(
        *(databases[key] for key in ("name", "version", "organism", "citation")), strict=True
    ):
        about = "; ".join(fact.rstrip(".") for fact in (version and f"version {version}", *facts) if fact)
        named.append(name + f" ({about})" * bool(about))
    return f"{what} came from {' and '.join(named)}."


def _ranking(params: Mapping[str, Any], _: pd.DataFrame) -> list[str]:
    scored = (
        f"Each pathway with at least {params['min_genes']} measured genes was scored by how much they changed, in "
        "either direction, with less weight for genes that many pathways share."
    )
    if not params["groupby"]:
        return [scored, _only_enriched("pathway")]
    return [
        "Each gene's change was measured by a moderated t statistic (Smyth 2004).",
        scored,
        "Two null hypotheses were tested: that its genes did not change, and that they changed no more than random "
        "measured genes of the database. The larger p-value was kept, and the false discovery rate of the joint claim "
        "was controlled within each comparison (after Benjamini and Hochberg 1995, and Bogomolov and Heller 2013).",
    ]


def _regulators(params: Mapping[str, Any], _: pd.DataFrame) -> list[str]:
    statistics = "moderated statistics" if params["groupby"] else "statistics"
    return [
        f"The activity of each regulator with at least {params['min_targets']} measured targets is the signed, "
        f"weighted sum of their {statistics}, standardised against random genes; its own gene was left out.",
        "Its p-value is the larger of two: that of a t test on the samples' activity scores, and that of the activity "
        "against random genes. The false discovery rate of the joint claim was controlled within each comparison."
        if params["groupby"]
        else _only_enriched("regulator"),
    ]


def _only_enriched(noun: str) -> str:
    return (
        f"Each {noun} was tested against random genes, with an allowance for correlation between genes (Wu and Smyth "
        "2012), and the false discovery rate was controlled within each contrast (Benjamini and Hochberg 1995)."
    )


def _test(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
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
        f"For the graph test, each pathway was cut to its measured genes and {_edges(params)}, and each connected "
        "component of two or more genes was tested by itself (Jacob, Neuvial and Dudoit 2012).",
        how,
        "A pathway's p-value is that of its best component times the number of its components. P-values were adjusted "
        "over the components, or the pathways, of each comparison (Benjamini and Hochberg 1995).",
    ]
    if params["n_perms"]:
        sentences.append(
            f"Family-wise p-values are Westfall and Young's, from {_permutations(comparisons['n_perms'])}."
        )
    if params["n_shuffles"]:
        sentences.append(f"The wiring p-value sets each graph against {params['n_shuffles']:,} relabellings of it.")
    return sentences


def _search(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    count = len(params["pathway"])
    where = f"{count:,} merged pathways" if params.get("merge", True) else f"each of {count:,} pathways"
    test = "a moderated form of Hotelling's T² test" if params.get("moderated") else "Hotelling's T² test"
    sentences = [
        f"The graph of {params['pathway'][0] if count == 1 else where} was cut to its measured genes and "
        f"{_edges(params)}. Its connected subgraphs of {params['size']} genes were searched for those with "
        f"p < {params['alpha']:g} in {test} on {_smooth_space(params)} (Jacob, Neuvial and Dudoit 2012).",
    ]
    if params["search"] == "euclidean":
        sentences.append(f"Only subgraphs with a squared smooth shift above {params['theta']:g} were tested.")
    if not params["n_perms"]:
        return [*sentences, "The p-values are not corrected for the number of subgraphs."]
    kinds = sorted(set(comparisons.get("resampling", ["permutations"])) - {""})
    how = " or ".join("random rotations of the samples" if kind == "rotations" else "permuted labels" for kind in kinds)
    return [
        *sentences,
        f"The whole search was repeated on {how}, which gives the family-wise p-values. Subgraphs with a family-wise p "
        "below 0.05 were reduced to cores: the connected genes that carry their statistics.",
    ]


def _design(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    if params.get("input") == "lists":
        return ["The input was a list of genes, and a background."]
    if "statistic" in comparisons and not params["groupby"]:
        used = ", ".join(sorted(set(comparisons["statistic"]) - {""}))
        return [f"The input was a table of differential expression, with this statistic for each gene: {used}."]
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
