"""Results that can be handed on: a workbook of all tables, and a pathway's graph with results on its genes."""

import os
from collections.abc import Collection, Iterator, Mapping
from math import prod
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, get
from pathgraph._drawing.factors import factors_among, significant_regulators
from pathgraph._drawing.finds import cores_in, cores_of
from pathgraph._drawing.tested import IN_THE_LIST, NO_DIRECTION, Label, labels_of, pathway_id, rows_of
from pathgraph._export.cx import cx_text
from pathgraph._export.graphml import graphml_lines
from pathgraph._files import limits
from pathgraph._files.atomic import atomic_text, check_destination
from pathgraph._files.lazy import loaded
from pathgraph._messages import LEVEL, not_found, warn
from pathgraph._messages.remarks import already_checked
from pathgraph._report.methods import methods, references
from pathgraph._report.pathways import measured_genes
from pathgraph._report.runs import KINDS, Comparison, Run, attached_pathways, earlier_runs, stored_runs, stored_tools
from pathgraph.errors import InputError, NotFoundError

Sheet: TypeAlias = tuple[str, pd.DataFrame]

_METHODS = "methods and sources"
_EARLIER = "It was there before the analysis, which skipped that step, and is no part of it. Its sheets say 'earlier'."
_INTERACTIONS = {1: "activates", -1: "inhibits", 0: "affects"}


def write_results(
    adata: AnnData,
    path: str | os.PathLike[str],
    *,
    pathway: str | None = None,
    group: Label | None = None,
    split: Label | None = None,
) -> None:
    """Write the stored results as an Excel workbook, or as a graph for Cytoscape.

    Parameters
    ----------
    adata
        An AnnData on which any of `pathgraph.tl` has run.
    path
        The file to write, whole or not at all. Its ending gives the format. `.xlsx` has a sheet for each table of each
        run, named after the run's `key_added`, and one for methods and sources. `.graphml` and `.cx` hold one pathway,
        whose genes carry their `shift`, `statistic`, `pval` and `core`, and `factor` where they are an active one.
    pathway
        For a graph: the ID or the whole title of the pathway. It may be left out where only one is attached.
    group, split
        For a graph: the comparison. Where several are left, each has its own attributes, which end in its name.
    """
    check_destination(path)
    ending = Path(path).suffix.lower()
    if ending not in (".xlsx", ".graphml", ".cx"):
        raise InputError(f"Cannot write results to {path}: its name must end in .xlsx, .graphml or .cx.")
    tools = stored_tools(adata)
    if not tools:
        raise NotFoundError("The AnnData holds no results. Run pg.tl.analyze, or another of pg.tl, first.")
    if ending != ".xlsx":
        _write_graph(adata, tools, path, pathway, group, split)
        return
    if any(option is not None for option in (pathway, group, split)):
        raise InputError("A workbook holds all results. pathway, group and split are for .graphml and .cx.")
    from pathgraph._export.workbook import write_workbook

    write_workbook(list(_sheets(adata, tools)), path, prose=_METHODS)


def _run_sets(tools: Mapping[str, str], earlier: Collection[str]) -> list[dict[str, str]]:
    """Return keys by kind of run: first one run of each kind, by its default key if it is there, then each other.

    The `earlier` runs, which an analysis left behind, are among the others.
    """
    first: dict[str, str] = {}
    others = []
    for kind, known in KINDS.items():
        for key in sorted((key for key in tools if tools[key] == known.tool), key=lambda key: key != known.key):
            if kind in first or key in earlier:
                others.append({kind: key})
            else:
                first[kind] = key
    return [first, *others] if first else others


