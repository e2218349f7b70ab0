"""The search as users call it."""

import _thread
import signal
import subprocess
import sys
import threading
from itertools import combinations

import anndata
import numpy as np
import pandas as pd
import pytest
from plain_search import connected_sets, random_adjacency, run_search
from scipy import sparse, stats

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError, LimitError, NotFoundError, StaleResultsWarning
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.permutations import permute

pytestmark = pytest.mark.slow

GRAPH = pg.simulate.random_graph(14, 18, rng=1)


def study(n=12, shift=12, rng=0):
    adata = pg.simulate.two_samples(GRAPH, n, shift=shift, genes=4, k=2, covariance="identity", rng=rng).to_anndata()
    pg.pp.attach(adata, GRAPH)
    return adata


def search(adata, groupby="group", **options):
    pg.tl.find_subgraphs(adata, groupby, **{"size": 4, "k": 2, "alpha": 0.01, "n_perms": 99} | options)
    return pg.get.subgraphs(adata)


def plain_pvalues(adata, in_group, size=4, k=2):
    """By the pathway test on arrays, one subgraph at a time."""
    adjacency, pvalues = GRAPH.adjacency().toarray(), {}
    for genes in map(list, connected_sets(adjacency, size)):
        x1, x2, block = adata.X[in_group][:, genes], adata.X[~in_group][:, genes], adjacency[np.ix_(genes, genes)]
        pvalues[";".join(adata.var_names[genes])] = pg.stats.graph_t2(x1, x2, block, k=k, method="hotelling").pvalue
    return pd.Series(pvalues)


@pytest.mark.parametrize("name", ["exhaustive", "exact"])
def test_the_reference_subgraphs_of_p53(shared, kegg, bladder, name):
    expected = pd.read_csv(shared / "reference/stransky_hsa04115_subgraphs.tsv", sep="\t")
    pathway = kegg["hsa04115"]
    component = pathway.subgraph(set(pathway.genes) & set(bladder.var_names)).components()[0]
    pg.tl.find_subgraphs(bladder, "stage", pathways=component, search=name, n_perms=0)
    finds, summary = pg.get.subgraphs(bladder), pg.get.search_summary(bladder).iloc[0]
    ours = dict(zip((frozenset(genes.split(";")) for genes in finds["genes"]), finds["pval"], strict=True))
    assert len(finds) == len(ours) == len(expected) == 4397
    np.testing.assert_allclose([ours[frozenset(each.split())] for each in expected["genes"]], expected["pval"], 1e-6)
    assert summary["tested"] == 49121 if name == "exhaustive" else summary["tested"] < 49121


def test_finds_and_null_counts_equal_those_of_relabelling_the_samples():
    adata = study(n=4, shift=40)[1:].copy()
    finds, null = search(adata, size=3, alpha=0.05), pg.get.null_counts(adata)
    observed = plain_pvalues(adata, np.arange(7) < 3, size=3)
    others = [plain_pvalues(adata, np.isin(range(7), rows), size=3) for rows in list(combinations(range(7), 3))[1:]]
    expected = observed[observed < 0.05]
    assert len(expected) > 3
    assert dict(zip(finds["genes"], finds["pval"], strict=True)) == pytest.approx(dict(expected))
    assert sorted(null["found"]) == sorted((each < 0.05).sum() for each in others)
    hits = [sum(each.min() <= pvalue for each in others) for pvalue in finds["pval"]]
    np.testing.assert_allclose(finds["pval_fwer"], (1 + np.array(hits)) / 35)
    assert pg.get.comparisons(adata, "subgraphs")["exact_perms"].all()
    held = finds["genes"].str.split(";").explode().value_counts().reindex(adata.var_names, fill_value=0)
    assert list(adata.var["subgraphs_n_finds"]) == list(held)


def test_design_options_give_the_pathway_test_of_each_find():
    adata = study()
    adata.obs["batch"], adata.obs["age"] = list("abc") * 8, np.random.default_rng(0).normal(size=24)
    adata.layers["other"], adata.X = sparse.csr_matrix(adata.X), adata.X * 0
    options = {"covariates": ["batch", "age"], "layer": "other", "energy": "laplacian", "signed": False, "k": 0.5}
    finds = search(adata, **options)
    parts = [pg.Pathway(genes, GRAPH.subgraph(genes.split(";")).edges) for genes in finds["gene_ids"]]
    pg.tl.graph_test(adata, "group", pathways=parts, method="hotelling", **options)
    tests = pg.get.results(adata).set_index("pathway").loc[finds["gene_ids"]]
    assert len(finds) > 3
    np.testing.assert_allclose(finds[["k", "statistic", "pval"]], tests[["k", "statistic", "pval"]])


