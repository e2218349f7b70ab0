"""Reading BioPAX: the PID file beside a bare parse, and files up to the size of human Reactome."""

import gzip
import re
import tempfile
from itertools import count, cycle
from pathlib import Path

import anndata
from lxml import etree

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, in_new_process, row

PID = SHARED / "data/biopax/pid/NCI-Nature-Curated-final.bp3.owl.gz"
MEGABYTES = (80, 165, 330)
_OWN_ID = re.compile(rb'rdf:ID="|rdf:resource="#')
_STABLE_ID = re.compile(rb">R-HSA-")


def write_repeated(documents: list[bytes], path: Path, megabytes: int) -> None:
    """Write the objects of some documents again and again, each time under new IDs, until the file is large enough."""
    start, end = b"</owl:Ontology>", b"</rdf:RDF>"
    bodies = [document.partition(start)[2].rpartition(end)[0] for document in documents]
    with path.open("wb") as stream:
        stream.write(documents[0].partition(start)[0] + start)
        for copy, body in zip(count(), cycle(bodies)):
            if stream.tell() >= megabytes * 1e6:
                break
            stream.write(_STABLE_ID.sub(rb"\g<0>%d-" % copy, _OWN_ID.sub(rb"\g<0>c%d_" % copy, body)))
        stream.write(end)


def _read(path: Path) -> None:
    pg.read_pathways(path)


def _parse(path: Path) -> None:
    etree.parse(path)


def testable() -> None:
    """Count the components that get a p-value on the bladder data."""
    adata = anndata.read_h5ad(SHARED / "data/expression/stransky2006_entrez.h5ad")
    sources = {"PID": PID, "BioCarta": SHARED / "data/biopax/biocarta", "KEGG": SHARED / "data/kgml/hsa"}
    header("pathways", "read", "with a component", "components with a p-value")
    for names in (["PID"], ["BioCarta"], ["PID", "BioCarta"], ["PID", "BioCarta", "KEGG"]):
        pathways = pg.read_pathways([sources[name] for name in names])
        pg.tl.graph_test(adata, "stage", pathways=pathways)
        tested = pg.get.results(adata).dropna(subset="pval")
        row(", ".join(names), len(pathways), tested["pathway"].nunique(), f"{len(tested):,}")


def main() -> None:
    """Print the tables."""
    ours, bare = best_times(lambda: _read(PID), lambda: _parse(PID), repeats=7)
    memory = in_new_process(_read, PID)[1]
    header("job", "pathgraph", "lxml.etree.parse", "ratio", "target", "peak memory")
    row(
        "Read and convert PID", f"{ours:.2f} s", f"{bare:.2f} s", f"{ours / bare:.1f}", "at most 5", f"{memory:,.0f} MB"
    )

    contents = {
        "PID": [gzip.decompress(PID.read_bytes())],
        "Reactome": [path.read_bytes() for path in sorted((SHARED / "data/biopax/reactome").iterdir())],
    }
    header("content, repeated", "size", "time", "time per 100 MB", "peak memory", "target")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.owl"
        for name, documents in contents.items():
            for megabytes in MEGABYTES:
                write_repeated(documents, path, megabytes)
                size = path.stat().st_size / 1e6
                seconds, memory = in_new_process(_read, path)
                times = f"{seconds:.1f} s", f"{100 * seconds / size:.1f} s"
                row(name, f"{size:.0f} MB", *times, f"{memory:,.0f} MB", "under 1,500 MB; time in step with size")
    testable()


if __name__ == "__main__":
    main()
