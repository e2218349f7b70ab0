"""The options that the analyses share: the data, the pathways, the study's design and the outputs."""

import re
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import click

import pathgraph as pg
from pathgraph._cli.outputs import check_output
from pathgraph._cli.reading import read_contrasts, read_named, reading_options
from pathgraph._files.atomic import plain_suffix
from pathgraph._files.shipped import DEFAULT_DATABASE
from pathgraph._messages import find_column, listing

if TYPE_CHECKING:
    from anndata import AnnData

Option: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Callable[..., None]], Callable[..., None]]

ENERGIES = ("mean_influence", "total_influence", "laplacian", "normalized_laplacian")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
TABLE_KEYWORDS = (
    "samples",
    "sample_column",
    "unlisted",
    "genes_in",
    "name_column",
    "sep",
    "decimal",
    "encoding",
    "backed",
)


def _weights(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> str | dict[str, float] | None:
    """Return the values of `--contrast` as the tools take them."""
    weights: dict[str, float] = {}
    for text in given:
        name, _, weight = text.rpartition("=")
        name, number = (name, float(weight)) if name and _NUMBER.fullmatch(weight) else (text, 1.0)
        weights[name] = weights.get(name, 0) + number
    if len(given) == 1 and given[0] in weights:
        return given[0]
    return weights or None


DATA = click.argument("data", nargs=-1, required=True, metavar="DATA")
PATHWAYS = click.option(
    "--pathways",
    multiple=True,
    metavar="NAME_OR_PATH",
    help="A database's name, or pathway files: a file, folder, glob or zip. May repeat. "
    "By default, the pathways stored in DATA.",
)
_GROUPS = "The samples' column that holds the groups."
_GROUPBY = click.option("--groupby", metavar="COLUMN", help=f"{_GROUPS} Needed, unless --design is given.")
_GROUPBY_OR_SIGNATURES = click.option(
    "--groupby",
    metavar="COLUMN",
    help=f"{_GROUPS} Without it or --design, DATA is a table of differential expression, or a list.",
)
_DESIGN = [
    click.option("--samples", metavar="TABLE", help="The sample sheet, where DATA is a table."),
    click.option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        metavar="OUT",
        help=".html, .xlsx, .tsv, .csv, .h5ad or .zarr. May repeat.",
    ),
    click.option("--group", multiple=True, metavar="NAME", help="The group to test; by default, each. May repeat."),
    click.option("--reference", metavar="NAME", help="The group to compare with; by default the first, or the rest."),
    click.option(
        "--covariates",
        "--covariate",
        multiple=True,
        metavar="COLUMN",
        help="Adjust for this batch, pair or number. May repeat.",
    ),
    click.option(
        "--categorical", multiple=True, metavar="COLUMN", help="Adjust for these numbered batches or pairs. May repeat."
    ),
    click.option("--trend", is_flag=True, help="Take --groupby for a number, such as a dose, and test its slope."),
    click.option("--interaction", metavar="COLUMN", help="Ask whether the response differs between these levels."),
    click.option("--interaction-reference", metavar="NAME", help="The level to compare with; by default the first."),
    click.option("--design", metavar="FORMULA", help="Any other design, such as '~ batch + sex * dose'."),
    click.option(
        "--contrast",
        multiple=True,
        metavar="NAME[=WEIGHT]",
        callback=_weights,
        help="The formula's coefficient to test. Repeat it, with weights, to test their sum.",
    ),
    click.option("--random-effect", metavar="COLUMN", help="The donors of incomplete pairs or repeated measures."),
    click.option("--sample-key", metavar="COLUMN", help="Sum the cells, or the runs, of each sample in this column."),
    click.option(
        "--split-by", metavar="COLUMN", help="Test each level of this column, such as a cell type, by itself."
    ),
    click.option("--min-cells", default=10, show_default=True, help="Leave out samples of fewer cells."),
    click.option(
        "--normalize/--no-normalize", default=None, help="Take log counts per million; by default, for whole numbers."
    ),
]
GRAPH_OPTIONS = [
    click.option(
        "--energy",
        type=click.Choice(ENERGIES),
        default=ENERGIES[0],
        show_default=True,
        metavar="NAME",
        help=f"What agreeing with the graph means: {', '.join(ENERGIES)}.",
    ),
    click.option("--signed/--unsigned", default=True, help="Use the edges' signs (the default), or take each as +1."),
]
RNG = click.option("--rng", "--seed", "rng", default=0, show_default=True, help="The seed of all random draws.")
LAST_OPTIONS = [
    click.option("--top", type=click.IntRange(0), default=10, show_default=True, help="How many rows to print."),
    click.option("--layer", metavar="NAME", help="Read this layer in place of X."),
    click.option("--use-raw", is_flag=True, help="Read .raw in place of X."),
    click.option("--backed", is_flag=True, help="Leave an h5ad's or zarr's matrix on disk, and read it in chunks."),
    click.option(
        "--gene-key", metavar="COLUMN", help="The genes' column that holds their IDs; by default, their names."
    ),
    click.option("--organism", metavar="NAME", help="The data's species; by default it is told from the genes."),
    click.option("--orthologs", is_flag=True, help="Use another species' pathways, through orthologs."),
    click.option("--sample-column", metavar="COLUMN", help="The sample sheet's column of sample names."),
    click.option(
        "--unlisted",
        type=click.Choice(["raise", "drop", "keep"]),
        default="raise",
        show_default=True,
        help="What becomes of samples without a row in the sheet.",
    ),
    click.option(
        "--genes-in", type=click.Choice(["auto", "rows", "columns"]), default="auto", help="A table's layout."
    ),
    click.option("--name-column", metavar="COLUMN", help="A table's column of row names; by default, the first."),
    click.option("--sep", metavar="CHAR", help="A table's separator, or `tab`."),
    click.option("--decimal", type=click.Choice([".", ","]), help="A table's decimal mark."),
    click.option("--encoding", metavar="NAME", help="A table's encoding, if not UTF-8, UTF-16 or Windows-1252."),
]
_COLUMNS = ("statistic", "contrast_column", "directed", "background")
_SIGNATURES = [
    click.option("--statistic", metavar="COLUMN", help="Differential expression: the column to rank the genes by."),
    click.option("--contrast-column", metavar="COLUMN", help="Differential expression: a long table's contrasts."),
    click.option(
        "--directed/--undirected", default=None, help="Differential expression: whether the sign is a direction."
    ),
    click.option("--background", metavar="FILE", help="A list of genes: the genes that could have made it."),
]


