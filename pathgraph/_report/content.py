"""From the stored runs to all that the page shows."""

from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph import PathwayCollection, get
from pathgraph._drawing.factors import significant_regulators
from pathgraph._drawing.tested import same_design
from pathgraph._messages.gene_lists import join_genes
from pathgraph._report import results
from pathgraph._report.answer import answer
from pathgraph._report.packing import GeneList, packed_factors
from pathgraph._report.pathways import Atlas, comparison_data, measured_genes
from pathgraph._report.runs import Comparison, Run
from pathgraph._report.search import search_data
from pathgraph.errors import InputError


def content(
    adata: AnnData, attached: PathwayCollection, runs: dict[str, Run], comparisons: list[Comparison], max_pictures: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the data for the page's scripts, and what its template shows without them."""
    test, search = runs.get("test"), runs.get("search")
    tested = test.numbered(get.genes(adata, key=test.key)) if test else None
    tables = {kind: run.numbered(run.table) for kind, run in runs.items()}
    if test and tested is not None:
        tables["test"] = _with_leading_genes(test.numbered(get.results(adata, test.key, by="pathway")), tested)
    no_cores = ""
    if search:
        try:
            cores = search.numbered(get.cores(adata, search.key))
            titles = [attached[name].title if name in attached else "" for name in cores["pathway"]]
            tables["cores"] = cores.assign(title=titles)
        except InputError as error:
            no_cores = str(error)
    answers = [answer(place, each, tables) for place, each in enumerate(comparisons)]

    listed, measured = GeneList(), measured_genes(adata, runs.get("ranking"), tested, comparisons)
    compared = [comparison_data(each, *genes, listed) for each, genes in zip(comparisons, measured, strict=True)]
    for place, entry in enumerate(compared):
        entry["factors"] = _factors(tables.get("regulators"), place)
    atlas = Atlas(adata, attached, listed, [genes for genes, _ in measured], test.params["signed"] if test else True)
    for kind in ("ranking", "test", "cores"):
        if kind in tables:
            atlas.add(tables[kind])
    leading = [
        [row["pathway"] for row in (each["ranking"] or each["test"] or {"rows": []})["rows"]] for each in answers
    ]
    marked = {gene for ids in tables["cores"]["gene_ids"] for gene in get.split_genes(ids)} if "cores" in tables else ()
    atlas.draw(_best_first(leading, tables), max_pictures, marked, tested)
    for entry, names in zip(compared, leading, strict=True):
        entry["leading"] = [atlas.places[name] for name in names]
    shares_design = test and search and same_design(test.params, search.params)
    data = {
        "comparisons": compared,
        "ranking": results.ranking_data(tables["ranking"], atlas) if "ranking" in tables else None,
        "regulators": results.regulators_data(tables["regulators"]) if "regulators" in tables else None,
        "cores": results.cores_data(tables["cores"], atlas) if "cores" in tables else None,
        "test": results.graph_test_data(test, tables["test"], tested, atlas) if test and tested is not None else None,
        "search": search_data(adata, attached, search, tested if shares_design else None) if search else None,
        "pathways": atlas.entries,
        "genes": listed.packed(),
        "maxPictures": max_pictures,
    }
    shown = {
        "answers": answers,
        "places": atlas.places,
        "no_cores": no_cores,
        "untested": _untested(tables.get("test")),
    }
    # The page opens on the first comparison that could be made.
    return data, shown | {"first": next((place for place, each in enumerate(answers) if not each["note"]), 0)}


def _factors(regulators: pd.DataFrame | None, place: int) -> list[tuple[str, int]]:
    """Return the regulators that the pictures of one comparison mark."""
    if regulators is None:
        return []
    return packed_factors(significant_regulators(regulators[regulators["comparison"] == place]))


def _with_leading_genes(table: pd.DataFrame, genes: pd.DataFrame) -> pd.DataFrame:
    """Add to a test's results by pathway the genes that contribute most to the best component."""
    keys = ["pathway", "comparison", "component"]
    leading: dict[tuple, list[str]] = {}
    for *key, symbol in genes.groupby(keys).head(5)[[*keys, "symbol"]].to_numpy().tolist():
        leading.setdefault(tuple(key), []).append(symbol)
    return table.assign(leading_genes=[join_genes(leading.get(tuple(key), [])) for key in table[keys].to_numpy()])


def _best_first(leading: list[list[str]], tables: dict[str, pd.DataFrame]) -> dict[str, int]:
    """Return the pathways in the order in which they deserve a picture, each with the comparison where it does best."""
    wanted = [(0, turn, name, place) for place, names in enumerate(leading) for turn, name in enumerate(names)]
    for kind in ("cores", "ranking", "test"):
        if kind in tables:
            table = tables[kind]
            turns = table.groupby("comparison").cumcount() * (3 if kind == "test" and "ranking" in tables else 1)
            rows = zip(turns.tolist(), table["pathway"].tolist(), table["comparison"].tolist(), strict=True)
            wanted += [(int(kind != "cores"), *row) for row in rows]
    best: dict[str, int] = {}
    for *_, name, place in sorted(wanted, key=lambda each: each[:2]):
        best.setdefault(name, place)
    return best


def _untested(table: pd.DataFrame | None) -> list[tuple[str, int]]:
    """Return why pathways have no graph test in any comparison, with the number that each reason holds for."""
    if table is None:
        return []
    notes = table[~table["pathway"].isin(table["pathway"][table["pval"].notna()])].drop_duplicates("pathway")["note"]
    reasons = notes.str.replace(r"^not tested: (of its [\d,]+ genes, )?", "", regex=True)
    return list(reasons.str.replace("no two measured ones", "no two measured genes").value_counts().items())
