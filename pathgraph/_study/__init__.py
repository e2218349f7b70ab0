"""The layer that joins graphs and statistics on an AnnData."""
