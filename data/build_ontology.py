"""Build the Gene Ontology's files in databases/. README.md beside this file says how to run it."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from pathgraph._files.shipped import database_file, terms_file
from pathgraph._genes.species import SPECIES

RELEASE = "2026-01-23"
CITATION = "The Gene Ontology Consortium: Ashburner et al. 2000, doi:10.1038/75556"
NAMESPACES = {"BP": "biological_process", "MF": "molecular_function", "CC": "cellular_component"}
# Mouse and rat are left out: the copies at hand have only experimental annotations, and fewer than orthologs give.
ANNOTATIONS = {
    "human": ("2026-03-18", "NCBI Gene"),
    "zebrafish": ("2018-10-26", "NCBI Gene, through Himmelstein, doi:10.5281/zenodo.21711"),
    "fly": ("2025-02-03", "FlyBase"),
    "worm": ("2021-02-01", "WormBase"),
    "yeast": ("2025-01-06", "SGD"),
    "Arabidopsis": ("2018-10-26", "NCBI Gene, through Himmelstein, doi:10.5281/zenodo.21711"),
}
"""The date and the source of each species' own annotations."""


def build(sources: Path) -> dict[Path, dict[str, np.ndarray]]:
    """Return the arrays of each file. A term is given by its position among the sorted IDs of its namespace."""
    table = pd.read_csv(sources / "open/go/terms.tsv.gz", sep="\t", keep_default_na=False).sort_values("id")
    places = {short: pd.Index(table["id"][table["namespace"] == short]) for short in NAMESPACES}
    files: dict[Path, dict[str, np.ndarray]] = {terms_file(): {}}
    for short, namespace in NAMESPACES.items():
        terms = table[table["namespace"] == short]
        parents = (terms["is_a"] + "|" + terms["part_of"]).str.split("|").set_axis(terms["id"]).explode()
        parents = parents[parents != ""]
        files[terms_file()] |= {
            f"{namespace}_ids": np.frombuffer("\n".join(terms["id"]).encode(), np.uint8),
            f"{namespace}_names": np.frombuffer("\n".join(terms["name"]).encode(), np.uint8),
            f"{namespace}_links": pairs(places[short].get_indexer(parents.index), places[short].get_indexer(parents)),
        }
    for organism, (date, source) in ANNOTATIONS.items():
        name = SPECIES[organism].latin.replace(" ", "_")
        rows = pd.read_csv(sources / f"open/go/annotations_{name}.tsv.gz", sep="\t")
        arrays = files[database_file("go", organism)] = {
            "version": np.array(f"{RELEASE}, annotations of {date}"),
            "licence": np.array("CC-BY-4.0"),
            "citation": np.array(f"{CITATION}; annotations by {source}"),
        }
        for short, namespace in NAMESPACES.items():
            own = rows[rows["go_id"].isin(places[short])]
            arrays[namespace] = pairs(places[short].get_indexer(own["go_id"]), own["entrez"].to_numpy())
    return files


def pairs(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return two rows of distinct, sorted pairs."""
    if min(first.min(), second.min()) < 0:
        raise ValueError("A link leads to a term that its namespace lacks.")
    return np.ascontiguousarray(np.unique([first, second], axis=1), dtype="<i4")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the folder that holds open/")
    for path, arrays in build(parser.parse_args().sources).items():
        np.savez_compressed(path, **arrays)  # type: ignore[arg-type]
