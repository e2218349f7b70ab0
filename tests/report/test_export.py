"""The workbook and the graph files, read back by other programs."""

import json

import matplotlib.pyplot as plt
import ndex2
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from drawn_study import drawn, pathways, study
from plotted_studies import AWKWARD, awkward, noise

import pathgraph as pg
from pathgraph._cli import main
from pathgraph._export import workbook
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning


def sheets(adata, path):
    pg.write_results(adata, path)
    return pd.read_excel(path, sheet_name=None, keep_default_na=False, na_values=[""])


@pytest.mark.slow
def test_the_sheets_are_the_tables_of_the_getters(tmp_path):
    adata = drawn()
    found = sheets(adata, tmp_path / "results.xlsx")
    expected = {
        "ranking": pg.get.ranking(adata),
        "ranking genes": pg.get.ranking_genes(adata),
        "regulators": pg.get.regulators(adata),
        "regulators targets": pg.get.targets(adata, "B"),
        "graph_test": pg.get.results(adata),
        "graph_test by pathway": pg.get.results(adata, by="pathway"),
        "graph_test genes": pg.get.genes(adata),
        "cores": pg.get.cores(adata),
        "subgraphs": pg.get.subgraphs(adata),
    }
    for name, table in expected.items():
        assert list(found[name].columns) == list(table.columns)
        for column, values in table.items():
            if values.dtype.kind in "biuf":
                np.testing.assert_allclose(found[name][column].astype(float), values.astype(float), rtol=1e-15)
            else:
                assert ["" if pd.isna(cell) else cell for cell in found[name][column]] == values.tolist()
    assert (next(iter(found)), list(found)[-1]) == ("ranking", "methods and sources")
    assert "analysed with pathgraph" in found["methods and sources"]["text"][0]


@pytest.mark.slow
def test_dates_and_formulas_stay_text(tmp_path):
    pg.write_results(drawn(), tmp_path / "results.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "results.xlsx") for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "b"}
    assert {cell.value for cell in cells if cell.quotePrefix} >= {"SEPT2", "=SUM(A1)"}


@pytest.mark.slow
def test_runs_under_any_key_and_scores_are_written(tmp_path):
    adata = study()
    for key in ("[a]: a long name, which Excel would cut", "[a]: a long name, which Excel would cut too"):
        pg.tl.rank_pathways(adata, "kind", pathways=pathways(), key_added=key)
    pg.tl.score_pathways(adata, key_added="scores")
    found = sheets(adata, tmp_path / "results.xlsx")
    assert sum("pval_adj" in table for table in found.values()) == 2
    np.testing.assert_allclose(found["scores"]["WP7"], adata.obsm["scores"]["WP7"])


def test_what_excel_cannot_hold_is_not_lost_in_silence(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_ROWS", 2)
    table = pd.DataFrame({"text": ["a\x01", "#N/A", "x" * 40_000], "number": [np.inf, np.nan, 1e-300]})
    with pytest.warns(UserWarning, match="1 cell of .* had to be cut"):
        workbook.write_workbook([("t", table)], tmp_path / "t.xlsx", prose="")
    first, second = (list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "t.xlsx"))
    assert first == [("text", "number"), ("a\\x01", "inf"), ("#N/A", None)]
    assert (second[1][0][-6:], second[1][1]) == (" [cut]", 1e-300)


def graph_nodes(path):
    """Return each node's attributes by its name, and the signed edges."""
    if path.suffix == ".graphml":
        graph = nx.read_graphml(path)
        return {data["name"]: data for _, data in graph.nodes.data()}, set(graph.edges.data("sign"))
    network = ndex2.create_nice_cx_from_raw_cx(json.loads(path.read_text()))
    names = {id: node["n"] for id, node in network.get_nodes()}
    nodes = {names[id]: {each["n"]: each["v"] for each in network.get_node_attributes(id)} for id in names}
    signs = {id: network.get_edge_attribute_value(id, "sign") for id, _ in network.get_edges()}
    return nodes, {(names[edge["s"]], names[edge["t"]], signs[id]) for id, edge in network.get_edges()}


@pytest.mark.parametrize("ending", ["graphml", "cx"])
def test_a_graph_has_the_results_on_its_genes(tmp_path, ending):
    adata = drawn()
    pg.write_results(adata, path := tmp_path / f"map.{ending}", pathway="Made up")
    nodes, edges = graph_nodes(path)
    assert edges == set(pg.get.pathways(adata)["WP7"].edges[["source", "target", "sign"]].itertuples(index=False))
    for row in pg.get.ranking_genes(adata, "WP7").itertuples():
        assert (nodes[row.gene]["shift"], nodes[row.gene]["pval"]) == (row.log2_fold_change, row.pval)
    core = pg.get.split_genes(pg.get.cores(adata)["gene_ids"][0])
    assert {name: data["core"] for name, data in nodes.items() if "core" in data} == dict.fromkeys(core, 0)
    assert {name: data["factor"] for name, data in nodes.items() if "factor" in data} == {"B": "more active"}
    assert nodes["Lost"]["measured"] is False
    assert "shift" not in nodes["Lost"]


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["graphml", "cx"])
def test_each_comparison_has_its_attributes_unless_one_is_chosen(tmp_path, ending):
    path, gene = tmp_path / f"map.{ending}", AWKWARD[0]
    shifts = pg.get.genes(awkward(), "<i>0").query("gene == @gene").set_index("split")["shift"]
    pg.write_results(awkward(), path, pathway="<i>0")
    assert {value for name, value in graph_nodes(path)[0][gene].items() if name.startswith("shift (")} == set(shifts)
    pg.write_results(awkward(), path, pathway="<i>0", split="<script>")
    assert graph_nodes(path)[0][gene]["shift"] == shifts["<script>"]


