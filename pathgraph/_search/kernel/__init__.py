"""The compiled search, for graphs with too many subgraphs for NumPy.

`spread` gives parts of the search to threads or workers. Each repeats two steps: `batch` walks the graph (`walk`),
prunes it (`bounds`) and lists subgraphs with their bases, and `score` tests them, under the permutations with the help
of `screen`.
"""
