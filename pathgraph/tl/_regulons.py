"""From the edges of any pathways to each regulator's signed, weighted targets."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._graph.columns import text_array
from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray

_SHARING = 0.25


class Measured(NamedTuple):
    """The regulons among the measured genes of one comparison."""

    n_targets: IntArray
    usable: BoolArray
    """Whether each regulator has enough targets, and other genes to compare them with."""
    weights: sparse.csr_array
    """The usable regulators by the genes."""


class Regulons:
    """One edge for each regulator and target, pooled over all pathways."""

    def __init__(self, stored: Mapping[str, Any], min_targets: int, remarks: Remarks) -> None:
        nodes = stored["nodes"].drop_duplicates("gene")
        self.symbols = dict(zip(text_array(nodes["gene"]), text_array(nodes["symbol"]), strict=True))
        self.min_targets = min_targets
        reports = _reports(stored, self.symbols, remarks)
        owners = reports.drop_duplicates("regulator").sort_values("regulator")
        self.names, self.own_genes = text_array(owners["regulator"]), text_array(owners["source"])
        if np.mean([gene.isdigit() for gene in self.symbols]) > 0.5:
            # Among numbered genes, a regulator that is named by a word is no gene: PROGENy's EGFR is a pathway.
            self.own_genes = text_array(gene if gene.isdigit() else "" for gene in self.own_genes)
        self.edges = _pooled(reports, _repeated_in_files(stored), remarks)
        """`regulator`, `gene`, `sign` (0 where unknown) and `weight`."""
        self.targets = pd.Index(self.edges["gene"].unique(), dtype=object)
        self._rows = pd.Index(self.names, dtype=object).get_indexer(self.edges["regulator"])
        self._last: tuple[np.ndarray, Measured] | None = None

    def among(self, genes: np.ndarray) -> Measured:
        """Return the regulons among some distinct genes."""
        if self._last is None or not np.array_equal(self._last[0], genes):
            columns = pd.Index(genes, dtype=object).get_indexer(self.edges["gene"])
            found = columns >= 0
            entries = self.edges["weight"].to_numpy()[found], (self._rows[found], columns[found])
            weights = sparse.csr_array(entries, shape=(len(self.names), len(genes)))
            counts = np.diff(weights.indptr).astype(np.intp)
            usable = (counts >= self.min_targets) & (counts < len(genes))
            self._last = genes, Measured(counts, usable, weights[usable])
        return self._last[1]

    def symbols_of(self, genes: pd.Index) -> np.ndarray:
        """Return the symbols of some genes, with '' for those that no regulon holds."""
        return np.append(text_array(self.symbols.values()), "")[pd.Index(self.symbols, dtype=object).get_indexer(genes)]

    def table(self) -> pd.DataFrame:
        """Return the edges as they are stored, with each target's symbol."""
        return self.edges.assign(symbol=self.edges["gene"].map(self.symbols))

    def coverage(self, n_usable: int) -> str:
        """Return the sentence that says how many regulators had enough targets."""
        total, least = counted(len(self.names), "regulator"), counted(self.min_targets, "measured target")
        return f"Used {n_usable:,} of {total}: those with at least {least}."

    def too_few(self, most: int) -> InputError:
        """Return the error for data in which the best regulator has only `most` targets."""
        if most >= self.min_targets:
            return InputError(
                f"All {most:,} usable genes are targets, so there is nothing to compare them with. Use data with "
                "every measured gene."
            )
        return InputError(
            f"None of the {counted(len(self.names), 'regulator')} has {self.min_targets} usable targets in the data: "
            f"the most is {most}, and the regulons name {counted(len(self.targets), 'target')} in all. "
            "Use data with every measured gene, not only the variable ones, or lower min_targets."
        )


def _reports(stored: Mapping[str, Any], symbols: Mapping[str, str], remarks: Remarks) -> pd.DataFrame:
    """Return the edges that can show in expression, each with its regulator's name."""
    edges = stored["edges"]
    if edges.empty:
        remarks.notice("These are gene sets, with no edges: each was taken for a regulator that activates its genes.")
        sets, genes = (text_array(stored["nodes"][name]) for name in ("pathway", "gene"))
        return pd.DataFrame(
            {"regulator": sets, "source": "", "gene": genes, "sign": 1, "conflict": False, "weight": np.nan}
        )
    n_sets = len(stored["pathways"]) - edges["pathway"].nunique()
    if n_sets:
        remarks.notice(f"Left out {counted(n_sets, 'pathway')} with no edges.")
    edges = edges[_on_transcription(stored, remarks)]
    sources, genes = text_array(edges["source"]), text_array(edges["target"])
    columns = {"regulator": text_array([symbols[source] for source in sources]), "source": sources, "gene": genes}
    return pd.DataFrame(columns | {name: edges[name].to_numpy() for name in ("sign", "conflict", "weight")})


