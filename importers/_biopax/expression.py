"""The NCI conversion: each regulator points to the genes whose transcription it reaches (rules 4 and 5)."""

from collections.abc import Iterator, Mapping

from pathgraph.importers._biopax.influence import Activity, Influence, Level
from pathgraph.importers._biopax.interaction import control_links
from pathgraph.importers._biopax.links import Link, Route
from pathgraph.importers._biopax.model import Diagram, Form, Problem, Reaction
from pathgraph.importers._biopax.vocabulary import CONVERSIONS

_MOVING_OR_JOINING = frozenset({"Transport", "TransportWithBiochemicalReaction", "ComplexAssembly"})


def expression_links(diagram: Diagram) -> Iterator[Link]:
    """Yield links that name each pair of genes once. What is left unused joins the diagram's problems."""
    activity = Activity(diagram)
    influence, genes_of = Influence(diagram, activity), _acting_genes(diagram, activity)
    idle = set(activity.controllers)
    regulators: dict[str, set[str]] = {}
    for transcriptions, targets in _targets(diagram).items():
        settled: set[str] = set()
        for distance, level in enumerate(influence.upstream(transcriptions), 1):
            idle.difference_update(level)
            yield from _shortest(level, genes_of, settled, targets, distance)
        regulators |= dict.fromkeys(targets, settled)

    for reaction in diagram.reactions:
        if reaction.kind in _MOVING_OR_JOINING and not reaction.is_transcription:
            for link in control_links(reaction, None, among=idle):
                yield from _new_pairs(link, regulators)
    diagram.problems.update(_unused(diagram, idle))


def _acting_genes(diagram: Diagram, activity: Activity) -> dict[Form, frozenset[str]]:
    """Return the genes of each controller, without an mRNA that it holds in order to silence or translate it."""
    inputs = [form for reaction in diagram.reactions if reaction.is_transcription for form in reaction.inputs]
    templates = {gene for form in inputs for gene in form.genes_as("Rna")}
    return {
        form: form.genes - (templates - form.genes_as("Protein")) if form.genes & templates else form.genes
        for form in activity.controllers
    }


def _targets(diagram: Diagram) -> dict[tuple[Reaction, ...], list[str]]:
    """Group the transcribed genes by the reactions that make them, since such genes share all their routes."""
    makers: dict[str, list[Reaction]] = {}
    for reaction in diagram.reactions:
        for gene in reaction.transcribed:
            makers.setdefault(gene, []).append(reaction)
    groups: dict[tuple[Reaction, ...], list[str]] = {}
    for gene in sorted(makers):
        groups.setdefault(tuple(makers[gene]), []).append(gene)
    return groups


def _shortest(
    level: Level, genes_of: Mapping[Form, frozenset[str]], settled: set[str], targets: list[str], distance: int
) -> Iterator[Link]:
    """Link the genes that are first met at this distance."""
    by_gene: dict[str, dict[int, Route]] = {}
    for node, routes in level.items():
        if isinstance(node, Form) and node in genes_of:
            for gene in genes_of[node] - settled:
                by_gene[gene] = routes | by_gene[gene] if gene in by_gene else routes
    settled.update(by_gene)
    groups: dict[tuple[int, tuple[Route, ...]], list[str]] = {}
    for gene, routes in by_gene.items():
        sign = (1 in routes) - (-1 in routes)
        chosen = (routes[1], routes[-1]) if 1 in routes and -1 in routes else (routes[sign],)
        groups.setdefault((sign, chosen), []).append(gene)
    return (Link(genes, targets, sign, "expression", distance, chosen) for (sign, chosen), genes in groups.items())


def _new_pairs(link: Link, regulators: Mapping[str, set[str]]) -> Iterator[Link]:
    """Leave out loops, and the pairs that have a route to transcription through another form of the source."""
    sources = frozenset(link.sources)
    plain = [target for target in link.targets if target not in regulators and target not in sources]
    yield link._replace(targets=plain)
    for target in set(link.targets).difference(plain):
        yield link._replace(sources=sources - regulators.get(target, set()) - {target}, targets=[target])


def _unused(diagram: Diagram, idle: set[Form]) -> Iterator[Problem]:
    moving = {c for reaction in diagram.reactions if reaction.kind in _MOVING_OR_JOINING for c in reaction.controls}
    for control in diagram.controls:
        if control.controllers and control not in moving and idle.issuperset(control.controllers):
            yield Problem("controls that reach no transcription", control)
    for reaction in diagram.reactions:
        if reaction.kind not in CONVERSIONS:
            yield Problem("interactions with no direction", reaction)


def why_no_expression_edges(diagram: Diagram) -> str:
    """Say why a pathway that has reactions and genes gave no edge."""
    transcriptions = [reaction for reaction in diagram.reactions if reaction.is_transcription]
    if not transcriptions:
        cause = "it describes no transcription"
    elif not any(reaction.transcribed for reaction in transcriptions):
        cause = "the products of its transcriptions have no gene ID"
    elif not any(control.controllers for reaction in transcriptions for control in reaction.controls):
        cause = "the file names no molecule that controls its transcriptions"
    else:
        cause = "no controller with a gene reaches its transcriptions"
    return f'{cause}. Try conversion="interaction"'
