import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata, run, smooth_values, study, three_pathways
from scipy import sparse, stats

import pathgraph as pg
from pathgraph._files import memory
from pathgraph._study import observed
from pathgraph._study.matrix import Matrix
from pathgraph.errors import DataWarning, InputError, LimitError
from pathgraph.stats import _scores
from pathgraph.tl import _score_pathways


def scores(adata, **options):
    return pg.tl.score_pathways(adata, copy=True, **options).obsm["pathway_scores"]


def test_is_the_first_principal_component_of_the_smooth_coefficients():
    adata = study()
    smooth = np.hstack([smooth_values(adata, row) for _, row in run(adata).query("pathway == 'b'").iterrows()])
    expected = np.linalg.svd(smooth - smooth.mean(axis=0))[0][:, 0] * np.sqrt(30)
    del adata.obs["group"]
    found = scores(adata)
    assert list(found) == ["a", "b"]
    np.testing.assert_allclose(found["b"], expected * np.sign(expected @ found["b"]), atol=1e-5)


@pytest.mark.parametrize("shift", [3, -3])
def test_high_genes_give_a_high_score(shift):
    adata = study(shift=shift)
    found = scores(adata, signed=False)["a"]
    assert (found[1::2].mean() - found[::2].mean()) * np.sign(shift) > 1.5


def test_order_does_not_matter_where_a_sample_sets_the_weights(monkeypatch):
    monkeypatch.setattr(_score_pathways, "_FITTED_ROWS", 12)
    adata = study()
    pd.testing.assert_frame_equal(scores(adata[::-1, ::-1])[::-1], scores(adata), atol=1e-5)


@pytest.mark.slow
def test_counts_are_scaled_and_logged():
    counts = np.random.default_rng(0).poisson(np.arange(1, 21)[:, None], (20, 26))
    totals = counts.sum(axis=1, keepdims=True)
    logs = np.log1p(counts / totals * np.median(totals))
    pd.testing.assert_frame_equal(
        *(scores(make_adata(x), pathways=three_pathways()) for x in (counts, logs)), atol=1e-5
    )


def test_unusable_genes():
    adata = study()
    adata.X[0, 0] = np.nan
    with pytest.warns(DataWarning, match=r"\(1\): g0"):
        pd.testing.assert_frame_equal(scores(adata), scores(adata[:, 1:]), atol=1e-5)
    with pytest.raises(InputError, match="No pathway can be scored"):
        scores(adata[:, 24:])


SETS = {f"set{i}": [f"g{j}" for j in range(10 * i, 10 * i + 15)] for i in range(4)}


def counts(n=60, n_genes=80):
    return make_adata(np.random.default_rng(0).poisson(np.geomspace(20, 1, n_genes), (n, n_genes)).astype(np.float32))


def test_a_set_is_its_genes_against_the_others():
    adata = make_adata(np.random.default_rng(0).normal(5, np.linspace(0.5, 2, 40), (30, 40)))
    variances = adata.X.var(axis=0, ddof=1)
    values = (adata.X - adata.X.mean(axis=0)) / np.sqrt(variances + np.median(variances))
    difference = values[:, :15].mean(axis=1) - values[:, 15:].mean(axis=1)
    done = pg.tl.score_pathways(adata, pathways={"mine": SETS["set0"]}, copy=True)
    np.testing.assert_allclose(done.obsm["pathway_scores"]["mine"], difference / np.sqrt(1 / 15 + 1 / 25), atol=1e-5)
    assert set(done.uns["pathway_scores"]["weights"]["variable"]) == set(SETS["set0"])


def test_sets_score_as_regulators_that_activate_them():
    adata = counts()
    edges = pd.DataFrame(
        [(name, gene, 1) for name in SETS for gene in SETS[name]], columns=["source", "target", "sign"]
    )
    pg.tl.score_regulators(adata, regulons=edges)
    pd.testing.assert_frame_equal(scores(adata, pathways=SETS), adata.obsm["regulator_scores"], atol=1e-5)


def test_the_method_follows_the_edges_unless_it_is_named():
    adata, members = study(), {id: list(three_pathways()[id].nodes.index) for id in "ab"}
    pd.testing.assert_frame_equal(
        scores(adata, method="mean", pathways=three_pathways().select(["a", "b"])), scores(adata, pathways=members)
    )
    mixed = pg.tl.score_pathways(adata, pathways=[three_pathways(), {"set": SETS["set0"]}], copy=True)
    assert pg.get.params(mixed, "pathway_scores")["method"] == "smooth"
    pd.testing.assert_frame_equal(mixed.obsm["pathway_scores"], scores(adata))
    with pytest.raises(InputError, match='method="mean"'):
        scores(adata, pathways=members, method="smooth")
    with pytest.raises(InputError, match="method must be one of"):
        scores(adata, method="sum")


