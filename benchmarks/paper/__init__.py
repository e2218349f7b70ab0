"""The figures and experiments of Jacob, Neuvial and Dudoit (2012), run with pathgraph's own statistics."""
