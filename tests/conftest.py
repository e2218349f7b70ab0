import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import pathgraph as pg

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

CHECKOUT = Path(__file__).parent.parent


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With PATHGRAPH_NO_SKIPS set, as in CI, a skipped test fails."""
    report = yield
    if report.skipped and os.environ.get("PATHGRAPH_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"No test may skip here. {report.longrepr[2]}"
    return report


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and other programs' results, which may not be part of the repository."""
    folder = Path(os.environ.get("PATHGRAPH_REFERENCE", CHECKOUT.parent / "shared"))
    if not (folder / "reference").is_dir():
        pytest.skip("The reference data is absent: set PATHGRAPH_REFERENCE to its folder")
    return folder


@pytest.fixture(scope="session")
def kegg(shared):
    return pg.read_pathways(shared / "data/kgml/hsa")


@pytest.fixture
def bladder(shared):
    import anndata

    return anndata.read_h5ad(shared / "data/expression/stransky2006_entrez.h5ad")