def _on_transcription(stored: Mapping[str, Any], remarks: Remarks) -> BoolArray:
    """Return which edges to use: those of the type 'expression', or all of a database that has none of them."""
    edges, pathways = stored["edges"], stored["pathways"]
    databases = pd.factorize(text_array(pathways["database"]))[0]
    origins = databases[pd.Index(pathways["pathway"], dtype=object).get_indexer(text_array(edges["pathway"]))]
    transcribed = (edges["type"] == "expression").to_numpy()
    untold = ~np.isin(origins, origins[transcribed])
    used = transcribed | untold
    if not used.all():
        remarks.notice(
            f"Left out {counted(np.sum(~used), 'edge')} not known to act on transcription, where others are of the "
            "type 'expression'."
        )
    if not edges["type"][untold].isin(["unknown", "regulation"]).all():
        remarks.warn(
            "Pathways with no edge of the type 'expression' were taken to act on transcription throughout. Edges that "
            "act on proteins do not show in mRNA."
        )
    return used


def _repeated_in_files(stored: Mapping[str, Any]) -> int:
    """Return how many rows the readers have already pooled with an earlier one."""
    skipped = stored["skipped"]
    return int(skipped["count"][[reason.startswith("repeated edges") for reason in skipped["reason"]]].sum())


def _pooled(reports: pd.DataFrame, repeated: int, remarks: Remarks) -> pd.DataFrame:
    """Return one edge for each pair, with the weight that is used, and say what the rules touched."""
    own = (reports["source"] == reports["gene"]).to_numpy()
    kept = reports[~own]
    owners, names = pd.factorize(kept["regulator"].to_numpy(), sort=True)
    targets, genes = pd.factorize(kept["gene"].to_numpy(), sort=True)
    pairs, pair = np.unique(owners * len(genes) + targets, return_inverse=True)
    owners, targets = np.divmod(pairs, max(len(genes), 1))
    signs, disputed = kept["sign"].to_numpy(), kept["conflict"].to_numpy()
    up, down = (np.bincount(pair, side | disputed, len(pairs)) > 0 for side in (signs > 0, signs < 0))
    signs, conflicts = up.astype(np.int8) - down.astype(np.int8), up & down
    sizes = _largest(np.abs(kept["weight"].to_numpy()), pair, len(pairs))
    given = np.where(sizes > 0, sizes, np.nan)
    weighted = (-_largest(-given, owners, len(names)) < _largest(given, owners, len(names)))[owners]
    lost = (sizes == 0) | (weighted & (conflicts | np.isnan(sizes)))
    # A target that answers to many regulators says less about each. Weights from the source are left as they are.
    sharing = np.maximum(np.bincount(targets, ~lost, len(genes)), 1)[targets]
    weights = np.where(signs < 0, -1, 1) * np.where(weighted, sizes, sharing**-_SHARING)
    rules = {
        "from a regulator to its own gene, left out": own.sum(),
        "repeated, used once": repeated + len(kept) - len(pairs),
        "of unknown sign, taken to activate": np.sum((signs == 0) & ~conflicts & ~lost),
        "reported with both signs, taken to activate": np.sum(conflicts & ~lost),
        "with a weight of 0, or none that can be used, left out": lost.sum(),
    }
    applied = [f"{count:,} {rule}" for rule, count in rules.items() if count]
    if applied:
        remarks.notice(f"Of the regulons' {counted(repeated + len(reports), 'edge')}: {'; '.join(applied)}.")
    columns = {"regulator": names[owners], "gene": genes[targets], "sign": signs, "weight": weights}
    return pd.DataFrame({name: column[~lost] for name, column in columns.items()})


def _largest(values: FloatArray, groups: IntArray, count: int) -> FloatArray:
    """Return the largest value of each group, or NaN where it has none."""
    largest = np.full(count, np.nan)
    np.fmax.at(largest, groups, values)
    return largest
