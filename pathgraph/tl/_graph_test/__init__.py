"""The graph-structured test of every component of every pathway."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages import LEVEL, counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.network import Network
from pathgraph._study.design import Label, Normalize, Study
from pathgraph._study.formula import Weights
from pathgraph.errors import InputError
from pathgraph.pp._attach import Pathways
from pathgraph.stats._arrays import Seed
from pathgraph.stats._methods import MethodName
from pathgraph.stats._smooth.energy import Energy
from pathgraph.stats._smooth.spectrum import K
from pathgraph.tl._call import Call
from pathgraph.tl._graph_test.statistics import Runner, Tested
from pathgraph.tl._ranking.pathway_rows import LEAST_PATHWAYS


def graph_test(
    adata: AnnData,
    groupby: str | None = None,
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
    trend: bool = False,
    interaction: str | None = None,
    interaction_reference: Label | None = None,
    design: str | None = None,
    contrast: Weights | None = None,
    random_effect: str | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    n_perms: int = 0,
    n_shuffles: int = 0,
    organism: str | None = None,
    orthologs: bool = False,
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
        The column of `obs` that holds the groups. Leave it out with `design`.
    pathways
        Pathways to attach first, with the same options as before; by default, those already attached.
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
    trend
        Take `groupby` for a number, such as a dose, a time or an age, and test each gene's slope per unit of it.
    interaction, interaction_reference
        A second column, such as the genotype. The question is then whether the difference between `group` and
        `reference` is another in each of its levels than in `interaction_reference`, by default the first category.
    design, contrast
        Any other question: a formula as formulaic reads it, such as `"~ batch + sex * dose"`, and one of its
        coefficients, such as `"sex[T.m]:dose"`, or a dict of coefficients and weights, whose sum is tested.
    random_effect
        The column that names each sample's donor, litter or plate, where a covariate cannot hold it: pairs that are
        incomplete, or repeats within a group. Unless the contrast lies wholly between donors, p-values are approximate.
    sample_key
        The column of `obs` that names each cell's sample or donor. Its cells are summed into one profile for each
        group; a sample with cells in both groups is a pair. It also adds up several runs of one library.
    split_by
        A column of `obs`, such as the cell type, whose levels are each tested by themselves.
    min_cells
        With `sample_key`, profiles of fewer cells are left out.
    normalize
        `"auto"` takes non-negative whole numbers for raw counts, drops barely expressed genes, and tests log counts per
        million with TMM size factors, after thinning where the groups differ in depth. `True` does so for any values,
        and `False` for none.
    n_perms
        Permutations of the labels, for `pval_perm` and the family-wise `pval_fwer`. Where the design allows no exact
        permutations, as an interaction does not, the samples are rotated at random instead.
    n_shuffles
        Relabellings of each graph, for `pval_topology`: does the real wiring capture the shift better than they do?
    organism, orthologs
        The data's species where its genes' names leave a doubt, and whether to translate another species' pathways.
        See `pathgraph.pp.attach`.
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
    study = Study.of(locals())
    call = Call(
        adata, "graph_test", key_added, layer=layer, use_raw=use_raw, copy=copy, organism=organism, orthologs=orthologs
    )
    runner = Runner(call.remarks, rng, method, equal_var, k, energy, signed, n_perms, n_shuffles)
    return run_graph_test(call, call.attachment(pathways), study, runner)


def run_graph_test(call: Call, attachment: Attachment, study: Study, runner: Runner) -> AnnData | None:
    """Test and store."""
    network = Network(attachment.stored, signed=runner.signed)
    tested = []
    for comparison in call.comparisons(attachment, study):
        if runner.equal_var:
            comparison.check_variances(call.remarks, "" if call.is_step else "See equal_var=False in graph_test.")
        tested.append(runner.run(network, comparison))

    tables = _stored_tables(tested)
    _remark_on(tables["results"], call.remarks, is_step=call.is_step)
    record = call.record(attachment, study, [each.record for each in tested], runner.params())
    columns = call.gene_columns(tested, {name: name for name in ("shift", "t", "pval")})
    return call.write(attachment, record | tables, var=columns)


def _stored_tables(tested: list[Tested]) -> dict[str, pd.DataFrame]:
    """Return the stored tables, with the results best first."""
    results = pd.concat([each.results for each in tested], ignore_index=True)
    tables = {"results": store.table(results.sort_values("pval", kind="stable"))}
    for name in ("genes", "spectra"):
        parts = [getattr(each, name) for each in tested]
        columns = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
        tables[name] = store.table(columns, coded=True)
    return tables


def _remark_on(results: pd.DataFrame, remarks: Remarks, *, is_step: bool) -> None:
    """Tell the user what was found, and what was left out. A step of `analyze` that tested nothing is refused."""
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
        # Notes that differ only in their counts are of one kind.
        kinds = results["note"].str.replace(r"[\d,]+", "", regex=True)
        commonest = results["note"][kinds == kinds.mode()[0]].iloc[0]
        if is_step:
            raise InputError(
                "Nothing could be tested. Only genes that vary and have no missing value count. The commonest "
                f"reason is: {commonest.removeprefix('not tested: ').partition(' (see ')[0]}."
            )
        remarks.warn(f"Nothing could be tested. The commonest note in the results is: {commonest}.")
    undefined = (
        f"; {len(components) - n_tested:,} more have no p-value (see note)" if n_tested < len(components) else ""
    )
    remarks.notice(
        f"Tested {counted(n_tested, 'component')} in {components['pathway'].nunique():,} of "
        f"{counted(results['pathway'].nunique(), 'pathway')}{undefined}. "
        f"{(components['pval_adj'] < LEVEL).sum():,} differ at a false discovery rate of {LEVEL:.0%}."
    )
    if not is_step and _most_pathways_differ(components):
        remarks.notice(
            "Most pathways differ. This test asks whether a pathway's genes changed at all, and where many genes "
            "change, nearly every pathway does and the largest come first. To find those that changed more than "
            "the rest, use pg.tl.rank_pathways."
        )


def _most_pathways_differ(components: pd.DataFrame) -> bool:
    """Return whether, in some comparison, more than half of enough pathways to rank have a significant component."""
    labels = [name for name in ("split", "group") if name in components]
    differ = components.dropna(subset="pval").groupby([*labels, "pathway"])["pval_adj"].min() < LEVEL
    counts = differ.groupby(labels).agg(["mean", "size"])
    return bool(((counts["mean"] > 0.5) & (counts["size"] >= LEAST_PATHWAYS)).any())
