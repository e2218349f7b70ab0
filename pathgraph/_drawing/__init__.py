"""Pathway pictures as plain geometry, in points with y downwards. The plots and the report both paint these."""
