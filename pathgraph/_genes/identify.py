"""Finding the gene of each variable of a study, and saying how that went."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pathgraph._genes.choice import Reading, choose, id_columns, names_in, names_own_gene
from pathgraph._genes.features import other_features, other_raw_features
from pathgraph._genes.id_map import IdMap, load_id_map
from pathgraph._genes.matching import Matcher, Matches
from pathgraph._genes.mismatch import THIRD_SPECIES, fits, mismatch
from pathgraph._genes.names import are_rat_symbols, guess_organism
from pathgraph._genes.spellings import are_entrez_ids, bare_numbers, numbers_among, plainer, several, spread
from pathgraph._genes.table import GeneTable, Organism, date_like
from pathgraph._graph.columns import Columns, text_array
from pathgraph._messages import check_name, counted, listing, not_found
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import InputError

_ID_NAMES = {
    "entrez": "Entrez IDs",
    "symbol": "symbols",
    "alias": "old symbols or aliases",
    "ensembl": "Ensembl IDs",
    "uniprot": "UniProt IDs",
    "hgnc": "HGNC IDs",
    "mgi": "MGI IDs",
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
    id_map: GeneTable | None = None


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
    table = study_id_map(id_map, var, gene_key)
    matcher = Matcher(tables["nodes"], set(tables["pathways"]["organism"]), table)
    if not matcher.symbols or not len(var):
        raise InputError(
            f"There is nothing to match: the {'AnnData has' if matcher.symbols else 'pathways have'} no genes."
        )
    other = other_features(var)
    reading, better = choose(var, gene_key, other, matcher)
    raw = reading if raw_var is None else _read_raw(raw_var, var, reading, matcher)
    # After a cut to the variable genes, the pathways may be in .raw alone.
    judged = max(reading, raw, key=lambda each: (matcher.measured(each.matches), len(each.names)))
    where = "var_names" if reading.column is None else f"var[{reading.column!r}]"
    if not fits(matcher, judged.names, judged.matches):
        raise mismatch(matcher, reading.names, reading.matches, where, better)
    if better:
        remarks.warn(f"The column {better!r} of var names far more pathway genes than {where}: see gene_key.")
    elif not matcher.measured(reading.matches) and 2 * len(numbers_among(reading.names)) > len(var):
        remarks.warn(f"{where} seems to hold row numbers, so only the genes of .raw were matched.")
    if reading.column != gene_key:
        remarks.notice(f"Genes are named by {where}, as var_names do not fit the pathways. gene_key names another.")
    if other.any():
        remarks.notice(
            f"Left out {counted(other.sum(), 'feature')} other than gene expression: {listing(var.index[other])}."
        )
    if matcher.organisms == ["mouse"] and table is None and are_rat_symbols(reading.names):
        remarks.warn(f"These look like rat genes, which match the mouse's only where named alike. {THIRD_SPECIES}")
    return Matched(
        text_array(reading.matches.genes),
        {"variable": text_array((var if raw_var is None else raw_var).index), "gene": text_array(raw.matches.genes)},
        {"gene_key": reading.column or ""} | _report(reading.names, reading.matches, matcher, table is None, remarks),
        table,
    )


def study_id_map(id_map: IdMap | None, var: pd.DataFrame, gene_key: str | None) -> GeneTable | None:
    """Return an ID map, if there is one, read so as to fit the study's names."""
    _check_key(var, gene_key)
    return None if id_map is None else load_id_map(id_map, names_in(var, gene_key, other_features(var)))


def organism_of(var: pd.DataFrame, raw_var: pd.DataFrame | None = None, gene_key: str | None = None) -> Organism | None:
    """Return the organism of a study's genes, or None if it is neither human nor mouse, or the names do not tell."""
    _check_key(var, gene_key)
    for frame in (var,) if raw_var is None else (var, raw_var):
        other = other_features(frame)
        columns = [gene_key] if gene_key else [None, *filter(names_own_gene, id_columns(frame))]
        for column in (column for column in columns if column is None or column in frame):
            names = bare_numbers(names_in(frame, column, other))
            numbers = numbers_among(names)
            if 2 * len(numbers) > len(set(names)) and not are_entrez_ids(numbers):
                continue
            if are_rat_symbols(names):
                return None
            first = [several(name)[0] for name in spread(names)]
            plain = (next(plainer(name), name) for name in spread(names))
            if organism := guess_organism(names) or guess_organism(plain) or guess_organism(first):
                return organism
    return None


def _check_key(var: pd.DataFrame, gene_key: str | None) -> None:
    check_name("gene_key", gene_key)
    if gene_key is not None and gene_key not in var:
        raise not_found("column of var named", gene_key, var.columns)


def _read_raw(raw_var: pd.DataFrame, var: pd.DataFrame, reading: Reading, matcher: Matcher) -> Reading:
    """Match `.raw`, which may name its variables otherwise than `var` does."""
    if raw_var.index.equals(var.index):
        return reading
    column = reading.column if reading.column in raw_var else None
    raw, _ = choose(raw_var, column, other_raw_features(raw_var, var), matcher)
    if reading.column and not column and var.index.is_unique and not numbers_among(text_array(var.index)):
        known = dict(zip(var.index, reading.matches.genes, strict=True))
        raw.matches.genes[:] = [
            known.get(name, gene) for name, gene in zip(raw_var.index, raw.matches.genes, strict=True)
        ]
    return raw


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
    groups = (
        name for name, kind in zip(names, matches.kinds, strict=True) if kind == "ambiguous" and "///" not in name
    )
    missed = matcher.symbols.keys() - genes.keys()
    remarks.touched(
        "Names of several genes at once were not matched, so a pathway gene in each is missing",
        (name for name in groups if any(gene in missed for gene, _ in matcher.members(name))),
    )
    nameless = [gene for gene, symbol in matcher.symbols.items() if gene == symbol and gene not in genes]
    if id_type == "symbol" and no_id_map and len(nameless) > 0.1 * len(matcher.symbols) and matcher.third_species:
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
