"""The promise to programs. To add to the interface, run this as a script and check that the diff breaks no call."""

import inspect
from pathlib import Path

import anndata as ad
import click

import pathgraph as pg
from pathgraph._cli import main

HERE = Path(__file__).parent
PINNED = HERE / "public_interface.txt"


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def described(name, thing):
    if inspect.ismodule(thing):
        for member in sorted(thing.__all__):
            yield from described(f"{name}.{member}", getattr(thing, member))
    elif inspect.isclass(thing) and issubclass(thing, Exception):
        yield f"{name}: {', '.join(base.__name__ for base in thing.__bases__)}"
    elif inspect.isclass(thing):
        yield name + signature(thing)
        for member in sorted(member for member in vars(thing) if not member.startswith("_")):
            value = getattr(thing, member)
            yield f"{name}.{member}" + (signature(value) if callable(value) else "")
    else:
        yield name + signature(thing)


def commands():
    for name in main.list_commands(click.Context(main)):
        parameters = main.get_command(click.Context(main), name).params
        yield f"pathgraph {name} " + " ".join("|".join(each.opts + each.secondary_opts) for each in parameters)


def tables():
    adata, pathways = ad.read_h5ad(HERE / "format_1/study.h5ad"), pg.datasets.demo_pathways()
    adata = adata[:, adata.X.any(axis=0)].copy()
    pg.tl.graph_test(adata, "hours", pathways=pathways, n_perms=19, n_shuffles=3)
    pg.tl.find_subgraphs(adata, "hours", pathway="demo_myogenesis", size=3, k=2, n_perms=19)
    found = {"PathwayCollection.summary": pathways.summary(), "var": adata.var.filter(regex="graph")}
    found |= {f"Pathway.{name}": getattr(pathways["demo_p53"], name) for name in ("nodes", "edges")}
    found["get.results by pathway"] = pg.get.results(adata, by="pathway")
    for name in ("results", "comparisons", "coverage", "subgraphs", "cores", "search_summary", "null_counts"):
        found[f"get.{name}"] = getattr(pg.get, name)(adata)
    ranked = pg.tl.rank_pathways(adata, "hours", copy=True)
    found |= {f"get.{name}": getattr(pg.get, name)(ranked) for name in ("ranking", "ranking_genes")}
    for name in ("genes", "spectrum", "samples"):
        found[f"get.{name}"] = getattr(pg.get, name)(adata, "demo_p53")
    return [f"columns of {name}: {' '.join(table.columns)}" for name, table in found.items()]


def interface():
    return [*described("pg", pg), *commands(), *tables()]


def test_names_signatures_flags_and_columns_are_as_pinned():
    assert interface() == PINNED.read_text(encoding="utf-8").splitlines()


if __name__ == "__main__":
    PINNED.write_text("\n".join(interface()) + "\n", encoding="utf-8")
