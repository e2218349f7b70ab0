"""How influence passes from one form to the next in a pathway (rules 2 and 3)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from pathgraph.importers._biopax.links import Route, Step, check_expansion
from pathgraph.importers._biopax.model import Control, Diagram, Form, Reaction

Node: TypeAlias = Form | Control | Reaction
Level: TypeAlias = dict[Form | Control, dict[int, Route]]
"""All that lies at one distance from a target, with one route for each sign."""

# By the sign of the control: unknown, +1, -1.
PROMOTES = ("affects", "promotes", "inhibits")
INACTIVATES = ("affects the inactivation of", "inactivates", "blocks the inactivation of")
TRANSCRIBES = ("affects the expression of", "activates the expression of", "represses the expression of")
_MODULATES = ("affects the action of", "strengthens the action of", "weakens the action of")


def names(forms: Sequence[Form]) -> str:
    """Name the first few forms."""
    if len(forms) == 1:
        return forms[0].name
    return " and ".join(form.name for form in forms[:3]) + (" and others" if len(forms) > 3 else "") or "a process"


def control_step(source: Form | Control, control: Control, verbs: Sequence[str], target: str, origin: str) -> Step:
    """Return the step by which a controller, or a control that is itself controlled, acts on a target."""
    name = source.name if isinstance(source, Form) else names(control.controllers)
    sign = -control.sign if verbs is INACTIVATES else control.sign
    return Step(source, sign, control.word, f"{name} {verbs[control.sign]} {target}", origin)


def modulation_step(source: Form | Control, modulation: Control, control: Control) -> Step:
    """Return the step of a control of a control."""
    return control_step(source, modulation, _MODULATES, names(control.controllers), modulation.id)


class Activity:
    """Which forms of one pathway control something, and which reactions put an end to that."""

    def __init__(self, diagram: Diagram) -> None:
        self.controllers = {form for control in diagram.controls for form in control.controllers}
        self._controlling = self.controllers.union(*[form.kin for form in self.controllers if form.kin])

    def inactivated(self, reaction: Reaction) -> list[Form]:
        """Return the inputs that a reaction destroys, or turns from a working form into an idle one."""
        if reaction.reversible or reaction.is_transcription or not reaction.complete:
            return []
        return [form for form in reaction.inputs if not form.ubiquitous and self._stops(form, reaction.outputs)]

    def _stops(self, form: Form, outputs: Iterable[Form]) -> bool:
        heirs = [output for output in outputs if _share_a_molecule(form, output)]
        if any(heir in self._controlling or heir.activity > 0 for heir in heirs):
            return False
        if form in self._controlling or (not heirs and form.genes and not outputs):
            return True
        # The file's own marks tell of forms that work by binding, and so control nothing themselves.
        if form.activity > 0:
            return all(heir.genes <= form.genes for heir in heirs)
        return form.activity == 0 and bool(heirs) and all(heir.activity < 0 for heir in heirs)


def _share_a_molecule(one: Form, other: Form) -> bool:
    if one.genes:
        return not one.genes.isdisjoint(other.genes)
    return any(not molecule.ubiquitous for molecule in set(one.molecules).intersection(other.molecules))


class Influence:
    """The steps of one pathway, by where they end. A transcription is an end, and leads nowhere."""

    def __init__(self, diagram: Diagram, activity: Activity) -> None:
        self._makers: dict[Form, list[Reaction]] = {}
        self._users: dict[Form, list[Reaction]] = {}
        self._steps: dict[Node, list[Step]] = {}
        for reaction in diagram.reactions:
            if not reaction.is_transcription:
                sources = len(reaction.inputs) + sum(len(control.controllers) for control in reaction.controls)
                check_expansion(sources * len(reaction.outputs), reaction.id)
                for form in reaction.outputs:
                    self._makers.setdefault(form, []).append(reaction)
                for form in activity.inactivated(reaction) if reaction.controls else ():
                    self._users.setdefault(form, []).append(reaction)

    def upstream(self, transcriptions: Sequence[Reaction]) -> Iterator[Level]:
        """Yield all that reaches some transcriptions, by the length of its shortest route, from 1 upwards."""
        level: Level = {}
        for reaction in transcriptions:
            for step in self._into(reaction):
                level.setdefault(step.source, {}).setdefault(step.sign, Route(step))
        seen = set(level)
        while level:
            yield level
            nearer, level = level, {}
            for node, routes in nearer.items():
                for step in self._into(node):
                    if step.source not in seen:
                        found = level.setdefault(step.source, {})
                        for sign, route in routes.items():
                            if sign * step.sign not in found:
                                found[sign * step.sign] = Route(step, route)
            seen.update(level)

    def _into(self, node: Node) -> list[Step]:
        if node not in self._steps:
            self._steps[node] = list(self._find_steps(node))
        return self._steps[node]

    def _find_steps(self, node: Node) -> Iterator[Step]:
        if isinstance(node, Reaction):
            yield from _controls(node, TRANSCRIBES, names(node.outputs))
            yield from _inputs(node, "is expressed as", names(node.outputs))
        elif isinstance(node, Control):
            yield from (modulation_step(source, one, node) for one in node.controls for source in _sources(one))
        elif not node.ubiquitous:
            for form in (node, *node.kin):
                for reaction in self._makers.get(form, ()):
                    # What comes out as it went in, such as a scaffold, is not made by the reaction.
                    if form not in reaction.inputs or len(reaction.outputs) == 1:
                        yield from _controls(reaction, PROMOTES, form.name)
                        yield from _inputs(reaction, "leads to", form.name)
                for reaction in self._users.get(form, ()):
                    yield from _controls(reaction, INACTIVATES, form.name)


def _sources(control: Control) -> Sequence[Form | Control]:
    return [*control.controllers, control] if control.controls else control.controllers


def _controls(reaction: Reaction, verbs: Sequence[str], target: str) -> list[Step]:
    return [
        control_step(s, control, verbs, target, reaction.id) for control in reaction.controls for s in _sources(control)
    ]


def _inputs(reaction: Reaction, verb: str, target: str) -> list[Step]:
    inputs = [form for form in reaction.inputs if not form.ubiquitous]
    return [Step(form, 1, "input", f"{form.name} {verb} {target}", reaction.id) for form in inputs]
