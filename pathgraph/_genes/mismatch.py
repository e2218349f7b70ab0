"""Why a study's names do not fit the pathways, and what to do about it."""

from collections import Counter

from pathgraph._genes.matching import Matcher, Matches
from pathgraph._genes.names import are_rat_symbols, guess_organism
from pathgraph._genes.spellings import are_crowded, bare_numbers, numbers_among, spread
from pathgraph._messages import listing
from pathgraph.errors import InputError

_LEAST_OVERLAP = 0.02
_OTHER_NAMES = "Name the column of var that holds gene IDs with gene_key, or pass a table of your IDs as id_map."
THIRD_SPECIES = (
    "For a species other than human and mouse, download its own pathways and gene table, as in "
    'pg.fetch("wikipathways", organism="rat") or pg.fetch("kegg", organism="rat"), and '
    'pg.fetch("ncbi-gene", organism="rat"). Pass the first as the pathways, and the gene table as id_map.'
)


def fits(matcher: Matcher, names: list[str], matches: Matches) -> bool:
    """Return whether enough of the pathways' genes were found for the match to be meant."""
    least = max(2, _LEAST_OVERLAP * min(len(matcher.symbols), len(names)))
    return matcher.measured(matches) >= least and not _wrong_case(matcher, names, matches)


def mismatch(matcher: Matcher, names: list[str], matches: Matches, where: str, better: str | None) -> InputError:
    """Return the error for a match that does not fit. `better` is a column of `var` that would."""
    measured = matcher.measured(matches)
    advice = f"The column {better!r} of var fits better: pass gene_key={better!r} to attach." if better else ""
    numbers = numbers_among(names)
    if 2 * len(numbers) > len(set(names)) and not matcher.takes_numbers(numbers):
        if are_crowded(numbers) or max(map(float, numbers)) < 100_000:
            return InputError(f"{where} seems to hold row numbers, not gene IDs. {advice or _OTHER_NAMES}")
        advice = advice or f"These numbers are not human or mouse Entrez IDs. {_OTHER_NAMES} {THIRD_SPECIES}"
    common = [gene for gene, _ in Counter(filter(matcher.symbols.__contains__, matcher.nodes["gene"])).most_common(3)]
    examples = [gene if matcher.symbols[gene] == gene else f"{matcher.symbols[gene]} ({gene})" for gene in common]
    return InputError(
        f"{f'Only {measured:,}' if measured else 'None'} of the {len(matcher.symbols):,} pathway genes "
        f"{'are' if measured > 1 else 'is'} in {where}.\n"
        f"  pathways: {', '.join(examples)}    {where}: {', '.join(names[:3])}\n"
        + (advice or _advice(matcher, names, matches))
    )


def _advice(matcher: Matcher, names: list[str], matches: Matches) -> str:
    if matcher.third_species:
        return (
            f"The pathways are of {listing(matcher.third_species)}. Use pathways of the data's species, and for any "
            f"species but human and mouse pass its gene table as id_map (see pathgraph.fetch). {_OTHER_NAMES}"
        )
    organism = guess_organism(bare_numbers(names))
    if organism and organism not in matcher.organisms:
        return (
            f"These look like {organism} genes, and the pathways are not: use {organism} pathways, or attach these "
            "with orthologs=True."
        )
    if _wrong_case(matcher, names, matches) and not are_rat_symbols(names):
        return f"The names differ in letter case, which is never ignored: mend them, or pass id_map. {THIRD_SPECIES}"
    if organism:
        return _OTHER_NAMES
    if 2 * sum(name.startswith(("ENS", "FBgn", "WBGene")) for name in spread(names)) > len(spread(names)):
        return f"These are not the IDs of human or mouse genes. {THIRD_SPECIES}"
    return f"{_OTHER_NAMES} {THIRD_SPECIES}"


def _wrong_case(matcher: Matcher, names: list[str], matches: Matches) -> bool:
    measured = matcher.measured(matches)
    if measured >= 0.2 * min(len(matcher.symbols), len(names)):
        return False
    spellings = {name for each in names for name in (each.upper(), each.capitalize())}
    return sum(symbol in spellings for symbol in matcher.symbols.values()) >= max(2, 3 * measured)
