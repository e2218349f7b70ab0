"""Which genes a protein, DNA or RNA of a BioPAX file stands for."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from pathgraph._genes.table import GeneTable, IdKind, human_genes, tidy_id
from pathgraph.importers._biopax.model import Molecule
from pathgraph.importers._biopax.resources import Resources, Xref, folded, label

_Ids: TypeAlias = list[tuple[IdKind, list[str]]]

_DATABASES: dict[IdKind, re.Pattern[str]] = {
    "entrez": re.compile(r"(?:ncbi|entrez)gene(?:id)?|entrez|geneid|ll|locuslink"),
    "uniprot": re.compile(r"uniprot.*|swissprot|trembl"),
    "ensembl": re.compile(r"ensembl.*"),
    "hgnc": re.compile(r"hgnc(?:id)?|hugo.*"),
    "symbol": re.compile(r"(?:hgnc|gene|officialgene)?symbol|genename"),
}
_ORDER: tuple[IdKind, ...] = (*_DATABASES, "other")
# These number the objects of one export, or whole families, and name no gene.
_NOT_GENE_IDS = re.compile(r"cpath|reactome.*|pid.*|panther.*|interpro|pfam|go|geneontology|pubmed")
_ADDRESS = re.compile(r"(?:^|[/:])(uniprot(?:\.isoform)?|ncbigene|ensembl|hgnc(?:\.symbol)?)[/:]([\w.:-]+)$")
_HUMAN = re.compile(r"homo.sapiens|human\b(?! \w)", re.IGNORECASE)


@lru_cache(maxsize=1024)
def _kind_of(db: str) -> IdKind:
    return next((kind for kind, pattern in _DATABASES.items() if pattern.fullmatch(db)), "other")


def symbol_of(gene: str, id_map: GeneTable | None) -> str:
    """Return a gene's symbol in the user's table or the human one, or ''."""
    return (id_map.symbols.get(gene) if id_map else "") or human_genes().symbols.get(gene, "")


class GeneNamer:
    """Names the molecules of one file: by the user's table, then by the human one, then by their own IDs."""

    def __init__(self, resources: Resources, id_map: GeneTable | None) -> None:
        self._resources, self._id_map, self._human = resources, id_map, human_genes()
        self._is_human = {id: self._names_human(id) for id in resources.of_class({"BioSource"})}
        stated = resources.follow(resources.of_class({"Pathway"}), "organism") or self._is_human
        self._human_by_default = self._all_human(stated)

    def molecule(self, id: str, kind: str, names: Sequence[str], places: Sequence[str]) -> Molecule:
        """Return the molecule that an object describes. `places` are its forms, which may carry the xrefs instead."""
        xrefs = self._xrefs(id, places)
        ids = _grouped(xrefs)
        organisms = self._resources.values(id, "organism")
        is_human = self._all_human(organisms) if organisms else self._human_by_default
        # An accession that the human table lacks may be another species', unless the file says otherwise.
        is_human &= bool(organisms) or all(kind in ("symbol", "hgnc", "other") for kind, _ in ids)
        symbols = [value for kind, values in ids if kind == "symbol" for value in values]
        genes = (
            self._by_id(ids, [*symbols, *names]) or self._by_symbol(symbols, names, is_human) or _own_id(ids, is_human)
        )
        known = {f"{kind}:{value}" for kind, values in ids[:2] if kind not in ("symbol", "other") for value in values}
        return Molecule(kind, tuple(sorted(genes)), label([*symbols, *names, ""][0]), tuple(map(label, known)))

    def family(self, id: str, kind: str) -> Molecule:
        """Return the genes that a family's own accession names, beside its members'. Most families have none."""
        ids = _grouped(xref for xref in self._resources.xrefs(id) if xref.same)
        return Molecule(kind, tuple(sorted(self._by_id(ids, ()))))

    def symbol(self, gene: str) -> str:
        """Return a gene's symbol, or ''."""
        return symbol_of(gene, self._id_map)

    def _all_human(self, organisms: Iterable[str]) -> bool:
        return all(self._is_human.get(id, id.endswith(("/9606", ":9606"))) for id in organisms)

    def _names_human(self, organism: str) -> bool:
        if taxa := [xref.id for xref in self._resources.xrefs(organism) if "tax" in xref.db or xref.db == "newt"]:
            return all(re.split(r"[:_]", taxon)[-1] == "9606" for taxon in taxa)
        return any(map(_HUMAN.match, self._resources.names(organism))) or organism.endswith(("/9606", ":9606"))

    def _xrefs(self, id: str, places: Sequence[str]) -> list[Xref]:
        xrefs = self._resources.xrefs(id)
        if found := _ADDRESS.search(id):
            # The address is the main accession; the xrefs may add retired ones, which other genes share.
            own = Xref(folded(found[1]), found[2], True)
            xrefs = [own, *(xref._replace(same=False) for xref in xrefs if _kind_of(xref.db) != _kind_of(own.db))]
        return xrefs or [xref for place in places for xref in self._resources.xrefs(place)]

    def _by_id(self, ids: _Ids, names: Sequence[str]) -> set[str]:
        accessions = [(kind, values) for kind, values in ids if kind != "symbol"]
        if self._id_map:
            for kind, values in accessions:
                if genes := _look_up(self._id_map, [kind, "other"], values):
                    return genes
            for name in names:
                if genes := _look_up(self._id_map, ["other"], [name]):
                    return genes
        return next(filter(None, (_look_up(self._human, [kind], values) for kind, values in accessions)), set())

    def _by_symbol(self, symbols: Sequence[str], names: Sequence[str], is_human: bool) -> set[str]:
        for table in filter(None, (self._id_map, self._human if is_human else None)):
            # A free name is too often another gene's alias, so it counts only as a current symbol.
            genes = (
                _look_up(table, ["symbol"], symbols)
                or _look_up(table, ["alias"], symbols, single=True)
                or _look_up(table, ["symbol"], names[:1])
                or _look_up(table, ["symbol"], names, single=True)
            )
            # The user's table may be a human one too.
            if genes and (is_human or self._human.symbols.keys().isdisjoint(genes)):
                return genes
        return set()


