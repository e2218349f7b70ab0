"""The physical entities of a file as `Form`s, with complexes and families expanded."""

from collections.abc import Iterable, Sequence

from pathgraph.importers._biopax.genes import GeneNamer
from pathgraph.importers._biopax.model import DANGLING, Form, Molecule, Problem
from pathgraph.importers._biopax.nesting import gather
from pathgraph.importers._biopax.resources import Resources, label, short_id
from pathgraph.importers._biopax.ubiquitous import is_ubiquitous

_SEQUENCES = frozenset({"Protein", "Rna", "Dna"})
_ENTITIES = _SEQUENCES | {"SmallMolecule", "Complex", "PhysicalEntity"}
_ACTIVITY = {"active": 1, "inactive": -1}
_NESTED = "complexes or families"
_NO_GENE = "molecules with no gene ID"


class Forms:
    """Makes each form once. Level 3 gives a form an ID; Level 2 describes it anew in each participant."""

    def __init__(self, resources: Resources, namer: GeneNamer) -> None:
        self._resources, self._namer = resources, namer
        self._forms: dict[str, Form | None] = {}
        self._states: dict[tuple[object, ...], Form] = {}
        entities = resources.of_class(_ENTITIES)
        self._places: dict[str, list[str]] = {}
        for id in entities:
            for reference in resources.values(id, "entityReference"):
                self._places.setdefault(reference, []).append(id)
        children, own = {}, {}
        for id in entities:
            children[id], own[id] = self._contents(id)
        self._held, self._cyclic = gather(children, own, _NESTED)

    def of(self, ids: Sequence[str]) -> list[Form]:
        """Return the distinct forms that some references lead to, in an order that is not the file's."""
        forms = self._forms
        found = [form for id in ids if (form := forms[id] if id in forms else forms.setdefault(id, self._make(id)))]
        return found if len(found) < 2 else sorted(set(found), key=lambda form: (form.name, form.id))

    def unresolved(self, ids: Iterable[str]) -> list[Problem]:
        """Return a problem for each reference that `of` found no form for."""
        return [Problem(DANGLING, id) for id in ids if self._forms[id] is None]

    def link_families(self) -> None:
        """Tell each form about the families that it is in, and each family about its members."""
        members = {id: below for id in self._held if (below := self._members_as_they_are(id))}
        everything = set(members).union(*members.values())
        held, _ = gather(members, {id: frozenset([id]) for id in everything}, _NESTED)
        for id in members:
            if family := self._forms.get(id):
                for member in filter(None, map(self._forms.get, held[id] - {id})):
                    family.kin.append(member)
                    member.kin.append(family)
        for form in filter(None, map(self._forms.get, everything)):
            form.kin.sort(key=lambda other: (other.name, other.id))

    def _members_as_they_are(self, id: str) -> set[str]:
        """A family with a state or a place of its own lists plain members, which are then not in that state."""
        members = self._resources.values(id, "member")
        if not members or self._resources.values(id, "feature"):
            return set()
        place = self._resources.terms(id, "cellularLocation")
        return {member for member in members if place in ([], self._resources.terms(member, "cellularLocation"))}

    def _entity(self, id: str) -> str:
        """Return the entity behind a Level 2 participant, or else the object itself."""
        return min(self._resources.values(id, "physicalEntity"), default=id)

    def _contents(self, id: str) -> tuple[set[str], frozenset[Molecule | Problem]]:
        """Return the entities right below one, and what it holds itself."""
        resources = self._resources
        found, kind = resources.properties.get(id) or {}, resources.classes[id]
        references = found.get("entityReference", ())
        parts = [*found.get("member", ()), *map(self._entity, found.get("component", ()))]
        below = {part for part in (*parts, *references) if resources.classes.get(part) in _ENTITIES}
        own: list[Molecule | Problem] = [Problem(DANGLING, part) for part in (*parts, *references) if part not in below]
        if below.intersection(references):
            return below, frozenset(own)
        own += [Problem(DANGLING, xref) for xref in resources.missing(found.get("xref", ()))]
        if not parts or (kind in _SEQUENCES and not below):
            molecule = self._molecule(id, kind)
            own.append(molecule)
            if not molecule.genes and (kind in _SEQUENCES or kind == "Complex"):
                own.append(Problem(_NO_GENE, id))
        return below, frozenset(own)

    def _molecule(self, id: str, kind: str) -> Molecule:
        resources, places = self._resources, self._places.get(id, ())
        names = resources.names(id) or sorted(name for place in places for name in resources.names(place))
        if kind not in _SEQUENCES:
            return Molecule(kind, ubiquitous=is_ubiquitous(kind, names, resources.xrefs(id)))
        return self._namer.molecule(id, kind, names, places)

    def _make(self, id: str) -> Form | None:
        entity = self._entity(id)
        if entity not in self._held:
            return None
        if entity == id:
            return self._form(id, id)
        key = (entity, *self._state(id))
        if key not in self._states:
            self._states[key] = self._form(id, entity, repr(key))
        return self._states[key]

    def _state(self, participant: str) -> tuple[object, ...]:
        resources = self._resources
        features = {
            (*resources.terms(id, "modificationType"), *sorted(resources.follow(sites, "sequencePosition")))
            for id in resources.values(participant, "feature")
            for sites in [resources.values(id, "featureLocation")]
        }
        return tuple(resources.terms(participant, "cellularLocation")), *sorted(features)

    def _form(self, id: str, entity: str, key: str = "") -> Form:
        resources, held = self._resources, self._held[entity]
        molecules = frozenset(item for item in held if type(item) is Molecule)
        problems = frozenset(item for item in held if type(item) is Problem)
        if entity in self._cyclic:
            problems |= {Problem(f"{_NESTED} with a cycle", entity)}
        terms = resources.follow(resources.follow(resources.values(id, "feature"), "modificationType"), "term")
        activity = sum({_ACTIVITY.get(term.rpartition(" ")[2].lower(), 0) for term in terms})
        names = resources.names(entity)
        kind = resources.classes[entity]
        ubiquitous = is_ubiquitous(kind, names, ()) or (bool(molecules) and all(m.ubiquitous for m in molecules))
        on_dna = any(molecule.kind in ("Protein", "Rna") for molecule in molecules)
        genes = frozenset(gene for m in molecules if not (on_dna and m.kind == "Dna") for gene in m.genes)
        name = self._name(id, entity, names, genes, activity, bool(terms))
        return Form(key or id, name, molecules, problems, activity, ubiquitous, genes)

    def _name(self, id: str, entity: str, names: list[str], genes: frozenset[str], activity: int, changed: bool) -> str:
        """Return a name that tells the forms of one molecule apart."""
        # Level 2 has only UniProt's long names.
        if len(genes) == 1 and (entity != id or not names) and self._resources.classes[entity] != "Complex":
            names = [self._namer.symbol(min(genes)) or min(genes)]
        name = names[0] if names else short_id(entity)
        state = ["inactive", "modified" if changed else "", "active"][activity + 1]
        notes = [
            note for note in (state, *self._resources.terms(id, "cellularLocation")[:1]) if note and note not in name
        ]
        return label(f"{name} ({', '.join(notes)})" if notes else name)
