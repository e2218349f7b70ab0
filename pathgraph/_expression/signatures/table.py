"""From a table of differential expression to its contrasts: one, one below the other, or side by side."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pathgraph._expression.gene_names import GENE_NAMES, gene_share
from pathgraph._expression.signatures.centre import ENOUGH_GENES, Column, shape_of
from pathgraph._expression.signatures.columns import Columns
from pathgraph._expression.signatures.programs import Program, Role
from pathgraph._expression.signatures.roles import Block, column_roles, find_blocks, readings, recognise, role_of
from pathgraph._expression.signatures.statistic import Measures, Statistic, choose_statistic
from pathgraph._files.tables import column_key, option
from pathgraph._files.tables.layout import names_row_numbers
from pathgraph._messages import listing, logger, warn
from pathgraph.errors import FileFormatError, NoStatisticError
from pathgraph.stats._samples.signatures import are_contrasts

_OF_GENES = ("names", "name", "id", "row", "rownames", "targetid", "identifier", "protein", "uniprot", "accession")
_OF_CONTRASTS = ("contrast", "comparison", "cluster", "clusterid", "celltype", "group", "condition", "coefficient")
_UP, _DOWN = ("up", "upregulated", "increased", "induced"), ("down", "downregulated", "decreased", "repressed")
_DIRECTIONS = dict.fromkeys(_UP, 1) | dict.fromkeys(_DOWN, -1)
_VERDICTS = {"true", "false", "yes", "no", "ns", "sig", "significant", "notsignificant"}


class Contrast(NamedTuple):
    """The rows of one contrast. Its name is '' where the table holds no other."""

    name: str
    genes: pd.DataFrame
    """What the table says of each row's gene, indexed by the gene's name."""
    statistic: Statistic
    program: Program | None
    reference: str = ""


class Choices(NamedTuple):
    """What the user said about the columns."""

    statistic: str | None
    gene_column: str | None
    contrast_column: str | None
    directed: bool | None


class _Side(NamedTuple):
    """The columns of one of the contrasts that stand side by side."""

    block: Block
    chosen: Role | None = None


def contrasts_of(table: Columns, choices: Choices) -> Iterator[Contrast]:
    """Yield the contrasts of a table."""
    if not table.n_rows:
        raise FileFormatError(f"{table.name} has no rows; its columns are: {listing(table.header, 10)}.")
    program = recognise(table.header)
    named = _gene_columns(table, program, choices.gene_column)
    given = [] if choices.contrast_column is None else [table.place(choices.contrast_column)]
    labels = given or _stated_labels(table, program)
    numeric = [place for place in table.numeric if place not in (*named, *labels) and not _numbers_rows(table, place)]
    sides = _sides(table, numeric, program, choices.statistic)
    taken = {*named, *(place for side in sides.values() for place in side.block.values())}
    names = _row_contrasts(table, program, named, labels, taken, is_settled=bool(given))
    tested = _tested_rows(table, program)
    known = {place for _, _, place in column_roles(table.header, numeric, program)}
    unknown = [place for place in numeric if place not in (*taken, *known)]
    for side_name, (block, chosen) in sides.items():
        genes = _genes(table, _own_genes(table, side_name) or named)
        usable = tested & (genes.index != "")
        read = {role: _column(table, place, usable) for role, place in block.items()}
        directions = _directions(table, side_name, alone=len(sides) == 1)
        for code, name in enumerate(names.categories):
            if "intercept" in (column_key(name), column_key(side_name)) and len(sides) * len(names.categories) > 1:
                logger.info(f"The intercept in {table.name} is no contrast, and is left out.")
                continue
            rows = np.flatnonzero(names.codes == code)
            columns = {role: Column(column.name, column.values[rows]) for role, column in read.items()}
            words = Column(directions.name, directions.values[rows]) if directions else None
            statistic = choose_statistic(Measures(columns, chosen, words), choices.directed)
            if not statistic.directed and choices.directed is None and chosen is None:
                statistic.doubts.extend(_unused_signs(table, unknown))
            yield Contrast(", ".join(filter(None, (name, side_name))), genes.iloc[rows], statistic, program)


def _numbers_rows(table: Columns, place: int) -> bool:
    if len(table.header) < 3 or not names_row_numbers(table.header[place]):
        return False
    return all(map(str.isdecimal, table.texts(place)))


def _column(table: Columns, place: int, usable: np.ndarray) -> Column:
    return Column(table.header[place], np.where(usable, table.numbers(place), np.nan))


def _tested_rows(table: Columns, program: Program | None) -> np.ndarray:
    if program and program.untested:
        column, marks = program.untested
        place = table.find(column)
        if place is not None:
            return np.array([text.upper() not in marks for text in table.texts(place)])
    return np.ones(table.n_rows, dtype=bool)


def _unused_signs(table: Columns, unknown: list[int]) -> Iterator[str]:
    """Yield a doubt if a contrast has no direction while a column of unknown meaning could give one."""
    columns = (Column(table.header[place], table.numbers(place)) for place in unknown)
    names = [
        repr(column.name) for column in columns if shape_of(column) in ("signed", "ratio") and np.ptp(column.finite) > 0
    ]
    if names:
        yield (
            f"No column is known to give the direction of the change, so genes are ranked without one. If it is in "
            f"{listing(names)}, say so: {option('statistic', 'NAME')}. If not, pass directed=False (--undirected)."
        )


def _genes(table: Columns, places: list[int]) -> pd.DataFrame:
    others = {table.header[place] or "row": table.texts(place) for place in places[1:]}
    return pd.DataFrame(others, index=pd.Index(table.texts(places[0]), dtype=object))


def _names_genes(key: str) -> bool:
    return bool(GENE_NAMES.fullmatch(key)) or key in _OF_GENES


def _gene_columns(table: Columns, program: Program | None, given: str | None) -> list[int]:
    """Return the columns that name the genes, best first: the program's, then the fullest of those that say so."""
    keys = list(map(column_key, table.header))
    stated = _places_of(table, program.genes) if program else []
    places = stated + [place for place, key in enumerate(keys) if _names_genes(key) and place not in stated]
    if 0 not in places and role_of(table.header[0], program) is None and keys[0] not in _OF_CONTRASTS:
        texts = table.texts(0)
        whole = all(name.isdecimal() for name in texts if name)
        if 0 not in table.numeric or (whole and not places and not _may_count_rows(table)):
            places.append(0)
    texts_at = [place for place, key in enumerate(keys) if place not in table.numeric and key not in _OF_CONTRASTS]
    places = places or sorted(texts_at, key=lambda place: -gene_share(table.texts(place).tolist()))[:1]
    # The column of contrasts may stand first, and has far fewer names than one of genes.
    distinct = {place: len(set(table.texts(place))) for place in places}
    places = [place for place in places if 10 * distinct[place] >= max(distinct.values())]
    places.sort(key=lambda place: 0 if place in stated else 1 + np.sum(table.texts(place) == ""))
    if given is not None:
        return list(dict.fromkeys([table.place(given), *places]))
    if not places:
        raise FileFormatError(
            f"No column of {table.name} names the genes; it has: {listing(table.header, 10)}. Save the table with its "
            "row names, or name the column with gene_column."
        )
    return places


