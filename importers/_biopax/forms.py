"""The physical entities of a file as `Form`s, with complexes and families expanded."""

from collections.abc import Container, Iterable, Mapping, Sequence
from operator import attrgetter

from pathgraph.importers._biopax.genes import GeneNamer
from pathgraph.importers._biopax.model import DANGLING, Form, Molecule, Problem
from pathgraph.importers._biopax.nesting import gather
from pathgraph.importers._biopax.resources import Resources, label, short_id
from pathgraph.importers._biopax.ubiquitous import is_ubiquitous

_SEQUENCES = frozenset({"Protein", "Rna", "Dna"})
_ENTITIES = _SEQUENCES | {"SmallMolecule", "Complex", "PhysicalEntity"}
_ACTIVITY = {"active": 1, "inactive": -1}
_NOTHING: frozenset[Molecule | Problem] = frozenset()
_ORDER = attrgetter("name", "id")
_NESTED = "complexes or families"
_NO_GENE = "molecules with no gene ID"


class Forms:
    """Makes each form once. Level 3 gives a form an ID; Level 2 describes it anew in each participant."""

    def __init__(self, resources: Resources, namer: GeneNamer) -> None:
        self._resources, self._namer = resources, namer
        self._forms: dict[str, Form] = {}
        self._notes: dict[tuple[object, ...], tuple[int, tuple[str, ...]]] = {}
        self._states: dict[tuple[object, ...], Form] = {}
        entities = {id: resources.properties.get(id) or {} for id in resources.of_class(_ENTITIES)}
        self._families = [id for id, found in entities.items() if "member" in found]
        self._places: dict[str, list[str]] = {}
        for id, found in entities.items():
            for reference in found.get("entityReference", ()):
                self._places.setdefault(reference, []).append(id)
        children, own = {}, {}
        for id, found in entities.items():
            children[id], own[id] = self._contents(id, found, entities)
        self._held, self._cyclic = gather(children, own, _NESTED)

    def of(self, ids: Iterable[str], problems: list[Problem]) -> list[Form]:
        """Return the distinct forms that some references lead to, in an order that is not the file's."""
        forms = []
        for id in ids:
            if form := self._forms.get(id) or self._make(id):
                self._forms[id] = form
                forms.append(form)
            else:
                problems.append(Problem(DANGLING, id))
        return forms if len(forms) < 2 else sorted(set(forms), key=_ORDER)

    def link_families(self) -> None:
        """Tell each form about the families that it is in, and each family about its members."""
        members = {id: below for id in self._families if (below := self._members_as_they_are(id))}
        held, _ = gather(members, {id: frozenset([id]) for id in set(members).union(*members.values())}, _NESTED)
        kin: dict[Form, set[Form]] = {}
        for id in members:
            if family := self._forms.get(id):
                for member in filter(None, map(self._forms.get, held[id] - {id})):
                    kin.setdefault(family, set()).add(member)
                    kin.setdefault(member, set()).add(family)
        for form, others in kin.items():
            form.kin = sorted(others, key=_ORDER)

    def _members_as_they_are(self, id: str) -> set[str]:
        """A family with a state or a place of its own lists plain members, which are then not in that state."""
        members = self._resources.values(id, "member")
        if not members or self._resources.values(id, "feature"):
            return set()
        place = self._resources.terms(id, "cellularLocation")
        return {member for member in members if place in ([], self._resources.terms(member, "cellularLocation"))}

    def _entity(self, id: str) -> str:
        """Return the entity behind a Level 2 participant, or else the object itself."""
        found = self._resources.properties.get(id)
        return min(found["physicalEntity"]) if found and "physicalEntity" in found else id

    def _contents(
        self, id: str, found: Mapping[str, Sequence[str]], entities: Container[str]
    ) -> tuple[Sequence[str], frozenset[Molecule | Problem]]:
        """Return the entities right below one, and what it holds itself."""
        references = found.get("entityReference", ())
        parts = [*references, *found.get("member", ())]
        for component in found.get("component", ()):
            parts.append(component if component in entities else self._entity(component))
        below = [part for part in parts if part in entities]
        own: list[Molecule | Problem] = []
        if len(below) < len(parts):
            own += [Problem(DANGLING, part) for part in parts if part not in entities]
        kind = self._resources.classes[id]
        if below and (kind not in _SEQUENCES or any(map(entities.__contains__, references))):
            return below, frozenset(own) if own else _NOTHING
        own += [Problem(DANGLING, xref) for xref in self._resources.missing(found.get("xref", ()))]
        # A family may have an accession of its own, but its name is not a gene's.
        molecule = self._namer.family(id, kind) if below else self._molecule(id, kind)
        if molecule.genes or not below:
            own.append(molecule)
        if not molecule.genes and not below and (kind in _SEQUENCES or kind == "Complex"):
            own.append(Problem(_NO_GENE, id))
        return below, frozenset(own)

    def _molecule(self, id: str, kind: str) -> Molecule:
        resources, places = self._resources, self._places.get(id, ())
        names = resources.names(id) or sorted(name for place in places for name in resources.names(place))
        if kind not in _SEQUENCES:
            return Molecule(kind, ubiquitous=is_ubiquitous(kind, names, resources.xrefs(id)))
        return self._namer.molecule(id, kind, names, places)

    def _make(self, id: str) -> Form | None:
        if id in self._held:
            return self._form(id, id)
        if (entity := self._entity(id)) not in self._held:
            return None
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
        molecules, problems = [], []
        for item in self._held[entity]:
            if isinstance(item, Molecule):
                molecules.append(item)
            else:
                problems.append(item)
        if entity in self._cyclic:
            problems.append(Problem(f"{_NESTED} with a cycle", entity))
        genes = _genes(molecules)
        names, kind = self._resources.names(entity), self._resources.classes[entity]
        ubiquitous = is_ubiquitous(kind, names, ()) or (not genes and {one.ubiquitous for one in molecules} == {True})
        # Level 2 has only UniProt's long names.
        if len(genes) == 1 and (entity != id or not names) and kind != "Complex":
            names = [self._namer.symbol(min(genes)) or min(genes)]
        activity, notes = self._marks(id)
        name = names[0] if names else short_id(entity)
        if notes and (shown := [note for note in notes if note not in name]):
            name = f"{name} ({', '.join(shown)})"
        return Form(key or id, label(name), molecules, problems, activity, ubiquitous, genes)

    def _marks(self, id: str) -> tuple[int, tuple[str, ...]]:
        """Return a form's activity, and the words that tell it from other forms of its molecule."""
        resources = self._resources
        found = resources.properties.get(id) or {}
        types = resources.follow(found["feature"], "modificationType") if "feature" in found else []
        key = (*types, None, *found.get("cellularLocation", ()))
        if key not in self._notes:
            terms = resources.follow(types, "term")
            activity = sum({_ACTIVITY.get(term.rpartition(" ")[2].lower(), 0) for term in terms})
            state = ["inactive", "modified" if terms else "", "active"][activity + 1]
            self._notes[key] = activity, tuple(filter(None, [state, *resources.terms(id, "cellularLocation")[:1]]))
        return self._notes[key]


def _genes(molecules: list[Molecule]) -> frozenset[str]:
    """Return the genes of some molecules, without the DNA that the others sit on."""
    if len(molecules) == 1:
        return frozenset(molecules[0].genes)
    products = [molecule.genes for molecule in molecules if molecule.kind in ("Protein", "Rna")]
    return frozenset().union(*(products or [molecule.genes for molecule in molecules]))
