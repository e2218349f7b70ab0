"""The methods, from what the runs really did."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pathgraph import PathwayCollection
from pathgraph._drawing.finds import resampling_of
from pathgraph._drawing.words import input_kind, is_correlated, is_paired, question
from pathgraph._messages import LEVEL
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
_OVERLAP = "was tested for its overlap with the list, by the upper tail of the hypergeometric distribution."
_ADJUSTED = "P-values were adjusted for the false discovery rate within each list (Benjamini and Hochberg 1995)."
_BOTH = (
    "Of two such p-values the larger was kept. Within each comparison, each question was adjusted for the number of "
    "tests (Benjamini and Hochberg 1995; for change, in two stages, after Benjamini, Krieger and Yekutieli 2006), and "
    "again for the number that passed the other. The false discovery rate of this rule is shown by simulation."
)
_FAMILIES = "A result that a better one explained, through the genes that they share, was counted in that one's family."
_AGAIN = dict.fromkeys((_ADJUSTED, _BOTH), "These p-values were treated in the same way.")
_REFERENCES = {
    "Benjamini and Hochberg 1995": "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate. Journal of "
    "the Royal Statistical Society B 57(1), 289–300.",
    "Benjamini, Krieger and Yekutieli 2006": "Benjamini Y, Krieger AM, Yekutieli D (2006). Adaptive linear step-up "
    "procedures that control the false discovery rate. Biometrika 93(3), 491–507.",
    "Bogomolov and Heller 2013": "Bogomolov M, Heller R (2013). Discovering findings that replicate from a primary "
    "study of high dimension to a follow-up study. Journal of the American Statistical Association 108(504), "
    "1480–1492.",
    "Jacob, Neuvial and Dudoit 2012": "Jacob L, Neuvial P, Dudoit S (2012). More power via graph-structured tests for "
    "differential expression of gene networks. Annals of Applied Statistics 6(2), 561–600.",
    "Robinson and Oshlack 2010": "Robinson MD, Oshlack A (2010). A scaling normalization method for differential "
    "expression analysis of RNA-seq data. Genome Biology 11, R25.",
    "Smyth 2004": "Smyth GK (2004). Linear models and empirical Bayes methods for assessing differential expression in "
    "microarray experiments. Statistical Applications in Genetics and Molecular Biology 3(1), 3.",
    "Smyth, Michaud and Scott 2005": "Smyth GK, Michaud J, Scott HS (2005). Use of within-array replicate spots for "
    "assessing differential expression in microarray experiments. Bioinformatics 21(9), 2067–2075.",
    "Wu and Smyth 2012": "Wu D, Smyth GK (2012). Camera: a competitive gene set test accounting for inter-gene "
    "correlation. Nucleic Acids Research 40(17), e133.",
}


def methods(runs: Mapping[str, Run], attached: PathwayCollection) -> str:
    """Return a paragraph for each run. What it shares with one before it is not said again."""
    writers = {"ranking": _ranking, "regulators": _regulators, "test": _test, "search": _search}
    versions = dict.fromkeys(run.version for run in runs.values())
    paragraphs = [[f"Data were analysed with pathgraph {' and '.join(versions)}."]]
    design: list[str] = []
    for kind, run in runs.items():
        before, design = design, _design(run.params, run.comparisons)
        if design != before:
            if before:
                paragraphs.append([])
            paragraphs[-1] += design
        said = {sentence for paragraph in paragraphs for sentence in paragraph}
        own = [_source(*each, run.params) for each in _databases(kind, run, attached)]
        own += writers[kind](run.params, run.comparisons)
        own = [_AGAIN.get(sentence, "") if sentence in said else sentence for sentence in own]
        paragraphs.append(list(filter(None, own)))
    if "ranking" in runs and "search" in runs:
        paragraphs[-1].append("Cores in pathways that were chosen from the same data are exploratory.")
    return "\n\n".join(map(" ".join, paragraphs))


def sources(runs: Mapping[str, Run], attached: PathwayCollection) -> str:
    """Return in short where the pathways and regulators came from, and for which species."""
    sentences = []
    for kind, run in runs.items():
        sentences += [_source(*each, run.params, brief=True) for each in _databases(kind, run, attached)]
        sentences.append(run.params.get("footprints_note", ""))
    return " ".join(dict.fromkeys(filter(None, sentences)))


def references(paragraph: str) -> list[str]:
    """Return the full reference of each method that the paragraph cites."""
    return [full for short, full in _REFERENCES.items() if short in paragraph]


def _databases(kind: str, run: Run, attached: PathwayCollection) -> list[tuple[str, list[dict[str, str]]]]:
    """Return what a run took from databases, each with a record for each of them."""
    regulons = "Regulators and their targets"
    if kind == "regulators":
        return [(regulons, _records(run.params.get("databases", {})))]
    records = _records(run.params.get("databases", {}))
    if "orthologs" not in run.params.get("databases", {}):
        # The first release recorded no databases, and the second no orthologs. The attached pathways know both.
        known = {pathway.database: pathway.translated_from for pathway in attached.values()}
        records = records if "databases" in run.params else [{"name": name} for name in sorted(known) if name]
        records = [record | {"orthologs": known.get(record["name"], "")} for record in records]
    if run.params.get("footprints"):
        return [("Pathways", records), (regulons, _records(run.params["regulons"]))]
    return [("Pathways", records)]


def _records(columns: Mapping[str, list[str]]) -> list[dict[str, str]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _source(what: str, records: list[dict[str, str]], params: Mapping[str, Any], *, brief: bool = False) -> str:
    named = []
    for record in records or [{"name": ""}]:
        text = record["name"] or "the user"
        version = f"version {record['version']}" if record.get("version") else ""
        facts = [version, record.get("organism"), record.get("citation")]
        if any(facts) and not brief:
            text += f" ({'; '.join(fact.rstrip('.') for fact in facts if fact)})"
        if record.get("orthologs"):
            species = params.get("organism") or record.get("organism") or "the study's species"
            text += f", translated from {record['orthologs']} to {species} genes through orthologs"
        named.append(text)
    return f"{what} were supplied by the user." if named == ["the user"] else f"{what} came from {' and '.join(named)}."


def _ranking(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    most = f" and at most {params['max_genes']}" if params.get("max_genes") else ""
    each = f"Each pathway with at least {params['min_genes']}{most}"
    if "input" not in params:
        return _earlier_ranking(each, params)
    if params["input"] == "lists":
        return [f"{each} genes in the background {_OVERLAP}", _ADJUSTED, _FAMILIES]
    if not comparisons.get("directed", pd.Series([True])).any():
        side = "whichever way"
    elif params["alternative"] == "both":
        side = "upwards or downwards, whichever was stronger"
    else:
        side = f"counting only those that went {params['alternative']}"
    sentences = [
        f"{each} measured genes was scored by how much they changed, {side}, against random measured genes of the "
        "database. Genes counted by their rank, with less weight for those that many pathways share."
    ]
    if params["footprints"]:
        sentences.append(
            "To this was added its footprint: how far the activities of its transcription factors, read from their "
            "targets, stood out from those of random factors."
        )
    if params["input"] == "signatures":
        return [*sentences, _only_enriched("pathway"), _FAMILIES]
    exact = "an approximate" if "correlation" in comparisons else "an exact"
    what = "its genes, alone or together with its footprint," if params["footprints"] else "they"
    return [
        *_moderation(params, comparisons),
        *sentences,
        f"Two null hypotheses were tested for each pathway. That its genes did not change was tested by {exact} "
        f"rotation test of the samples. That {what} stood out no more than random genes was tested with an allowance "
        "for the correlation between genes that the residuals showed (after Wu and Smyth 2012).",
        _BOTH,
        _FAMILIES,
    ]


def _earlier_ranking(each: str, params: Mapping[str, Any]) -> list[str]:
    """Return the methods of a ranking that was stored before version 0.3."""
    scored = (
        f"{each} measured genes was scored by how much they changed, in either direction, with less weight for genes "
        "that many pathways share."
    )
    if not params["groupby"]:
        return [scored, _only_enriched("pathway")]
    return [
        "Each gene's change was measured by a moderated t statistic (Smyth 2004).",
        scored,
        "Two null hypotheses were tested: that its genes did not change, by a rotation test of the samples, and that "
        "they changed no more than random measured genes of the database, taken to be independent. The larger p-value "
        "was kept, and adjusted for the false discovery rate within each comparison (after Benjamini and Hochberg "
        "1995, and Bogomolov and Heller 2013).",
    ]


def _regulators(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    each, kind = f"regulator with at least {params['min_targets']}", input_kind(params)
    if kind == "lists":
        return [
            f"Each {each} targets in the background {_OVERLAP} A list has no directions, so it shows no activity.",
            _ADJUSTED,
            _FAMILIES,
        ]
    is_earlier = "input" not in params
    statistics = "moderated statistics" if is_earlier else "changes, each the signed root of t times the shift"
    activity = (
        f"The activity of each {each} measured targets is the signed, weighted sum of their "
        f"{statistics if kind == 'samples' else 'statistics'}, standardised against random genes; its own gene was "
        "left out."
    )
    if kind == "signatures":
        return [activity, _only_enriched("regulator"), *([] if is_earlier else [_FAMILIES])]
    if is_earlier:
        return [
            activity,
            "Its p-value is the larger of two: that of a t test on the samples' activity scores, and that of the "
            "activity against random genes. It was adjusted for the false discovery rate within each comparison.",
        ]
    return [
        *_moderation(params, comparisons),
        activity,
        "Two null hypotheses were tested for each regulator. That the samples' activity scores did not change was "
        "tested by a t test, with the variance moderated across regulators. That its targets moved no more than random "
        "genes was tested with an allowance for the correlation that the residuals showed (after Wu and Smyth 2012).",
        _BOTH,
        _FAMILIES,
    ]


def _moderation(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    prior = "" if params["normalization"] == "none" else ", with a prior variance that followed its mean expression"
    sentences = [f"Each gene's change was measured by a moderated t statistic{prior} (Smyth 2004)."]
    if comparisons["n_not_finite"].any():
        sentences.append(
            "A gene with missing values was fitted on those that it had, and left out if they were too few. For the "
            "tests of sets, gaps were filled from the gene's mean and the covariates, without regard to the contrast."
        )
    return sentences


def _only_enriched(noun: str) -> str:
    return (
        f"With no samples to test, each {noun} was compared only with random genes, assuming a correlation of 0.01 "
        "between genes (Wu and Smyth 2012), and p-values were adjusted for the false discovery rate within each "
        "contrast (Benjamini and Hochberg 1995)."
    )


def _test(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    method, smooth = params["method"], _smooth_space(params)
    done = "the groups' means were compared" if question(params) == "groups" else "the contrast was tested"
    if method in _TESTS:
        test = _TESTS[method] if params["equal_var"] else "the test of Krishnamoorthy and Yu, for unequal covariances"
        how = f"Its genes were projected on {smooth}, and {done} there by {test}."
    elif method == "adaptive":
        how = (
            f"There {done} by a ridge-regularised Hotelling's T² on {smooth}, on half of the eigenvectors and on all, "
            "and the three p-values were joined by the Cauchy combination."
        )
    else:
        how = f"There {done} by the method '{method}'."
    sentences = [
        f"For the graph test, each pathway was cut to its measured genes and {_edges(params)}, and each connected "
        "component of two or more genes was tested by itself (Jacob, Neuvial and Dudoit 2012).",
        how,
        "A pathway's p-value is that of its best component times the number of its components. P-values were adjusted "
        "over the components, or the pathways, of each comparison (Benjamini and Hochberg 1995).",
    ]
    if params["n_perms"]:
        sentences.append(f"Family-wise p-values are Westfall and Young's, from {_resamplings(comparisons)}.")
    if comparisons["n_not_finite"].any():
        sentences.append("Genes with a missing value were left out of this test.")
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
    return [
        *sentences,
        f"The whole search was repeated on {_resamplings(comparisons)}, which gives the family-wise p-values.",
        f"Subgraphs with a family-wise p below {LEVEL} were reduced to cores: the connected genes that carry their "
        "statistics.",
    ]


def _design(params: Mapping[str, Any], comparisons: pd.DataFrame) -> list[str]:
    made = comparisons[comparisons["note"] == ""]
    if input_kind(params) == "lists":
        given = {True: "the genes that could have made it", False: "all genes of the database"}
        backgrounds = " or ".join(given[each] for each in sorted(set(made["background"].astype(bool)), reverse=True))
        lists = "a list of genes, with" if len(comparisons) == 1 else f"{len(comparisons):,} lists of genes, each with"
        return [f"The input was {lists} {backgrounds} as its background. Only genes that the database holds counted."]
    if input_kind(params) == "signatures":
        used = ", ".join(sorted(set(comparisons["statistic"]) - {""}))
        return [f"The input was a table of differential expression, with this statistic for each gene: {used}."]
    sentences = []
    if params["sample_key"]:
        sentences.append(
            f"Cells or runs were pooled into one profile for each {params['sample_key']} and group, and profiles of "
            f"fewer than {params['min_cells']} cells were left out."
        )
    if any(is_paired(record, params) for record in made.to_dict("records")):
        sentences.append(f"The profiles of one {params['sample_key']} were paired.")
    sentences += [_SCALES[name] for name in params["normalization"].split(";") if name in _SCALES]
    within = f" within each level of {params['split_by']}" if params["split_by"] else ""
    adjusted = f", adjusting for {', '.join(params['covariates'])}" if params["covariates"] else ""
    return [*sentences, f"{_question(params, made)}{within}{adjusted}.", *_donors(params, made)]


def _question(params: Mapping[str, Any], made: pd.DataFrame) -> str:
    asked, column = question(params), params["groupby"]
    if asked == "trend":
        return f"Each gene's slope per unit of {column} was tested in a linear model"
    if asked == "interaction":
        pairs = "; ".join(map(" against ".join, made[["group", "reference"]].drop_duplicates().to_numpy()))
        both = f"{column} and {params['interaction']} ({pairs})"
        return f"The interaction of {both} was tested in a linear model with both main effects"
    if asked == "design":
        return f"The contrast {params['contrast']} of the linear model {params['design']} was tested"
    return f"The groups of {column} were compared"


def _donors(params: Mapping[str, Any], made: pd.DataFrame) -> list[str]:
    """Say what became of the samples that share a level of the random effect. A split may need either way."""
    name, sentences = params.get("random_effect") or params["sample_key"], []
    correlated = [is_correlated(record) for record in made.to_dict("records")]
    if any(correlated):
        sentences.append(
            f"Samples of one {name} were taken to be correlated, and fitted by generalised least squares (Smyth, "
            "Michaud and Scott 2005). The correlation was estimated for each set of genes, so p-values are approximate."
        )
    if params.get("random_effect") and not all(correlated):
        where = "Where the contrast lay between them, any" if any(correlated) else "Any"
        sentences.append(f"{where} samples that shared a level of {name} were averaged.")
    return sentences


def _edges(params: Mapping[str, Any]) -> str:
    return "the signed edges between them" if params["signed"] else "the edges between them, all taken as positive"


def _smooth_space(params: Mapping[str, Any]) -> str:
    k, energy = params["k"], _ENERGIES.get(params["energy"], "own energy matrix, given as a function")
    if k == "eigengap":
        rule = "k at the widest gap in the lower half of the spectrum"
    else:
        rule = f"k = {k}" if isinstance(k, int) else f"k = {100 * k:g}% of the genes, rounded up"
    return f"the k smoothest eigenvectors of the graph's {energy} ({rule}, and any ties)"


def _resamplings(comparisons: pd.DataFrame) -> str:
    """Return, say, '1,000 random rotations of the samples'. The comparisons of one run may differ in both."""
    words = {"rotation": "random rotations of the samples", "permutation": "permutations of the labels"}
    counts: dict[str, set[int]] = {}
    for record in comparisons[comparisons["n_perms"] > 0].to_dict("records"):
        counts.setdefault(words[resampling_of(record)], set()).add(record["n_perms"])
    parts = [f"{'up to ' if len(made) > 1 else ''}{max(made):,} {kind}" for kind, made in counts.items()]
    return " or ".join(parts) or "resampled data"