def _may_count_rows(table: Columns) -> bool:
    """Return whether the whole numbers in the first column are likelier the rows' own than Entrez IDs."""
    if max((int(text) for text in table.texts(0) if text), default=0) <= table.n_rows:
        return True
    # After a filter they have gaps, and are then known only by a column of genes beside them.
    others = (table.texts(place) for place in range(1, len(table.header)) if place not in table.numeric)
    return names_row_numbers(table.header[0]) and any(gene_share(texts.tolist()) > 0.5 for texts in others)


def _own_genes(table: Columns, side: str) -> list[int]:
    """Return the columns of genes that belong to one side only. Each side may then be sorted in its own way."""
    return [
        place
        for place, name in enumerate(table.header)
        if side and any(contrast == side and _names_genes(column_key(column)) for contrast, column in readings(name))
    ]


def _directions(table: Columns, side: str, *, alone: bool) -> Column | None:
    """Return the signs in a column of words such as up and down."""
    for place, name in enumerate(table.header):
        is_its = alone or any(contrast == side for contrast, _ in readings(name))
        if is_its and place not in table.numeric:
            codes, words = pd.factorize(table.texts(place))
            signs = [_DIRECTIONS.get(column_key(word), 0) for word in words[:10]]
            if len(words) <= 10 and {1, -1} <= set(signs):
                return Column(name, np.array(signs, dtype=np.float64)[codes])
    return None


