import gzip

import h5py
import numpy as np
import pytest
from anndata.io import write_elem
from made_studies import make_adata
from scipy import io, sparse

import pathgraph as pg
from pathgraph.errors import FileFormatError, InputError

COUNTS = np.random.default_rng(0).poisson(2, (5, 4))
CELLS, GENES, IDS = [f"c{i}" for i in range(5)], ["CD4", "CD8A", "TP53", "CD4"], ["e1", "e2", "e3", "ab"]
TYPES = ["Gene Expression"] * 3 + ["Antibody Capture"]
GCT = """#1.3
2 3 1 2
id entrez A B C
group na x x y
age na 30 -666 50
TP53 7157 1 2 3
FOS 2353 4 5 6
""".replace(" ", "\t")


def check(adata, types):
    np.testing.assert_array_equal(adata.X.toarray(), COUNTS)
    assert (list(adata.obs_names), list(adata.var_names), list(adata.var["gene_ids"])) == (CELLS, GENES, IDS)
    assert list(adata.var.get("feature_types", [])) == TYPES * types


@pytest.mark.parametrize("new", [True, False])
def test_cell_ranger_hdf5(new, tmp_path):
    matrix = sparse.csc_array(COUNTS.T)
    texts = {"features/name": GENES, "features/id": IDS, "features/feature_type": TYPES}
    with h5py.File(tmp_path / "cells.h5", "w") as file:
        group = file.create_group("matrix" if new else "GRCh38")
        for name in ("data", "indices", "indptr", "shape"):
            group[name] = getattr(matrix, name)
        for name, cells in ({"barcodes": CELLS} | (texts if new else {"gene_names": GENES, "genes": IDS})).items():
            group[name] = np.array(cells, dtype="S")
    check(pg.read_expression(tmp_path / "cells.h5"), new)


@pytest.mark.parametrize(("prefix", "new"), [("", True), ("GSM1_", True), ("", False)])
def test_cell_ranger_folder(prefix, new, tmp_path):
    opener, end = (gzip.open, ".gz") if new else (open, "")
    with opener(tmp_path / f"{prefix}matrix.mtx{end}", "wb") as file:
        io.mmwrite(file, sparse.coo_array(COUNTS.T))
    rows = ["\t".join(row[: 2 + new]) for row in zip(IDS, GENES, TYPES, strict=True)]
    for name, lines in (("features" if new else "genes", rows), ("barcodes", CELLS)):
        with opener(tmp_path / f"{prefix}{name}.tsv{end}", "wt") as file:
            file.write("\n".join(lines) + "\n")
    check(pg.read_expression(tmp_path), new)
    check(pg.read_expression(tmp_path / f"{prefix}matrix.mtx{end}"), new)
    with opener(tmp_path / f"{prefix}barcodes.tsv{end}", "wt") as file:
        file.write("c0\n")
    with pytest.raises(FileFormatError, match="4 features by 5 cells"):
        pg.read_expression(tmp_path)


@pytest.mark.parametrize("backed", [False, True])
def test_mudata_gives_its_rna_with_the_shared_columns(backed, tmp_path):
    whole = make_adata(COUNTS, donor=list("abcde"))
    rna = make_adata(COUNTS)[[3, 0, 1]].copy()
    with h5py.File(tmp_path / "cells.h5mu", "w") as file:
        for name, element in {"mod/prot": whole, "mod/rna": rna, "obs": whole.obs}.items():
            write_elem(file.require_group("mod") if "/" in name else file, name.removeprefix("mod/"), element)
        file["obsmap/rna"] = [2, 3, 0, 1, 0]
    adata = pg.read_expression(tmp_path / "cells.h5mu", backed=backed)
    np.testing.assert_array_equal(adata.X[:], rna.X)
    assert list(adata.obs["donor"]) == ["d", "a", "b"]
    assert pg.read_expression(tmp_path / "cells.h5mu/prot").n_obs == 5
    with pytest.raises(InputError, match="Available: prot, rna"):
        pg.read_expression(tmp_path / "cells.h5mu/atac")


def test_gct_holds_its_own_sample_sheet(tmp_path):
    (path := tmp_path / "study.gct").write_text(GCT)
    adata = pg.read_expression(path)
    assert adata.X.tolist() == [[1, 4], [2, 5], [3, 6]]
    assert (list(adata.obs["group"]), list(adata.var["entrez"])) == (["x", "x", "y"], [7157, 2353])
    np.testing.assert_array_equal(adata.obs["age"], [30, np.nan, 50])
    for text, message in ((GCT[: GCT.index("FOS")], "announces 2 genes"), (GCT.replace("\t5\t", "\tv\t"), "line 7")):
        path.write_text(text)
        with pytest.raises(FileFormatError, match=message):
            pg.read_expression(path)
