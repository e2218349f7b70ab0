"""The graph-structured test of every component of every pathway."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages import check_count, counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment, Pathways
from pathgraph._stored.network import Network
from pathgraph._study.comparisons import comparisons
from pathgraph._study.design import Label, Normalize, Study
from pathgraph._study.fingerprint import run_record
from pathgraph.stats._arrays import Seed, whole_seed
from pathgraph.stats._methods import MethodName
from pathgraph.stats._smooth.energy import Energy, energy_name
from pathgraph.stats._smooth.spectrum import K, check_k
from pathgraph.tl._graph_test.statistics import Runner, Tested


def graph_test(
    adata: AnnData,
    groupby: str,
    *,
    pathways: Pathways | None = None,
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
    k: K = 0.2,
    energy: Energy = "mean_influence",
    signed: bool = True,
    method: MethodName = "auto",
    equal_var: bool = True,
    covariates: str | Iterable[str] | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    n_perms: int = 0,
    n_shuffles: int = 0,
    layer: str | None = None,
    use_raw: bool = False,
    rng: Seed = 0,
    key_added: str = "graph_test",
    copy: bool = False,
) -> AnnData | None:
    """Test each connected component of each pathway for a difference between groups.

    The expression of a component's genes is projected on the `k` eigenvectors of its energy matrix that agree best
    with the graph, and the groups' means are compared there (Jacob, Neuvial and Dudoit 2012). The null hypothesis is
    that these means are equal; it is not that the genes differ no more than others.

    Parameters
    ----------
    adata
        Samples or cells by genes, on a logarithmic scale or as raw counts. `X` is never changed.
    groupby
        The column of `obs` that holds the groups.
    pathways
        Pathways to attach first, by the same `gene_key` as before; by default, those already attached.
    group, reference
        The group or groups to test, and the one to compare with. With two groups and neither named, the first category
        is the reference. With more and no reference, each is tested against the rest.
    k
        A fraction of each component's genes, rounded up (`1.0` is all); a whole number; or `"eigengap"`, the widest
        gap in the lower half of the spectrum. Eigenvectors tied with the last are kept too.
    energy
        What agreeing with the graph means: see `pathgraph.stats.energy_matrix`.
    signed
        With `False`, every edge counts as +1, also those of unknown sign.
    method
        `"hotelling"` is the paper's test, undefined where `k` is above the degrees of freedom. `"ridge"` is exact at
        any sample size. `"auto"` takes the first where `k` is at most half the degrees of freedom, else the second.
        `"adaptive"` joins the ridge at `k`, at half and at all of the genes. The others are the paper's rivals.
    equal_var
        With `False`, the groups may have different covariances (Krishnamoorthy and Yu 2004).
    covariates
        Columns of `obs` to adjust for. Numeric ones are slopes; all others are categorical, such as a batch or a pair.
    sample_key
        The column of `obs` that names each cell's sample or donor. Its cells are summed into one profile for each
        group; a sample with cells in both groups is a pair.
    split_by
        A column of `obs`, such as the cell type, whose levels are each tested by themselves.
    min_cells
        With `sample_key`, profiles of fewer cells are left out.
    normalize
        `"auto"` takes non-negative whole numbers for raw counts, drops barely expressed genes, and tests log counts per
        million with TMM size factors, after thinning where the groups differ in depth. `True` does so for any values,
        and `False` for none.
    n_perms
        Permutations of the labels, for `pval_perm` and the family-wise `pval_fwer`.
    n_shuffles
        Relabellings of each graph, for `pval_topology`: does the real wiring capture the shift better than they do?
    layer, use_raw
        Read a layer or `.raw` in place of `X`.
    rng
        The seed, or a generator to draw it from.
    key_added
        The key in `uns`, and the prefix of the columns in `var`. It may replace only an earlier test.
    copy
        Return a changed copy, and leave `adata` as it is.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns[key_added]`, which `pathgraph.get.results` reads, and for each pathway
        gene `var[f"{key_added}_shift"]`, `_t`, `_pval` and `_pathway` (its best one). With several comparisons, those
        names end in the split and the group. With `pathways`, it also writes what `pathgraph.pp.attach` does.
    """
    store.check_key(adata, key_added, "graph_test", copy=copy)
    study = Study(groupby, group, reference, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw)
    k, seed = check_k(k), whole_seed(rng)
    n_perms, n_shuffles = check_count("n_perms", n_perms), check_count("n_shuffles", n_shuffles)
    remarks = Remarks()
    runner = Runner(method, bool(equal_var), k, energy, n_perms, n_shuffles, seed, remarks)
    attachment = Attachment.of(adata, pathways, remarks)
    network = Network(attachment.stored, signed=signed)
    tested = [runner.run(network, comparison) for comparison in comparisons(adata, attachment, study, remarks)]

    tables = _tables(tested)
    _remark_on(tables["results"], remarks)
    params = {"k": k, "energy": energy_name(energy), "signed": bool(signed), "method": method}
    params |= {"equal_var": bool(equal_var), "n_perms": n_perms, "n_shuffles": n_shuffles, "rng": seed}
    record = run_record(adata, attachment, study, [each.record for each in tested], params, remarks)
    changes = store.pack_run(key_added, "graph_test", record | tables, _var_columns(adata, tested, use_raw))
    return store.commit(adata, attachment.changes(), changes, copy=copy)


def _tables(tested: list[Tested]) -> dict[str, pd.DataFrame]:
    """Return the stored tables, with the results best first."""
    results = pd.concat([each.results for each in tested], ignore_index=True)
    tables = {"results": store.table(results.sort_values("pval", kind="stable"))}
    for name in ("genes", "spectra"):
        parts = [getattr(each, name) for each in tested]
        columns = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
        tables[name] = store.table(columns, coded=True)
    return tables


def _remark_on(results: pd.DataFrame, remarks: Remarks) -> None:
    components = results[results["component"] >= 0]
    singular = components[components["note"].str.contains("singular|not vary")]
    remarks.touched(
        "Components with a singular covariance got no Hotelling test, and say so in their note",
        (
            f"{pathway} component {number}"
            for pathway, number in zip(singular["pathway"], singular["component"], strict=True)
        ),
    )
    n_tested = components["pval"].count()
    if not n_tested:
        remarks.warn(f"Nothing could be tested. The commonest note in the results is: {results['note'].mode()[0]}.")
    undefined = (
        f"; {len(components) - n_tested:,} more have no p-value (see note)" if n_tested < len(components) else ""
    )
    remarks.notice(
        f"Tested {counted(n_tested, 'component')} in {components['pathway'].nunique():,} of "
        f"{counted(results['pathway'].nunique(), 'pathway')}{undefined}. "
        f"{(components['pval_adj'] < 0.05).sum():,} differ at a false discovery rate of 5%."
    )


def _var_columns(adata: AnnData, tested: list[Tested], use_raw: bool) -> dict[str, object]:
    columns: dict[str, object] = {}
    for each, suffix in zip(tested, store.var_suffixes([each.record for each in tested]), strict=True):
        rows = each.variables.rows_of(adata, use_raw=use_raw)
        for name in ("shift", "t", "pval"):
            columns[name + suffix] = np.append(each.genes[name], np.nan)[rows]
        columns["pathway" + suffix] = store.labels(np.append(each.best_pathways, "")[rows])
    return columns
