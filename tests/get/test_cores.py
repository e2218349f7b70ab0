"""The cores of a search, searches of several pathways, and searches with few samples."""

import logging
from itertools import pairwise

import anndata
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from scipy import stats

import pathgraph as pg
from pathgraph._cli import main
from pathgraph._search import run
from pathgraph.errors import DataWarning, InputError, NotFoundError

GENES = [f"g{number:02}" for number in range(30)]
# The entries that the first release stored for a search.
FIRST_PARTS = (
    "format_version",
    "pathgraph_version",
    "tool",
    "params",
    "results",
    "genes",
    "null",
    "summary",
    "comparisons",
    "fingerprint",
    "warnings",
    "var_columns",
)


def chain(name="chain", start=0, end=30, sign=1):
    return pg.Pathway(name, pd.DataFrame(pairwise(GENES[start:end]), columns=["source", "target"]).assign(sign=sign))


def study(shifts, n=30, seed=0):
    """Each group has the same noise, so a gene that is not shifted does not differ at all."""
    noise = np.random.default_rng(seed).normal(size=(n, 30))
    values = np.vstack([noise, noise])
    values[n:, list(shifts)] += list(shifts.values())
    obs = pd.DataFrame({"group": np.repeat(["a", "b"], n)}, index=map(str, range(2 * n)))
    return anndata.AnnData(values, obs=obs, var=pd.DataFrame(index=GENES))


def cores(adata, pathways=None, **options):
    pg.tl.find_subgraphs(adata, "group", pathways=pathways or chain(), **{"size": 3, "n_perms": 199} | options)
    return pg.get.cores(adata)


def sets(table):
    return [set(genes.split(";")) for genes in table["genes"]]


def test_cores_leave_out_the_passengers_and_come_best_first():
    adata = study({4: 1.3, 5: 1.3, 6: -1.3, 20: 4})
    table = cores(adata)
    assert sets(table) == [{"g20"}, {"g04", "g05", "g06"}]
    assert table[["core", "n_genes", "n_up", "n_down"]].to_numpy().tolist() == [[0, 1, 1, 0], [1, 3, 2, 1]]
    assert set(table["pathway"]) == {"chain"}
    shifts = pg.get.cores(adata, by="gene").set_index("variable")["shift"].to_dict()
    assert shifts == pytest.approx({"g04": 1.3, "g05": 1.3, "g06": -1.3, "g20": 4})
    assert pg.get.cores(adata, max_genes=2)["n_genes"].max() == 2
    assert list(pg.get.cores(adata, alpha=0.001).columns) == list(table.columns)
    assert pg.get.cores(adata, alpha=0.001).empty


def test_two_genes_that_shift_only_jointly_are_both_kept():
    adata = study({})
    adata.X[:, 11] = adata.X[:, 10] + 0.2 * adata.X[:, 11]
    adata.X[30:, [10, 11]] += [0.25, -0.25]
    assert stats.ttest_ind(adata.X[:30], adata.X[30:]).pvalue.min() > 0.05
    assert sets(cores(adata)) == [{"g10", "g11"}]


def test_a_gene_that_only_takes_away_noise_is_a_passenger():
    adata = study({10: 2})
    adata.X[:, 11] = np.tile(adata.X[:30, 10], 2) + 0.2 * adata.X[:, 11]
    assert sets(cores(adata)) == [{"g10"}]


@pytest.mark.slow
def test_cores_need_no_matrix_and_survive_saving(tmp_path):
    adata = study({4: 2, 5: 2})
    expected = cores(adata)
    adata.X = None
    adata.write_h5ad(tmp_path / "a.h5ad")
    pd.testing.assert_frame_equal(pg.get.cores(anndata.read_h5ad(tmp_path / "a.h5ad")), expected)


def test_a_search_that_stored_no_support_reads_the_matrix_and_refuses_a_changed_one():
    adata = study({4: 2, 5: 2})
    expected = cores(adata)
    adata.uns["subgraphs"] = {name: part for name, part in adata.uns["subgraphs"].items() if name in FIRST_PARTS}
    pd.testing.assert_frame_equal(pg.get.cores(adata), expected)
    for row in range(0, 60, 7):  # most of these escape the fingerprint
        changed = adata.copy()
        changed.X[row, 4] += 3
        with pytest.raises(InputError, match="values in the matrix changed"):
            pg.get.cores(changed)
    with pytest.raises(InputError, match="samples or their labels changed"):
        pg.get.cores(adata[1:].copy())


@pytest.mark.slow
def test_without_permutations_it_says_what_to_run():
    with pytest.raises(InputError, match="n_perms=1000"):
        cores(study({4: 2}), n_perms=0)