def _sheets(adata: AnnData, tools: Mapping[str, str]) -> Iterator[Sheet]:
    attached, earlier = attached_pathways(adata), earlier_runs(adata)
    facts = [(f"Earlier run {key}", _EARLIER) for key in earlier]
    for keys in _run_sets(tools, earlier):
        runs, _, cautions, _ = stored_runs(adata, keys, limited=False)
        paragraph = methods(runs, attached)
        facts.append((f"Methods of {', '.join(keys.values())}", paragraph))
        facts += [("Reference", text) for text in references(paragraph)]
        facts += [("Warning", text) for text in cautions]
        for kind, run in runs.items():
            with already_checked():
                tables = list(_tables(adata, kind, run))
            yield from ((f"earlier {name}" if run.key in earlier else name, table) for name, table in tables)
    for key, tool in tools.items():
        if tool == "analyze":
            yield f"{key} steps", get.steps(adata, key)
        elif tool.startswith("score_") and key in adata.obsm:
            size = prod(adata.obsm[key].shape)
            if size <= limits.WORKBOOK_SCORES:
                yield key, loaded(adata.obsm[key]).rename_axis("observation").reset_index(allow_duplicates=True)
                continue
            caution = f"The {size:,} scores of adata.obsm[{key!r}] are too many for a workbook, and are left out."
            warn(caution)
            facts.append(("Warning", caution))
    used = {key: get.params(adata, key) for key in tools}
    for params in used.values():
        for name in ("databases", "regulons"):
            facts += [("Source", text) for text in _sources(params.pop(name, {}))]
    for key, params in used.items():
        options = "; ".join(f"{name} = {value}" for name, value in params.items() if value not in ("", []))
        facts.append((f"Options of {key}", options))
    yield _METHODS, pd.DataFrame(list(dict.fromkeys(facts)), columns=["item", "text"])


def _tables(adata: AnnData, kind: str, run: Run) -> Iterator[Sheet]:
    """Yield a run's tables as `pathgraph.get` gives them, the main one first."""
    key = run.key
    if kind == "search":
        cores = cores_of(adata, key, run.params)
        if cores is not None:
            yield "cores" if key == KINDS[kind].key else f"{key} cores", cores
        yield key, get.subgraphs(adata, key)
        yield f"{key} summary", run.table
        yield f"{key} null counts", get.null_counts(adata, key)
    else:
        yield key, run.table
    if kind == "ranking":
        yield f"{key} genes", get.ranking_genes(adata, key=key)
    elif kind == "test":
        yield f"{key} by pathway", get.results(adata, key, by="pathway")
        yield f"{key} genes", get.genes(adata, key=key)
    elif kind == "regulators" and (run.table["pval_adj"] < LEVEL).any():
        names = run.table["regulator"][run.table["pval_adj"] < LEVEL].unique()
        yield f"{key} targets", pd.concat([get.targets(adata, name, key) for name in names])
    yield f"{key} comparisons", run.comparisons


def _sources(databases: Mapping[str, list[str]]) -> Iterator[str]:
    fields = sorted(databases, key=lambda field: field != "name")
    for row in zip(*(databases[field] for field in fields), strict=True):
        yield "; ".join(f"{field}: {value}" for field, value in zip(fields, row, strict=True) if value)


