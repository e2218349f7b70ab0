import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scene_checks import depth_in, hidden_edges, overlapping_boxes

import pathgraph as pg
from pathgraph._drawing.finds import null_bins
from pathgraph._drawing.scene import build_scene
from pathgraph._drawing.words import pvalue_text, wrapped


def measure(text):
    return 0.7 * len(text)


def scene_of(pathway, scores=None, **options):
    return build_scene(pathway, scores or {}, measure, telling="the best", **options)


@st.composite
def maps(draw):
    """A pathway with any wiring, whose genes may lie on or nearly on one another."""
    rng, size = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(1, 120))
    ends = rng.integers(size, size=(int(size * draw(st.sampled_from([0, 0.5, 1.2, 4]))), 2))
    ends[: draw(st.integers(0, 40)), 0] = 0
    places = rng.integers(draw(st.sampled_from([1, 4, 30, 900])), size=(size, 2))
    nodes = pd.DataFrame({"x": places[:, 0], "y": places[:, 1], "width": 46, "height": 17})
    nodes["symbol"] = ["W" * length for length in rng.integers(1, 14, size)]
    return pg.Pathway("any", [(a, b, rng.integers(-1, 2)) for a, b in ends], nodes=nodes)


@pytest.mark.slow
@given(maps(), st.sampled_from(["auto", "source", "computed"]))
def test_in_any_map_boxes_stay_apart_and_edges_run_clear_between_the_right_ones(pathway, layout):
    scene = scene_of(pathway, layout=layout)
    assert overlapping_boxes(scene) == []
    assert hidden_edges(scene) == []
    for box in scene.boxes:
        assert 0 <= box.x <= scene.width - box.width
        assert 0 <= box.y <= scene.height - box.height
        assert all(cell.width > 7 * measure(cell.label) for cell in box.cells)
    owner = {gene: place for place, box in enumerate(scene.boxes) for gene in box.genes}
    real = {(owner.get(a), owner.get(b), sign) for a, b, sign in pathway.edges[["source", "target", "sign"]].to_numpy()}
    drawn = [(edge.source, edge.target, edge.sign) for edge in scene.edges]
    assert len(set(drawn)) == len(drawn)
    assert all((a, b, sign) in real or (sign == 0 and (b, a, 0) in real) for a, b, sign in drawn)
    assert {(a, b, sign) for a, b, sign in real if sign and a != b and None not in (a, b)} <= set(drawn)
    for edge in scene.edges:
        assert depth_in(edge.line[0], scene.boxes[edge.source]) == pytest.approx(0, abs=1e-6)
        assert -9 < depth_in(edge.line[-1], scene.boxes[edge.target]) < 1e-6
        assert len(edge.head) == {1: 3, -1: 4, 0: 0}[edge.sign]
    assert len(owner) == pathway.n_genes or any("gene" in note and not note.startswith("An") for note in scene.notes)


def test_genes_of_one_source_box_share_a_box_and_one_edge():
    nodes = pd.DataFrame({"x": [0, 0, 0, 200, 200], "y": [0, 0, 0, 90, 90]}, index=["a10", "a2", "a1", "b1", "b2"])
    edges = [(a, b, -1) for a in nodes.index[:3] for b in nodes.index[3:]]
    scene = scene_of(pg.Pathway("family", edges, nodes=nodes))
    assert [[cell.label for cell in box.cells] for box in scene.boxes] == [["a1", "a2", "a10"], ["b1", "b2"]]
    assert [(edge.source, edge.target, edge.sign) for edge in scene.edges] == [(0, 1, -1)]
    assert scene.notes == ["An edge at a box of several genes applies to all of them."]
    assert "one or more" in scene_of(pg.Pathway("family", edges[1:], nodes=nodes)).notes[0]


def test_the_source_layout_keeps_left_right_and_up_down():
    places = {"a": (500, 20), "b": (40, 300), "c": (260, 700), "d": (900, 150)}
    nodes = pd.DataFrame(places, index=["x", "y"]).T
    cells = scene_of(pg.Pathway("p", [("a", "b"), ("c", "d")], nodes=nodes), layout="source").cells
    assert [cell.gene for cell in sorted(cells, key=lambda cell: cell.x)] == list("bcad")
    assert [cell.gene for cell in sorted(cells, key=lambda cell: cell.y)] == list("adbc")


def test_a_hubs_many_targets_share_a_box_that_keeps_the_best():
    star = pg.Pathway("star", [("hub", f"t{number}") for number in range(100)])
    scene = scene_of(star, {"t77": 5.0})
    assert len(scene.edges) == 1
    assert {"hub", "t77", "+65 more"} <= {cell.label for cell in scene.cells}


def test_a_dense_map_shows_its_best_genes_with_the_path_between_and_says_so():
    line = pg.Pathway("line", [(f"g{number}", f"g{number + 1}") for number in range(199)])
    scene = scene_of(line, {"g100": 9.0, "g110": 8.0, "g5": 1.0})
    assert {f"g{number}" for number in range(100, 111)} <= {cell.gene for cell in scene.cells}
    assert f"showing {len(scene.cells)} of 200 genes, the best" in scene.notes[0]
    assert len(scene_of(line, max_boxes=200).cells) == 200


def test_what_is_left_out_is_counted():
    pathway = pg.Pathway("p", [("a", "b", 1), ("a", "a", 1), ("b", "c", 0)], nodes=range(100))
    assert scene_of(pathway).notes == ["Not drawn: 101 genes with no signed edge to these, 1 edge within a box."]
    assert scene_of(pg.Pathway("empty", [])).notes == ["The pathway has no genes."]


@pytest.mark.slow
def test_real_maps_fit_a_page_with_no_edge_behind_a_box(kegg):
    for name in list(kegg)[::9]:
        scene = scene_of(kegg[name])
        assert (overlapping_boxes(scene), hidden_edges(scene)) == ([], []), name
        assert max(scene.width, scene.height) < 10 * 72, name


@given(st.lists(st.integers(0, 10**6), min_size=1), st.integers(0, 10**7))
def test_the_bins_hold_every_permutation_and_the_observed_count(counts, observed):
    names, heights, place = null_bins(np.array(counts), observed)
    limits = [[int(end.replace(",", "")) for end in name.split("–")] for name in names]
    assert heights == [sum(ends[0] <= count <= ends[-1] for count in counts) for ends in limits]
    assert sum(heights) == len(counts)
    assert limits[place][0] <= observed <= limits[place][-1]


def test_wording():
    assert [pvalue_text(p) for p in (0.0312, 9.96e-5, 0)] == ["= 0.031", "= 1.0 × 10⁻⁴", "< 10⁻³⁰⁰"]
    assert wrapped("ab cd efghijklm", 6, len) == ["ab cd", "efghi", "jklm"]


@pytest.mark.slow
def test_the_report_needs_no_matplotlib():
    code = "import sys, pathgraph._report; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
