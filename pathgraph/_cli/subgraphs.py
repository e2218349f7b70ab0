"""`pathgraph subgraphs`: the search for the parts of a pathway that differ."""

from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._cli.outputs import write_outputs
from pathgraph._cli.printing import print_table
from pathgraph._cli.study import Dimensions, study_options

if TYPE_CHECKING:
    import pandas as pd
    from anndata import AnnData


@click.command()
@study_options(
    click.option("--pathway", multiple=True, metavar="ID", help="Search this one; by default, all merged. May repeat."),
    click.option("--merge/--no-merge", default=True, help="Merge the pathways (default), or search each alone."),
    click.option("--size", default=5, show_default=True, help="The genes in a subgraph."),
    click.option("-k", "--k", type=Dimensions(), default="3", show_default=True, help="The smooth dimensions to test."),
    click.option("--alpha", default=1e-4, show_default=True, help="Report subgraphs with a p-value below this."),
    click.option(
        "--search",
        type=click.Choice(["exact", "exhaustive", "euclidean"]),
        default="exact",
        show_default=True,
        help="The first two find the same; euclidean tests only shifts above --theta.",
    ),
    click.option("--theta", type=float, help="For the euclidean search: the least squared smooth shift."),
    click.option("--n-perms", default=1000, show_default=True, help="Permutations of the labels, for pval_fwer."),
    click.option(
        "--resampling",
        type=click.Choice(["permutations", "rotations", "auto"]),
        default="permutations",
        show_default=True,
        help="With few samples, use auto: it takes random rotations where permutations are too few.",
    ),
    click.option("--moderated", is_flag=True, help="For few samples: steady the variances with those of all genes."),
    click.option("--n-jobs", type=int, help="The number of threads; by default, one for each core."),
    click.option("--max-subgraphs", type=float, metavar="NUMBER", help="Raise the limit on the size of the search."),
    click.option("--max-finds", type=int, help="Keep this many of the best finds."),
)
def subgraphs(
    adata: "AnnData", *, outputs: tuple[str, ...], top: int, pathway: tuple[str, ...], **options: Any
) -> None:
    """Find the small connected parts of pathways that differ between groups.

    DATA is as for `pathgraph test`.

    \b
      pathgraph subgraphs study.h5ad --pathways kegg/ --groupby stage --pathway hsa04110 -o finds.tsv
    """
    pg.tl.find_subgraphs(
        adata, pathway=pathway or None, **{name: given for name, given in options.items() if given is not None}
    )
    finds = pg.get.subgraphs(adata)
    _print_cores(adata, finds, top)
    print_table(finds, ("genes", "pathway", "module", "k", "pval", "pval_fwer"), top)
    write_outputs(adata, finds, outputs)


def _print_cores(adata: "AnnData", finds: "pd.DataFrame", top: int) -> None:
    if not top or finds.empty:
        return
    if "pval_fwer" not in finds:
        click.echo("Cores need family-wise p-values: run again with --n-perms 1000.\n")
        return
    cores = pg.get.cores(adata)
    click.echo("Cores, the genes that carry the finds:" if len(cores) else "No find is strong enough for a core.")
    for core in cores.head(top).to_dict("records"):
        where = (f"{core['split']}, " if "split" in core else "") + f"{core['group']} against {core['reference']}"
        click.echo(
            f"  Core {core['core']} in {core['pathway']} ({where}): {core['n_up']} up, {core['n_down']} down; "
            f"its best find has pval_fwer {core['pval_fwer']:.2g}\n    {' '.join(pg.get.split_genes(core['symbols']))}"
        )
    click.echo(f"  and {len(cores) - top:,} more\n" if len(cores) > top else "")
