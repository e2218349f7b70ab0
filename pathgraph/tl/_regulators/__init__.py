"""The regulators behind a change: their ranking between groups, and their score in each cell."""
