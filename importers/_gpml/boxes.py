"""The genes and compounds that each end of a line stands for."""

from pathgraph._genes.table import GeneTable
from pathgraph.importers._gpml.drawing import Drawing, Line
from pathgraph.importers._gpml.lines import Effect
from pathgraph.importers._gpml.naming import GENE_TYPES, name_gene


class Boxes:
    """The DataNodes of a drawing as genes and compounds. A group stands for its members, and a state for its node."""

    def __init__(self, drawing: Drawing, tables: tuple[GeneTable, ...]) -> None:
        self.drawing = drawing
        self.named: dict[str, tuple[tuple[str, ...], str]] = {}
        """The genes and the Xref of each DataNode that names any."""
        self.metabolites: set[str] = set()
        self.joined: set[Line] = set()
        """The lines that had a loose end, which was joined to a box."""
        self._genes: dict[str, tuple[str, ...]] = {}
        self._compounds: dict[str, list[str]] = {}
        for id, node in drawing.nodes.items():
            genes: tuple[str, ...] = ()
            if node.type == "metabolite":
                self.metabolites.add(id)
            elif genes := (named := name_gene(node, tables))[0]:
                self.named[id] = named
            elif node.type in GENE_TYPES:
                drawing.skipped["gene boxes with no name"] += 1
            if id not in drawing.stands_for:
                self._genes[id] = genes
                self._compounds[id] = [id] if node.type == "metabolite" else []

    def genes(self, id: str) -> tuple[str, ...]:
        """Return the genes at an end, sorted."""
        if id not in self._genes:
            parts = self.named.keys() & self.drawing.members(id)
            self._genes[id] = tuple(sorted({gene for part in parts for gene in self.named[part][0]}))
        return self._genes[id]

    def compounds(self, id: str) -> list[str]:
        """Return the DataNodes at an end that are compounds. A complex with genes in it stands for those alone."""
        if id not in self._compounds:
            parts = () if self.genes(id) else self.drawing.members(id)
            self._compounds[id] = [part for part in parts if part in self.metabolites]
        return self._compounds[id]

    def describe(self, effect: Effect) -> str:
        """Say where in the file an effect is drawn."""
        text = self._describe(effect.line)
        return text if effect.host is None else f"{text}, which ends on {self._describe(effect.host)}"

    def _describe(self, line: Line) -> str:
        text = f"line {line.id}"
        if not line.id:
            start = self.drawing.path(line)[:1]
            text = f"the line from x={start[0][0]:.0f} y={start[0][1]:.0f}" if start else "a line with no ID"
        return f"{text} (loose, joined by its position)" if line in self.joined else text
