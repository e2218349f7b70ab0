"""A made-up GPML map with one of everything, and a study of its genes."""

import tempfile
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from anndata import AnnData
from gpml_text import caption, line, node, written

import pathgraph as pg

TEXTS = ["$x^2$ & <b>", "</script><img src=x>", "Κύτταρο", "=SUM(A1)"]
GENES = ["A", "B", "C", "SEPT2", "=SUM(A1)"]
ELEMENTS = (
    caption("cell", shape="RoundedRectangle", at=(250, 150), size=(560, 320)),
    caption("odd", shape="Spaceship", at=(420, 250)),
    *(caption(f"t{at}", escape(text), at=(130 * at + 60, 20), size=(120, 20)) for at, text in enumerate(TEXTS)),
    *(node(f"n{at}", gene, at=(100 * at + 50, 100)) for at, gene in enumerate(GENES)),
    node("again", "A", at=(50, 200)),
    node("lost", "Lost", at=(150, 200)),
    node("sugar", "Glucose", type="Metabolite", at=(250, 200)),
    '<State GraphId="s" GraphRef="n1" TextLabel="P"><Graphics RelX="1" RelY="-1" Width="15" Height="15"/></State>',
    *(
        line(f"n{at}", f"n{at + 1}", "TBar" if at == 3 else "Arrow", path=(100 * at + 80, 100, 100 * at + 120, 100))
        for at in range(4)
    ),
)


def the_map(*elements):
    with tempfile.TemporaryDirectory() as folder:
        return pg.read_pathways(written(Path(folder), *elements or ELEMENTS))


def study():
    """Return data in which A, B and C rise by 3, SEPT2 falls by 3, and ten targets of B rise."""
    genes = [*GENES, *(f"g{number}" for number in range(150))]
    values = np.random.default_rng(0).normal(8, 0.5, (16, len(genes)))
    values[1::2, :15] += [3, 3, 3, -3, 0, *[3] * 10]
    obs = pd.DataFrame({"kind": ["x", "y"] * 8}, index=list("abcdefghijklmnop"))
    return AnnData(values, obs, pd.DataFrame(index=genes))


def pathways():
    sets = (pg.Pathway(f"set{at}", [], nodes=[f"g{15 * at + n}" for n in range(15)]) for at in range(10))
    return the_map() | pg.PathwayCollection(sets)


@cache
def drawn():
    """The study with every kind of run. B is an active factor, and A, B, C and SEPT2 are a core."""
    adata = study()
    factors = ["B", *(f"f{at}" for at in range(1, 15))]
    edges = [(factor, f"g{10 * at + n}", 1) for at, factor in enumerate(factors) for n in range(10)]
    pg.tl.rank_pathways(adata, "kind", pathways=pathways())
    pg.tl.rank_regulators(adata, "kind", regulons=pd.DataFrame(edges, columns=["source", "target", "weight"]))
    pg.tl.graph_test(adata, "kind")
    pg.tl.find_subgraphs(adata, "kind", pathway="WP7", size=3, k=2, alpha=1e-3, n_perms=50)
    return adata
