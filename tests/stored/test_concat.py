"""A concatenation keeps only those parts of a run that are the same in all its AnnDatas."""

import anndata as ad
import pandas as pd
import pytest
from made_studies import study, three_pathways

import pathgraph as pg
from pathgraph.errors import FileFormatError, StaleResultsWarning

pytestmark = pytest.mark.filterwarnings("ignore::pathgraph.errors.DataWarning")

COMMON = ("params", "comparisons", "warnings")
TOOLS = {
    "graph_test": ({}, ("results", "genes", "spectrum", "samples")),
    "rank_pathways": ({"min_genes": 2}, ("ranking",)),
    "rank_regulators": ({}, ("regulators",)),
    "find_subgraphs": ({"size": 3, "k": 2, "n_perms": 0}, ("subgraphs", "null_counts", "search_summary", "cores")),
}


@pytest.mark.slow
@pytest.mark.parametrize("merge", ["same", "unique"])
@pytest.mark.parametrize("tool", TOOLS)
def test_every_getter_says_that_the_run_was_partly_lost(tool, merge):
    options, getters = TOOLS[tool]
    halves = [study(seed=seed, n_genes=80) for seed in (0, 1)]
    pathways = three_pathways() | pg.PathwayCollection(
        pg.Pathway(f"set{i}", [], nodes=halves[0].var_names[i::8]) for i in range(8)
    )
    if tool == "rank_regulators":
        net = pd.DataFrame({"source": list("abcd") * 20, "target": halves[0].var_names, "weight": 1.0})
        options = {"regulons": net}
    else:
        options = options | {"pathways": pathways}
    for half in halves:
        getattr(pg.tl, tool)(half, "group", key_added="run", **options)
    joined = ad.concat(halves, uns_merge=merge, merge="same", index_unique="-")
    for name in (*getters, *COMMON):
        pathway = [next(iter(three_pathways()))] * (name in ("genes", "spectrum", "samples"))
        with pytest.raises(FileFormatError, match=rf"partly lost.*concatenation.*Run pg.tl.{tool} again"):
            getattr(pg.get, name)(joined, *pathway, key="run")
    getattr(pg.tl, tool)(joined, "group", key_added="run", **options)
    assert pg.get.params(joined, "run")["groupby"] == "group"


@pytest.mark.slow
def test_a_run_notices_other_members_and_other_weights():
    def pathways(weight=1.0, extra=()):
        first, second, *others = study().var_names
        edges = {"source": [first], "target": [second], "weight": [weight]}
        return pg.PathwayCollection([pg.Pathway("p", edges), pg.Pathway("set", [], nodes=[*others[:5], *extra])])

    adata = study()
    pg.tl.graph_test(adata, "group", pathways=pathways())
    assert "gene set" in pg.get.results(adata).set_index("pathway").loc["set", "note"]
    for changed in (pathways(weight=2.0), pathways(extra=adata.var_names[:1])):
        pg.pp.attach(adata, changed)
        with pytest.warns(StaleResultsWarning, match="the attached pathways"):
            pg.get.results(adata)
    pg.pp.attach(adata, pathways())
    pg.get.results(adata)
