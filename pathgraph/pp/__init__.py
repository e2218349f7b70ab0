"""Preparing an AnnData."""

from pathgraph.pp._attach import attach

__all__ = ["attach"]