def test_theta_is_a_squared_difference_in_means_and_lambda_min_is_the_papers():
    adata = study(n=50, shift=2)
    search(adata, size=3, k=3, alpha=1e-4, search="euclidean", theta=1)
    squares = pd.Series((adata.X[:50].mean(axis=0) - adata.X[50:].mean(axis=0)) ** 2, adata.var_names)
    assert pg.get.search_summary(adata)["lambda_min"][0] == pytest.approx(1.04, abs=0.01)
    finds = search(adata, size=3, k=3, alpha=0.5, search="euclidean", theta=0.4)
    every = search(adata, size=3, k=3, alpha=0.5)["genes"]
    assert 0 < len(finds) < len(every)
    assert list(finds["genes"]) == [genes for genes in every if squares[genes.split(";")].sum() > 0.4]


@pytest.mark.parametrize("paired", [False, True])
def test_the_family_wise_error_is_at_its_level(paired):
    rng, runs = np.random.default_rng(0), 400
    adjacency = random_adjacency(rng, 12, 4)
    design = Design(np.arange(20) < 10, {"pair": np.arange(20) % 10} if paired else None)
    least = []
    for _ in range(runs):
        values = (
            rng.standard_t(4, (20, 12)) + rng.normal(size=(20, 1)) + paired * np.tile(rng.normal(size=(10, 12)), (2, 1))
        )
        result = run_search(
            adjacency, design.rotate(values), permute(design, 39, rng).contrasts, alpha=0.1, n_threads=1
        )
        least.append(result.pvalue_fwer.min(initial=1))
    for level in 0.05, 0.25:
        assert stats.binomtest(int((np.array(least) <= level).sum()), runs, level).pvalue > 0.003


def test_gene_order_and_threads_change_nothing_and_the_seed_does():
    adata = study()
    expected, null = search(adata, n_jobs=1), pg.get.null_counts(adata)
    shuffled = adata[:, np.random.default_rng(0).permutation(adata.n_vars)].copy()
    pd.testing.assert_frame_equal(search(shuffled, n_jobs=3), expected, check_exact=True)
    pd.testing.assert_frame_equal(pg.get.null_counts(shuffled), null, check_exact=True)
    search(adata, rng=1)
    assert not pg.get.null_counts(adata).equals(null)


def test_several_pathways_are_merged_and_genes_keep_the_users_names():
    adata = study()[:, :3].copy()
    adata.var_names = ["TP53", "MDM2", "CDK2"]
    pathways = [pg.Pathway("a1", [("7157", "4193", 1), ("7157", "7157", 1)]), pg.Pathway("a2", [("4193", "1017", -1)])]
    for pathway in None, ["a1", "a2"], "a*":
        finds = search(adata, pathways=pathways, pathway=pathway, size=3, alpha=0.9999)
        assert finds[["genes", "gene_ids"]].values.tolist() == [["CDK2;MDM2;TP53", "1017;4193;7157"]]
        assert pg.get.params(adata, "subgraphs")["pathway"] == ["a1", "a2"]
        assert pg.get.search_summary(adata)["n_edges"][0] == 2
    assert list(search(adata, pathway="a2", size=2, alpha=0.9999)["genes"]) == ["CDK2;MDM2"]


def test_each_comparison_is_searched_by_itself():
    adata = study(n=24)
    adata.obs["site"] = (["x/1", "y"] * 10 + ["tiny"] * 2 + ["y", "none"]) * 2
    with pytest.warns(DataWarning, match="(?s)Not tested, none.*Not searched, tiny: k=3 is more than the 2 degrees"):
        finds = search(adata, split_by="site", k=3)
    assert finds["pval"].is_monotonic_increasing
    assert list(pg.get.search_summary(adata)["note"] == "") == [False, False, True, True]
    assert {"subgraphs_n_finds_x_1_case", "subgraphs_n_finds_y_case"} <= set(adata.var)
    alone = adata[adata.obs["site"] == "y"].copy()
    pd.testing.assert_frame_equal(pg.get.subgraphs(adata, split="y").drop(columns="split"), search(alone, k=3))
    pd.testing.assert_frame_equal(pg.get.null_counts(adata, split="y").drop(columns="split"), pg.get.null_counts(alone))
    with pytest.raises(InputError, match="No level of split_by can be searched"):
        search(adata, split_by="site", size=15)


