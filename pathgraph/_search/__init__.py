"""The search for differing subgraphs: arrays in, arrays out. Importing any module here loads numba.

Each thread repeats three steps: `batch` walks the graph (`walk`) and prunes it (`bounds`), `patterns` computes the
bases of new edge patterns in Python, and `score` tests the batch. `run` joins the threads' or workers' tallies.
"""
