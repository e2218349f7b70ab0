"""Storing pathways in an AnnData."""

from anndata import AnnData

from pathgraph._genes.id_map import IdMap
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._study.dataset import Dataset
from pathgraph.pp._pathways import Pathways, new_attachment


def attach(
    adata: AnnData,
    pathways: Pathways,
    *,
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    copy: bool = False,
) -> AnnData | None:
    """Store pathways in an AnnData, in place of any earlier ones, and match their genes to its variables.

    Symbols (old ones too), Entrez, Ensembl and UniProt IDs are recognised by themselves. An ambiguous name is never
    guessed, and letter case is never ignored. Of several variables for one gene, a test uses the one with the highest
    mean over the samples compared.

    Parameters
    ----------
    adata
        Samples or cells by genes.
    pathways
        A collection, one pathway, or anything that `read_pathways` takes.
    gene_key
        The column of `var` that holds gene IDs; by default, `var_names`.
    id_map
        A table of gene IDs that goes before the shipped human one: a file, a DataFrame or a dict.
    copy
        Return a changed copy, and leave `adata` as it is.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns["pathgraph"]` (the pathways), `var["pathgraph_gene"]` (each variable's
        gene) and `var["pathgraph_n_pathways"]` (how many pathways hold it).
    """
    store.check_writable(adata, copy=copy)
    remarks = Remarks()
    attachment = new_attachment(Dataset(adata), pathways, remarks, gene_key=gene_key, id_map=id_map)
    remarks.give()
    return store.commit(adata, attachment.changes(), copy=copy)
