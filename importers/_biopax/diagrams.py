"""The pathway objects of a file: what each holds, and what it is called."""

import re
from collections import Counter
from collections.abc import Iterable, Set

from pathgraph.importers._biopax.model import DANGLING, Control, Diagram, Problem, Reaction
from pathgraph.importers._biopax.nesting import gather
from pathgraph.importers._biopax.reactions import Interactions
from pathgraph.importers._biopax.resources import Resources, label, short_id

# These change with each export, or name a process that many pathways share.
_UNSTABLE = re.compile(r"cpath|reactomedatabaseid.*|go|geneontology|pubmed")
_REGISTERED = re.compile(r"(?:identifiers\.org|bioregistry\.io)/[\w.]+[/:]([\w.-]+)$")
_SHORT_NAME = re.compile(r"[a-z0-9][a-z0-9_.-]{2,59}")


def find_diagrams(resources: Resources, interactions: Interactions, filename: str) -> list[Diagram]:
    """Return each pathway that has components, sorted by ID. A file with none is one pathway."""
    everything = {*interactions.reactions, *interactions.controls}
    pathways = [id for id in resources.of_class({"Pathway"}) if resources.values(id, "pathwayComponent")]
    if not pathways:
        database = _names(resources, resources.of_class({"Provenance"}))
        contents = _contents(resources, interactions, everything | interactions.directed_steps)
        return [Diagram(_slug(filename) or "pathway", filename, database, _organisms(resources), *contents)]

    children, own = {}, {}
    with_parts, steps = set(pathways), set(resources.of_class({"PathwayStep"}))
    for id in pathways:
        parts = _components(resources, id, steps)
        children[id] = parts & with_parts
        directed = interactions.directed_steps.intersection(resources.values(id, "pathwayComponent"))
        own[id] = frozenset(_with_controls(interactions, parts - with_parts) | directed)
    held, cyclic = gather(children, own, "pathways")
    diagrams = []
    for id, name in _unique_ids(resources, pathways).items():
        database = _names(resources, resources.values(id, "dataSource"))
        contents = _contents(resources, interactions, held[id])
        diagrams.append(Diagram(name, _title(resources, id), database, _organisms(resources, id), *contents))
        if id in cyclic:
            diagrams[-1].problems.add(Problem("pathways with a cycle", id))
    diagrams.sort(key=lambda diagram: diagram.id)
    # These belong to no row of a summary, and one row must count them.
    strays = everything.difference(*own.values())
    diagrams[0].problems.update(Problem("interactions of the file that are in no pathway", id) for id in strays)
    return diagrams


def _components(resources: Resources, pathway: str, all_steps: set[str]) -> set[str]:
    parts = set(resources.values(pathway, "pathwayComponent"))
    steps = parts & all_steps
    return (parts - steps).union(resources.follow(steps, "stepProcess"), resources.follow(steps, "stepConversion"))


def _with_controls(interactions: Interactions, parts: set[str]) -> set[str]:
    """Add what the listed controls control, and then all controls of that: many files list only one of the two."""
    found = set(parts)
    for neighbours in (interactions.controlled_by, interactions.controls_of):
        new = found
        while new := {other for id in neighbours.keys() & new for other in neighbours[id]} - found:
            found |= new
    return found


def _contents(
    resources: Resources, interactions: Interactions, ids: Set[str]
) -> tuple[list[Reaction], list[Control], set[Problem]]:
    reactions: list[Reaction] = []
    controls: list[Control] = []
    problems: set[Problem] = set()
    steps = interactions.directed_steps & ids
    directions = interactions.step_directions(steps)
    for id in ids - steps:
        if id in interactions.reactions:
            reactions += interactions.as_run(id, directions.get(id))
            problems.update(interactions.problems.get(id, ()))
        elif id in interactions.controls:
            controls.append(interactions.controls[id])
            problems.update(controls[-1].problems)
        elif id not in resources.classes:
            problems.add(Problem(DANGLING, id))
        elif resources.classes[id] == "Pathway":
            problems.add(Problem("empty sub-pathways", id))
        else:
            problems.add(Problem("components that are not interactions", id))
    return sorted(reactions, key=_reaction_order), controls, problems


def _reaction_order(reaction: Reaction) -> tuple[object, ...]:
    return reaction.id, [form.name for form in reaction.inputs], [form.name for form in reaction.outputs]


def _names(resources: Resources, ids: Iterable[str]) -> str:
    return ";".join(sorted({label(name) for id in set(ids) for name in resources.names(id)[:1]}))


def _organisms(resources: Resources, pathway: str = "") -> str:
    """Return a pathway's species, or else the file's, if it has only one."""
    if stated := resources.values(pathway, "organism"):
        return _names(resources, stated)
    names = _names(resources, resources.of_class({"BioSource"}))
    return "" if ";" in names else names


def _title(resources: Resources, pathway: str) -> str:
    # Display names are often cut short.
    names = sorted(resources.values(pathway, "standardName")) or resources.names(pathway)
    return " ".join(names[0].split()) if names else ""


def _unique_ids(resources: Resources, pathways: list[str]) -> dict[str, str]:
    """Return each pathway's ID. Where several would share one, all of them get the file's own ID as an ending."""
    ids = {pathway: _stable_id(resources, pathway) for pathway in pathways}
    counts = Counter(ids.values())
    ids = {pathway: id if counts[id] == 1 else f"{id}_{_slug(short_id(pathway))}" for pathway, id in ids.items()}
    counts, seen = Counter(ids.values()), Counter[str]()
    for pathway in sorted(pathway for pathway in ids if counts[ids[pathway]] > 1):
        seen[ids[pathway]] += 1
        ids[pathway] += f"~{seen[ids[pathway]]}"
    return ids


def _stable_id(resources: Resources, pathway: str) -> str:
    """Return the database's accession, or else its short name, or else the title."""
    accessions = [
        (id.isdigit(), not id.startswith("R-"), f"{db}_{id}" if id.isdigit() else re.sub(r"[^\w.-]+", "_", id))
        for db, id, same in resources.xrefs(pathway)
        if same and not _UNSTABLE.fullmatch(db)
    ]
    if accessions:
        return min(accessions)[2]
    if found := _REGISTERED.search(pathway):
        return found[1]
    title = _title(resources, pathway)
    short_names = [name for name in resources.names(pathway) if name != title and _SHORT_NAME.fullmatch(name)]
    return short_names[0] if short_names else _slug(title.lower()) or _slug(short_id(pathway)) or "pathway"


def _slug(text: str) -> str:
    slug = re.sub(r"[\W_]+", "_", text).strip("_")
    return slug if len(slug) <= 60 else slug[:61].rpartition("_")[0] or slug[:60]