@pytest.mark.slow
@pytest.mark.parametrize("genes_at_once", [1, 1500])
def test_unmerged_pathways_share_one_family_wise_error_and_report_a_subgraph_once(monkeypatch, genes_at_once):
    monkeypatch.setattr(run, "_GENES_AT_ONCE", genes_at_once)
    parts = [chain("left", 0, 14), chain("right", 8, 30, sign=-1), chain("tiny", 0, 2)]
    adata, options = study({10: 1.5, 11: 1.5, 25: 2}), {"k": 2, "alpha": 0.02}
    alone, least = [], []
    for part in parts[:2]:
        cores(adata, part, **options)
        alone.append(pg.get.subgraphs(adata).assign(pathway=part.id))
        least.append(pg.get.null_counts(adata)["pval_min"])
    table = cores(adata, pg.PathwayCollection(parts), merge=False, **options)
    finds, every = pg.get.subgraphs(adata), pd.concat(alone).sort_values("pval")
    expected = every.drop_duplicates("genes")
    assert len(finds) == pg.get.search_summary(adata)["found"].item() < len(every)
    assert finds[["genes", "pathway"]].to_numpy().tolist() == expected[["genes", "pathway"]].to_numpy().tolist()
    assert list(finds["pathways"]) == list(every.groupby("genes")["pathway"].agg(";".join)[finds["genes"]])
    hits = (np.fmin(*least).to_numpy() <= finds["pval"].to_numpy()[:, None]).sum(axis=1)
    np.testing.assert_allclose(finds["pval_fwer"], (1 + hits) / 200)
    assert adata.var["subgraphs_n_finds"].sum() == 3 * len(finds)
    assert sorted(map(sorted, sets(table))) == [["g10", "g11"], ["g25"]]


def test_three_against_three_is_told_that_no_core_is_possible(caplog):
    logger, adata = logging.getLogger("pathgraph"), study({4: 12, 5: 12}, n=3)
    logger.addHandler(caplog.handler)
    try:
        with caplog.at_level(logging.INFO, "pathgraph"):
            cores(adata, moderated=True, resampling="auto")
            with pytest.warns(DataWarning, match="only 20 arrangements"):
                assert cores(adata, k=2).empty
    finally:
        logger.removeHandler(caplog.handler)
    assert "No core is possible: pval_fwer cannot fall below 0.1" in caplog.text
    assert "alpha=0.0001 is stricter than a family-wise level" in caplog.text
    assert sets(cores(adata, moderated=True, resampling="auto")) == [{"g04", "g05"}]
    assert pg.get.comparisons(adata, "subgraphs")["resampling"].item() == "rotations"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:(One group|The smaller group) varies")
def test_rotations_keep_their_level_on_correlated_genes_of_unequal_variance():
    rng, adata, least = np.random.default_rng(0), study({}, n=3), []
    pg.pp.attach(adata, chain())
    for seed in range(80):
        adata.X = (rng.normal(size=(6, 30)) + rng.normal(size=(6, 1))) * rng.lognormal(size=30)
        pg.tl.find_subgraphs(adata, "group", size=3, alpha=0.9, n_perms=99, moderated=True, resampling="auto", rng=seed)
        least.append(adata.uns["subgraphs"]["results"]["pval_fwer"].min())
    assert stats.kstest(least, "uniform").pvalue > 0.01


def test_the_picture_shows_the_cores_and_no_passenger():
    adata = study({4: 1.3, 5: 1.3, 20: 4})
    cores(adata)

    def drawn(**options):
        return {text.get_text() for text in pg.pl.cores(adata, ax=Figure().subplots(), **options).texts} & set(GENES)

    assert drawn() == {"g04", "g05", "g20"}
    assert drawn(core=1) == {"g04", "g05"}
    assert drawn(alpha=0.001) == set()
    with pytest.raises(NotFoundError, match="no core 2"):
        drawn(core=2)


@pytest.mark.slow
def test_the_command_prints_the_cores_first(tmp_path):
    adata = study({4: 2, 5: 2})
    pg.pp.attach(adata, chain())
    adata.write_h5ad(tmp_path / "a.h5ad")
    options = ["--groupby", "group", "--size", "3", "--no-merge", "--n-jobs", "1", "-o", str(tmp_path / "finds.tsv")]
    output = CliRunner().invoke(main, ["subgraphs", str(tmp_path / "a.h5ad"), *options]).output
    assert output.index("Core 0 in chain (b against a): 2 up, 0 down") < output.index("module")
