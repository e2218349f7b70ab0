"""Reading WikiPathways: the time beside a bare parse, the genes beside WikiPathways' own table, and the wiring.

`python -m benchmarks.gpml speed` measures only the time.
"""

import random
import sys
import tempfile
import time
import zipfile
from collections import Counter
from pathlib import Path

import pandas as pd
from lxml import etree

import pathgraph as pg
from benchmarks.measure import SHARED, header, row

FOLDER = SHARED / "data/open/wikipathways"
SPECIES = {name: next(FOLDER.glob(f"*{name.replace(' ', '_')}.zip")) for name in ("Homo sapiens", "Mus musculus")}


def speed(folder: Path) -> None:
    """Print the least processor time of each way of reading the unpacked files."""
    files = sorted(folder.iterdir())
    jobs = {
        "bare lxml parse": lambda: all(etree.parse(file) is not None for file in files),
        "read_pathways": lambda: pg.read_pathways(folder),
        "with through_compounds": lambda: pg.read_pathways(folder, through_compounds=True),
    }
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(3):
        for name, job in jobs.items():
            start = time.process_time()
            job()
            best[name] = min(best[name], time.process_time() - start)
    header(f"{len(files):,} files", "seconds", "times the bare parse")
    for name, seconds in best.items():
        row(name, f"{seconds:.2f}", f"{seconds / best['bare lxml parse']:.1f}")


def content() -> None:
    """Print how many of WikiPathways' own (pathway, gene) pairs are found, and how many maps are wired."""
    table = pd.read_csv(FOLDER / "datanodes_genes.tsv.gz", sep="\t", dtype=str).dropna(subset="entrez")
    table = table.assign(entrez=table["entrez"].str.split(";")).explode("entrez").reset_index(names="node")
    header("species", "maps", "pairs found", "the others", "wired", "through compounds", "and without assumed signs")
    for species, file in SPECIES.items():
        direct, maps = pg.read_pathways(file), pg.read_pathways(file, through_compounds=True)
        ours = {(id, gene) for id in maps for gene in maps[id].genes}
        theirs = table[table["species"] == species]
        theirs = theirs.assign(found=[pair in ours for pair in zip(theirs["pathway"], theirs["entrez"], strict=True)])
        theirs = theirs.assign(sibling=theirs.groupby("node")["found"].transform("any"))
        theirs = theirs.drop_duplicates(["pathway", "entrez"])
        missed = theirs[~theirs["found"]]
        why = Counter(missed["identifier"].fillna("").str.partition(":")[0].mask(missed["sibling"], "a further gene"))
        wired = [
            sum(bool(pathway.components(min_genes=10)) for pathway in each.values())
            for each in (direct, maps, maps.without_assumed())
        ]
        others = ", ".join(f"{name} {count}" for name, count in why.most_common())
        row(species, len(maps), f"{theirs['found'].mean():.2%} of {len(theirs):,}", others, *wired)


def order(folder: Path) -> None:
    """Print how many maps read differently once their elements are shuffled."""
    for file in (SHARED / "data/formats/gpml2021").iterdir():
        (folder / f"2021-{file.name}").write_bytes(file.read_bytes())
    differing = 0
    for file in (files := sorted(folder.iterdir())):
        before, root = pg.read_pathways(file, through_compounds=True), etree.parse(file).getroot()
        for parent in (root, *root.iter("{*}DataNodes", "{*}Interactions", "{*}Groups", "{*}Labels")):
            parent[:] = random.Random(0).sample(list(parent), len(parent))
        file.write_bytes(etree.tostring(root))
        differing += list(pg.read_pathways(file, through_compounds=True).values()) != list(before.values())
    print(f"\n{differing} of {len(files):,} maps read differently in another order.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for packed in SPECIES.values():
            with zipfile.ZipFile(packed) as archive:
                archive.extractall(scratch)
        speed(Path(scratch))
        if "speed" not in sys.argv:
            content()
            order(Path(scratch))