class Dimensions(click.ParamType):
    """A value of `k`: 3 is a count, and 0.2 or 1.0 a fraction."""

    name = "k"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        text = str(value)
        if text == "eigengap":
            return text
        try:
            return int(text) if text.isdigit() else float(text)
        except ValueError:
            self.fail(f"{text!r} is not a fraction, a whole number or eigengap.", param, ctx)


def with_options(options: Sequence[Option]) -> Decorator:
    """Add options to a command. Its help lists them in this order."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def study_options(*own: Option) -> Decorator:
    """Add the options of an analysis of graphs around a command's `own`: `data_options`, the energy and the seed."""
    return data_options(*GRAPH_OPTIONS, *own, RNG, signatures=False)


def data_options(*own: Option, signatures: bool = True, pathways: bool = True, inputs: Sequence[str] = ()) -> Decorator:
    """Add the options of the data, the design and the outputs around a command's `own`.

    The command is called with the AnnData; `outputs`; `top`; and the keywords of its tool. With `signatures`,
    `--groupby` may be left out. With `pathways`, the AnnData has those of `--pathways` attached; without, there is no
    such option, and the command also gets the options of matching and `reading`. `inputs` names those of its own
    options that may be files, which no output may replace.
    """

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @reading_options
        @wraps(command)
        def loaded(*, data: tuple[str, ...], normalize: bool | None, **options: Any) -> None:
            given = [options.get(name) for name in ("samples", "pathways", "background", *inputs)]
            given.append(options["reading"]["id_map"])
            files = [file for each in given for file in (each if isinstance(each, tuple) else [each])]
            for path in options["outputs"]:
                may_be_data = _has_samples(options) and only_adds(data, path, options["samples"])
                check_output(path, files if may_be_data else (*data, *files))
            table = {name: options.pop(name) for name in TABLE_KEYWORDS}
            columns = {name: options.pop(name, None) for name in _COLUMNS}
            columns = {name: value for name, value in columns.items() if value is not None}
            if not (signatures or _has_samples(options)):
                raise click.UsageError("Missing option '--groupby', or else '--design'.")
            if columns and _has_samples(options):
                raise click.UsageError(
                    "--statistic, --contrast-column and --directed are for a table of differential expression, and "
                    "--background for a list of genes. Neither takes --groupby or --design."
                )
            adata = read_samples(data, table) if _has_samples(options) else _read_signatures(data, table, columns)
            categorical = _make_categorical(adata, options.pop("categorical"))
            named = (find_column(name, adata.obs.columns) for name in options["covariates"])
            in_formula = set(re.findall(r"(?<=`)[^`]+(?=`)|[\w.]+", options["design"] or ""))
            options["covariates"] = [*named, *(name for name in categorical if name not in in_formula)]
            if pathways:
                matching = {name: options.pop(name) for name in ("gene_key", "organism", "orthologs")}
                attach(adata, options.pop("pathways"), matching, options.pop("reading"))
            command(adata, normalize="auto" if normalize is None else normalize, **options)

        first = [DATA, PATHWAYS] if pathways else [DATA]
        groupby, last = (_GROUPBY_OR_SIGNATURES, LAST_OPTIONS + _SIGNATURES) if signatures else (_GROUPBY, LAST_OPTIONS)
        return with_options([*first, groupby, *_DESIGN, *own, *last])(loaded)

    return decorate


