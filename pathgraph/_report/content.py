"""From the stored runs to all that the page shows."""

from itertools import islice
from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph import PathwayCollection, get
from pathgraph._drawing.factors import significant_regulators
from pathgraph._drawing.families import findings_first, in_turns, leading_of, with_families
from pathgraph._drawing.finds import resampling_of
from pathgraph._drawing.tested import same_design
from pathgraph._drawing.words import input_kind
from pathgraph._files import limits
from pathgraph._report import results
from pathgraph._report.answer import answer, pathway_lines
from pathgraph._report.packing import GeneList, packed_table
from pathgraph._report.pathways import Atlas, comparison_data, heatmap_data, measured_genes
from pathgraph._report.runs import Comparison, Run
from pathgraph.errors import InputError

_GRID_ROWS, _TESTED_GENES = 20, 5


def content(
    adata: AnnData,
    attached: PathwayCollection,
    runs: dict[str, Run],
    comparisons: list[Comparison],
    max_pictures: int,
    *,
    heatmaps: bool | str,
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the data for the page's scripts, and what its template shows without them."""
    ranking, test, search = runs.get("ranking"), runs.get("test"), runs.get("search")
    ranked = ranking.numbered(get.ranking_genes(adata, key=ranking.key)) if ranking else None
    tested = test.numbered(get.genes(adata, key=test.key)) if test else None
    tables, no_cores = _tables(adata, attached, runs, tested)
    answers = [answer(place, each, tables) for place, each in enumerate(comparisons)]
    leading = [[line["pathway"] for line in pathway_lines(each)] for each in answers]
    shown: dict[str, Any] = {"answers": answers, "no_cores": no_cores, "untested": _untested(tables.get("test"))}
    if ranking:
        shown["n_rows"] = len(tables["ranking"])
        tables["ranking"] = results.best_rows(tables["ranking"], limits.REPORT_ROWS)

    listed, measured = GeneList(), measured_genes(ranked, tested, comparisons)
    compared = [comparison_data(each, *genes, listed) for each, genes in zip(comparisons, measured, strict=True)]
    atlas = Atlas(adata, attached, listed, [genes for genes, _ in measured], test.params["signed"] if test else True)
    for kind in ("ranking", "test", "cores"):
        if kind in tables:
            atlas.add(tables[kind])
    pictured = dict(islice(_best_first(leading, tables).items(), max_pictures))
    in_cores = {gene for ids in tables["cores"]["gene_ids"] for gene in ids} if "cores" in tables else set()
    atlas.draw(pictured, in_cores, tested)
    heat, shown["no_heatmaps"] = {}, ""
    if ranking and ranked is not None and heatmaps and max_pictures and input_kind(ranking.params) == "samples":
        wanted = [
            [*names, *(name for name in pictured if pictured[name] == place)] for place, names in enumerate(leading)
        ]
        if heatmaps == "auto":
            wanted = [[name for name in names if atlas.is_gene_set(name)] for names in wanted]
        try:
            heat = heatmap_data(ranking, ranked, wanted, atlas)
        except InputError as error:
            shown["no_heatmaps"] = str(error)
    for place, entry in enumerate(compared):
        entry |= {"leading": [atlas.places[name] for name in leading[place]], "heat": heat.get(place)}
        entry["factors"] = _factors(tables.get("regulators"), place)

    shares_design = test and search and same_design(test.params, search.params)
    coverage = _coverage(adata, runs)
    shown |= {"coverage": coverage, "n_tested": _tested_text(measured, comparisons, coverage)}
    data = {
        "comparisons": compared,
        "grid": _grid(tables, atlas) if len(comparisons) > 1 else [],
        "ranking": results.ranking_data(tables["ranking"], atlas) if ranking else None,
        "regulators": results.regulators_data(tables["regulators"]) if "regulators" in tables else None,
        "cores": results.cores_data(tables["cores"], atlas) if "cores" in tables else None,
        "test": results.graph_test_data(test, tables["test"], tested, atlas) if test and tested is not None else None,
        "rotated": bool(test) and "rotation" in map(resampling_of, runs["test"].comparisons.to_dict("records")),
        "search": results.search_data(adata, attached, search, tested if shares_design else None) if search else None,
        "coverage": None if coverage is None else _coverage_data(coverage, atlas),
        "pathways": atlas.entries,
        "genes": listed.packed(),
        "maxPictures": max_pictures,
    }
    # The page opens on the first comparison that could be made.
    first = next((place for place, each in enumerate(answers) if not each["note"]), 0)
    return data, shown | {"places": atlas.places, "first": first}


def _tables(
    adata: AnnData, attached: PathwayCollection, runs: dict[str, Run], tested: pd.DataFrame | None
) -> tuple[dict[str, pd.DataFrame], str]:
    """Return each run's numbered table and the cores, with their `leading` genes; and why a search gives no cores."""
    tables, no_cores = {}, ""
    for kind, run in runs.items():
        if kind in ("ranking", "regulators"):
            noun = "pathway" if kind == "ranking" else "regulator"
            table = run.table if kind == "ranking" else run.table[run.table["pval_enriched"].notna()]
            table = with_families(run.numbered(table), noun)
            tables[kind] = table.assign(leading=_cells(leading_of(adata, run.key, table, noun)))
        elif kind == "test" and tested is not None:
            tables[kind] = _with_leading_genes(run.numbered(get.results(adata, run.key, by="pathway")), tested)
        else:
            tables[kind] = run.numbered(run.table)
            try:
                tables["cores"] = _cores(run.numbered(get.cores(adata, run.key, by="gene")), attached)
            except InputError as error:
                no_cores = str(error)
    return tables, no_cores


def _cells(lists: list[Any]) -> Any:
    """Return lists as the cells of a column."""
    return pd.Series(lists, dtype=object).to_numpy()


def _with_leading_genes(table: pd.DataFrame, genes: pd.DataFrame) -> pd.DataFrame:
    """Add to a test's results by pathway the genes that contribute most to the best component."""
    keys = ["pathway", "comparison", "component"]
    leading: dict[tuple, list[tuple[str, str]]] = {}
    for *key, symbol, shift in genes.groupby(keys).head(_TESTED_GENES)[[*keys, "symbol", "shift"]].to_numpy().tolist():
        leading.setdefault(tuple(key), []).append((symbol, "up" if shift > 0 else "down"))
    return table.assign(leading=_cells([leading.get(tuple(key), []) for key in table[keys].to_numpy()]))


def _cores(genes: pd.DataFrame, attached: PathwayCollection) -> pd.DataFrame:
    """Return a row for each core, from one for each of their genes."""
    cores: dict[tuple[int, int], dict[str, Any]] = {}
    for gene in genes.to_dict("records"):
        title = attached[gene["pathway"]].title if gene["pathway"] in attached else ""
        core = cores.setdefault(
            (gene["comparison"], gene["core"]), gene | {"title": title, "gene_ids": [], "leading": []}
        )
        core["gene_ids"].append(gene["gene"])
        core["leading"].append((gene["symbol"], "up" if gene["shift"] > 0 else "down"))
    columns = ["comparison", "pathway", "title", "core", "pval_fwer", "gene_ids", "leading"]
    return pd.DataFrame(list(cores.values()), columns=columns)


def _factors(regulators: pd.DataFrame | None, place: int) -> list[tuple[str, int]]:
    """Return the regulators that the pictures of one comparison mark, each with its sign."""
    if regulators is None:
        return []
    return list(significant_regulators(regulators[regulators["comparison"] == place]).items())


def _grid(tables: dict[str, pd.DataFrame], atlas: Atlas) -> list[tuple[int, int]]:
    """Return each pathway of the overview of several comparisons, with the comparison that named it."""
    if "ranking" in tables:
        rows = findings_first(tables["ranking"][tables["ranking"]["shown"]])
    elif "test" in tables:
        rows = tables["test"][tables["test"]["same_genes_as"] == ""]
    else:
        return []
    rows = in_turns(rows[rows["pval"].notna()], "pathway", _GRID_ROWS)
    return list(zip(atlas.add(rows), rows["comparison"].tolist(), strict=True))


def _best_first(leading: list[list[str]], tables: dict[str, pd.DataFrame]) -> dict[str, int]:
    """Return the pathways in the order in which they deserve a picture, each with the comparison where it does best."""
    wanted = [(0, turn, name, place) for place, names in enumerate(leading) for turn, name in enumerate(names)]
    for kind in ("cores", "ranking", "test"):
        if kind in tables:
            table = findings_first(tables[kind]) if kind == "ranking" else tables[kind]
            turns = table.groupby("comparison").cumcount() * (3 if kind == "test" and "ranking" in tables else 1)
            rows = zip(turns.tolist(), table["pathway"].tolist(), table["comparison"].tolist(), strict=True)
            wanted += [(0 if kind == "cores" else 1, *row) for row in rows]
    best: dict[str, int] = {}
    for _, _, name, place in sorted(wanted, key=lambda each: each[:2]):
        best.setdefault(name, place)
    return best


def _coverage(adata: AnnData, runs: dict[str, Run]) -> pd.DataFrame | None:
    run = next((run for kind, run in runs.items() if kind != "regulators"), None)
    return None if run is None else get.coverage(adata, use_raw=run.params["use_raw"] and adata.raw is not None)


def _tested_text(
    measured: list[tuple[pd.DataFrame, str]], comparisons: list[Comparison], coverage: pd.DataFrame | None
) -> str:
    """Return how many of the matched genes were tested, such as '6,412' or '410 to 520', or '' if all were."""
    counts = sorted({len(genes) for genes, _ in measured} - {0})
    if coverage is None or not counts or counts[0] >= coverage.attrs["n_matched"]:
        return ""
    if input_kind(comparisons[0].params) == "lists":
        return ""
    return f"{counts[0]:,}" if len(counts) == 1 else f"{counts[0]:,} to {counts[-1]:,} in each comparison"


def _coverage_data(coverage: pd.DataFrame, atlas: Atlas) -> dict[str, Any]:
    table = coverage.reset_index()
    return packed_table(table.assign(pathway=atlas.add(table)), ["pathway", "n_genes", "n_measured"])


def _untested(table: pd.DataFrame | None) -> list[tuple[str, int]]:
    """Return why pathways have no graph test in any comparison, with the number that each reason holds for."""
    if table is None:
        return []
    notes = table[~table["pathway"].isin(table["pathway"][table["pval"].notna()])].drop_duplicates("pathway")["note"]
    reasons = notes.str.replace(r"^not tested: (of its [\d,]+ genes, )?", "", regex=True)
    return list(reasons.str.replace("no two measured ones", "no two measured genes").value_counts().items())
