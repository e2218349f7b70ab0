"""Which gene each variable measures."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pathgraph._genes.table import GeneTable, IdKind, human_genes, tidy_id
from pathgraph._graph.columns import Columns
from pathgraph._messages import listing
from pathgraph.errors import InputError

_LEAST_OVERLAP = 0.02
_MADE_UNIQUE = re.compile(r"(.+)[-.]\d+")
_HUMAN = ("", "hsa", "homo sapiens", "human")


class Matches(NamedTuple):
    """Each name's gene and the kind of ID that led to it. The gene is '' for the kinds "" and "ambiguous"."""

    genes: list[str]
    kinds: list[str]


class Matcher:
    """Matches names to the genes of some pathways, given as the columns of their nodes."""

    def __init__(self, nodes: Columns, organisms: Collection[str], id_map: GeneTable | None) -> None:
        self._nodes, self._id_map = nodes, id_map
        self.organisms = sorted({name for name in organisms if name.lower() not in _HUMAN})
        self.symbols: dict[str, str] = dict(zip(nodes["gene"], nodes["symbol"], strict=True))

    def match(self, names: list[str]) -> Matches:
        """Match each name by the first kind of ID that knows it. An alias yields to any other name of its gene."""
        found = {name: self._match_one(name) for name in dict.fromkeys(names)}
        for name, (_, kind) in found.items():
            # Real symbols end in -1 too, so the ending is cut only from an unknown name whose stem is there as well.
            if not kind and (parts := _MADE_UNIQUE.fullmatch(name)) and parts[1] in found:
                found[name] = found[parts[1]]
        named = {gene for gene, kind in found.values() if kind != "alias"}
        found |= {name: ("", "") for name, (gene, kind) in found.items() if kind == "alias" and gene in named}
        return Matches([found[name][0] for name in names], [found[name][1] for name in names])

    def _match_one(self, name: str) -> tuple[str, str]:
        if not self._id_map and name in self.symbols:
            return name, "entrez" if name.isdigit() else "own"
        for kind, genes in self._candidates(name) if name else ():
            if len(genes) > 1 and kind != "alias":  # as where a read-through shares an Ensembl ID with its gene
                genes = [gene for gene in genes if gene in self.symbols] or genes
            if genes:
                return (self._as_in_pathways(next(iter(genes))), kind) if len(genes) == 1 else ("", "ambiguous")
        if "///" in name:  # a probe of several genes
            genes = {self._match_one(part.strip())[0] for part in name.split("///")}
            return ("", "ambiguous") if len(genes) > 1 or "" in genes else (genes.pop(), "alias")
        return "", ""

    def _candidates(self, name: str) -> Iterator[tuple[str, Collection[str]]]:
        """Yield the genes that each kind of ID would give, best kind first. A table loads when it is reached."""
        kinds: tuple[IdKind, ...] = ("symbol", "ensembl", "uniprot")
        if name.startswith(("ENS", "HGNC:")):
            kinds = ("ensembl", "hgnc", "symbol")
        if self._id_map:
            yield "id_map", self._id_map.genes_of("other", name)
        if name in self.symbols or name.removesuffix(".0").isdigit():
            gene = name if name in self.symbols else name.removesuffix(".0")
            yield "entrez" if gene.isdigit() else "own", [gene]
        if self._id_map:
            yield from ((kind, self._id_map.genes_of(kind, name)) for kind in kinds)
        if len(own := self._own_symbols.get(name, ())) == 1:
            yield "symbol", own
        yield from ((kind, human_genes().genes_of(kind, name)) for kind in kinds)
        yield from ((kind, self._own_ids.get(tidy_id(kind, name), ())) for kind in kinds if kind != "symbol")
        yield "symbol", own
        yield from (("alias", table.genes_of("alias", name)) for table in (self._id_map, human_genes()) if table)

    def _as_in_pathways(self, gene: str) -> str:
        """Return the name that the pathways use, which in a graph built by its user may be the symbol."""
        if gene in self.symbols or not self._has_named_genes:
            return gene
        symbol = human_genes().symbols.get(gene, "")
        return symbol if symbol in self.symbols else gene

    @cached_property
    def _has_named_genes(self) -> bool:
        return not all(map(str.isdigit, self.symbols))

    @cached_property
    def _own_symbols(self) -> Mapping[str, set[str]]:
        index: dict[str, set[str]] = {}
        for gene, symbol in set(zip(self._nodes["gene"], self._nodes["symbol"], strict=True)):
            index.setdefault(symbol, set()).add(gene)
        return index

    @cached_property
    def _own_ids(self) -> Mapping[str, set[str]]:
        index: dict[str, set[str]] = {gene: {gene} for gene in self.symbols}
        for gene, xrefs in set(zip(self._nodes["gene"], self._nodes["xrefs"], strict=True)):
            for xref in filter(None, xrefs.split(";")):
                database, _, id = xref.partition(":")
                index.setdefault(tidy_id("hgnc", id) if database.lower() == "hgnc" else id, set()).add(gene)
        return index

    def check_overlap(
        self, names: list[str], matches: Matches, where: str, alternatives: Mapping[str, list[str]]
    ) -> None:
        """Refuse a match that is too poor to be meant. `alternatives` are the other columns that might hold IDs."""
        measured = self._measured(matches)
        if len(names) >= 50 and measured < 0.9 * len(self.symbols) and _are_row_numbers(names):
            raise InputError(f"{where} holds row numbers, not gene IDs. {self._better_column(alternatives, 0)}")
        recased = 0
        if measured < 0.2 * min(len(self.symbols), len(names)):
            spellings = {name for each in names for name in (each.upper(), each.capitalize())}
            recased = sum(symbol in spellings for symbol in self.symbols.values())
        wrong_case = recased >= max(2, 3 * measured)
        if measured >= max(2, _LEAST_OVERLAP * min(len(self.symbols), len(names))) and not wrong_case:
            return
        common = [gene for gene, _ in Counter(self._nodes["gene"]).most_common(3)]
        examples = [gene if self.symbols[gene] == gene else f"{self.symbols[gene]} ({gene})" for gene in common]
        raise InputError(
            f"{f'Only {measured:,}' if measured else 'None'} of the {len(self.symbols):,} pathway genes "
            f"{'are' if measured > 1 else 'is'} in {where}.\n"
            f"  pathways: {', '.join(examples)}    {where}: {', '.join(names[:3])}\n"
            + (self._species_advice(names, wrong_case) or self._better_column(alternatives, measured))
        )

    def _measured(self, matches: Matches) -> int:
        return len(self.symbols.keys() & matches.genes)

    def _species_advice(self, names: list[str], wrong_case: bool) -> str:
        if self.organisms:
            return (
                f"The pathways are of {listing(self.organisms)}. Use pathways of the data's species, and for any "
                "species but human pass its gene table as id_map (see pathgraph.fetch)."
            )
        title_case = np.mean([name == name.capitalize() != name.upper() for name in names]) > 0.5
        if any(name.startswith("ENSMUS") for name in names[:100]) or (title_case and (wrong_case or _rodent(names))):
            return "These look like mouse genes: use mouse pathways, or pass an ortholog table as id_map."
        return (
            "The names differ in letter case, which is never ignored: mend them, or pass id_map." if wrong_case else ""
        )

    def _better_column(self, alternatives: Mapping[str, list[str]], measured: int) -> str:
        for column, names in alternatives.items():
            if not _are_row_numbers(names) and self._measured(self.match(names)) > max(1, 2 * measured):
                return f"The column {column!r} of var fits better: pass gene_key={column!r} to attach."
        return "Name the column of var that holds gene IDs with gene_key, or pass a table of your IDs as id_map."


def _rodent(names: list[str]) -> bool:
    """Return whether the names would be human symbols or aliases in capitals."""
    human, sample = human_genes(), [name.upper() for name in names[:1000]]
    return 3 * sum(name in human.index("symbol") or name in human.index("alias") for name in sample) > len(sample)


def _are_row_numbers(names: list[str]) -> bool:
    first = 0 if "0" in names else 1
    return names[0].isdigit() and set(names) == set(map(str, range(first, first + len(names))))
