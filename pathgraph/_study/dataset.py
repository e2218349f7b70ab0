"""The study's reader: the one place that takes an AnnData apart for an analysis."""

from functools import cached_property

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._files import signature_slots
from pathgraph._files.lazy import loaded
from pathgraph._genes.features import other_features, other_raw_features
from pathgraph._graph.columns import text_array
from pathgraph._messages import listing, not_found
from pathgraph._study.matrix import Matrix
from pathgraph.errors import InputError


class Dataset:
    """The parts of an AnnData that an analysis reads. Nothing is changed, and only lazy annotations are loaded."""

    def __init__(self, adata: AnnData, layer: str | None = None, use_raw: bool = False) -> None:
        self.obs: pd.DataFrame = loaded(adata.obs)
        self.var: pd.DataFrame = loaded(adata.var)
        self.raw_var: pd.DataFrame | None = None if adata.raw is None else loaded(adata.raw.var)
        self.use_raw = use_raw
        self.embedded = "neighbors" in adata.uns or not {"X_umap", "X_tsne"}.isdisjoint(adata.obsm)
        """Whether it has been through the steps that are usual for single cells."""
        self._layers = [name for name in adata.layers if name is not None]
        # scanpy's pseudobulk has no X, only a layer of sums.
        summed = layer is None and not use_raw and "sum" in self._layers and adata.X is None
        self.layer = "sum" if summed else layer
        self._adata = adata

    @property
    def holds_signatures(self) -> bool:
        """Whether each row is a contrast, as `read_signatures` makes them, and not a sample or a cell."""
        return signature_slots.STATISTIC in self.obs.columns

    @property
    def holds_lists(self) -> bool:
        """Whether each row is a list of genes, as `read_gene_lists` makes them."""
        return signature_slots.LIST_SIZE in self.obs.columns

    def check_kind(self, *, signatures: bool) -> None:
        """Refuse samples where signatures or lists are expected, and the other way round."""
        if self.holds_lists and not signatures:
            raise InputError(
                "These data are lists of genes, so there are no samples to compare or to score. Rank their pathways "
                "or regulators with no groupby."
            )
        if signatures and not (self.holds_signatures or self.holds_lists):
            raise InputError(
                f"Name the samples' column that holds the groups with groupby; the columns are: "
                f"{listing(self.obs.columns, 20) or 'none'}. If each row is already a contrast, with a statistic for "
                "each gene, read the data with pg.read_signatures first."
            )
        if self.holds_signatures and not signatures:
            raise InputError(
                "These data are signatures: each row is a contrast, so there are no samples to compare or to score. "
                "Rank their pathways or regulators with no groupby, or use the expression of the samples."
            )

    @property
    def marked_scaled(self) -> bool:
        """Whether `var` has the columns that scanpy writes as it scales the genes."""
        return not self.use_raw and {"mean", "std"} <= set(self.var.columns)

    @property
    def fold_changes(self) -> Matrix | None:
        """The log2 fold changes of signatures, if they have them."""
        layer = signature_slots.FOLD_CHANGES
        return Matrix(self._adata.layers[layer]) if layer in self._layers else None

    @property
    def var_names(self) -> pd.Index:
        """The names of the matrix's columns."""
        return (self.raw_var if self.use_raw and self.raw_var is not None else self.var).index

    @cached_property
    def names(self) -> np.ndarray:
        """The same as text."""
        return text_array(self.var_names)

    @cached_property
    def other_features(self) -> np.ndarray:
        """Whether each of the matrix's columns is an antibody, a peak or the like, and not a gene's expression."""
        if self.use_raw and self.raw_var is not None:
            return other_raw_features(self.raw_var, self.var)
        return other_features(self.var)

    @cached_property
    def matrix(self) -> Matrix:
        """`X`, the layer or the raw matrix. It is looked for only now, as stored results can be read without it."""
        if self.use_raw and self.layer is not None:
            raise InputError("Pass either layer or use_raw=True, not both.")
        if self.use_raw and self.raw_var is None:
            raise InputError("use_raw=True, but adata.raw is not set.")
        if self.layer is not None and self.layer not in self._layers:
            raise not_found("layer", self.layer, self._layers)
        if self.use_raw:
            values = self._adata.raw.X
        else:
            values = self._adata.X if self.layer is None else self._adata.layers[self.layer]
        if values is None:
            layers = ", ".join(self._layers) or "none"
            raise InputError(f"adata.X is empty. Name one of its layers with layer: {layers}.")
        if not isinstance(values, pd.DataFrame) and np.dtype(values.dtype).kind not in "biuf":
            raise InputError(f"The matrix must hold real numbers; its type is {values.dtype}.")
        return Matrix(values, self.other_features)
