"""The one reader of tables as people save them. It serves expression tables, sample sheets, edge tables and ID maps."""

from pathgraph._files.tables.grid import Grid, open_grid
from pathgraph._files.tables.table import Table
from pathgraph._files.tables.text import TableFile, column_key, option

__all__ = ["Grid", "Table", "TableFile", "column_key", "open_grid", "option"]
