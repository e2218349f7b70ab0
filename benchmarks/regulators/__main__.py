"""Run the named parts, or all of them."""

import logging
import sys
import warnings

from benchmarks.regulators.accuracy import accuracy
from benchmarks.regulators.cells import depth, memory, speed
from benchmarks.regulators.wiring import wiring

PARTS = {part.__name__: part for part in (accuracy, wiring, depth, speed, memory)}

if __name__ == "__main__":
    import pathgraph  # noqa: F401 - its logger must exist before it is silenced

    logging.getLogger("pathgraph").setLevel(logging.ERROR)
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
