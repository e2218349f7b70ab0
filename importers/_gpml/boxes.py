"""The genes and compounds that each end of a line stands for."""

from pathgraph._genes.table import GeneTable
from pathgraph.importers._gpml.drawing import Drawing, Line
from pathgraph.importers._gpml.lines import Effect
from pathgraph.importers._gpml.naming import GENE_TYPES, name_gene


class Boxes:
    """The DataNodes of a drawing as genes and compounds. A group stands for its members, and a state for its node."""

    def __init__(self, drawing: Drawing, tables: tuple[GeneTable, ...]) -> None:
        self.drawing, self._tables = drawing, tables
        self.named: dict[str, tuple[tuple[str, ...], str]] = {}
        """The genes and the Xref of each DataNode that names any."""
        self.metabolites: set[str] = set()
        self.joined: set[Line] = set()
        """The lines that had a loose end, which was joined to a box."""
        self._genes: dict[str, tuple[str, ...]] = {}
        self._compounds: dict[str, list[str]] = {}
        for id, node in drawing.nodes.items():
            if node.type == "metabolite":
                self.metabolites.add(id)
            elif (named := name_gene(node, tables))[0]:
                self.named[id] = named
            elif node.type in GENE_TYPES:
                drawing.skipped["gene boxes with no name"] += 1
        self._drop_words()
        for id in drawing.nodes.keys() - drawing.stands_for.keys():
            self._genes[id] = self.named[id][0] if id in self.named else ()
            self._compounds[id] = [id] if id in self.metabolites else []

    def _drop_words(self) -> None:
        """Take out the boxes that have no gene's ID or symbol, only a word such as "PI3K" or "Cytokines".

        Where the tables know none of a map's genes, they cannot tell a word from a gene, and all names are kept.
        """
        known = {id for id, (genes, _) in self.named.items() if any(genes[0] in each.symbols for each in self._tables)}
        if not known:
            return
        for id in self.named.keys() - known:
            (name, *_), xref = self.named[id]
            if not _is_identifier(name, xref, self.drawing.nodes[id].label):
                del self.named[id]
                self.drawing.skipped["gene boxes that name no single gene"] += 1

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

    def true_symbol(self, id: str) -> str:
        """Return the symbol of a box's gene if its label is the symbol of another gene, and otherwise ''."""
        genes, label = self.named[id][0], self.drawing.nodes[id].label
        for table in self._tables:
            labelled = table.index("symbol").get(label)
            if labelled and genes[0] in table.symbols:
                return table.symbols[genes[0]] if set(labelled).isdisjoint(genes) else ""
        return ""

    def is_outcome(self, id: str) -> bool:
        """Return whether an end is no molecule, but a label, a shape or another pathway, such as "Apoptosis"."""
        if id in self.drawing.nodes:
            return self.drawing.nodes[id].type == "pathway"
        return id in self.drawing.captions and not self.drawing.members(id)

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


def _is_identifier(name: str, xref: str, label: str) -> bool:
    """Return whether a name that no table knows is an ID, which a user's own table may yet match."""
    source, _, id = xref.partition(":")
    if source == "hgnc":  # Authors give symbols here, so one that is not known is a word.
        return id.rpartition(":")[2].isdigit()
    return any(map(str.isdigit, id)) and (name != label or source in ("entrez", "ensembl", "uniprot"))
