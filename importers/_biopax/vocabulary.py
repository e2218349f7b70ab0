"""The classes and properties of BioPAX Levels 2 and 3 that are read, under one set of names."""

import re

_TERM = re.compile(r"\{?[^#]*biopax-level[123](?:\.owl)?[#/]\}?([\w-]+)")

# An object may state several classes, so the more specific come first.
_CLASSES = {
    "TemplateReaction": "",
    "Degradation": "",
    "TransportWithBiochemicalReaction": "",
    "Transport": "",
    "ComplexAssembly": "",
    "BiochemicalReaction": "",
    "Conversion": "",
    "TemplateReactionRegulation": "",
    "Catalysis": "",
    "Modulation": "",
    "Control": "",
    "MolecularInteraction": "physicalInteraction",
    "Interaction": "GeneticInteraction",
    "Pathway": "",
    "PathwayStep": "BiochemicalPathwayStep",
    "Protein": "ProteinReference",
    "Rna": "RnaReference RnaRegion RnaRegionReference",
    "Dna": "DnaReference DnaRegion DnaRegionReference Gene",
    "SmallMolecule": "SmallMoleculeReference",
    "Complex": "",
    "PhysicalEntity": "",
    "UnificationXref": "",
    "RelationshipXref": "",
    "PublicationXref": "",
    "BioSource": "",
    "Provenance": "dataSource",
    "Unused": "Stoichiometry Evidence Score ChemicalStructure",
    "Other": "",
}
RANK = {name: rank for rank, name in enumerate(_CLASSES)}
CONVERSIONS = frozenset(list(_CLASSES)[: RANK["Conversion"] + 1])
CONTROLS = frozenset({"TemplateReactionRegulation", "Catalysis", "Modulation", "Control"})
INTERACTIONS = CONVERSIONS | {"MolecularInteraction", "Interaction"}

_LINKS = {
    "left": "",
    "right": "",
    "product": "",
    "template": "",
    "participant": "PARTICIPANTS",
    "controller": "",
    "controlled": "",
    "interactionType": "",
    "pathwayComponent": "PATHWAY-COMPONENTS pathwayOrder",
    "stepProcess": "STEP-INTERACTIONS",
    "stepConversion": "",
    "component": "COMPONENTS",
    "member": "memberPhysicalEntity memberEntityReference",
    "entityReference": "",
    "physicalEntity": "",
    "feature": "SEQUENCE-FEATURE-LIST",
    "modificationType": "FEATURE-TYPE",
    "featureLocation": "",
    "cellularLocation": "",
    "xref": "taxonXref",
    "organism": "",
    "dataSource": "",
}
_TEXTS = {
    "displayName": "SHORT-NAME",
    "standardName": "",
    "name": "",
    "synonym": "SYNONYMS",
    "db": "",
    "id": "",
    "term": "",
    "sequencePosition": "",
    "controlType": "",
    "direction": "conversionDirection catalysisDirection stepDirection",
    "spontaneous": "",
}
TEXTS = frozenset(_TEXTS)


def _folded(name: str) -> str:
    """Level 2 writes `CONTROL-TYPE` and `complexAssembly` for Level 3's `controlType` and `ComplexAssembly`."""
    return name.replace("-", "").lower()


def _spellings(names: dict[str, str]) -> dict[str, str]:
    return {_folded(spelling): name for name, others in names.items() for spelling in (name, *others.split())}


_CLASS_OF, _PROPERTY_OF = _spellings(_CLASSES), _spellings(_LINKS | _TEXTS)


def class_name(uri: str) -> str:
    """Return our name for a BioPAX class, or '' for a class of another ontology."""
    found = _TERM.fullmatch(uri)
    return _CLASS_OF.get(_folded(found[1]), "Other") if found else ""


def property_name(uri: str, kind: str = "") -> str:
    """Return our name for a BioPAX property, or '' for one that is not read: at all, or on objects of a class."""
    found = _TERM.fullmatch(uri)
    name = _PROPERTY_OF.get(_folded(found[1]), "") if found else ""
    return "" if name == "dataSource" and kind not in ("", "Pathway") else name