def _sides(table: Columns, numeric: list[int], program: Program | None, statistic: str | None) -> dict[str, _Side]:
    """Return the columns of each of the contrasts that stand side by side."""
    blocks = find_blocks(table.header, numeric, program)
    if statistic is not None:
        return _chosen_sides(table, blocks, program, statistic)
    if blocks:
        return {name: _Side(block) for name, block in blocks.items()}
    if not numeric:
        raise NoStatisticError(
            f"{table.name} has no column of numbers to rank by; its columns are: {listing(table.header, 10)}. If it is "
            "a list of genes, read it with pg.read_gene_lists."
        )
    if len(numeric) == 1:
        return {"": _Side({"score": numeric[0]})}
    values = np.nan_to_num([table.numbers(place) for place in numeric], posinf=0, neginf=0)
    are_unknown = not any(role_of(table.header[place], program) for place in numeric)
    if are_unknown and (values < 0).any(axis=1).all() and are_contrasts(values, values.mean(axis=0)):
        return {table.header[place]: _Side({"score": place}) for place in numeric}
    raise FileFormatError(
        f"No column of {table.name} is a known statistic, p-value or fold change; it has: {listing(table.header, 10)}. "
        "If these are samples, name their groups with groupby. If one column is the statistic, name it with statistic."
    )


def _chosen_sides(table: Columns, blocks: dict[str, Block], program: Program | None, name: str) -> dict[str, _Side]:
    """Return the sides with the user's column: one that is called so, or one such beside each contrast's name."""
    places = {
        contrast: place
        for place in table.numeric
        for contrast, column in readings(table.header[place])
        if contrast in blocks and column_key(column) == column_key(name)
    }
    if len(places) < 2 and (table.find(name) is not None or not places):
        place = table.place(name)
        contrasts = [contrast for contrast, _ in readings(table.header[place]) if contrast and contrast in blocks]
        places = {"": place}
        blocks = {"": blocks[contrasts[0]] if contrasts else blocks.get("", {})}
    sides = {}
    for contrast, place in places.items():
        _, role, _ = next(column_roles(table.header, [place], program), ("", "score", place))
        role = "score" if role in ("other", "error") else role
        sides[contrast] = _Side(blocks[contrast] | {role: place}, role)
    return sides


def _stated_labels(table: Columns, program: Program | None) -> list[int]:
    """Return the columns in which the program names each row's contrast."""
    names = (program.versus or program.contrast) if program else ()
    return _places_of(table, names)


def _places_of(table: Columns, names: Iterable[str]) -> list[int]:
    """Return the places of those of the columns that the table has."""
    return [place for place in map(table.find, names) if place is not None]


