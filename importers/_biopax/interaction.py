"""The steps as drawn: each controller points to the genes that its reaction acts on."""

from collections.abc import Container, Iterator
from itertools import permutations

from pathgraph.importers._biopax.influence import (
    INACTIVATES,
    PROMOTES,
    TRANSCRIBES,
    Activity,
    control_step,
    modulation_step,
    names,
)
from pathgraph.importers._biopax.links import Link, Route, Step, check_expansion
from pathgraph.importers._biopax.model import Diagram, Form, Problem, Reaction
from pathgraph.importers._biopax.vocabulary import CONVERSIONS

_TYPES = {
    "BiochemicalReaction": "modification",
    "ComplexAssembly": "binding",
    "MolecularInteraction": "binding",
    "Transport": "transport",
    "TransportWithBiochemicalReaction": "transport",
}


def interaction_links(diagram: Diagram, through_compounds: bool) -> Iterator[Link]:
    """Yield links, in which a pair of genes may recur. What is left unused joins the diagram's problems."""
    activity = Activity(diagram)
    for reaction in diagram.reactions:
        check_expansion(len(reaction.inputs) * len(reaction.outputs), reaction.id)
        yield from control_links(reaction, activity)
        yield from _partners(reaction)
    for control in diagram.controls:
        targets = {gene for form in control.controllers for gene in form.genes} if control.controls else set()
        for modulation in control.controls:
            for form in modulation.controllers:
                step = modulation_step(form, modulation, control)
                yield Link(form.genes, targets, step.sign, "regulation", 1, (Route(step),))
    if through_compounds:
        yield from _through_compounds(diagram, activity)
    diagram.problems.update(_unused(diagram, through_compounds))


def control_links(
    reaction: Reaction, activity: Activity | None, among: Container[Form] | None = None
) -> Iterator[Link]:
    """Link a reaction's controllers, or those `among` some forms, to the genes that it acts on.

    With `activity`, the sign is turned for the genes that the reaction inactivates.
    """
    acting = [(c, form) for c in reaction.controls for form in c.controllers if among is None or form in among]
    if not acting:
        return
    type = "expression" if reaction.is_transcription else _TYPES.get(reaction.kind, "regulation")
    for verbs, forms, genes in _effects(reaction, activity):
        for control, form in acting if genes else ():
            step = control_step(form, control, verbs, names(forms), reaction.id)
            yield Link(form.genes, genes, step.sign, type, 1, (Route(step),))


def _effects(reaction: Reaction, activity: Activity | None) -> list[tuple[tuple[str, ...], list[Form], frozenset[str]]]:
    """Return what a reaction furthers and what it inactivates: the verbs, the forms and their genes."""
    if reaction.is_transcription:
        return [(TRANSCRIBES, list(reaction.outputs), reaction.transcribed)]
    stopped = activity.inactivated(reaction) if activity else []
    unchanged = set(reaction.inputs).intersection(reaction.outputs)
    made = [form for form in reaction.outputs if form not in unchanged] or list(reaction.outputs or reaction.inputs)
    made = [form for form in made if form.genes and not form.ubiquitous]
    down = frozenset().union(*(form.genes for form in stopped))
    up = frozenset().union(*(form.genes for form in made)) - down
    return [(PROMOTES, made, up), (INACTIVATES, stopped, down)]


def _partners(reaction: Reaction) -> Iterator[Link]:
    """Link, both ways and with no sign, what a reaction joins or an undirected interaction lists."""
    forms = [form for form in reaction.inputs if form.genes and not form.ubiquitous]
    if reaction.is_transcription or len(forms) < 2:
        return
    check_expansion(len(forms) * (len(forms) - 1) * max(len(reaction.outputs), 1), reaction.id)
    listed = reaction.kind not in CONVERSIONS or (reaction.kind == "ComplexAssembly" and not reaction.outputs)
    type, verb = ("unknown", "interacts with") if reaction.kind == "Interaction" else ("binding", "binds")
    for one, other in permutations(forms, 2):
        if listed or any(one.genes <= output.genes >= other.genes for output in reaction.outputs):
            step = Step(one, 0, reaction.kind.lower(), f"{one.name} {verb} {other.name}", reaction.id)
            yield Link(one.genes - other.genes, other.genes - one.genes, 0, type, 1, (Route(step),))


def _through_compounds(diagram: Diagram, activity: Activity) -> Iterator[Link]:
    """Link the enzymes that make or remove a compound to what it controls, and its makers to its users."""
    onward: dict[Form | object, list[tuple[str, Link]]] = {}
    compounds = {form for form in diagram.forms() if not form.genes and not form.ubiquitous}
    for reaction in diagram.reactions:
        for link in control_links(reaction, activity, among=compounds):
            onward.setdefault(link.routes[0].step.source, []).append((reaction.id, link._replace(type="indirect")))
        for form in compounds.intersection(reaction.inputs):
            for enzyme in (one for control in reaction.controls if control.sign > 0 for one in control.controllers):
                step = Step(form, 1, "input", f"{form.name} is used by {enzyme.name}", reaction.id)
                onward.setdefault(form, []).append(
                    (reaction.id, Link((), enzyme.genes, 1, "metabolic", 1, (Route(step),)))
                )
    for reaction in diagram.reactions:
        changes = [(PROMOTES, form) for form in reaction.outputs]
        for verbs, form in changes + [(INACTIVATES, form) for form in activity.inactivated(reaction)]:
            links = [link for id, link in onward.get(form, ()) if id != reaction.id]
            links = [link for link in links if verbs is PROMOTES or link.type == "indirect"]
            for control in reaction.controls if links else ():
                for enzyme in control.controllers:
                    step = control_step(enzyme, control, verbs, form.name, reaction.id)
                    for link in links:
                        route = Route(step, link.routes[0])
                        yield Link(enzyme.genes, link.targets, step.sign * link.sign, link.type, 2, (route,))


def _unused(diagram: Diagram, through_compounds: bool) -> Iterator[Problem]:
    used = {modulation for control in diagram.controls for modulation in control.controls}
    for reaction in diagram.reactions:
        used.update(reaction.controls)
        has_genes = any(form.genes for form in (*reaction.inputs, *reaction.outputs))
        if not has_genes and not through_compounds:
            yield Problem("reactions with no gene (see through_compounds)", reaction)
    for control in diagram.controls:
        if control.controllers and control not in used:
            yield Problem("controls of a process", control)
        elif control.controllers and not through_compounds and not any(form.genes for form in control.controllers):
            yield Problem("controls with no gene (see through_compounds)", control)