def _write_graph(
    adata: AnnData,
    tools: Mapping[str, str],
    path: str | os.PathLike[str],
    name: str | None,
    group: Label | None,
    split: Label | None,
) -> None:
    attached, sets = get.pathways(adata), _run_sets(tools, earlier_runs(adata))
    if not sets or not sets[0].keys() - {"regulators"}:
        raise NotFoundError("A graph needs results on its genes. Run pg.tl.rank_pathways or pg.tl.analyze first.")
    if name is None and len(attached) > 1:
        raise InputError(f"A graph file holds one pathway. Name it, as in pathway={next(iter(attached))!r}.")
    titles = pd.DataFrame([(each.id, each.title) for each in attached.values()], columns=["pathway", "title"])
    graph = attached[next(iter(attached)) if name is None else pathway_id(titles, name)]
    runs, comparisons, _, _ = stored_runs(adata, sets[0], limited=False)
    chosen = _chosen(comparisons, group=group, split=split)

    table = graph.nodes
    nodes = {"id": table.index.to_numpy(dtype=object), "name": table["symbol"].to_numpy(dtype=object)}
    nodes |= {"gene": nodes["id"]} | {column: table[column].to_numpy() for column in table}
    with already_checked():
        ranking, test = runs.get("ranking"), runs.get("test")
        ranked = ranking.numbered(get.ranking_genes(adata, key=ranking.key)) if ranking else None
        tested = test.numbered(get.genes(adata, key=test.key)) if test else None
        measured = measured_genes(ranked, tested, comparisons)
        for place in chosen:
            ending = f" ({comparisons[place].name})" if len(chosen) > 1 else ""
            columns = _gene_results(adata, graph, runs, place, comparisons[place], *measured[place])
            nodes |= {column + ending: values for column, values in columns.items()}
    edges = {column: values.to_numpy() for column, values in graph.edges.items()}
    edges["interaction"] = np.array([_INTERACTIONS[sign] for sign in edges["sign"]], dtype=object)
    about = {"name": graph.title or graph.id, "pathway": graph.id}
    about |= {field: getattr(graph, field) for field in ("database", "version", "organism", "licence", "citation")}
    about["comparison"] = "; ".join(comparisons[place].text for place in chosen)
    about["unit"] = "; ".join(dict.fromkeys(measured[place][1] for place in chosen))
    is_cx = Path(path).suffix.lower() == ".cx"
    with atomic_text(path) as stream:
        stream.writelines([cx_text(nodes, edges, about)] if is_cx else graphml_lines(nodes, edges, about))


def _chosen(comparisons: list[Comparison], **labels: Label | None) -> list[int]:
    """Return the places of the comparisons that have these labels. The label '1' may be given as 1.0."""
    places = list(range(len(comparisons)))
    for name, label in labels.items():
        if label is None:
            continue
        known = {place: comparisons[place].record.get(name) for place in places}
        places = [place for place in places if known[place] in (str(label).strip(), str(label).removesuffix(".0"))]
        if not places:
            raise not_found(name, label, list(dict.fromkeys(filter(None, known.values()))))
    return places


def _gene_results(
    adata: AnnData,
    graph: Pathway,
    runs: Mapping[str, Run],
    place: int,
    comparison: Comparison,
    genes: pd.DataFrame,
    unit: str,
) -> dict[str, Any]:
    """Return one comparison's columns for the genes of a graph. NaN and None stand for no value."""
    own = genes.set_index("gene").reindex(list(graph.genes))
    columns: dict[str, Any] = {}
    if unit == IN_THE_LIST:
        columns["in_list"] = np.array([None if pd.isna(value) else bool(value) for value in own["shift"]], dtype=object)
    elif len(genes):
        sources = {"shift": "shift", "statistic": "t", "pval": "pval"}
        columns = {name: own[source].to_numpy(float) for name, source in sources.items()}
    if unit == NO_DIRECTION:
        del columns["shift"]
    if len(genes):
        columns["measured"] = own["variable"].notna().to_numpy()
    cores = cores_of(adata, runs["search"].key, comparison.params) if "search" in runs else None
    if cores is not None:
        inside = cores_in(rows_of(cores, labels_of(comparison.record)), graph)
        numbers = {gene: number for number, members in inside.items() for gene in members}
        columns["core"] = np.array([numbers.get(gene) for gene in graph.genes], dtype=object)
    if "regulators" in runs:
        table = runs["regulators"].numbered(runs["regulators"].table)
        signs = significant_regulators(table[table["comparison"] == place])
        signs = factors_among(graph.nodes["symbol"].to_dict(), signs)
        words = {1: "more active", -1: "less active", 0: ""}
        columns["factor"] = np.array([words[signs.get(gene, 0)] for gene in graph.genes], dtype=object)
    return columns
