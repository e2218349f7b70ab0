"""The interactions of a file as `Reaction`s and `Control`s, and which of them are transcription (rule 1)."""

from collections.abc import Iterable, Sequence

from pathgraph.importers._biopax.forms import Forms
from pathgraph.importers._biopax.model import DANGLING, Control, Direction, Form, Problem, Reaction
from pathgraph.importers._biopax.resources import Resources, folded, label, short_id
from pathgraph.importers._biopax.vocabulary import CONTROLS, CONVERSIONS, INTERACTIONS

_GO_TRANSCRIPTION = frozenset({"0006350", "0006351", "0006366"})
_SIGNS = {"activation": 1, "inhibition": -1}
_ENDINGS: dict[str, tuple[Direction, ...]] = {
    "lefttoright": ("forward",),
    "righttoleft": ("backward",),
    "reversible": ("forward", "backward"),
}
_SPONTANEOUS: dict[str, Direction] = {"L-R": "forward", "R-L": "backward"}


class Interactions:
    """Every interaction and control of a file, by ID."""

    def __init__(self, resources: Resources, forms: Forms) -> None:
        self._resources, self._forms = resources, forms
        self.controls = {id: self._control(id) for id in resources.of_class(CONTROLS)}
        self.controls_of: dict[str, list[str]] = {}
        for id in sorted(self.controls, key=lambda id: _control_order(self.controls[id])):
            for controlled in set(resources.values(id, "controlled")):
                self.controls_of.setdefault(controlled, []).append(id)
        for id, control in self.controls.items():
            control.controls += self._controls_on(id)
        self._step_directions: dict[str, set[Direction]] = {}
        for step in resources.of_class({"PathwayStep"}):
            for id in resources.values(step, "stepConversion"):
                self._step_directions.setdefault(id, set()).update(self._stated(step))
        self.problems: dict[str, list[Problem]] = {}
        self.reactions = {id: self._reactions(id) for id in resources.of_class(INTERACTIONS)}
        forms.link_families()

    def _controls_on(self, id: str) -> list[Control]:
        return [self.controls[control] for control in self.controls_of.get(id, ())]

    def _control(self, id: str) -> Control:
        resources = self._resources
        named, controlled = resources.values(id, "controller"), resources.values(id, "controlled")
        entities = [one for one in named if resources.classes.get(one) != "Pathway"]
        controllers = self._forms.of(entities)
        problems = self._forms.unresolved(entities) + [Problem(DANGLING, one) for one in resources.missing(controlled)]
        if not entities:
            problems.append(Problem("controls by a process or by nothing", id))
        elif not controlled:
            problems.append(Problem("controls of nothing", id))
        words = sorted({word.lower() for word in resources.values(id, "controlType")})
        signs = {_SIGNS.get(word[:10], 0) for word in words} or {1}
        sign = signs.pop() if len(signs) == 1 else 0
        word = label(" and ".join(words)) or resources.classes[id].lower().replace("templatereaction", "")
        return Control(short_id(id), word, sign, controllers, self._stated(id), problems)

    def _stated(self, id: str) -> tuple[Direction, ...]:
        texts = self._resources.values(id, "direction")
        if not texts:
            return ()
        ends = {end for text in map(folded, texts) for end in _ENDINGS if text.endswith(end)}
        return tuple(sorted({direction for end in ends for direction in _ENDINGS[end]}))

    def _directions(self, id: str, controls: Sequence[Control]) -> set[Direction]:
        """The reaction's own word counts first, then that of its enzymes and pathway steps."""
        stated = set(self._stated(id))
        if len(stated) == 1:
            return stated
        steps = self._step_directions.get(id, set())
        if stated:
            return steps or stated
        spontaneous = {_SPONTANEOUS[text] for text in self._resources.values(id, "spontaneous") if text in _SPONTANEOUS}
        return steps.union(*(control.directions for control in controls)) or spontaneous or {"forward"}

    def _reactions(self, id: str) -> list[Reaction]:
        resources, forms = self._resources, self._forms
        kind, controls = resources.classes[id], self._controls_on(id)
        if kind == "TemplateReaction":
            left, right = resources.values(id, "template"), resources.values(id, "product") or self._made(id)
        elif kind in CONVERSIONS:
            left, right = resources.values(id, "left"), resources.values(id, "right")
        else:
            left, right = [one for one in resources.values(id, "participant") if one not in self.controls], ()
        sides = {"forward": (forms.of(left), forms.of(right)), "backward": (forms.of(right), forms.of(left))}
        if lost := forms.unresolved([*left, *right]):
            self.problems[id] = lost
        if kind not in CONVERSIONS:
            return [Reaction(short_id(id), kind, *sides["forward"], controls, complete=False)]

        directions = {"forward"} if kind == "TemplateReaction" else self._directions(id, controls)
        if len(directions) == 2 and not (left and right):
            directions = {"forward"}
        reactions = []
        for direction in sorted(directions):
            acting = [c for c in controls if len(directions) == 1 or direction in (c.directions or directions)]
            reaction = Reaction(short_id(id), kind, *sides[direction], acting, reversible=len(directions) == 2)
            # An assembly does not destroy its parts: PID leaves out the product of many.
            reaction.complete = not lost and bool(reaction.outputs or kind in ("Degradation", "BiochemicalReaction"))
            self._find_transcription(id, reaction, has_inputs=bool(left if direction == "forward" else right))
            reactions.append(reaction)
        return reactions

    def _made(self, id: str) -> list[str]:
        """Return the products of a template reaction that lists only participants."""
        participants = self._resources.values(id, "participant")
        return [one for one in participants if self._resources.classes.get(one) in ("Protein", "Rna")]

    def _find_transcription(self, id: str, reaction: Reaction, has_inputs: bool) -> None:
        if reaction.kind == "TemplateReaction" or not has_inputs:
            genes = {gene for form in reaction.outputs for gene in form.genes}
            kinds = {molecule.kind for form in reaction.outputs for molecule in form.molecules}
            reaction.is_transcription = reaction.kind == "TemplateReaction" or bool(kinds - {"SmallMolecule"})
        else:
            genes = _newly_made(reaction.inputs, reaction.outputs, self._is_marked(id))
            reaction.is_transcription = bool(genes)
        reaction.transcribed = frozenset(genes)

    def _is_marked(self, id: str) -> bool:
        resources = self._resources
        types = resources.values(id, "interactionType")
        return any(term.lower() == "transcription" for term in resources.follow(types, "term")) or any(
            xref.db in ("go", "geneontology") and xref.id[-7:] in _GO_TRANSCRIPTION
            for holder in (id, *types)
            for xref in resources.xrefs(holder)
        )


