"""The pathways of one species as another's."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from pathgraph._genes.names import guess_organism, name_genes
from pathgraph._genes.species import SPECIES, Organism, organism_named
from pathgraph._genes.table import shipped_columns, shipped_genes
from pathgraph._graph.columns import text_array
from pathgraph._graph.frames import Frames, coded, frame, owners, renamed, with_skipped
from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import InputError

WITH_ORTHOLOGS = tuple(organism for organism in SPECIES if organism != "Arabidopsis")


@cache
def orthologs_between(source: Organism, target: Organism) -> Mapping[str, tuple[str, ...]]:
    """Return the orthologs in `target` of each gene of `source`. data/README.md has the rule.

    Between two other species, they are the orthologs of the gene's human orthologs.
    """
    if "human" not in (source, target):
        onward = orthologs_between("human", target)
        return {
            gene: tuple(dict.fromkeys(ortholog for each in human for ortholog in onward.get(each, ())))
            for gene, human in orthologs_between(source, "human").items()
        }
    other = target if source == "human" else source
    found: dict[str, tuple[str, ...]] = {}
    for gene, ortholog in zip(*shipped_columns(f"orthologs/{other.lower()}.zip", target), strict=True):
        found[gene] = (*found.get(gene, ()), ortholog)
    return found


def translate(frames: Frames, target: Organism, remarks: Remarks | None = None) -> Frames:
    """Return the pathways with the genes of `target`. Those that have them already are kept.

    A gene gives way to each of its orthologs. A gene with none is left out with its edges, and counted in `skipped`.
    Nodes that are not genes keep their names.
    """
    sources = _sources(frames, target)
    for source in sorted(set(sources) - {target}):
        chosen = sources == source
        frames, n_lost = _translated(frames, chosen, source, target)
        if remarks is not None:
            remarks.notice(
                f"Turned {counted(chosen.sum(), 'pathway')} from {source} into {target} genes through orthologs, "
                f"leaving out {counted(n_lost, 'gene')} with none."
            )
    return frames


def _sources(frames: Frames, target: Organism) -> np.ndarray:
    """Return each pathway's species. Where none is stated, the genes tell it."""
    about = frames["pathways"]
    stated = about["organism"].to_numpy()
    known = {name: organism_named(name) for name in set(stated)}
    if "" in known:
        genes = frames["nodes"]["gene"][(stated == "")[owners(frames, "nodes")]].unique()
        known[""] = guess_organism(genes, also=target) or ("mouse" if target == "human" else "human")
    for name, source in known.items():
        if source != target and not {source, target} <= set(WITH_ORTHOLOGS):
            raise InputError(
                f"The pathway {about['pathway'][stated == name].iloc[0]!r} is of {name or source}, and the study of "
                f"{target}. Orthologs ship only among {', '.join(WITH_ORTHOLOGS)}."
            )
    return text_array(map(known.get, stated))


def _translated(frames: Frames, chosen: np.ndarray, source: Organism, target: Organism) -> tuple[Frames, int]:
    """Translate the chosen pathways, and count the genes that have no ortholog."""
    orthologs = orthologs_between(source, target)
    codes, words = coded(frames["nodes"]["gene"])
    pathway = owners(frames, "nodes")
    is_number = np.fromiter(map(str.isdecimal, words), bool, len(words))[codes]
    # Beside Entrez IDs, a word is no gene, even if it is spelled like one, as PROGENy's pathway EGFR is.
    has_numbers = np.bincount(pathway[is_number], minlength=len(chosen)) > 0
    is_gene = chosen[pathway] & (is_number | ~has_numbers[pathway])
    genes = name_genes(set(words[codes[is_gene & ~is_number]]), organism=source)
    kept = [(word,) for word in words]
    turned = [
        orthologs.get(genes.get(word, word), ()) if word.isdecimal() or word in genes else (word,) for word in words
    ]
    new = renamed(frames, kept + turned, codes + len(words) * is_gene, shipped_genes(target).symbols)

    about = {name: column.to_numpy(copy=True) for name, column in frames["pathways"].items()}
    about["organism"][chosen] = SPECIES[target].latin
    about["translated_from"][chosen] = source
    about["note"][chosen] = [
        f"From {source} genes, through orthologs. {note}".strip() for note in about["note"][chosen]
    ]
    losses = {
        f"gene with no ortholog in {target}": new.lost_genes,
        f"edge lost with its genes in {target}": new.lost_edges,
    }
    n_lost = sum(not turned[code] for code in np.unique(codes[is_gene]))
    return with_skipped(new.frames | {"pathways": frame(about)}, losses), n_lost
