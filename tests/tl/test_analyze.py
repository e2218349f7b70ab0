import warnings
from unittest.mock import Mock

import anndata as ad
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import pathgraph as pg
from pathgraph._cli import main
from pathgraph._study import scale

STEPS = ["rank_pathways", "rank_regulators", "graph_test", "find_subgraphs"]
GENES = [f"g{number:03}" for number in range(600)]
CHAINS = pg.PathwayCollection(
    pg.Pathway(f"p{at // 20:02}", list(zip(GENES[at : at + 19], GENES[at + 1 : at + 20], [1] * 19, strict=True)))
    for at in range(0, 600, 20)
)
REGULONS = pd.DataFrame({"source": [f"tf{n // 20}" for n in range(600)], "target": GENES, "weight": 1.0})


def study(shift=2.0):
    """Return 8 against 8 samples, in which the first twelve genes of the first chain go up."""
    values = np.random.default_rng(0).normal(8, 0.5, (16, 600))
    values[8:, :12] += shift
    obs = pd.DataFrame({"group": ["a"] * 8 + ["b"] * 8}, index=[f"s{n}" for n in range(16)])
    return ad.AnnData(values, obs, pd.DataFrame(index=GENES))


def notes(adata):
    return pg.get.steps(adata).query("not done").set_index("step")["note"].to_dict()


@pytest.mark.slow
def test_each_step_gives_what_its_own_tool_gives_and_survives_saving(tmp_path):
    adata, apart = study(), study()
    pg.tl.analyze(adata, "group", pathways=CHAINS, regulons=REGULONS)
    adata.write_h5ad(tmp_path / "done.h5ad")
    adata = ad.read_h5ad(tmp_path / "done.h5ad")
    pg.tl.rank_pathways(apart, "group", pathways=CHAINS)
    pg.tl.rank_regulators(apart, "group", regulons=REGULONS)
    pg.tl.graph_test(apart, "group")
    for table in (pg.get.ranking, pg.get.regulators, pg.get.results):
        pd.testing.assert_frame_equal(table(adata), table(apart))
    steps = pg.get.steps(adata)
    assert (steps["step"].tolist(), steps["done"].all()) == (STEPS, True)
    assert "exploratory" in steps["note"].iloc[-1]
    assert pg.get.params(adata, "subgraphs")["pathway"] == ["p00"]
    found = {gene for genes in pg.get.cores(adata)["genes"] for gene in pg.get.split_genes(genes)}
    assert found == set(GENES[:12])


@pytest.mark.slow
def test_with_nothing_standing_out_no_search_is_made_and_an_earlier_one_stays():
    adata = study()
    pg.tl.analyze(adata, "group", pathways=CHAINS, regulons=REGULONS)
    adata.X = study(shift=0).X
    pg.tl.analyze(adata, "group", regulons=REGULONS)
    assert notes(adata) == {
        "find_subgraphs": "No pathway with wiring stands out. What adata.uns['subgraphs'] holds is from an earlier run."
    }
    with pytest.warns(pg.errors.StaleResultsWarning):
        assert len(pg.get.subgraphs(adata))


def test_gene_sets_are_ranked_and_the_other_steps_say_why_not():
    sets = [pg.Pathway(id, [], nodes=pathway.genes) for id, pathway in CHAINS.items()]
    adata = pg.tl.analyze(untouched := study(), "group", pathways=sets, copy=True)
    assert list(notes(adata)) == STEPS[1:]
    assert "no wiring" in notes(adata)["graph_test"]
    assert pg.get.ranking(adata)["pathway"][0] == "p00"
    assert not untouched.uns


def test_a_leading_pathway_with_one_edge_is_not_searched():
    sparse = pg.Pathway("p00", [(GENES[0], GENES[1], 1)], nodes=GENES[:20])
    adata = study()
    pg.tl.analyze(adata, "group", pathways=[sparse, CHAINS.select(lambda p: p.id != "p00")], regulons=REGULONS)
    assert list(notes(adata)) == ["find_subgraphs"]
    assert "too little wiring" in notes(adata)["find_subgraphs"]


def test_signatures_are_only_ranked():
    values = study().to_df()
    table = pd.DataFrame({"gene": GENES, "t": (values[8:].mean() - values[:8].mean()).to_numpy() * 4})
    adata = pg.read_signatures(table)
    pg.tl.analyze(adata, pathways=CHAINS, regulons=REGULONS)
    assert list(notes(adata)) == STEPS[2:]
    assert pg.get.regulators(adata)["regulator"][0] == "tf0"


@pytest.mark.parametrize(
    ("options", "message"),
    [({"groupby": "grup"}, "Did you mean"), ({"groupby": "group", "regulons": "no.tsv"}, "no.tsv"), ({}, "groupby")],
)
def test_a_mistake_stops_the_call_and_changes_nothing(options, message):
    adata = study()
    pg.tl.graph_test(adata, "group", pathways=CHAINS.select("p0*"))
    uns, var = dict(adata.uns), adata.var.copy()
    with pytest.raises(pg.errors.InputError, match=message):
        pg.tl.analyze(adata, pathways=CHAINS, **{"regulons": REGULONS} | options)
    assert {key: id(entry) for key, entry in adata.uns.items()} == {key: id(entry) for key, entry in uns.items()}
    pd.testing.assert_frame_equal(adata.var, var)


