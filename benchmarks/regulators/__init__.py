"""The regulators' benchmarks. Run `python -m benchmarks.regulators [accuracy|level|wiring|depth|speed|memory]`."""
