import anndata as ad
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_regulons import regulon_table
from ranked_studies import GENES, gene_sets
from scipy import sparse, stats

import pathgraph as pg
from pathgraph._cli import main
from pathgraph.errors import DataWarning, InputError
from pathgraph.stats._ranking.random_genes import overlaps

HITS = GENES[:20] + GENES[100:400:25]


def ranked(genes, background=GENES[:500], **options):
    adata = pg.read_gene_lists(genes, background=background)
    pg.tl.rank_pathways(adata, pathways=gene_sets(), **options)
    return pg.get.ranking(adata).dropna(subset="pval").set_index("pathway")


def expected(table, hits, universe):
    sets = [set(gene_sets()[name].genes) & set(universe) for name in table.index]
    counts = np.array([len(each & set(hits)) for each in sets])
    return counts, stats.hypergeom.sf(counts - 1, len(universe), list(map(len, sets)), len(hits))


def test_the_p_value_is_the_hypergeometric_tail_among_the_databases_genes():
    table = ranked(HITS)
    counts, pvalues = expected(table, HITS, GENES[:500])
    np.testing.assert_allclose(table["pval"], pvalues, rtol=1e-10)
    np.testing.assert_allclose(table["pval_adj"], stats.false_discovery_control(pvalues), rtol=1e-10)
    np.testing.assert_array_equal(table["n_overlap"], counts)
    assert table["pval"].is_monotonic_increasing
    assert table.loc["s0", "fold_enrichment"] == pytest.approx(20 / 30 / (32 / 500))
    assert table.loc["s0", "leading_genes"] == ";".join(sorted(GENES[:20])[:10])
    assert table.loc["echo", "explained_by"] == "s0"
    assert set(table["direction"]) == {""}


@pytest.mark.slow
@pytest.mark.parametrize(("total", "drawn", "size"), [(20_000, 3000, 500), (60, 50, 30), (18_000, 5, 400)])
def test_the_tail_is_exact_from_end_to_end(total, drawn, size):
    counts = np.arange(max(0, size + drawn - total), min(size, drawn) + 1)
    rows = np.zeros((len(counts), total))
    for row, count in zip(rows, counts, strict=True):
        row[drawn - count : drawn - count + size] = 1
    found, _, log_tails = overlaps(np.arange(total) < drawn, sparse.csr_array(rows))
    np.testing.assert_array_equal(found, counts)
    np.testing.assert_allclose(log_tails, stats.hypergeom.logsf(counts - 1, total, size, drawn), atol=1e-9)


def test_with_no_background_all_of_the_databases_genes_are_one():
    with pytest.warns(DataWarning, match="all 600 genes of the database. The tissue's own pathways"):
        table = ranked(HITS, None)
    np.testing.assert_allclose(table["pval"], expected(table, HITS, GENES)[1], rtol=1e-10)


@pytest.mark.slow
def test_what_is_left_out_is_named():
    with pytest.warns(DataWarning, match=r"match no gene.*\(1\): nonsense"):
        pd.testing.assert_frame_equal(ranked([*HITS, "nonsense"]), ranked(HITS))
    with pytest.warns(DataWarning, match=r"Of the 33 genes.*outside the background.*\(1\): g599"):
        pd.testing.assert_frame_equal(ranked([*HITS, "g599"]), ranked(HITS))
    with pytest.warns(DataWarning, match="hardly larger.*200 genes against 190"):
        ranked(GENES[:190], GENES[:200])


def test_a_list_that_cannot_be_compared_is_refused():
    with pytest.raises(InputError, match=r"all 20 of its genes .* outside the background of 500"):
        ranked(GENES[-20:])
    with pytest.raises(InputError, match="200 genes are the whole background"):
        ranked(GENES[:200], GENES[:200])
    with pytest.raises(InputError, match="lists of genes"):
        ranked(HITS, groupby="group")
    with pytest.raises(InputError, match="which way"):
        ranked(HITS, alternative="up")


@pytest.mark.slow
def test_regulators_are_ranked_by_overlap_with_no_direction(tmp_path):
    adata = pg.read_gene_lists({"one": GENES[:12], "two": GENES[30:40]}, background=GENES)
    pg.tl.analyze(adata, pathways=gene_sets(), regulons=regulon_table())
    adata.write_h5ad(tmp_path / "lists.h5ad")
    adata = ad.read_h5ad(tmp_path / "lists.h5ad")
    assert pg.get.steps(adata)["done"].tolist() == [True, True, False, False]
    best = pg.get.regulators(adata, group="one").iloc[0]
    assert (best["regulator"], best["n_overlap"]) == ("R0", 12)
    assert np.isnan(best["activity"])
    assert best["pval"] == pytest.approx(stats.hypergeom.sf(11, 182, 15, 12))
    assert pg.get.ranking(adata, group="two")["pathway"][0] == "s1"


def test_the_command_takes_a_list_and_its_background(tmp_path):
    hallmark = pg.databases.load("hallmark")
    symbols = pd.concat(each.nodes["symbol"] for each in hallmark.values()).unique()
    (tmp_path / "hits.txt").write_text(", ".join(hallmark["HALLMARK_HYPOXIA"].nodes["symbol"][:25].str.lower()))
    (tmp_path / "all.txt").write_text("\n".join(symbols))
    files = [str(tmp_path / "hits.txt"), "--background", str(tmp_path / "all.txt"), "-o", str(tmp_path / "out.tsv")]
    done = CliRunner().invoke(main, ["rank", *files, "--pathways", "hallmark"])
    assert done.exit_code == 0, done.output
    assert pd.read_csv(tmp_path / "out.tsv", sep="\t")["pathway"][0] == "HALLMARK_HYPOXIA"


@pytest.mark.slow
def test_saved_lists_keep_their_background_and_pathways_on_the_command_line(tmp_path):
    pg.pp.attach(pg.read_gene_lists(HITS, background=GENES[:500]), gene_sets(), copy=True).write_h5ad(
        tmp_path / "a.h5ad"
    )
    done = CliRunner().invoke(main, ["rank", str(tmp_path / "a.h5ad"), "-o", str(tmp_path / "out.csv")])
    assert done.exit_code == 0, done.output
    np.testing.assert_allclose(pd.read_csv(tmp_path / "out.csv")["pval"].dropna(), ranked(HITS)["pval"])
