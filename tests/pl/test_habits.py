"""What all plots have in common."""

import subprocess
import sys

import matplotlib.pyplot as plt
import pytest
from lxml import etree
from plotted_studies import AWKWARD, awkward, demo, noise, patchy
from scene_checks import cut_off_texts, overlapping_texts

import pathgraph as pg
from pathgraph.errors import InputError, LimitError, NotFoundError, StaleResultsWarning

pytestmark = pytest.mark.slow

GROUPS = ["$x^2$", "_a & </script>", "$k$ & <b>"]
PLOTS = {
    "pathway": (lambda adata, name, **options: pg.pl.pathway(adata, name, **options), AWKWARD),
    "results": (lambda adata, _, **options: pg.pl.results(adata, **options), AWKWARD[:5]),
    "spectrum": (lambda adata, name, **options: pg.pl.spectrum(adata, name, **options), ["<script> (<i>0)"]),
    "compare": (lambda adata, _, **options: pg.pl.compare(adata, **options), AWKWARD[:5]),
    "samples": (lambda adata, name, **options: pg.pl.samples(adata, name, **options), ["_a & </script> (n = 10)"]),
    "modules": (lambda adata, _, **options: pg.pl.subgraphs(adata, **options), AWKWARD),
    "null": (lambda adata, _, **options: pg.pl.subgraphs(adata, kind="null", **options), []),
}


@pytest.mark.parametrize("name", PLOTS)
def test_names_that_look_like_markup_stay_text(name, tmp_path):
    plot, expected = PLOTS[name]
    plot(awkward(), "<i>0", save=tmp_path / "plot.svg")
    written = " ".join(node.text or "" for node in etree.parse(tmp_path / "plot.svg").iter("{*}text"))
    assert [text for text in [*expected, *GROUPS] if text not in written] == []


@pytest.mark.parametrize("name", PLOTS)
def test_no_text_overlaps_or_is_cut_off(name):
    ax = PLOTS[name][0](demo(), "demo_mapk", show=False)
    assert (overlapping_texts(ax), cut_off_texts(ax)) == ([], [])


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_goes_into_the_given_axes(name):
    figure, ax = plt.subplots()
    assert PLOTS[name][0](demo(), "demo_p53", ax=ax) is ax
    assert ax.has_data()
    assert (plt.get_fignums(), figure.axes) == ([figure.number], [ax])


@pytest.mark.parametrize("name", PLOTS)
def test_plotting_before_testing_says_what_to_run(name):
    with pytest.raises(NotFoundError, match="pg.tl.find_subgraphs" if name in ("modules", "null") else "tl.graph_test"):
        PLOTS[name][0](noise("ab", ["x", "y"]), "p")


def test_show_and_save(monkeypatch, tmp_path):
    shown = []
    monkeypatch.setattr(plt, "show", lambda: shown.append(True))
    assert pg.pl.results(demo()) is None
    assert pg.pl.results(demo(), save=tmp_path / "a.PDF") is not None
    assert pg.pl.results(demo(), save=str(tmp_path / "b.png"), show=True) is None
    assert len(shown) == 2
    assert {path.name: path.read_bytes()[:4] for path in tmp_path.iterdir()} == {"a.PDF": b"%PDF", "b.png": b"\x89PNG"}


@pytest.mark.parametrize(
    ("pathway", "options", "error", "says"),
    [
        ("prts", {}, NotFoundError, "Did you mean 'parts'"),
        ("edges", {}, NotFoundError, r"bare \(No edges\)"),
        (["parts"], {}, InputError, "the ID of one pathway"),
        ("parts", {"component": 2}, NotFoundError, "Its components: 0, 1"),
        ("parts", {"group": "c"}, NotFoundError, "no group 'c'"),
        ("parts", {"layout": "source"}, InputError, "Use layout='computed'"),
        ("parts", {"color": "t"}, InputError, "'shift', 'smooth_shift'"),
        ("parts", {"vmax": 0}, InputError, "positive number"),
        ("parts", {"max_boxes": 10**4}, LimitError, "at most 400"),
        ("parts", {"save": True}, InputError, "save must be a path"),
        ("parts", {"save": "figure.doc"}, InputError, "pdf"),
        ("parts", {"save": "no/such/folder.png"}, NotFoundError, "does not exist"),
        ("parts", {"ax": [1]}, InputError, "one matplotlib Axes"),
    ],
)
def test_a_mistake_is_explained_and_leaves_no_figure(pathway, options, error, says):
    with pytest.raises(error, match=says):
        pg.pl.pathway(patchy(), pathway, **options)
    assert plt.get_fignums() == []


def test_an_untested_pathway_has_no_spectrum():
    with pytest.raises(InputError, match="no component to plot"):
        pg.pl.spectrum(patchy(), "No edges")


def test_stale_results_are_drawn_with_a_warning():
    with pytest.warns(StaleResultsWarning):
        pg.pl.pathway(patchy()[:20].copy(), "parts", show=False)


def test_all_plots_and_the_report_work_from_a_saved_file_in_a_new_process(tmp_path):
    awkward().copy().write_h5ad(tmp_path / "done.h5ad")
    code = """
import anndata, pathgraph as pg
adata = anndata.read_h5ad("done.h5ad")
for name in ("compare", "pathway", "results", "samples", "spectrum", "subgraphs"):
    getattr(pg.pl, name)(adata, *["<i>0"] * (name not in ("results", "compare")), save=name + ".svg")
pg.write_report(adata, "report.html")
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert {path.stem for path in tmp_path.iterdir()} == {"done", "report", "subgraphs", *PLOTS} - {"modules", "null"}
    pg.write_report(awkward(), tmp_path / "before.html")
    data = [(tmp_path / name).read_text("utf-8").partition('id="data"')[2] for name in ("before.html", "report.html")]
    assert data[0] == data[1]
