"""GCT 1.3, a table that states its size, and describes its samples in rows below the header."""

from contextlib import closing
from itertools import islice

import numpy as np
import pandas as pd

from pathgraph._expression.sample_sheet import SampleSheet, typed_column
from pathgraph._expression.table import Expression, named_genes, named_samples
from pathgraph._files.tables import Grid, TableFile, open_grid
from pathgraph._files.tables.matrix import MatrixReader
from pathgraph._files.tables.rows import Row

_NO_VALUE = ("na", "NA", "-666")  # the last is cmapR's


def is_gct(file: TableFile) -> bool:
    """Return whether the file says that it is GCT 1.3. Version 1.2 is a plain table below two lines."""
    if file.is_workbook and not file.source.filename.stem.lower().endswith("gct"):
        return False
    with closing(file.lines()) as lines:
        return next((line for line in lines if line.strip()), "").strip(' \t\n,;"') == "#1.3"


def read_gct(file: TableFile, samples: TableFile | pd.DataFrame | None) -> Expression:
    """Read the values, and what the file says of its genes and samples."""
    above: list[Row] = []

    def locate(rows: list[Row]) -> int:
        above.extend(rows[:2])
        return min(2, len(rows) - 1)

    with open_grid(file, locate) as grid:
        n_genes, n_samples, n_gene_columns, n_sample_rows = _sizes(grid, above[-1])
        numeric = range(1 + n_gene_columns, 1 + n_gene_columns + n_samples)
        if Row(0, grid.header).extent != numeric.stop or not n_samples:
            raise grid.fault(
                grid.header_line,
                f"this header has {len(grid.header)} cells, but the line above announces {n_samples} samples after "
                f"{numeric.start} columns that describe the genes. Correct that line.",
            )
        described = list(islice(grid.rows(), n_sample_rows))
        grid.next_line = described[-1].line + 1 if described else grid.next_line
        reader = MatrixReader(grid, numeric)
        values = reader.read()
    if len(values) != n_genes:
        raise grid.fault(
            above[-1].line,
            f"this line announces {n_genes:,} genes, but the file has {len(values):,}. If it is not cut short, "
            "correct the line.",
        )
    names = [grid.header[place] for place in numeric]
    rows = [(row.cells[0], (row.cells + [""] * numeric.stop)[numeric.start : numeric.stop]) for row in described]
    columns = [(grid.header[place], reader.texts[place]) for place in range(1, numeric.start)]
    return Expression(
        values.T,
        named_samples(_frame(grid, rows, names), file.name),
        named_genes(_frame(grid, columns, reader.texts[0]), file.name),
        None if samples is None else SampleSheet(samples, names),
    )


def _sizes(grid: Grid, row: Row) -> list[int]:
    cells = " ".join(row.cells).split()
    if len(cells) not in (2, 4) or not all(map(str.isdecimal, cells)):
        raise grid.fault(
            row.line, "a GCT 1.3 file must give here the numbers of genes and samples, and of the fields of each."
        )
    return [*map(int, cells), 0, 0][:4]


def _frame(grid: Grid, fields: list[tuple[str, list[str]]], names: list[str]) -> pd.DataFrame:
    typed: dict[int, np.ndarray] = {
        place: typed_column(["" if cell in _NO_VALUE else cell for cell in cells], name, grid.file.decimal, grid.sep)
        for place, (name, cells) in enumerate(fields)
    }
    frame = pd.DataFrame(typed, index=pd.Index(names, dtype=object))
    return frame.set_axis(pd.Index([name for name, _ in fields], dtype=object), axis=1)