def _row_contrasts(
    table: Columns, program: Program | None, named: list[int], labels: list[int], taken: set[int], *, is_settled: bool
) -> pd.Categorical:
    """Return each row's contrast. Beside the stated `labels`, a column counts if genes come back under its values."""
    parts = [table.texts(place) for place in labels]
    if program and program.versus and not is_settled and len(parts) == 2:
        parts = [parts[0] + " vs " + parts[1]]
    if not is_settled:
        parts = [part for part in parts if len(set(part)) > 1]
        # R makes row names distinct as it stacks tables, so the column with the most repeats shows them best.
        full = [texts for texts in map(table.texts, named) if 2 * np.sum(texts == "") < len(texts)]
        genes = min(full or [table.texts(named[0])], key=lambda texts: len(set(texts)))
        free = [place for place in range(len(table.header)) if place not in (*taken, *labels)]
        parts += _further_labels(table, genes, parts, free)
    names = [", ".join(row) for row in zip(*parts, strict=True)] if parts else [""] * table.n_rows
    return pd.Categorical(names, list(dict.fromkeys(names)))


def _further_labels(table: Columns, genes: np.ndarray, parts: list[np.ndarray], free: list[int]) -> list[np.ndarray]:
    """Return the columns that tell apart the rows of a gene, best first, until no further one does."""
    named = genes != ""
    units = pd.factorize(genes[named])[0]
    for part in parts:
        units = _finer(units, part[named])
    if len(set(units)) == len(units):
        return []
    candidates = {place: table.texts(place) for place in free if _may_be_labels(table, place)}
    found = []
    while candidates:
        n_units = len(set(units))
        finer = {place: _finer(units, texts[named]) for place, texts in candidates.items()}
        best = max(finer, key=lambda place: (finer[place].max(), column_key(table.header[place]) in _OF_CONTRASTS))
        gained, key = finer[best].max() + 1 - n_units, column_key(table.header[best])
        # The probes or transcripts of a gene differ in some columns too, but such a column seldom parts them all.
        parts_all = gained >= max(0.9 * (len(units) - n_units), ENOUGH_GENES)
        is_named = key in _OF_CONTRASTS and gained > (n_units / 5 if key == "group" else 0)
        texts = candidates.pop(best)
        if is_named or parts_all or gained > max(n_units / 2, ENOUGH_GENES):
            found.append(texts)
            units = finer[best]
    return found + _unlabelled(table, units, named)


def _finer(units: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Return a number for each distinct pair of a unit and a label."""
    codes, levels = pd.factorize(labels)
    return pd.factorize(units * len(levels) + codes)[0]


def _may_be_labels(table: Columns, place: int) -> bool:
    """Return whether a column has few values, which are not verdicts on the genes such as up, down or significant."""
    key = column_key(table.header[place])
    if key in _OF_CONTRASTS:
        return True
    look = table.texts(place, step=table.n_rows // 1000 + 1)
    if role_of(key) or (place in table.numeric and 5 * len(set(look)) > len(look)):
        return False
    levels = set(table.texts(place))
    words = {column_key(level) for level in levels} - {""}
    return 10 * len(levels) <= table.n_rows and not words <= {*_DIRECTIONS, *_VERDICTS}


def _unlabelled(table: Columns, units: np.ndarray, named: np.ndarray) -> list[np.ndarray]:
    """Return numbers for tables that were stacked with no column to tell them apart, or refuse if that is unsure."""
    counts = np.bincount(units)
    usual = np.bincount(counts).argmax()
    if len(counts) < ENOUGH_GENES or usual == 1 or np.mean(counts == usual) < 0.75:
        return []
    turns = pd.Series(units).groupby(units).cumcount().to_numpy()
    fact = f"{table.name} holds its genes {usual} times over, and no column says which contrast a row belongs to."
    if named.all() and (counts == usual).all() and (np.diff(turns) >= 0).all():
        warn(f"{fact} It is taken for {usual} contrasts, one below the other, which are numbered.")
        return [(turns + 1).astype(str).astype(object)]
    if np.mean(np.diff(turns) != 0) < 0.25:
        raise FileFormatError(f"{fact} Add one, and name it: {option('contrast_column', 'NAME')}.")
    warn(
        f"{fact} Each gene gets the median of its rows, which is right for probes. If they are contrasts, name their "
        f"column: {option('contrast_column', 'NAME')}."
    )
    return []
