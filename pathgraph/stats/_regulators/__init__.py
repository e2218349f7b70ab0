"""The mathematics of regulators and their targets."""
