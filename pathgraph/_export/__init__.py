"""Writing pathways to files."""
