"""Finding the gene of each variable of a study: where in `var` its names are, and how the match went."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import compress
from operator import not_
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pathgraph._files import signature_slots
from pathgraph._genes.features import other_features, other_raw_features
from pathgraph._genes.id_map import IdMap, load_id_map
from pathgraph._genes.matching import Matcher, Matches
from pathgraph._genes.mismatch import fits, mismatch, other_species_advice
from pathgraph._genes.names import carriers
from pathgraph._genes.recognise import NEAR_TIE, Guess, known_names, recognise
from pathgraph._genes.species import Organism, check_organism
from pathgraph._genes.spellings import numbers_among, spread
from pathgraph._genes.table import GeneTable, date_like
from pathgraph._graph.columns import Columns, text_array
from pathgraph._graph.frames import Frames
from pathgraph._messages import check_name, counted, listing, not_found
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import InputError

_FEW = 0.1
"""A share of a study's names that is too small to say anything of its species."""
_ID_NAMES = {
    "entrez": "Entrez IDs",
    "symbol": "symbols",
    "alias": "old symbols or aliases",
    "ensembl": "Ensembl IDs",
    "uniprot": "UniProt IDs",
    "hgnc": "HGNC IDs",
    "mgi": "MGI IDs",
    "locus": "locus names or the IDs of the species' own database",
    "own": "the pathways' own IDs",
    "id_map": "names in id_map",
}
_OWN_ID = re.compile(r"symbol|entrez|ensembl|uniprot|hgnc|mgi|locus|(?:gene|feature|name|index|id)s?$", re.IGNORECASE)
_ANOTHER_GENE = re.compile(r"near|closest|target|host|parent|homolog|ortholog|paralog|human|mouse", re.IGNORECASE)


class Matched(NamedTuple):
    """The genes of a study's variables."""

    genes: np.ndarray
    """For each row of `var`, its gene or ''."""
    raw: Columns
    """The `variable` and the `gene` of each row of `.raw.var`."""
    report: dict[str, Any]
    id_map: GeneTable | None = None


class _Reading(NamedTuple):
    """The names in the index or in one column, and their genes."""

    column: str | None
    names: list[str]
    matches: Matches


class StudyGenes:
    """The names of a study's variables, and what the user said about them.

    `typed` says that they are lists of genes, which people type and paste in any letter case.
    """

    def __init__(
        self,
        var: pd.DataFrame,
        raw_var: pd.DataFrame | None = None,
        *,
        gene_key: str | None = None,
        id_map: IdMap | None = None,
        organism: str | None = None,
        typed: bool = False,
    ) -> None:
        check_name("gene_key", gene_key)
        if gene_key is not None and gene_key not in var:
            raise not_found("column of var named", gene_key, var.columns)
        self.var, self.raw_var, self.gene_key, self.typed = var, raw_var, gene_key, typed
        self.given = None if organism is None else check_organism(organism)
        self.other = other_features(var)
        self.id_map = None if id_map is None else load_id_map(id_map, _names_in(var, gene_key, self.other))

    @cached_property
    def guess(self) -> Guess | None:
        """The study's species, or None if it does not ship, or the names do not tell."""
        if self.given:
            return Guess(self.given)
        # Probes in var_names should not have all tables opened, where a column beside them is plainly human.
        for names, hasty in self._attempts():
            guess = recognise(tuple(names), typed=self.typed, hasty=hasty)
            if guess:
                return guess
        return None

    def _attempts(self) -> Iterator[tuple[list[str], bool]]:
        if self.id_map:  # It decides, since it may turn the names into another species' genes.
            sample = spread(_names_in(self.var, self.gene_key, self.other))
            genes = [gene for name in sample for gene in carriers(self.id_map, name)]
            if len(genes) > _FEW * len(sample):
                yield genes, False
        for hasty in (True, False):
            for frame in (self.var,) if self.raw_var is None else (self.var, self.raw_var):
                other = self.other if frame is self.var else other_features(frame)
                columns = [self.gene_key] if self.gene_key else [None, *filter(_names_own_gene, _id_columns(frame))]
                for column in columns:
                    if column is None or column in frame:
                        yield _names_in(frame, column, other), hasty


