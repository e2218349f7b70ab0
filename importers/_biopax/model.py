"""What a BioPAX file says, whatever its level. Objects are compared by identity."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

Direction: TypeAlias = Literal["forward", "backward"]


class Problem(NamedTuple):
    """Something that could not be used. It counts once in each pathway that meets it."""

    reason: str
    subject: object


DANGLING = "references to missing objects"


@dataclass(eq=False, slots=True)
class Molecule:
    """A protein, RNA, DNA or small molecule, in any state and any place."""

    kind: str
    """`Protein`, `Rna`, `Dna`, `SmallMolecule` or `PhysicalEntity`."""
    genes: tuple[str, ...] = ()
    symbol: str = ""
    """The file's own name for it."""
    xrefs: tuple[str, ...] = ()
    ubiquitous: bool = False


@dataclass(eq=False, slots=True)
class Form:
    """A molecule, complex or family in one state and one place: what takes part in reactions."""

    id: str
    name: str
    molecules: Sequence[Molecule]
    problems: Sequence[Problem]
    activity: int
    """+1 where the file calls it active, -1 where inactive."""
    ubiquitous: bool
    genes: frozenset[str]
    """Without the DNA that a complex of other molecules sits on."""
    kin: Sequence["Form"] = ()
    """The families that it is a member of, and its own members."""

    def genes_as(self, kind: str) -> set[str]:
        """Return the genes that it holds as protein, as RNA or as DNA."""
        return {gene for molecule in self.molecules if molecule.kind == kind for gene in molecule.genes}


@dataclass(eq=False, slots=True)
class Control:
    """A control of a reaction, or of another control."""

    id: str
    word: str
    """The file's own term, such as `inhibition-allosteric`."""
    sign: int
    controllers: Sequence[Form]
    directions: tuple[Direction, ...]
    """The directions of the reaction in which it acts; none for all."""
    problems: Sequence[Problem]
    controls: Sequence["Control"] = ()


@dataclass(eq=False, slots=True)
class Reaction:
    """An interaction in one direction. One that has no direction has all its participants as inputs."""

    id: str
    kind: str
    inputs: Sequence[Form]
    outputs: Sequence[Form]
    controls: Sequence[Control]
    transcribed: frozenset[str] = frozenset()
    is_transcription: bool = False
    """Also where the product has no known gene."""
    reversible: bool = False
    complete: bool = True
    """Whether the file holds all its outputs, so that an input which is not among them is gone."""


@dataclass(eq=False, slots=True)
class Diagram:
    """One pathway object, with all that its sub-pathways hold."""

    id: str
    title: str
    database: str
    organism: str
    reactions: list[Reaction]
    controls: list[Control]
    """All controls in it: those of reactions, of other controls and of whole processes."""
    problems: set[Problem]

    def forms(self) -> set[Form]:
        """Return all that takes part in a reaction or controls something."""
        forms = {form for reaction in self.reactions for side in (reaction.inputs, reaction.outputs) for form in side}
        return forms.union(*(control.controllers for control in self.controls))
