"""Messages that name Python's keywords and functions, reworded for the command line."""

import re
from collections.abc import Iterable, Mapping

import click

_PHRASES = {
    'errors="warn"': "--skip-bad-files",
    'normalize="auto"': "--normalize",
    "equal_var=False in graph_test": "pathgraph test --unequal-var",
    "make the column categorical": "name it with --categorical",
    "samples= (--samples)": "--samples TABLE",
    "pathways= (--pathways)": "--pathways",
    "with group and reference": "with --group and --reference",
    "either layer or": "either --layer or",
    "leave equal_var as it is": "leave out --unequal-var",
    "attach these with orthologs=True": "use these with --orthologs",
    "' to attach.": "'.",
    "pg.get.comparisons shows where": "The report shows where",
    "read the data with pg.read_signatures first": "leave out --groupby",
    "Run pg.pp.attach(adata, pg.get.pathways(adata))": "Name the pathways with --pathways",
    "Run pg.pp.attach(adata, pathways), or pass pathways=": "Name them with --pathways",
    "name the species with organism": "name the species with --organism",
    "as background=": "with --background",
    "read its genes as a list with pg.read_gene_lists": "use its genes as a list, with --background",
    "pg.get.comparisons counts them": "The report counts them",
    "design needs a contrast: the name of one coefficient, or a dict of names and weights": "Name one --contrast",
    "pathgraph.fetch": "pathgraph fetch",
    " or a dask client": "",
}
_PATTERNS = {
    r'\b[a-z_]+=(?:"[^"]*"|\w+)(?: and [a-z_]+=(?:"[^"]*"|\w+))* \((--[^)]*)\)': r"\1",  # spelled both ways
    r'pg\.fetch\("([\w-]+)", organism=["\']([^"\']*)["\']\)': r"`pathgraph fetch \1 --organism '\2'`",
    r'pg\.fetch\("([\w-]+)"\)': r"`pathgraph fetch \1`",
    r"(?:pg\.tl\.|(?<![\w'./]))graph_test(?![\w'/]|\.\w)": "`pathgraph test`",
    r"(?:pg\.tl\.|(?<![\w'./]))rank_pathways(?![\w'/]|\.\w)": "`pathgraph rank`",
    r"(?:pg\.tl\.|(?<![\w'./]))rank_regulators(?![\w'/]|\.\w)": "`pathgraph regulators`",
    r"(?:pg\.tl\.|(?<![\w'./]))find_subgraphs(?![\w'/]|\.\w)": "`pathgraph subgraphs`",
    r"pg\.tl\.score_regulators\b": "`pathgraph score --regulons`",
    r"(?<![\w'/.-])adata\.(?=(?:X|raw|var|obs|uns)(?:_names)?\b)": "DATA's ",
}
_OTHER_NAMES = {"name_column": "gene_column"}
_PLAIN_WORDS = (
    "samples",
    "pathways",
    "group",
    "reference",
    "covariates",
    "output",
    "top",
    "by",
    "organism",
    "background",
    "names",
)
_START = r"(?<![\w'\"/.-])"


def as_flags(message: str, command: click.Command | None, others: Mapping[str, click.Command] | None = None) -> str:
    """Replace `sample_key` and the like by the command's own flags, or else by those of one of the `others`."""
    for phrase, flag in _PHRASES.items():
        message = message.replace(phrase, flag)
    for pattern, flag in _PATTERNS.items():
        message = re.sub(pattern, flag, message)
    message = _with_flags(message, command.params if command else (), "")
    for name, other in (others or {}).items():
        message = _with_flags(message, other.params, f"pathgraph {name} ")
    return message


def _with_flags(message: str, options: Iterable[click.Parameter], prefix: str) -> str:
    for option in options:
        name, flag = option.name or "", prefix + max(option.opts, key=len)
        if not isinstance(option, click.Option) or not (name in message or _OTHER_NAMES.get(name, name) in message):
            continue
        off = prefix + option.secondary_opts[0] if option.secondary_opts else flag
        message = re.sub(rf"{_START}{name}=True", flag, message)
        message = re.sub(rf"{_START}{name}=False", off, message)
        message = re.sub(rf'{_START}{name}="(\w+)"', rf"{flag} \1", message)
        message = re.sub(rf"{_START}{name}=(?=[.,](?!\d)|\s|$)", flag, message)
        message = re.sub(rf"{_START}{name}=", f"{flag} ", message)
        if "_" in name:
            message = re.sub(rf"{_START}(?:{name}|{_OTHER_NAMES.get(name, name)})(?![\w'\"/-]|\.\w)", flag, message)
        elif name not in _PLAIN_WORDS and not prefix:
            # A keyword that is an ordinary word too is one only where advice ends on it, or an error starts with it.
            advice = r"\b((?:with|[Ll]ower|[Rr]aise|needs?(?: a)?|no|smaller) )"
            message = re.sub(rf"{advice}{name}(?=[.,;:](?!\w)| or | first)", rf"\1{flag}", message)
            message = re.sub(rf"^{name}(?= (?:must|has no|takes) )", flag, message)
    return message
