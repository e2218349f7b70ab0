"""Pictures of a ranking of pathways."""
