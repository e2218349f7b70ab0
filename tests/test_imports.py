import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("", "numpy pandas scipy anndata"),
        ("pg.datasets.demo_pathways()", "anndata matplotlib numba networkx requests"),
        (
            "pg.tl.graph_test(a := pg.datasets.myoblasts(), 'medium', pathways=pg.datasets.demo_pathways());"
            "pg.get.results(a)",
            "matplotlib numba networkx scanpy decoupler",
        ),
    ],
)
def test_heavy_libraries_load_only_when_used(code, absent):
    script = f"import sys, pathgraph as pg\n{code}\nprint(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parent.parent, capture_output=True, text=True, check=True
    )
    assert set(done.stdout.split()) & {"pathgraph", *absent.split()} == {"pathgraph"}