def identify(study: StudyGenes, frames: Frames, remarks: Remarks) -> Matched:
    """Match a study's variables to the genes of some pathways."""
    var, raw_var, gene_key, other = study.var, study.raw_var, study.gene_key, study.other
    organism = study.guess.organism if study.guess else None
    matcher = Matcher(frames, study.id_map, organism, typed=study.typed)
    if not matcher.symbols or not len(var):
        raise InputError(
            f"There is nothing to match: the {'AnnData has' if matcher.symbols else 'pathways have'} no genes."
        )
    reading, better = _choose(var, gene_key, other, matcher)
    raw = reading if raw_var is None else _read_raw(raw_var, var, reading, matcher)
    # After a cut to the variable genes, the pathways may be in .raw alone.
    judged = reading
    if raw is not reading:
        judged = max(reading, raw, key=lambda each: (each.matches.n_measured, len(each.names)))
    where = "var_names" if reading.column is None else f"var[{reading.column!r}]"
    if not fits(matcher, judged.names, judged.matches):
        raise mismatch(matcher, reading.names, reading.matches, "the list" if study.typed else where, better, organism)
    if better:
        remarks.warn(f"The column {better!r} of var names far more pathway genes than {where}: see gene_key.")
    elif not reading.matches.n_measured and 2 * len(numbers_among(reading.names)) > len(var):
        remarks.warn(f"{where} seems to hold row numbers, so only the genes of .raw were matched.")
    if reading.column != gene_key:
        remarks.notice(f"Genes are named by {where}, as var_names do not fit the pathways. gene_key names another.")
    if other.any():
        remarks.notice(
            f"Left out {counted(other.sum(), 'feature')} other than gene expression: {listing(var.index[other])}."
        )
    organism = _settled_organism(study, matcher, remarks)
    if study.typed and organism and not study.id_map:
        _warn_of_second_species(var, reading, organism, remarks)
    genes = text_array(reading.matches.genes)
    report = _report(reading.names, reading.matches, matcher, study.id_map is None, remarks)
    return Matched(
        genes,
        {
            "variable": text_array((var if raw_var is None else raw_var).index),
            "gene": genes if raw is reading else text_array(raw.matches.genes),
        },
        {"gene_key": reading.column or "", **report, "organism": organism, "organism_given": bool(study.given)},
        study.id_map,
    )


def _settled_organism(study: StudyGenes, matcher: Matcher, remarks: Remarks) -> Organism:
    """Return the study's species, or ''. Where its names leave a doubt, pathways that they match settle it."""
    if study.guess is None:
        return next(iter(matcher.stated)) if len(matcher.stated) == 1 else ""
    organism, rivals = study.guess
    if organism in matcher.stated or not (matcher.stated or matcher.other_species):
        return organism
    if matcher.other_species:  # Many share their symbols with one that ships, as sheep do with us.
        return study.given or ""
    alike = [rival for rival in rivals if rival in matcher.stated]
    if alike:
        return alike[0]
    if study.id_map is None:
        remarks.warn(f"{other_species_advice(organism, matcher)} Only the genes that are named alike were matched.")
    return organism


def _warn_of_second_species(var: pd.DataFrame, reading: _Reading, organism: Organism, remarks: Remarks) -> None:
    """Warn if the lists, or they and their background, hold the genes of two species."""
    names = reading.names
    own = set(known_names(organism, names, aliases=True))
    in_background = var[signature_slots.IN_BACKGROUND].sum() if signature_slots.IN_BACKGROUND in var else 0
    # A large background must not hide a short list of another species.
    least = max(2, _FEW * ((len(names) - in_background) or len(names)))
    strangers = [name for name in names if name not in own]
    guess = recognise(tuple(strangers)) if min(len(own), len(strangers)) >= least else None
    if guess and guess.organism != organism:
        theirs = known_names(guess.organism, strangers)
        # A human list in small letters is not a zebrafish's, if far more of it is human but for the letter case.
        read_anyway = sum(name not in own for name in compress(names, reading.matches.genes))
        if len(theirs) >= max(least, NEAR_TIE * read_anyway):
            remarks.warn(
                f"The names seem to be of two species: {len(own):,} are spelled as {organism} genes, and "
                f"{len(theirs):,} as {guess.organism} genes ({listing(theirs, 3)}). All were read as {organism}, so "
                "those match only where they are named alike. Keep each species apart, or name one with organism."
            )


def _read_raw(raw_var: pd.DataFrame, var: pd.DataFrame, reading: _Reading, matcher: Matcher) -> _Reading:
    """Match `.raw`, which may name its variables otherwise than `var` does."""
    if raw_var.index.equals(var.index):
        return reading
    column = reading.column if reading.column in raw_var else None
    raw, _ = _choose(raw_var, column, other_raw_features(raw_var, var), matcher)
    if reading.column and not column and var.index.is_unique and not numbers_among(text_array(var.index)):
        known = dict(zip(var.index, reading.matches.genes, strict=True))
        genes = list(map(known.get, raw_var.index, raw.matches.genes))
        return raw._replace(matches=matcher.counted(genes, raw.matches.kinds))
    return raw


