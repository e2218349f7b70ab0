"""Samples and designs: normalising counts, adjusting for covariates and permuting labels."""
