"""Opening a library of KEGG and PID, beside reading their sources."""

import tempfile
from pathlib import Path

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, in_new_process, row

SOURCES = [SHARED / "data/kgml/hsa", SHARED / "data/biopax/pid"]


def read(paths: Path | list[Path]) -> pg.PathwayCollection:
    return pg.read_pathways(paths)


def main() -> None:
    pathways = read(SOURCES)
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "library.h5"
        pathways.write(library)
        if read(library) != pathways:
            raise SystemExit("The library does not read back equal.")
        opening, sources, writing = best_times(
            lambda: read(library), lambda: read(SOURCES), lambda: pathways.write(library), repeats=3
        )
        _, memory = in_new_process(read, library)
        size = library.stat().st_size / 1e6
    header("job", "product", "yardstick", "ratio", "target", "peak memory")
    row(
        f"Open the library of KEGG and PID ({len(pathways)} pathways, {len(pathways.edges):,} edges, {size:.1f} MB)",
        f"{opening:.3f} s",
        f"reading the sources: {sources:.2f} s",
        f"{sources / opening:.1f} times faster",
        "at least 5 times faster",
        f"{memory:.0f} MB",
    )
    row("Write that library", f"{writing:.2f} s", "", "", "", "")


if __name__ == "__main__":
    main()
