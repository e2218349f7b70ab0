"""What every reader of pathways is told."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from pathgraph._files.sources import Source
    from pathgraph._genes.table import GeneTable

Conversion: TypeAlias = Literal["expression", "interaction"]


@dataclass(frozen=True)
class ReadOptions:
    """The checked options of `read_pathways`."""

    conversion: Conversion = "expression"
    through_compounds: bool = False
    id_map: "GeneTable | None" = None
    sources: "tuple[Source, ...]" = ()
    """All the files that are read together, as one may complete another."""
