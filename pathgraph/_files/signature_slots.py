"""Where an AnnData of signatures or gene lists says what it holds. It is in `obs`, which survives subsets and joins."""

STATISTIC = "pathgraph_statistic"
"""What each row of `X` holds, in words. This column is the mark of an AnnData of signatures."""

PROGRAM = "pathgraph_program"
"""The program that the table was taken to come from, or '' if it fits none."""

DIRECTED = "pathgraph_directed"
"""Whether the statistic's sign is the direction of the change."""

COMPLETE = "pathgraph_complete"
"""Whether the row holds the genes that did not change, too."""

REFERENCE = "pathgraph_reference"
"""What the group was compared with, where the source says so."""

COUNTS = {name: f"pathgraph_{name}" for name in ("n_missing", "n_zero_pvalues", "n_infinite", "n_repeated")}
"""How many of the source's rows each rule of reading touched."""

FOLD_CHANGES = "log2_fold_change"
"""The layer of fold changes, where the source has them."""

LIST_SIZE = "pathgraph_list_size"
"""How many names each list has. This column marks an AnnData of gene lists, whose `X` is 1 for a listed name."""

BACKGROUND = "pathgraph_background"
"""Whether the variables are a list's background. If not, they are only the names that some list holds."""

IN_BACKGROUND = "pathgraph_in_background"
"""The column of `var` that says which names the background held. A list may spell the same genes in other ways."""
