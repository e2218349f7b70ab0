"""The interactions of a file as `Reaction`s and `Control`s, and which of them are transcription (rule 1)."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

from pathgraph.importers._biopax.forms import Forms
from pathgraph.importers._biopax.model import DANGLING, Control, Direction, Form, Problem, Reaction
from pathgraph.importers._biopax.resources import Resources, folded, label, short_id
from pathgraph.importers._biopax.vocabulary import CONTROLS, CONVERSIONS, INTERACTIONS

_Properties: TypeAlias = Mapping[str, Sequence[str]]

_GO_TRANSCRIPTION = frozenset({"0006350", "0006351", "0006366"})
_SIGNS = {"activation": 1, "inhibition": -1}
_ENDINGS: dict[str, tuple[Direction, ...]] = {
    "lefttoright": ("forward",),
    "righttoleft": ("backward",),
    "reversible": ("forward", "backward"),
}
_CONTROLLABLE = CONTROLS | INTERACTIONS
_PROCESSES = _CONTROLLABLE | {"Pathway"}
_SPONTANEOUS: dict[str, tuple[Direction]] = {"L-R": ("forward",), "R-L": ("backward",)}


class Interactions:
    """Every interaction and control of a file, by ID."""

    def __init__(self, resources: Resources, forms: Forms) -> None:
        self._resources, self._forms = resources, forms
        self.controlled_by: dict[str, list[str]] = {}
        """The reactions and controls that each control acts on."""
        self.controls_of: dict[str, list[str]] = {}
        """The controls of each of those. A bare process has none: the pathways that share it do not share them."""
        self._controls_on: dict[str, list[Control]] = {}
        self.controls = {id: self._control(id) for id in resources.of_class(CONTROLS)}
        for controls in self._controls_on.values():
            if len(controls) > 1:
                controls.sort(key=_control_order)
        for id in self.controls.keys() & self._controls_on.keys():
            self.controls[id].controls = self._controls_on[id]
        self._marks = _transcription_marks(resources)
        self.directed_steps = {id for id in resources.of_class({"PathwayStep"}) if resources.values(id, "direction")}
        """The pathway steps that say which way their reaction runs, in the pathway that lists them."""
        listed = resources.follow(resources.of_class({"Pathway"}), "pathwayComponent") if self.directed_steps else ()
        # A step that no pathway lists speaks for the whole file.
        unlisted = self.step_directions(self.directed_steps.difference(listed))
        self._redirected: dict[tuple[str, frozenset[Direction]], list[Reaction]] = {}
        self.problems: dict[str, list[Problem]] = {}
        self.reactions = {id: self._reactions(id, unlisted.get(id)) for id in resources.of_class(INTERACTIONS)}
        forms.link_families()

    def step_directions(self, steps: Iterable[str]) -> dict[str, set[Direction]]:
        """Return the directions in which these pathway steps run each of their reactions."""
        directions: dict[str, set[Direction]] = {}
        for step in steps:
            for id in self._resources.values(step, "stepConversion"):
                directions.setdefault(id, set()).update(_stated(*self._resources.values(step, "direction")))
        return directions

    def as_run(self, id: str, steps: set[Direction] | None) -> list[Reaction]:
        """Return an interaction as it runs in a pathway whose steps give it these directions."""
        if not steps:
            return self.reactions[id]
        if (key := (id, frozenset(steps))) not in self._redirected:
            self._redirected[key] = self._reactions(id, steps)
        return self._redirected[key]

    def _control(self, id: str) -> Control:
        classes, found = self._resources.classes, self._resources.properties.get(id) or {}
        problems: list[Problem] = []
        entities = [one for one in found.get("controller", ()) if classes.get(one) != "Pathway"]
        if not entities:
            problems.append(Problem("controls by a process or by nothing", id))
        elif "controlled" not in found:
            problems.append(Problem("controls of nothing", id))
        word, sign = _effect(classes[id], *found.get("controlType", ()))
        directions = _stated(*found["direction"]) if "direction" in found else ()
        control = Control(short_id(id), word, sign, self._forms.of(entities, problems), directions, problems)
        for target in set(found.get("controlled", ())):
            if (kind := classes.get(target)) is None:
                problems.append(Problem(DANGLING, target))
            elif kind in _CONTROLLABLE:
                self.controlled_by.setdefault(id, []).append(target)
                self._controls_on.setdefault(target, []).append(control)
                if kind != "Interaction":
                    self.controls_of.setdefault(target, []).append(id)
        return control

    def _directions(
        self, found: _Properties, steps: set[Direction] | None, controls: Sequence[Control]
    ) -> set[Direction]:
        """The reaction's own word counts first, then that of its pathway steps and its enzymes."""
        stated = set(_stated(*found["direction"]) if "direction" in found else ())
        if stated:
            return steps if steps and len(stated) == 2 else stated
        stated.update(steps or ())
        for control in controls:
            stated.update(control.directions)
        for text in () if stated else found.get("spontaneous", ()):
            stated.update(_SPONTANEOUS.get(text, ()))
        return stated or {"forward"}

    def _reactions(self, id: str, steps: set[Direction] | None) -> list[Reaction]:
        kind, found = self._resources.classes[id], self._resources.properties.get(id) or {}
        controls, (left, right) = self._controls_on.get(id, ()), self._sides(id, kind, found)
        lost: list[Problem] = []
        inputs, outputs = self._forms.of(left, lost), self._forms.of(right, lost)
        if lost:
            self.problems[id] = lost
        if kind not in CONVERSIONS:
            return [Reaction(short_id(id), kind, inputs, outputs, controls, complete=False)]

        directions = {"forward"} if kind == "TemplateReaction" else self._directions(found, steps, controls)
        reversible = len(directions) == 2 and bool(left and right)
        is_marked = bool(self._marks) and not self._marks.isdisjoint(
            [*found.get("xref", ()), *found.get("interactionType", ())]
        )
        reactions = []
        for direction in sorted(directions) if reversible else [max(directions)]:
            ends = (inputs, outputs) if direction == "forward" else (outputs, inputs)
            acting = [c for c in controls if direction in (c.directions or directions)] if reversible else controls
            reaction = Reaction(short_id(id), kind, *ends, acting, reversible=reversible)
            # An assembly does not destroy its parts: PID leaves out the product of many.
            reaction.complete = not lost and bool(reaction.outputs or kind in ("Degradation", "BiochemicalReaction"))
            _find_transcription(reaction, bool(left if direction == "forward" else right), is_marked)
            reactions.append(reaction)
        return reactions

    def _sides(self, id: str, kind: str, found: _Properties) -> tuple[Sequence[str], Sequence[str]]:
        if kind == "TemplateReaction":
            return found.get("template", ()), found.get("product") or self._made(id)
        if kind in CONVERSIONS:
            return found.get("left", ()), found.get("right", ())
        classes = self._resources.classes
        return [one for one in found.get("participant", ()) if classes.get(one) not in _PROCESSES], ()

    def _made(self, id: str) -> list[str]:
        """Return the products of a template reaction that lists only participants."""
        participants = self._resources.values(id, "participant")
        return [one for one in participants if self._resources.classes.get(one) in ("Protein", "Rna")]


