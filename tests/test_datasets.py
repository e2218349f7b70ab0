from itertools import combinations

import pathgraph as pg
from pathgraph._genes.table import human_genes


def test_the_cells_show_the_known_biology():
    adata = pg.datasets.myoblasts()
    assert adata.shape == (271, 14914)
    assert adata.obs["hours"].value_counts(sort=False).to_dict() == {"0": 69, "24": 74, "48": 79, "72": 49}
    assert list(adata.obs["medium"].cat.categories) == ["growth", "differentiation"]
    means = adata.to_df().groupby(adata.obs["medium"], observed=True).mean()
    shift = means.loc["differentiation"] - means.loc["growth"]
    assert shift[["MYOG", "MYH3"]].min() > 0.5
    assert shift[["CDK1", "CCNB1", "ID1"]].max() < -0.5


def test_the_maps_say_what_they_are_and_fit_the_cells():
    pathways, measured = pg.datasets.demo_pathways(), set(pg.datasets.myoblasts().var_names)
    assert len(pathways) == 8
    for id, pathway in pathways.items():
        assert pathway.title.endswith("(model-written demo)")
        assert "<!-- A model-written" in (pg.datasets.demo_pathway_files() / f"{id}.xml").read_text()
        assert not pathway.skipped
        assert 12 <= pathway.n_genes <= 35
        assert len(pathway.components()) == 1
        assert sum(human_genes().symbols[gene] in measured for gene in pathway.genes) >= 12


def test_no_boxes_overlap():
    for pathway in pg.datasets.demo_pathways().values():
        for a, b in combinations(pathway.nodes[["x", "y", "width", "height"]].drop_duplicates().itertuples(), 2):
            assert 2 * abs(a.x - b.x) >= a.width + b.width or 2 * abs(a.y - b.y) >= a.height + b.height
