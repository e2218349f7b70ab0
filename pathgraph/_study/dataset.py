"""The study's reader: the one place that takes an AnnData apart for an analysis."""

from functools import cached_property

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages import not_found
from pathgraph._study.matrix import Matrix
from pathgraph.errors import InputError


class Dataset:
    """The parts of an AnnData that an analysis reads. Nothing is copied, and nothing is changed."""

    def __init__(self, adata: AnnData, layer: str | None = None, use_raw: bool = False) -> None:
        self.obs: pd.DataFrame = adata.obs
        self.var: pd.DataFrame = adata.var
        self.raw_var: pd.DataFrame | None = None if adata.raw is None else adata.raw.var
        self.use_raw = use_raw
        self.embedded = "neighbors" in adata.uns or not {"X_umap", "X_tsne"}.isdisjoint(adata.obsm)
        """Whether it has been through the steps that are usual for single cells."""
        self._layers = [name for name in adata.layers if name is not None]
        # scanpy's pseudobulk has no X, only a layer of sums.
        summed = layer is None and not use_raw and "sum" in self._layers and adata.X is None
        self.layer = "sum" if summed else layer
        self._values = lambda: adata.raw.X if use_raw else adata.X if self.layer is None else adata.layers[self.layer]

    @property
    def var_names(self) -> pd.Index:
        """The names of the matrix's columns."""
        return (self.raw_var if self.use_raw and self.raw_var is not None else self.var).index

    @cached_property
    def matrix(self) -> Matrix:
        """`X`, the layer or the raw matrix. It is looked for only now, as stored results can be read without it."""
        if self.use_raw and self.layer is not None:
            raise InputError("Pass either layer or use_raw=True, not both.")
        if self.use_raw and self.raw_var is None:
            raise InputError("use_raw=True, but adata.raw is not set.")
        if self.layer is not None and self.layer not in self._layers:
            raise not_found("layer", self.layer, self._layers)
        if (values := self._values()) is None:
            layers = ", ".join(self._layers) or "none"
            raise InputError(f"adata.X is empty. Name one of its layers with layer: {layers}.")
        if not isinstance(values, pd.DataFrame) and np.dtype(values.dtype).kind not in "biuf":
            raise InputError(f"The matrix must hold real numbers; its type is {values.dtype}.")
        return Matrix(values)
