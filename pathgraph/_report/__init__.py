"""The report: one HTML file that needs nothing else."""

from pathgraph._report.page import write_report

__all__ = ["write_report"]