@pytest.mark.filterwarnings(
    "ignore:Writing zarr v2 data", "ignore:Consolidated metadata", "ignore:zarr v3 autosharding"
)
@pytest.mark.parametrize("options", [{}, {"alpha": 1e-30, "n_perms": 0}], ids=["finds", "none"])
@pytest.mark.parametrize("kind", ["h5ad", "zarr"])
def test_results_survive_saving(tmp_path, kind, options):
    adata = study()
    assert search(adata, **options).empty == bool(options)
    getattr(adata, f"write_{kind}")(tmp_path / f"done.{kind}")
    again = getattr(anndata, f"read_{kind}")(tmp_path / f"done.{kind}")
    for getter in pg.get.subgraphs, pg.get.search_summary, pg.get.null_counts:
        pd.testing.assert_frame_equal(getter(again), getter(adata))
    with pytest.warns(StaleResultsWarning):
        pg.get.subgraphs(again[1:])


def test_copy_and_key_added():
    adata = study()
    changed = pg.tl.find_subgraphs(adata, "group", copy=True, key_added="parts")
    assert "parts" not in adata.uns
    assert "parts_n_finds" in changed.var
    assert pg.get.search_summary(changed, "parts")["n_perms"][0] == 1000


def test_cut_finds_and_singular_subgraphs_are_reported():
    adata = study()
    every = search(adata)
    with pytest.warns(DataWarning, match=f"Of {len(every)} finds, only the best 2 were kept"):
        pd.testing.assert_frame_equal(search(adata, max_finds=2), every[:2])
    source, target = GRAPH.edges.loc[0, ["source", "target"]]
    adata.X[:, GRAPH.genes.index(source)] = adata.X[:, GRAPH.genes.index(target)]
    with pytest.warns(DataWarning, match="Skipped 1 subgraph with a singular covariance"):
        assert len(search(adata, size=2, alpha=1 - 1e-9)) == GRAPH.n_edges - 1


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"size": 15}, InputError, "largest connected component of 'random', which has 14"),
        ({"size": 13}, LimitError, "limit of 12"),
        ({"size": 1}, InputError, "size must be"),
        ({"k": 5}, InputError, "k=5 is more than the size=4"),
        ({"k": 7, "size": 8}, InputError, "more than the 6 degrees of freedom"),
        ({"pathway": "randon"}, NotFoundError, "Did you mean 'random'"),
        ({"pathway": []}, InputError, "pathway is empty"),
        ({"pathway": GRAPH}, InputError, "Pass Pathway objects as pathways"),
        ({"pathways": pg.Pathway("u", GRAPH.edges.assign(sign=0))}, InputError, "signed=False"),
        ({"search": "euclidean"}, InputError, "needs theta"),
        ({"search": "euclidean", "theta": -1}, InputError, "theta must be"),
        ({"theta": 1}, InputError, "theta has no effect"),
        ({"search": "greedy"}, InputError, "search must be"),
        ({"alpha": 5}, InputError, "alpha must be"),
        ({"energy": "heat"}, InputError, "energy must be"),
        ({"client": "a cluster"}, InputError, "dask.distributed.Client"),
        ({"max_subgraphs": 10}, LimitError, r"about \d+ connected subgraphs of 4 genes.*raise max_subgraphs"),
        ({"max_subgraphs": float("nan")}, InputError, "max_subgraphs must be"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(options, error, message):
    adata = study(n=4)
    before = list(adata.uns), list(adata.var)
    with pytest.raises(error, match=message):
        search(adata, **options)
    assert (list(adata.uns), list(adata.var)) == before


@pytest.fixture
def interruptible():
    """A shell's background job starts with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_ends_the_threads_and_changes_nothing(interruptible):
    graph = pg.simulate.random_graph(300, 6000)  # hours of work
    adata, once = pg.simulate.two_samples(graph).to_anndata(), threading.Lock()

    def energy(adjacency):
        if once.acquire(blocking=False):
            _thread.interrupt_main()
        return adjacency @ adjacency.T

    with pytest.raises(KeyboardInterrupt):
        search(adata, pathways=graph, size=6, energy=energy, max_subgraphs=np.inf)
    assert (list(adata.uns), list(adata.var)) == ([], ["true_shift"])
    for thread in threading.enumerate():
        if thread.name.startswith("pathgraph-search"):
            thread.join(120)
            assert not thread.is_alive()


def test_numba_loads_only_for_a_search():
    code = "import sys, pathgraph as pg; pg.tl.find_subgraphs, pg.get.subgraphs; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
