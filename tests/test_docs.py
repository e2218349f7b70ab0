"""Run the manual's examples: each page's `python` and `sh` blocks, in order, in an empty folder.

A `text` block straight after a `python` block is its output, and must be what it prints. Run this file as a script,
with pages as arguments, to write those outputs and the pages' figures anew.
"""

import contextlib
import io
import os
import re
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import anndata as ad
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from click.testing import CliRunner

import pathgraph as pg
from pathgraph._cli import main

CHECKOUT = Path(__file__).parent.parent.resolve()
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
PAGES = {
    page.name: page
    for page in [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
    if BLOCK.search(page.read_text(encoding="utf-8"))
}
# The public data that a page asks its reader to download, as the reference folder has it.
DOWNLOADS = {
    "plots.md": ["expression/airway_rawcounts.csv", "expression/airway_metadata.csv"],
    "tutorial-bulk.md": ["expression/airway_rawcounts.csv", "expression/airway_metadata.csv"],
    "tutorial-cells.md": ["expression/kang2018.h5ad"],
    "tutorial-table.md": ["formats/de/naive.vs.th1.rnk.gz"],
    "tutorial-list.md": ["formats/de/naive.vs.th1.rnk.gz"],
    "tutorial-designs.md": ["benchmarks/rnaseq/e2_x_esr1.h5ad"],
}
DISPLAY = {"width": 200, "max_columns": 20, "max_colwidth": 44, "float_format": "{:.2g}".format}


def run_block(language, code, names):
    """Return what a block prints."""
    if language == "python":
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        return "".join(line.rstrip() + "\n" for line in printed.getvalue().splitlines())
    for line in code.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert (program, result.exit_code) == ("pathgraph", 0), result.output
    return ""


def with_real_outputs(page, reference):
    """Run a page in the current folder, and return its text with the outputs that this gave."""
    for name in DOWNLOADS.get(page, ()):
        shutil.copyfile(reference / "data" / name, Path(name).name)
    if page == "tutorial-designs.md":  # The page has its reader save these two files from R.
        study = ad.read_h5ad("e2_x_esr1.h5ad")
        study.to_df().T.astype(int).to_csv("t47d_counts.csv")
        study.obs[["treatment", "genotype"]].rename(columns={"genotype": "mutation"}).to_csv("t47d_samples.csv")
    names = {}

    def rerun(block):
        printed = run_block(block[1], block[2], names)
        return block[0] if block[3] is None else f"```{block[1]}\n{block[2]}```\n\n```text\n{printed}```\n"

    options = [part for name, value in DISPLAY.items() for part in (f"display.{name}", value)]
    with warnings.catch_warnings(), pd.option_context(*options):
        # Other libraries' warnings are theirs. Of ours, only those that the pages speak of may show.
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", pg.errors.PathgraphWarning)
        warnings.filterwarnings("ignore", "(?s).*(look like single cells|1 degree of freedom)")
        text = BLOCK.sub(rerun, PAGES[page].read_text(encoding="utf-8"))
    plt.close("all")
    return text


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch, request):
    if "read_lazy" in PAGES[page].read_text(encoding="utf-8") and not hasattr(ad.experimental, "read_lazy"):
        pytest.skip("anndata reads lazily from 0.12 on")
    reference = request.getfixturevalue("shared").resolve() if page in DOWNLOADS else None
    monkeypatch.chdir(tmp_path)
    assert with_real_outputs(page, reference) == PAGES[page].read_text(encoding="utf-8")


if __name__ == "__main__":
    reference = Path(os.environ.get("PATHGRAPH_REFERENCE", CHECKOUT.parent / "shared")).resolve()
    for page in sys.argv[1:] or PAGES:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            PAGES[page].write_text(text := with_real_outputs(page, reference), encoding="utf-8")
            for figure in (figure for figure in Path().glob("*.png") if f"figures/{figure}" in text):
                shutil.copyfile(figure, CHECKOUT / "docs/figures" / figure)
