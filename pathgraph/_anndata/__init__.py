"""The AnnData layer, which joins graphs, importers and statistics."""
