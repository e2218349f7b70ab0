"""The pathway objects of a file: what each holds, and what it is called."""

import re
from collections import Counter
from collections.abc import Iterable

from pathgraph.importers._biopax.model import DANGLING, Control, Diagram, Problem, Reaction
from pathgraph.importers._biopax.nesting import gather
from pathgraph.importers._biopax.reactions import Interactions
from pathgraph.importers._biopax.resources import Resources, label, short_id
from pathgraph.importers._biopax.vocabulary import CONVERSIONS

# These change with each export, or name a process that many pathways share.
_UNSTABLE = re.compile(r"cpath|reactomedatabaseid.*|go|geneontology|pubmed")
_REGISTERED = re.compile(r"(?:identifiers\.org|bioregistry\.io)/[\w.]+[/:]([\w.-]+)$")
_SHORT_NAME = re.compile(r"[a-z0-9][a-z0-9_.-]{2,59}")


def find_diagrams(resources: Resources, interactions: Interactions, filename: str) -> list[Diagram]:
    """Return each pathway that has components, sorted by ID. A file with none is one pathway."""
    everything = {*interactions.reactions, *interactions.controls}
    pathways = [id for id in resources.of_class({"Pathway"}) if resources.values(id, "pathwayComponent")]
    if not pathways:
        about = _names(resources, resources.follow(everything, "dataSource")), _organisms(resources)
        return [
            Diagram(_slug(filename) or "pathway", filename, *about, *_contents(resources, interactions, everything))
        ]

    children, own = {}, {}
    for id in pathways:
        parts = _components(resources, id)
        children[id] = {part for part in parts if resources.values(part, "pathwayComponent")}
        children[id] = {part for part in children[id] if resources.classes.get(part) == "Pathway"}
        own[id] = frozenset(_with_controls(resources, interactions, parts - children[id]))
    held, cyclic = gather(children, own, "pathways")
    diagrams = []
    for id, name in _unique_ids(resources, pathways).items():
        about = _names(resources, resources.values(id, "dataSource")), _organisms(resources, id)
        diagrams.append(Diagram(name, _title(resources, id), *about, *_contents(resources, interactions, held[id])))
        if id in cyclic:
            diagrams[-1].problems.add(Problem("pathways with a cycle", id))
    diagrams.sort(key=lambda diagram: diagram.id)
    # These belong to no row of a summary, and one row must count them.
    strays = everything.difference(*own.values())
    diagrams[0].problems.update(Problem("interactions of the file that are in no pathway", id) for id in strays)
    return diagrams


def _components(resources: Resources, pathway: str) -> set[str]:
    parts = set(resources.values(pathway, "pathwayComponent"))
    steps = {part for part in parts if resources.classes.get(part) == "PathwayStep"}
    return (parts - steps).union(resources.follow(steps, "stepProcess"), resources.follow(steps, "stepConversion"))


def _with_controls(resources: Resources, interactions: Interactions, parts: set[str]) -> set[str]:
    """Add what the listed controls control, and then all controls of that: many files list only one of the two."""
    found = set(parts)
    queue = list(found)
    for id in queue:
        for controlled in resources.values(id, "controlled"):
            if controlled not in found and (
                controlled in interactions.reactions or controlled in interactions.controls
            ):
                found.add(controlled)
                queue.append(controlled)
    # A process is shared between pathways, which do not share its controls.
    queue = [id for id in found if id in interactions.controls or resources.classes.get(id) in CONVERSIONS]
    for id in queue:
        for control in interactions.controls_of.get(id, ()):
            if control not in found:
                found.add(control)
                queue.append(control)
    return found


def _contents(
    resources: Resources, interactions: Interactions, ids: Iterable[str]
) -> tuple[list[Reaction], list[Control], set[Problem]]:
    reactions: list[Reaction] = []
    controls: list[Control] = []
    problems: set[Problem] = set()
    for id in ids:
        if id in interactions.reactions:
            reactions += interactions.reactions[id]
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