def _grouped(xrefs: Iterable[Xref]) -> _Ids:
    """Return the IDs of each kind, the most trusted first: those of the object itself, then related ones."""
    groups: dict[tuple[bool, int], set[str]] = {}
    for db, id, same in xrefs:
        kind = _kind_of(db)
        if kind == "hgnc" and not id.rpartition(":")[2].isdigit():
            kind = "symbol"
        if kind == "other" and (not same or _NOT_GENE_IDS.fullmatch(db)):
            continue
        id = tidy_id(kind, id.rpartition(":")[2] if kind in ("entrez", "uniprot", "ensembl") else id)
        if id and (kind != "entrez" or id.isdigit()):
            # A bare number from another database would pass for an Entrez ID.
            key = (not same or kind in ("symbol", "other"), _ORDER.index(kind))
            groups.setdefault(key, set()).add(f"{db}:{id}" if kind == "other" and id.isdigit() else id)
    return [(_ORDER[key[1]], sorted(groups[key])) for key in sorted(groups)]


def _look_up(table: GeneTable, kinds: Iterable[IdKind], ids: Sequence[str], single: bool = False) -> set[str]:
    genes = {gene for kind in kinds for id in ids for gene in table.index(kind).get(id, ())}
    return set() if single and len(genes) > 1 else genes


def _own_id(ids: _Ids, is_human: bool) -> set[str]:
    """Name a gene that no table knows. Another species' symbol would later be taken for the human gene."""
    for wanted in _ORDER:
        for kind, values in ids:
            if kind == wanted and (is_human or kind != "symbol"):
                return set(values if kind == "entrez" else values[:1])
    return set()
