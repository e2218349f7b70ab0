"""The compiled search, for graphs with too many subgraphs for NumPy.

Each thread repeats three steps: `batch` walks the graph (`walk`) and prunes it (`bounds`), `patterns` computes the
bases of new edge patterns in Python, and `score` tests the batch. `spread` joins the threads' or workers' tallies.
"""