def _report(names: list[str], matches: Matches, matcher: Matcher, no_id_map: bool, remarks: Remarks) -> dict[str, Any]:
    """Say how the match went, and return the same for storage."""
    held = list(map(matcher.symbols.__contains__, matches.genes))
    kinds, genes = Counter(compress(matches.kinds, held)), Counter(compress(matches.genes, held))
    id_type = max(sorted(kinds), key=kinds.__getitem__, default="own")
    repeated, ambiguous = sum(count > 1 for count in genes.values()), matches.kinds.count("ambiguous")
    details = [
        _ID_NAMES[id_type],
        f"{counted(kinds['alias'], 'gene')} matched by an old symbol or alias" if kinds["alias"] else "",
        f"{counted(ambiguous, 'ambiguous name')} left unmatched" if ambiguous else "",
    ]
    if matcher.typed:
        found = len(names) - matches.genes.count("")
        opening = (
            f"Matched {found:,} of {counted(len(names), 'name')} to genes, {len(genes):,} of them in the pathways,"
        )
    else:
        share = len(genes) / len(matcher.symbols)
        opening = f"Matched {len(genes):,} of {len(matcher.symbols):,} pathway genes ({share:.0%})"
        if repeated:
            details.append(f"{counted(repeated, 'gene')} with several variables, of which the highest mean is used")
    remarks.notice(f"{opening} by {'; '.join(filter(None, details))}.")
    unmatched = list(compress(zip(names, matches.kinds, strict=True), map(not_, matches.genes)))
    dates = date_like(name for name, _ in unmatched if not name.isalnum())
    remarks.touched("Names that a spreadsheet seems to have turned into dates were not matched", dates)
    groups = (name for name, kind in unmatched if kind == "ambiguous" and "///" not in name)
    missed = matcher.symbols.keys() - genes.keys()
    remarks.touched(
        "Names of several genes at once were not matched, so a pathway gene in each is missing",
        (name for name in groups if any(gene in missed for gene, _ in matcher.members(name))),
    )
    nameless = [gene for gene, symbol in matcher.symbols.items() if gene == symbol and gene not in genes]
    if id_type == "symbol" and no_id_map and len(nameless) > 0.1 * len(matcher.symbols) and matcher.other_species:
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


def _names_in(var: pd.DataFrame, column: str | None, other: np.ndarray) -> list[str]:
    """Return the names in a column, or else in the index, with '' for the `other` features."""
    names = text_array(var.index if column is None else var[column])
    names[other] = ""
    return list(map(str.strip, names.tolist()))


def _read(var: pd.DataFrame, column: str | None, other: np.ndarray, matcher: Matcher) -> _Reading:
    """Match the names in a column, or else in the index."""
    names = _names_in(var, column, other)
    return _Reading(column, names, matcher.match(names))


def _names_own_gene(column: str) -> bool:
    """Return whether a column says that it identifies the variable, and not, say, the gene nearest to a peak."""
    return bool(_OWN_ID.search(column)) and not _ANOTHER_GENE.search(column)


def _id_columns(var: pd.DataFrame) -> Iterator[str]:
    """Yield the columns that may hold IDs: text, or numbers under the name of an ID."""
    for column in sorted(name for name in var.columns.drop_duplicates(keep=False) if isinstance(name, str)):
        kind = var[column].dtype.kind
        numbered = kind in "fiu" and re.search(r"entrez|gene.?id", column, re.IGNORECASE)
        if not column.startswith("pathgraph") and (kind not in "bfiu" or numbered):
            yield column


def _choose(
    var: pd.DataFrame, gene_key: str | None, other: np.ndarray, matcher: Matcher
) -> tuple[_Reading, str | None]:
    """Return the names to use, and a column that would fit far better but is not to be used unasked."""
    given = _read(var, gene_key, other, matcher)
    usable, measured = fits(matcher, given.names, given.matches), given.matches.n_measured
    # A few numbers can pass for Entrez IDs by chance, so other names are always asked whether they agree.
    numbered = gene_key is None and 2 * given.matches.kinds.count("entrez") > len(var)
    known = len(var) - given.matches.genes.count("")
    if usable and not numbered and (2 * measured >= len(matcher.symbols) or 2 * known >= len(var)):
        return given, None
    rivals = []
    for column in _id_columns(var):
        sample = spread(_names_in(var, column, other))
        varied = len(sample) >= min(len(var) / 10, 100)  # unlike a column of chromosomes or kinds of gene
        if column != gene_key and varied and any(matcher.match(sample).genes):
            rival = _read(var, column, other, matcher)
            if fits(matcher, rival.names, rival.matches):
                rivals.append(rival)
    if not rivals:
        return given, None
    best = max(rivals, key=lambda rival: (_names_own_gene(rival.column or ""), rival.matches.n_measured))
    refuted = numbered and _disagree(given.matches, best.matches)
    if gene_key is None and (not usable or refuted) and _names_own_gene(best.column or ""):
        return best, None
    return given, best.column if not usable or best.matches.n_measured > 2 * measured else None


def _disagree(ours: Matches, theirs: Matches) -> bool:
    same = [one == two for one, two in zip(ours.genes, theirs.genes, strict=True) if one and two]
    return 2 * sum(same) < len(same)