def _find_transcription(reaction: Reaction, has_inputs: bool, is_marked: bool) -> None:
    if reaction.kind == "TemplateReaction" or not has_inputs:
        reaction.transcribed = reaction.transcribed.union(*[form.genes for form in reaction.outputs])
        reaction.is_transcription = reaction.kind == "TemplateReaction" or any(
            molecule.kind != "SmallMolecule" for form in reaction.outputs for molecule in form.molecules
        )
    elif genes := _newly_made(reaction.inputs, reaction.outputs, is_marked):
        reaction.transcribed, reaction.is_transcription = frozenset(genes), True


def _transcription_marks(resources: Resources) -> set[str]:
    """Return the xrefs and vocabularies that say 'transcription'."""
    marks = {
        id
        for id in resources.of_class({"UnificationXref", "RelationshipXref"})
        for value in resources.values(id, "id")
        if value[-7:] in _GO_TRANSCRIPTION
        and {"go", "geneontology"}.intersection(map(folded, resources.values(id, "db")))
    }
    return marks.union(
        id
        for id in resources.follow(resources.of_class(CONVERSIONS), "interactionType")
        if "transcription" in map(str.lower, resources.values(id, "term"))
        or marks.intersection(resources.values(id, "xref"))
    )


@lru_cache(maxsize=256)
def _effect(kind: str, *control_types: str) -> tuple[str, int]:
    """Return a control's word and its sign. With no type stated it activates; with an unknown one it has no sign."""
    words = sorted({word.lower() for word in control_types})
    signs = {_SIGNS.get(word[:10], 0) for word in words} or {1}
    return label(" and ".join(words)) or kind.lower().replace("templatereaction", ""), signs.pop() if len(
        signs
    ) == 1 else 0


@lru_cache(maxsize=256)
def _stated(*texts: str) -> tuple[Direction, ...]:
    ends = {end for text in map(folded, texts) for end in _ENDINGS if text.endswith(end)}
    return tuple(sorted({direction for end in ends for direction in _ENDINGS[end]}))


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
    return made


def _genes(forms: Iterable[Form], *kinds: str) -> set[str]:
    return {gene for form in forms for kind in kinds for gene in form.genes_as(kind)}