def _has_samples(options: dict[str, Any]) -> bool:
    return options["groupby"] is not None or options["design"] is not None


def only_adds(data: tuple[str, ...], output: str, sheet: str | None) -> bool:
    """Return whether the output is an AnnData that keeps all that DATA holds, and so may be DATA itself."""
    path = Path(data[0]).expanduser()
    whole = not sheet and not (path / "mod").exists()
    return whole and plain_suffix(output) in (".h5ad", ".zarr") and path.suffix.lower() == plain_suffix(output)


def read_samples(data: tuple[str, ...], table: dict[str, Any]) -> "AnnData":
    """Read DATA that holds samples or cells. `table` has the options that `TABLE_KEYWORDS` names."""
    if len(data) > 1:
        raise click.UsageError(
            f"Expected one DATA; got {listing(data, 3)}. Put --samples before a sample sheet, quote a glob, "
            "and repeat an option for each value."
        )
    return pg.read_expression(data[0], **table)


def _read_signatures(data: tuple[str, ...], table: dict[str, Any], columns: dict[str, Any]) -> "AnnData":
    if table["samples"]:
        raise click.UsageError("Name the sample sheet's column that holds the groups with --groupby.")
    form = {name: table[name] for name in ("sep", "decimal", "encoding")}
    return read_contrasts(data, gene_column=table["name_column"], **columns, **form)


def _make_categorical(adata: "AnnData", names: tuple[str, ...]) -> list[str]:
    columns = [find_column(name, adata.obs.columns) for name in names]
    for column in columns:
        adata.obs[column] = adata.obs[column].astype("category")
    return columns


def attach(adata: "AnnData", paths: tuple[str, ...], matching: dict[str, Any], reading: dict[str, Any]) -> None:
    """Attach the named pathways, or match the stored ones again where an option of matching is given."""
    if not paths and (reading["through_compounds"] or reading["conversion"] != "expression"):
        raise click.UsageError(
            "--through-compounds and --conversion act when pathway files are read, not on the pathways stored in DATA. "
            "Name the files with --pathways."
        )
    if paths or any(matching.values()) or reading["id_map"]:
        stored = not paths and "pathgraph" in adata.uns
        pathways = pg.get.pathways(adata) if stored else read_named(paths or (DEFAULT_DATABASE,), reading)
        pg.pp.attach(adata, pathways, id_map=reading["id_map"], **matching)