def test_a_warning_is_given_once_and_stored_with_every_step():
    adata = study()
    adata.obs.loc["s0", "group"] = None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pg.tl.analyze(adata, "group", pathways=CHAINS, regulons=REGULONS)
    assert sum(str(each.message).count("no value of 'group'") for each in caught) == 1
    assert all("s0" in pg.get.warnings(adata, key)[0] for key in pg.get.steps(adata)["key"])


@pytest.mark.slow
def test_airway_needs_no_other_option(shared, tmp_path):
    folder = shared / "data/expression"
    [counts], [sheet] = folder.glob("airway_*counts.csv"), folder.glob("airway_meta*.csv")
    options = [
        "--groupby",
        "dex",
        "--covariates",
        "celltype",
        "-o",
        tmp_path / "report.html",
        "-o",
        tmp_path / "a.h5ad",
    ]
    done = CliRunner().invoke(main, list(map(str, ["analyze", counts, "--samples", sheet, *options])))
    assert done.exit_code == 0, done.output
    assert "WikiPathways, version 2026-08-22.2, for human" in done.output
    assert pg.get.steps(ad.read_h5ad(tmp_path / "a.h5ad"))["done"].all()
    assert "gkad960" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_wired_map_is_searched_though_a_set_with_no_wiring_explains_it():
    adata = study()
    adata.X[8:, 12:30] += 2
    pg.tl.analyze(adata, "group", pathways=[CHAINS, {"set": GENES[:30]}], regulons=REGULONS)
    assert pg.get.ranking(adata).set_index("pathway").loc["p00", "explained_by"] == "set"
    assert pg.get.params(adata, "subgraphs")["pathway"] == ["p00"]


def test_the_study_is_read_and_normalised_once(monkeypatch):
    adata, sizes = study(), Mock(wraps=scale.library_sizes)
    adata.X = np.random.default_rng(0).poisson(2**adata.X).astype(float)
    monkeypatch.setattr(scale, "library_sizes", sizes)
    pg.tl.analyze(adata, "group", pathways=CHAINS, regulons=REGULONS)
    assert not notes(adata)
    assert sizes.call_count == 1
    alone = pg.tl.graph_test(adata, "group", copy=True)
    pd.testing.assert_frame_equal(pg.get.results(adata), pg.get.results(alone))


def test_its_advice_can_be_followed(capsys):
    adata = study(shift=0)
    adata.X[8:] = 8 + (adata.X[8:] - 8) * 3 + np.random.default_rng(1).normal(0, 3, 600)
    with pytest.warns(pg.errors.DataWarning, match="varies far more.*odd sample") as caught:
        pg.tl.analyze(adata, "group", pathways=CHAINS, regulons=REGULONS)
    assert ["equal_var" in str(each.message) for each in caught] == [False]
    assert "Most pathways differ" not in capsys.readouterr().err
    with pytest.warns(pg.errors.DataWarning, match="equal_var"):
        pg.tl.graph_test(adata, "group")
    assert "Most pathways differ" in capsys.readouterr().err


def test_with_no_regulons_only_their_step_is_skipped():
    pg.tl.analyze(adata := study(), "group", pathways=CHAINS, regulons=None)
    assert list(notes(adata)) == ["rank_regulators"]


@pytest.mark.slow
def test_a_signature_with_no_direction_has_pathways_but_no_regulators(tmp_path):
    values = study().to_df()
    adata = pg.read_signatures((values[8:].mean() - values[:8].mean()).abs(), directed=False)
    pg.tl.analyze(adata, pathways=CHAINS, regulons=REGULONS)
    assert pg.get.ranking(adata)["pathway"][0] == "p00"
    assert "which genes went up" in notes(adata)["rank_regulators"]
    pg.write_report(adata, tmp_path / "report.html")


def test_a_graph_test_that_missing_values_leave_empty_is_skipped():
    adata = study()
    adata.X[0, ::2] = np.nan
    pg.tl.analyze(adata, "group", pathways=CHAINS, regulons=REGULONS)
    assert "missing value" in notes(adata)["graph_test"]
    assert "graph_test" not in adata.uns


def test_a_level_that_cannot_be_searched_gets_no_advice_on_the_options_of_the_search():
    adata = ad.concat({"a": study(), "b": study()}, label="kind", index_unique="-")
    adata.X[16:, 1:20:2] = 0
    with pytest.warns(pg.errors.DataWarning, match=r"Not searched, b: .* share a signed edge\.($|\n)"):
        pg.tl.analyze(adata, "group", split_by="kind", pathways=CHAINS, regulons=REGULONS)


def test_a_few_sets_among_many_genes_get_a_warning():
    sets = {f"set{at}": GENES[at : at + 18] for at in (0, 20, 40)}
    with pytest.warns(pg.errors.DataWarning, match="only 54 of the data's 600"):
        pg.tl.analyze(study(), "group", pathways=sets, regulons=None)