@pytest.mark.parametrize(
    ("name", "options", "error", "says"),
    [
        ("a.txt", {}, InputError, "must end in .xlsx"),
        ("a.xlsx", {"pathway": "WP7"}, InputError, "A workbook holds all"),
        ("a.cx", {}, InputError, "holds one pathway"),
        ("a.cx", {"pathway": "WP8"}, NotFoundError, "WP7"),
        ("a.graphml", {"pathway": "WP7", "group": "z"}, NotFoundError, "no group 'z'"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(tmp_path, name, options, error, says):
    with pytest.raises(error, match=says):
        pg.write_results(drawn(), tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_no_results_and_stale_ones(tmp_path):
    with pytest.raises(NotFoundError, match="holds no results"):
        pg.write_results(noise("ab", ["x", "y"]), tmp_path / "a.xlsx")
    with pytest.warns(StaleResultsWarning):
        found = sheets(drawn()[:12].copy(), tmp_path / "a.xlsx")
    assert "Warning" in set(found["methods and sources"]["item"])


def test_the_commands_write_a_workbook(tmp_path):
    study().write_h5ad(tmp_path / "study.h5ad")
    pathways().write(tmp_path / "maps.h5")
    options = ["--groupby", "kind", "--pathways", tmp_path / "maps.h5", "-o", tmp_path / "results.xlsx"]
    done = CliRunner().invoke(main, list(map(str, ["rank", tmp_path / "study.h5ad", *options])))
    assert done.exit_code == 0, done.output
    assert pd.read_excel(tmp_path / "results.xlsx")["pathway"].tolist() == pg.get.ranking(drawn())["pathway"].tolist()


def test_two_comparisons_with_the_same_labels_both_reach_a_graph(tmp_path):
    adata = study()
    adata.obs["turned"] = adata.obs["kind"].map({"x": "y", "y": "x"})
    pg.tl.rank_pathways(adata, "kind", pathways=pathways())
    pg.tl.graph_test(adata, "turned")
    pg.write_results(adata, tmp_path / "map.graphml", pathway="WP7")
    gene = nx.read_graphml(tmp_path / "map.graphml").nodes["A"]
    assert gene["shift (y against x)"] > 2
    assert gene["shift (turned: y against x (graph test))"] < -2


@pytest.mark.slow
def test_a_signature_with_no_direction_is_not_shown_as_up(tmp_path):
    values = study().to_df()
    adata = pg.read_signatures((values[1::2].mean() - values[::2].mean()).abs(), directed=False)
    pg.tl.rank_pathways(adata, pathways=pathways())
    pg.write_results(adata, tmp_path / "map.graphml", pathway="WP7")
    gene = nx.read_graphml(tmp_path / "map.graphml").nodes["SEPT2"]
    assert "shift" not in gene
    assert gene["statistic"] > 2
    for plot in pg.pl.pathway, pg.pl.heatmap:
        plt.close(plot(adata, "WP7", show=False, save=tmp_path / "picture.png").figure)
        red, _, blue = plt.imread(tmp_path / "picture.png")[..., :3].T
        assert (red - blue).max() < 0.3
