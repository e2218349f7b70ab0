"""Input past each limit, which must be refused soon and in little memory, and input of ten times the usual size."""

import gzip
import logging
import resource
import tempfile
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED, header, in_new_process, row

KEGG, MEMORY_CAP = SHARED / "data/kgml/hsa", 2**30
KGML = '<pathway name="path:hsa00001" org="hsa" title="Large">{}</pathway>'
RDF = (
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:bp="http://www.biopax.org/release/biopax-level3.owl#">{}</rdf:RDF>'
)
logging.getLogger("pathgraph").disabled = True


def write_bomb(path: Path) -> None:
    """Write 5 GiB, nearly all of them spaces, as 5 MB of gzip."""
    start, end = RDF.encode().split(b"{}")
    spaces = gzip.compress(b" " * 2**20 + b"<!---->")
    path.write_bytes(gzip.compress(start) + spaces * 5120 + gzip.compress(end))


def write_deep(path: Path) -> None:
    path.write_text(RDF.format("<bp:Complex><bp:component>" * 100_000 + "</bp:component></bp:Complex>" * 100_000))


def write_wide(path: Path) -> None:
    genes = " ".join(f"hsa:{gene}" for gene in range(1, 20_001))
    entries = "".join(f'<entry id="{id}" name="{genes}" type="gene"/>' for id in (1, 2))
    relation = '<relation entry1="1" entry2="2" type="PPrel"><subtype name="activation" value="x"/></relation>'
    path.write_text(KGML.format(entries + relation))


def test_chain(n_genes: int) -> None:
    genes = pd.Index([f"g{gene}" for gene in range(n_genes)], dtype=object)
    obs = pd.DataFrame({"group": np.arange(40) % 2}, index=np.arange(40).astype(str))
    adata = ad.AnnData(np.random.default_rng(0).normal(size=(40, n_genes)), obs=obs, var=pd.DataFrame(index=genes))
    pg.tl.graph_test(adata, "group", pathways=pg.Pathway("chain", pairwise(genes)))


def refused(job: Callable[..., object], argument: object) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    try:
        job(argument)
    except pg.errors.LimitError:
        return
    raise SystemExit(f"{argument} was not refused.")


def read_and_test(folder: Path, copies: int) -> None:
    """Test the maps in a folder on the bladder data's samples, so many times over, each with noise of its own."""
    bladder = ad.read_h5ad(SHARED / "data/expression/stransky2006_entrez.h5ad")
    adata = ad.concat([bladder] * copies, index_unique="-")
    adata.X += np.random.default_rng(0).normal(0, 0.3, adata.shape)
    pg.tl.graph_test(adata, "stage", pathways=folder)


def report(name: str, job: Callable[..., object], *arguments: object) -> None:
    seconds, peak = in_new_process(job, *arguments)
    row(name, f"{seconds:.1f}", f"{peak:,.0f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        header("refused, with memory capped at 1 GiB", "seconds", "peak MB")
        for what, write in (
            ("5 MB of gzip that unpack to 5 GiB", write_bomb),
            ("XML nested 200,000 deep", write_deep),
            ("One relation of 400 million edges", write_wide),
        ):
            write(path := Path(name) / write.__name__)
            report(what, refused, pg.read_pathways, path)
        report("A component of 30,000 genes", refused, test_chain, 30_000)

        (folder := Path(name) / "maps").mkdir()
        for path in KEGG.iterdir():
            text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
            for copy in range(10):
                (folder / f"{copy}{path.stem}").write_bytes(text.replace(b'name="path:hsa', b'name="path:hsa%d' % copy))
        header("read and tested", "seconds", "peak MB")
        report("KEGG's 358 maps, on the bladder data", read_and_test, KEGG, 1)
        report("Ten times the maps", read_and_test, folder, 1)
        report("Ten times the samples", read_and_test, KEGG, 10)
        report("One component of 4,300 genes, ten times a KEGG map's largest", test_chain, 4_300)
        report("One component of 12,000 genes, the limit", test_chain, 12_000)


if __name__ == "__main__":
    main()
