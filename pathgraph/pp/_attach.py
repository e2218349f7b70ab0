"""Storing pathways in an AnnData."""

from anndata import AnnData

from pathgraph._genes.id_map import IdMap
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import remembered
from pathgraph._study.dataset import Dataset
from pathgraph.pp._pathways import Pathways, new_attachment


def attach(
    adata: AnnData,
    pathways: Pathways,
    *,
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    orthologs: bool = False,
    organism: str | None = None,
    copy: bool = False,
) -> AnnData | None:
    """Store pathways in an AnnData, in place of any earlier ones, and match their genes to its variables.

    The species, and whether the names are symbols (old ones too), Entrez IDs, Ensembl IDs or those of the species' own
    database, are recognised by themselves. So are human UniProt IDs. An ambiguous name is never guessed, and letter
    case counts, except in locus names and in lists of genes. Antibodies, peaks and other features that `var` marks as
    such are left out. Of several variables for one gene, a test uses the one with the highest mean over the samples
    compared.

    A tool that is later given `pathways` matches them with the same `gene_key`, `id_map`, `orthologs` and `organism`.

    Parameters
    ----------
    adata
        Samples or cells by genes.
    pathways
        The name of a shipped database, a collection, one pathway, a dict from each set's name to its genes, anything
        that `read_pathways` takes, or a list of these.
    gene_key
        The column of `var` that holds gene IDs; by default `var_names`, or a column of IDs where those do not fit.
    id_map
        A table of gene IDs that goes before the shipped ones: a file, a DataFrame or a dict. It names the pathways'
        genes too, and nodes that it takes for one gene are stored under one name.
    orthologs
        Use the pathways of another species. Each gene gives way to its orthologs, and the pathways are stored in that
        form. Zebrafish, fly, worm and yeast then get the human version of a shipped database, and not their own.
    organism
        The study's species, such as `"pig"`; by default, the one whose genes fit the names best.
    copy
        Return a changed copy, and leave `adata` as it is.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns["pathgraph"]` (the pathways), `var["pathgraph_gene"]` (each variable's
        gene) and `var["pathgraph_n_pathways"]` (how many pathways hold it).
    """
    store.check_writable(adata, copy=copy)
    data, remarks = Dataset(adata), Remarks()
    attachment = new_attachment(
        data, pathways, remarks, gene_key=gene_key, id_map=id_map, orthologs=orthologs, organism=organism
    )
    if id_map is None and remembered(adata)["id_map"] is not None and store.GENE_COLUMN in data.var:
        lost = data.var[store.GENE_COLUMN].notna().to_numpy() & (attachment.genes == "")
        remarks.touched("The earlier id_map no longer applies. Pass it again to match these", data.var_names[lost])
    remarks.give()
    return store.commit(adata, attachment.changes(), copy=copy)
