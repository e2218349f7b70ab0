"""The search for differing subgraphs: arrays in, arrays out.

`run` searches the graphs: in NumPy (`direct`) if they are small, and otherwise with the compiled `kernel`, which alone
loads numba. `cores` picks the genes that carry the finds.
"""
