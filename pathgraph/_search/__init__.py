"""The search for differing subgraphs: arrays in, arrays out.

`maps` searches several graphs, and `run` one: in NumPy (`direct`) if it is small, and otherwise with the compiled
`kernel`, which alone loads numba. `cores` picks the genes that carry the finds.
"""
