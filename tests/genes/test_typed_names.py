"""The names in a list of genes, which people type and paste."""

import anndata as ad
import numpy as np
import pandas as pd
import pytest

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError

HUMAN, MOUSE = (
    pg.databases.load("hallmark", each)["HALLMARK_GLYCOLYSIS"].nodes["symbol"] for each in ("human", "mouse")
)


def matched(names, pathways="hallmark", background=None, **options):
    """Return the species, and each name's gene."""
    adata = pg.pp.attach(pg.read_gene_lists(list(names), background=background), pathways, copy=True, **options)
    genes = adata.var["pathgraph_gene"].astype(object).fillna("")
    return pg.get.coverage(adata).attrs["organism"], genes[list(names)].tolist()


def test_any_case_old_symbols_and_mixed_ids():
    expected = dict.fromkeys(["TP53", "tp53", "p04637", "hgnc:11998", "7157"], "7157")
    expected |= {"Mdm2": "4193", "ensg00000087088.5": "581", "h2afx": "3014", "H2AX": "3014", "C1ORF43": "25912"}
    expected |= {"999999999": "", "nonsense": ""}
    assert matched(expected) == ("human", list(expected.values()))


def test_a_study_is_still_matched_in_its_own_letter_case():
    adata = ad.AnnData(np.ones((2, len(HUMAN) + 1)), var=pd.DataFrame(index=[*HUMAN, "mdm2"]))
    assert pd.isna(pg.pp.attach(adata, "hallmark", copy=True).var["pathgraph_gene"]["mdm2"])


@pytest.mark.slow
def test_letter_case_goes_first_in_choosing_the_species():
    assert matched(HUMAN.str.lower()) == ("human", HUMAN.index.tolist())
    assert matched(HUMAN.str.lower(), background=list(HUMAN))[0] == "human"
    assert matched(MOUSE) == ("mouse", MOUSE.index.tolist())
    assert matched(MOUSE.str.upper())[0] == "human"
    assert matched(MOUSE.str.upper(), organism="mouse") == ("mouse", MOUSE.index.tolist())


def test_letter_case_still_tells_the_genes_of_the_fly_apart():
    delta, dorsal, immune_deficiency = "42313", "35047", "44339"
    assert matched(["Dl", "dl", "iMD"], "go_component", organism="fly")[1] == [delta, dorsal, immune_deficiency]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [(HUMAN, MOUSE), (HUMAN, MOUSE.index), (HUMAN.index, MOUSE.index)],
    ids=["symbols", "both", "ids"],
)
def test_two_species_are_counted(ours, theirs):
    with pytest.warns(DataWarning, match=r"two species: 1\d\d are spelled as human genes, and [56]\d as mouse genes"):
        assert matched([*list(ours)[:100], *list(theirs)[-60:]])[0] == "human"


def test_a_background_does_not_hide_a_list_of_another_species():
    background = pg.databases.load("hallmark").merge().nodes["symbol"].tolist()
    with pytest.warns(DataWarning, match="two species"):
        matched(list(MOUSE)[:30], background=background)


def test_a_list_of_no_genes():
    with pytest.raises(InputError, match=r"(?s)None of .* in the list.*bar2x.*Give symbols"):
        matched(["foo", "bar2x"])
