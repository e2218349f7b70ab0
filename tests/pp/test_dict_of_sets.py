import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError


def symbols_of(organism):
    return {id: list(pathway.nodes["symbol"]) for id, pathway in pg.databases.load("hallmark", organism).items()}


SETS = symbols_of("human")


def noise(sets):
    genes = sorted(set().union(*sets.values()))
    return make_adata(np.random.default_rng(0).normal(8, 1, (8, len(genes))), genes, group=list("aaaabbbb"))


@pytest.mark.slow
def test_a_dict_ranks_as_its_gmt_file_does(tmp_path):
    (tmp_path / "sets.gmt").write_text("".join("\t".join([name, "", *genes]) + "\n" for name, genes in SETS.items()))
    adata = noise(SETS)
    adata.X[4:, adata.var_names.isin(SETS["HALLMARK_HYPOXIA"])] += 1.5
    ours, theirs = (
        pg.get.ranking(pg.tl.rank_pathways(adata, "group", pathways=each, copy=True))
        for each in (SETS, tmp_path / "sets.gmt")
    )
    assert ours["pathway"].iloc[0] == "HALLMARK_HYPOXIA"
    pd.testing.assert_frame_equal(ours, theirs)


@pytest.mark.parametrize("form", [set, tuple, np.array, pd.Series, lambda genes: [*genes, None, " TP53 "]])
def test_genes_in_any_container(form):
    assert pg.read_pathways({"a": form(["TP53", "MDM2"]), 2: [7157, 581.0]}).genes == ("4193", "581", "7157")


def test_dicts_mix_with_other_pathways_and_a_dict_of_sources_still_works():
    adata = noise(SETS)
    for given in (["hallmark", {"mine": ["TP53", "MDM2"]}], {"theirs": "hallmark", "mine": ["TP53", "MDM2"]}):
        attached = pg.get.pathways(pg.pp.attach(adata, given, copy=True))
        assert (len(attached), attached["mine"].genes) == (51, ("4193", "7157"))
    pg.pp.attach(adata, pd.Series(SETS))
    assert len(pg.get.pathways(adata)) == 50


def test_the_symbols_of_a_rat_are_not_taken_for_a_mouses():
    adata = pg.pp.attach(noise(symbols_of("rat")), {"mine": ["Mdm2", "Bax"]}, copy=True)
    assert pg.get.pathways(adata)["mine"].genes == ("24887", "314856")


def test_bad_dicts():
    with pytest.warns(DataWarning, match="no genes.*empty"):
        assert list(pg.read_pathways({"a": ["TP53"], "empty": []})) == ["a"]
    for sets, message in [
        ({"a": 5}, "list of genes; 'a' has 5"),
        ({"a": [["TP53"]]}, "list of genes"),
        ({"a": []}, "has no genes"),
        ({1: ["TP53"], "1": ["BAX"]}, "a name of its own"),
    ]:
        with pytest.raises(InputError, match=message):
            pg.pp.attach(noise(SETS), sets)
