"""The promise to programs. To add to the interface, run this as a script and check that the diff breaks no call."""

import ast
import inspect
import re
from pathlib import Path
from typing import get_args

import anndata as ad
import click
import pytest
from made_regulons import regulated_study, regulon_table
from ranked_studies import GENES, gene_sets, planted

import pathgraph as pg
from pathgraph._cli import main
from pathgraph.stats._methods import METHODS
from pathgraph.stats._samples.scales import Scale

pytestmark = pytest.mark.slow

HERE = Path(__file__).parent
PINNED = HERE / "public_interface.txt"
# What the columns of text can hold. A program may compare with these.
WORDS = {
    ("get.ranking", "direction"): ["", "down", "mixed", "up"],
    ("get.results", "direction"): ["", "down", "up"],
    ("get.results", "method"): ["", *sorted({*METHODS, "krishnamoorthy_yu"} - {"auto"})],
    ("get.comparisons", "normalization"): ["log_cpm", "mean_of_cells", "none", "thinned_log_cpm"],
    ("get.comparisons", "scale"): ["", *sorted(get_args(Scale))],
    ("get.steps", "step"): ["find_subgraphs", "graph_test", "rank_pathways", "rank_regulators"],
    ("databases.available", "kind"): ["graphs", "regulons", "sets"],
}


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


def runs():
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

    pg.tl.analyze(analysed := regulated_study(), "group", pathways=gene_sets(), regulons=regulon_table())
    found |= {f"get.{name}": getattr(pg.get, name)(analysed) for name in ("regulators", "steps")}
    found["get.targets"] = pg.get.targets(analysed, "R0")
    listed = pg.read_gene_lists(GENES[:12], background=GENES)
    pg.tl.analyze(listed, pathways=gene_sets(), regulons=regulon_table())
    found |= {f"get.{name} of a list": getattr(pg.get, name)(listed) for name in ("ranking", "regulators")}
    found["databases.available"] = pg.databases.available()
    return found


def tables():
    return [f"columns of {name}: {' '.join(table.columns)}" for name, table in runs().items()]


def words():
    return [f"words in {column} of {table}: {' '.join(map(repr, each))}" for (table, column), each in WORDS.items()]


def interface():
    return [*described("pg", pg), *commands(), *tables(), *words()]


def test_names_signatures_flags_and_columns_are_as_pinned():
    assert interface() == PINNED.read_text(encoding="utf-8").splitlines()


def test_columns_of_text_hold_only_the_pinned_words():
    found = runs() | {"get.ranking": pg.get.ranking(pg.tl.rank_pathways(planted(), "group", copy=True))}
    for (table, column), values in WORDS.items():
        assert set(found[table][column]) <= set(values)
    assert set(found["get.ranking"]["direction"]) == set(WORDS["get.ranking", "direction"])


def parsed(text):
    """Each pinned line by its name: the arguments of a call, or else its words."""
    lines = {}
    for line in text.splitlines():
        name, rest = re.fullmatch(r"(pg\.[\w.]+|pathgraph \w+|[^:]+:)(.*)", line).groups()
        lines[name] = (
            ast.parse(f"def f{rest}: pass").body[0].args if rest.startswith("(") else rest.replace("|", " ").split()
        )
    return lines


def defaults(arguments):
    names = [each.arg for each in arguments.args + arguments.kwonlyargs]
    values = [None] * (len(arguments.args) - len(arguments.defaults)) + arguments.defaults + arguments.kw_defaults
    return {name: value and ast.unparse(value) for name, value in zip(names, values, strict=True)}


@pytest.mark.parametrize("release", sorted((HERE / "released").iterdir()), ids=lambda path: path.stem)
def test_every_call_flag_and_column_of_a_release_is_still_there(release):
    now = parsed(PINNED.read_text(encoding="utf-8"))
    for name, then in parsed(release.read_text(encoding="utf-8")).items():
        if isinstance(then, list):
            assert set(then) <= set(now[name]), name
            continue
        assert [each.arg for each in now[name].args[: len(then.args)]] == [each.arg for each in then.args], name
        old, new = defaults(then), defaults(now[name])
        assert all(key in new and value in (None, new[key]) for key, value in old.items()), name
        assert all(value is not None for key, value in new.items() if key not in old), name


if __name__ == "__main__":
    PINNED.write_text("\n".join(interface()) + "\n", encoding="utf-8")
