"""The rankings of pathways and of regulators, and the engine that they share."""