def _control_order(control: Control) -> tuple[object, ...]:
    return [form.name for form in control.controllers], control.word, control.id


def _newly_made(inputs: Sequence[Form], outputs: Sequence[Form], is_marked: bool) -> set[str]:
    """Return the genes whose protein or RNA a conversion makes from a template, rather than binds or moves."""
    kinds = {molecule.kind for form in inputs for molecule in form.molecules}
    if not is_marked and "Dna" not in kinds and "Rna" not in kinds:
        return set()
    made: set[str] = set()
    for product, templates in (("Protein", ("Dna", "Rna")), ("Rna", ("Dna",))):
        new = _genes(outputs, product) - _genes(inputs, product)
        # With nothing else to make it from, the IDs need not match: outside the human table they seldom do.
        if is_marked or (kinds.intersection(templates) and product not in kinds):
            made |= new
        else:
            made |= new & _genes(inputs, *templates)
    if is_marked and not made and len(inputs) == len(outputs) == 1 and inputs[0].genes == outputs[0].genes:
        # A gene that is drawn as its own product on both sides.
        return set(outputs[0].genes) if len(outputs[0].molecules) == 1 else made
    return made


def _genes(forms: Iterable[Form], *kinds: str) -> set[str]:
    return {gene for form in forms for kind in kinds for gene in form.genes_as(kind)}
