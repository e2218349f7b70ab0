"""Many small studies on the same pathways, through the product's own steps, with each spectrum computed once."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages.remarks import Remarks
from pathgraph._stored.network import Network
from pathgraph._study.comparisons import Comparisons
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph.errors import InputError
from pathgraph.pp._attach import new_attachment
from pathgraph.stats._smooth.case import Case
from pathgraph.stats._smooth.energy import EnergyName, energy_function
from pathgraph.stats._smooth.spectrum import Spectrum

logging.getLogger("pathgraph").disabled = True


class Tester:
    """Gives the components of at least `min_genes` genes for any data with the variables of `adata`."""

    def __init__(
        self, adata: AnnData, pathways: object, *, energy: EnergyName = "mean_influence", min_genes: int = 10
    ) -> None:
        self._attachment = new_attachment(Dataset(adata), pathways, Remarks())
        self._variables = self._attachment.variables(adata.var_names, use_raw=False)
        self._network, self._energy = Network(self._attachment.stored, signed=True), energy_function(energy)
        self._min_genes, self._spectra = min_genes, {}

    def cases(self, adata: AnnData, study: Study) -> list[Case]:
        """Return the cases at the default k; none where a draw confounds a covariate with the groups."""
        try:
            [comparison] = Comparisons(Dataset(adata), study).reduced(self._variables, Remarks())
        except InputError as error:
            if "confounded" in str(error):
                return []
            raise
        cases = []
        for part in (part for parts in self._network.components(comparison.variables.genes) for part in parts):
            if len(part.genes) >= self._min_genes:
                if (wiring := part.edges.tobytes()) not in self._spectra:
                    self._spectra[wiring] = Spectrum.of(self._energy(part.adjacency()))
                spectrum = self._spectra[wiring]
                cases.append(Case(comparison.reduction, part.genes, spectrum, spectrum.dimensions(0.2)))
        return cases


def subsamples(
    adata: AnnData, groupby: str, size: int, rng: np.random.Generator, *, shuffled: bool = False
) -> Iterator[AnnData]:
    """Yield `size` random samples of each group, for ever."""
    groups = adata.obs.groupby(groupby, observed=True).indices.values()
    while True:
        rows = np.concatenate([rng.choice(members, size, replace=False) for members in groups])
        obs = adata.obs.iloc[rows].copy()
        if shuffled:
            obs[groupby] = rng.permutation(obs[groupby].to_numpy())
        yield AnnData(adata.X[rows], obs=obs, var=pd.DataFrame(index=adata.var_names))


def with_error(shares: np.ndarray, digits: int = 1) -> str:
    """Word the mean of the draws' shares, with its standard error. Draws are independent; components are not."""
    error = f" ± {100 * shares.std(ddof=1) / np.sqrt(len(shares)):.{digits}f}" if len(shares) > 1 else ""
    return f"{100 * shares.mean():.{digits}f}{error}"
