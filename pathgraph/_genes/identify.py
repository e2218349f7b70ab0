"""Finding the gene of each variable of a study, and saying how that went."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pathgraph._genes.id_map import IdMap, load_id_map
from pathgraph._genes.matching import Matcher, Matches
from pathgraph._genes.names import guess_organism
from pathgraph._genes.table import Organism, date_like
from pathgraph._graph.columns import Columns, text_array
from pathgraph._messages import check_name, counted, not_found
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import InputError

_ID_NAMES = {
    "entrez": "Entrez IDs",
    "symbol": "symbols",
    "alias": "old symbols or aliases",
    "ensembl": "Ensembl IDs",
    "uniprot": "UniProt IDs",
    "hgnc": "HGNC IDs",
    "own": "the pathways' own IDs",
    "id_map": "names in id_map",
}


class Matched(NamedTuple):
    """The genes of a study's variables."""

    genes: np.ndarray
    """For each row of `var`, its gene or ''."""
    raw: Columns
    """The `variable` and the `gene` of each row of `.raw.var`."""
    report: dict[str, Any]


def identify(
    var: pd.DataFrame,
    raw_var: pd.DataFrame | None,
    tables: Mapping[str, Columns],
    remarks: Remarks,
    *,
    gene_key: str | None = None,
    id_map: IdMap | None = None,
) -> Matched:
    """Match variables to the genes of a collection, which is given as its long tables."""
    check_name("gene_key", gene_key)
    if gene_key is not None and gene_key not in var:
        raise not_found("column of var named", gene_key, var.columns)
    table = None if id_map is None else load_id_map(id_map)
    matcher = Matcher(tables["nodes"], set(tables["pathways"]["organism"]), table)
    if not matcher.symbols or not len(var):
        raise InputError(
            f"There is nothing to match: the {'AnnData has' if matcher.symbols else 'pathways have'} no genes."
        )
    names = _names(var, gene_key)
    matches = matcher.match(names)
    raw = var if raw_var is None or (gene_key and gene_key not in raw_var) else raw_var
    raw_matches = matches if raw is var else matcher.match(_names(raw, gene_key))
    others = {str(name): _names(var, name) for name in var if _may_hold_ids(var, name)}
    # After a cut to the variable genes, the pathways may be in .raw alone.
    wider = (names, matches) if len(raw) <= len(names) else (_names(raw, gene_key), raw_matches)
    matcher.check_overlap(*wider, "var_names" if gene_key is None else f"var[{gene_key!r}]", others)
    return Matched(
        text_array(matches.genes),
        {"variable": text_array(raw.index), "gene": text_array(raw_matches.genes)},
        {"gene_key": gene_key or ""} | _report(names, matches, matcher, table is None, remarks),
    )


def organism_of(var: pd.DataFrame, raw_var: pd.DataFrame | None = None, gene_key: str | None = None) -> Organism | None:
    """Return the organism of a study's genes, or None if it is neither human nor mouse, or the names do not tell."""
    if gene_key is not None and gene_key not in var:
        raise not_found("column of var named", gene_key, var.columns)
    wider = var if raw_var is None or len(raw_var) <= len(var) or (gene_key and gene_key not in raw_var) else raw_var
    return guess_organism(_names(var, gene_key)) or guess_organism(_names(wider, gene_key))


def _names(var: pd.DataFrame, column: str | None) -> list[str]:
    return list(map(str.strip, text_array(var.index if column is None else var[column])))


def _may_hold_ids(var: pd.DataFrame, name: str) -> bool:
    return not str(name).startswith("pathgraph") and getattr(var[name], "dtype", np.dtype(bool)).kind not in "bfiu"


def _report(names: list[str], matches: Matches, matcher: Matcher, no_id_map: bool, remarks: Remarks) -> dict[str, Any]:
    """Say how the match went, and return the same for storage."""
    held = [(gene, kind) for gene, kind in zip(*matches, strict=True) if gene in matcher.symbols]
    kinds, genes = Counter(kind for _, kind in held), Counter(gene for gene, _ in held)
    id_type = max(sorted(kinds), key=kinds.__getitem__, default="own")
    repeated, ambiguous = sum(count > 1 for count in genes.values()), matches.kinds.count("ambiguous")
    details = [
        f"{counted(kinds['alias'], 'gene')} matched by an old symbol or alias" if kinds["alias"] else "",
        f"{counted(ambiguous, 'ambiguous name')} left unmatched" if ambiguous else "",
        f"{counted(repeated, 'gene')} with several variables, of which the highest mean is used" if repeated else "",
    ]
    remarks.notice(
        f"Matched {len(genes):,} of {len(matcher.symbols):,} pathway genes ({len(genes) / len(matcher.symbols):.0%}) "
        f"by {'; '.join(filter(None, [_ID_NAMES[id_type], *details]))}."
    )
    unmatched = (name for name, gene in zip(names, matches.genes, strict=True) if not gene)
    remarks.touched("Names that a spreadsheet seems to have turned into dates were not matched", date_like(unmatched))
    nameless = [gene for gene, symbol in matcher.symbols.items() if gene == symbol and gene not in genes]
    if id_type == "symbol" and no_id_map and len(nameless) > 0.1 * len(matcher.symbols) and matcher.organisms:
        remarks.touched("Pathway genes with no known symbol cannot be matched without an id_map", nameless)
    return {
        "id_type": id_type,
        "n_pathway_genes": len(matcher.symbols),
        "n_matched": len(genes),
        "n_by_alias": kinds["alias"],
        "n_ambiguous": ambiguous,
        "n_repeated": repeated,
        "repeated_rule": "highest_mean",
    }
