"""Run the manual's examples: each page's `python` and `sh` blocks, in order, in an empty folder."""

import re
import shlex
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from click.testing import CliRunner

import pathgraph as pg
from pathgraph._cli import main

CHECKOUT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = {
    page.name: blocks
    for page in [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
    if (blocks := BLOCK.findall(page.read_text(encoding="utf-8")))
}
# What the tutorials say that their examples find.
CLAIMS = {
    "tutorial-bulk.md": lambda names: names["results"]["pathway"][0] == "demo_cell_cycle",
    "tutorial-cells.md": lambda names: (
        pg.get.results(names["cells"]).loc[0, ["split", "pathway"]].tolist() == ["T", "demo_t_cell"]
    ),
}


@pytest.mark.parametrize("page", PAGES)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    with warnings.catch_warnings():
        # Other libraries' warnings are theirs. Of ours, only those that the demo's cells earn may show.
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", pg.errors.PathgraphWarning)
        warnings.filterwarnings("ignore", ".*look like single cells")
        for language, code in PAGES[page]:
            if language == "python":
                exec(compile(code, page, "exec"), names)
                continue
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                result = CliRunner().invoke(main, arguments, catch_exceptions=False)
                assert (program, result.exit_code) == ("pathgraph", 0), result.output
    plt.close("all")
    assert page not in CLAIMS or CLAIMS[page](names)