def test_sets_with_too_few_genes():
    adata, sets = counts(), SETS | {"small": ["g1", "g2", "g3", "g4", "g79", "unknown"]}
    adata.X[:, 79] = 0
    with pytest.warns(DataWarning, match=r"fewer than 5 measured genes.*\(1\): small"):
        assert list(scores(adata, pathways=sets)) == list(SETS)
    assert "small" in scores(adata, pathways=sets, min_genes=4)
    with pytest.raises(InputError, match="the most is 15"):
        scores(adata, pathways=sets, min_genes=16)
    with pytest.raises(InputError, match="nothing to compare"):
        scores(adata[:, :15], pathways={"all": SETS["set0"]})


@pytest.mark.parametrize("convert", [np.array, sparse.csr_matrix])
@pytest.mark.parametrize("pathways", [SETS, three_pathways()], ids=["mean", "smooth"])
def test_empty_cells_are_named(pathways, convert):
    adata = counts()
    adata.X[20:] = 0
    adata.X = convert(adata.X)
    with pytest.warns(DataWarning, match=r"nothing but zeros.*\(40\): s0020"):
        found = scores(adata, pathways=pathways)
    assert np.isfinite(found).all(axis=None)
    assert len(found.drop_duplicates()) == 21


@pytest.mark.parametrize("pathways", [SETS, three_pathways()], ids=["mean", "smooth"])
def test_a_result_that_is_too_large_is_refused_before_the_matrix_is_read(pathways, monkeypatch):
    adata = counts()
    monkeypatch.setattr(memory, "free_bytes", lambda: 60 * 2 * 4 - 1)
    for reader in ("map_rows", "take", "sparse_take"):
        monkeypatch.delattr(Matrix, reader)
    with pytest.raises(LimitError, match=r"[24] scores for each of 60 observations would take .* GB.*fewer pathways"):
        pg.tl.score_pathways(adata, pathways=pathways)
    assert not adata.uns


def test_free_memory_is_the_least_that_any_limit_leaves(tmp_path, monkeypatch):
    files = {
        "meminfo": "MemTotal: 900 kB\nMemAvailable: 70 kB\nSwapFree: 30 kB\n",
        "cgroup": "0::/job/step\n",
        "job/step/memory.max": "max\n",
        "job/step/memory.stat": "anon 500\nfile 7\n",
        "job/memory.stat": "anon 1000\nfile 7\n",
    }
    (tmp_path / "job/step").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    for name, path in (("_MEMINFO", "meminfo"), ("_OWN_GROUPS", "cgroup"), ("_GROUPS", "")):
        monkeypatch.setattr(memory, name, tmp_path / path)
    assert memory.free_bytes() == 102_400
    (tmp_path / "job/memory.max").write_text("5000\n")
    assert memory.free_bytes() == 4000


def test_entries_that_repeat_are_added_and_the_matrix_is_left_alone():
    adata = counts()
    whole, expected = sparse.csr_matrix(adata.X), scores(adata, pathways=SETS)
    halves = np.column_stack([whole.data // 2, whole.data - whole.data // 2]).ravel()
    adata.X = sparse.csr_matrix((halves.copy(), np.repeat(whole.indices, 2), 2 * whole.indptr), whole.shape)
    pg.tl.score_pathways(adata, pathways=SETS)
    pd.testing.assert_frame_equal(adata.obsm["pathway_scores"], expected, atol=1e-5)
    np.testing.assert_array_equal(adata.X.data, halves)


@pytest.mark.slow
def test_the_compiled_product_in_small_steps_gives_the_same_scores(monkeypatch):
    adata = counts()
    expected = scores(adata, pathways=SETS)
    monkeypatch.setattr(_scores, "_WORTH_COMPILING", 0)
    monkeypatch.setattr(observed, "_STEP_VALUES", 500)
    pd.testing.assert_frame_equal(scores(adata, pathways=SETS), expected, atol=1e-6)


@pytest.mark.slow
def test_thousands_of_shipped_sets_for_another_species():
    genes = sorted(set(pg.databases.load("hallmark", "mouse").merge().nodes["symbol"]))
    adata = make_adata(np.random.default_rng(0).normal(5, 1, (12, len(genes))), genes)
    pg.tl.score_pathways(adata, pathways="go", organism="mouse", names="title")
    pg.tl.score_regulators(adata, regulons="progeny", organism="rat")
    assert adata.obsm["pathway_scores"].shape[1] > 3000
    assert pg.get.params(adata, "pathway_scores")["organism"] == "mouse"
    assert pg.get.params(adata, "regulator_scores")["organism"] == "rat"


@pytest.mark.slow
def test_interferon_is_found_as_well_as_by_scanpy(shared):
    import anndata
    import scanpy

    adata = anndata.read_h5ad(shared / "data/expression/kang2018.h5ad")
    name, treated = "HALLMARK_INTERFERON_ALPHA_RESPONSE", (adata.obs["group_id"] == "stim").to_numpy()
    ours = scores(adata, pathways="hallmark")[name]
    scanpy.pp.normalize_total(adata)
    scanpy.pp.log1p(adata)
    genes = adata.var_names.intersection(pg.databases.load("hallmark")[name].nodes["symbol"])
    scanpy.tl.score_genes(adata, genes)
    areas = [stats.mannwhitneyu(x[treated], x[~treated]).statistic for x in (ours, adata.obs["score"])]
    assert (areas[0] - areas[1]) / (treated.sum() * (~treated).sum()) > -0.005
