"""From an AnnData to a study: its design, its comparisons, its matrix and the scale of its values."""
