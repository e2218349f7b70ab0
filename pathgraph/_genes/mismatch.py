"""Why a study's names do not fit the pathways, and what to do about it."""

from collections import Counter

from pathgraph._genes.matching import Matcher, Matches
from pathgraph._genes.orthologs import WITH_ORTHOLOGS
from pathgraph._genes.species import Organism
from pathgraph._genes.spellings import are_crowded, numbers_among, spread
from pathgraph._messages import listing
from pathgraph.errors import InputError

_LEAST_OVERLAP = 0.02
_OTHER_NAMES = "Name the column of var that holds gene IDs with gene_key, or pass a table of your IDs as id_map."
ANOTHER_SPECIES = (
    "If the species was not recognised, name it with organism. For one that does not ship, download its own pathways "
    'and gene table, as in pg.fetch("kegg", organism="osa") and pg.fetch("ncbi-gene", organism="Oryza sativa"). '
    "Pass the first as the pathways, and the gene table as id_map."
)


def fits(matcher: Matcher, names: list[str], matches: Matches) -> bool:
    """Return whether enough of the pathways' genes were found for the match to be meant."""
    least = max(1 if matcher.typed else 2, _LEAST_OVERLAP * min(len(matcher.symbols), len(names)))
    return matches.n_measured >= least and not _wrong_case(matcher, names, matches)


def mismatch(
    matcher: Matcher, names: list[str], matches: Matches, where: str, better: str | None, organism: Organism | None
) -> InputError:
    """Return the error for a match that does not fit. `better` is a column of `var` that would."""
    measured = matches.n_measured
    advice = f"The column {better!r} of var fits better: pass gene_key={better!r} to attach." if better else ""
    numbers = numbers_among(names)
    if 2 * len(numbers) > len(set(names)) and not organism and not matcher.takes_numbers(numbers):
        if are_crowded(numbers) or max(map(float, numbers)) < 100_000:
            return InputError(f"{where} seems to hold row numbers, not gene IDs. {advice or _OTHER_NAMES}")
        advice = advice or f"These numbers are not the pathways' Entrez IDs. {_OTHER_NAMES} {ANOTHER_SPECIES}"
    common = [gene for gene, _ in Counter(filter(matcher.symbols.__contains__, matcher.nodes["gene"])).most_common(3)]
    examples = [gene if matcher.symbols[gene] == gene else f"{matcher.symbols[gene]} ({gene})" for gene in common]
    how_many = f"Only {measured:,}" if measured else "None"
    return InputError(
        f"{how_many} of the {len(matcher.symbols):,} pathway genes {'are' if measured > 1 else 'is'} in {where}.\n"
        f"  pathways: {', '.join(examples)}    {where}: {', '.join(names[:3])}\n"
        + (advice or _advice(matcher, names, matches, organism))
    )


def other_species_advice(organism: Organism, matcher: Matcher) -> str:
    """Say what to do about pathways of another species than the study's."""
    theirs = [*matcher.organisms, *matcher.other_species]
    way = ", or attach these with orthologs=True" if {organism, *theirs} <= set(WITH_ORTHOLOGS) else ""
    return f"These look like {organism} genes, and the pathways are of {listing(theirs)}: use {organism} pathways{way}."


def _advice(matcher: Matcher, names: list[str], matches: Matches, organism: Organism | None) -> str:
    if matcher.other_species:
        return (
            f"The pathways are of {listing(matcher.other_species)}. Use pathways of the data's species, and for one "
            f"that does not ship pass its gene table as id_map (see pathgraph.fetch). {_OTHER_NAMES}"
        )
    if organism and organism not in matcher.organisms:
        return other_species_advice(organism, matcher)
    if matcher.typed:
        return "Give symbols, or Entrez, Ensembl or locus IDs. If the species was mistaken, name it with organism."
    if _wrong_case(matcher, names, matches):
        return f"The names differ in letter case, which is never ignored: mend them, or pass id_map. {ANOTHER_SPECIES}"
    if organism:
        return f"If the genes are not of {organism}, name their species with organism. {_OTHER_NAMES}"
    if 2 * sum(name.startswith("ENS") for name in spread(names)) > len(spread(names)):
        return f"These are not the gene IDs of any shipped species. {ANOTHER_SPECIES}"
    return f"{_OTHER_NAMES} {ANOTHER_SPECIES}"


def _wrong_case(matcher: Matcher, names: list[str], matches: Matches) -> bool:
    measured = matches.n_measured
    if matcher.typed or measured >= 0.2 * min(len(matcher.symbols), len(names)):
        return False
    spellings = {*map(str.upper, names), *map(str.capitalize, names)}
    return sum(symbol in spellings for symbol in matcher.symbols.values()) >= max(2, 3 * measured)
