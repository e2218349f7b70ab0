"""The tests that look only at the patterns of change that agree with a graph."""
