"""What is written from the stored results: the report, which is one HTML file, a workbook, and graphs."""

from pathgraph._report.export import write_results
from pathgraph._report.page import write_report

__all__ = ["write_report", "write_results"]
