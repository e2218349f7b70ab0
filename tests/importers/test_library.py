import gzip
import zipfile
from contextlib import suppress

import h5py
import numpy as np
import pytest
from hypothesis import given
from sample_collections import any_collection, assert_same, small_collection

import pathgraph as pg
from pathgraph.errors import DataWarning, FileFormatError, InputError, LimitError


@pytest.fixture
def library(tmp_path):
    small_collection().write(tmp_path / "small.h5")
    return tmp_path / "small.h5"


def replace(library, name, change):
    with h5py.File(library, "r+") as file:
        values = file[name][()]
        del file[name]
        if (new := change(values)) is not None:
            file[name] = new


@pytest.mark.slow
@given(collection=any_collection)
def test_any_collection_reads_back_equal(tmp_path, collection):
    collection.write(tmp_path / "any.h5")
    assert_same(pg.read_pathways(tmp_path / "any.h5"), collection)


@pytest.mark.slow
def test_real_pathways_read_back_equal(kegg, shared, tmp_path):
    pathways = kegg | pg.read_pathways(shared / "data/biopax/pid")
    pathways.write(tmp_path / "all.h5")
    assert pg.read_pathways(tmp_path / "all.h5") == pathways


def test_packed_and_renamed(library, tmp_path):
    small_collection().write(tmp_path / "small.h5.gz")
    assert gzip.decompress((tmp_path / "small.h5.gz").read_bytes()) == library.read_bytes()
    with zipfile.ZipFile(tmp_path / "small.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(library, "folder/small.h5")
    for path in (tmp_path / "small.h5.gz", tmp_path / "small.zip", library.rename(tmp_path / "no ending é")):
        assert pg.read_pathways(path) == small_collection()


def test_the_layout_is_the_documented_one(library):
    with h5py.File(library) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == (b"pathgraph-library", 3)
        utf8, offsets = file["strings/utf8"][()].tobytes(), file["strings/offsets"][()]

        def text(name):
            return [utf8[offsets[code] : offsets[code + 1]].decode() for code in file[name][()]]

        assert {name: set(group) for name, group in file.items()} == {
            "strings": {"utf8", "offsets"},
            "pathways": {
                "pathway",
                "title",
                "database",
                "organism",
                "note",
                "version",
                "drawing",
                "licence",
                "citation",
                "translated_from",
            },
            "nodes": {"pathway", "gene", "symbol", "xrefs", "x", "y", "width", "height"},
            "edges": {
                "pathway",
                "source",
                "target",
                "sign",
                "type",
                "subtype",
                "conflict",
                "distance",
                "via",
                "origin",
                "weight",
            },
            "skipped": {"pathway", "reason", "count"},
        }
        assert text("pathways/title") == ["p53, β/γ loop", "Other", "", ""]
        rows = zip(*map(text, ("edges/pathway", "edges/source", "edges/target")), file["edges/sign"][()], strict=True)
        assert next(rows) == ("loop", "4193", "7157", -1)


def test_additions_within_the_format_are_passed_over(library):
    with h5py.File(library, "r+") as file:
        file["edges/score"] = np.zeros(7)
        file.attrs["format"] = "pathgraph-library"
    replace(library, "edges/source", lambda codes: codes.astype(">i8"))
    assert pg.read_pathways(library) == small_collection()


def test_a_later_format_is_refused_before_its_layout_is_looked_at(library):
    with h5py.File(library, "r+") as file:
        file.attrs["format_version"] = 4
        del file["edges"]
    with pytest.raises(FileFormatError, match=r"small.h5 is a pathway library of format 4.*Upgrade pathgraph"):
        pg.read_pathways(library)


def test_other_hdf5_files_are_named_for_what_they_are(tmp_path):
    import anndata

    anndata.AnnData(np.eye(2)).write_h5ad(tmp_path / "data.h5ad")
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file.attrs["format"] = [1, 2]
    with pytest.raises(FileFormatError, match=r"data.h5ad is an AnnData.*pg.get.pathways"):
        pg.read_pathways(tmp_path / "data.h5ad")
    with pytest.raises(FileFormatError, match=r"other.h5 is an HDF5 file, but not a pathway library"):
        pg.read_pathways(tmp_path / "other.h5")


@pytest.mark.slow
def test_a_changed_byte_never_gives_another_graph(library):
    whole, expected, rng, refused = library.read_bytes(), small_collection(), np.random.default_rng(0), 0
    for place in rng.choice(len(whole), 200, replace=False):
        damaged = bytearray(whole)
        damaged[place] ^= 1 << rng.integers(8)
        library.write_bytes(damaged)
        refused += 1
        with suppress(InputError):
            assert pg.read_pathways(library) == expected
            refused -= 1
    assert refused > 100


@pytest.mark.parametrize("share", [0.001, 0.1, 0.5, 0.9999])
def test_a_file_cut_short(library, share):
    whole = library.read_bytes()
    library.write_bytes(whole[: int(len(whole) * share)])
    with pytest.raises(FileFormatError, match=r"small.h5 is cut short or damaged"):
        pg.read_pathways(library)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("edges/sign", lambda _: None),
        ("edges/sign", lambda signs: signs * 3),
        ("edges/sign", lambda signs: signs[1:]),
        ("edges/sign", lambda signs: signs[:, None]),
        ("edges/sign", lambda signs: signs.astype("S2")),
        ("edges/sign", lambda _: h5py.SoftLink("/edges/conflict")),
        ("edges/via", lambda codes: codes + 10_000),
        ("edges/via", lambda codes: codes.astype(int) - 1),
        ("edges/via", lambda codes: codes + 0.5),
        ("strings/offsets", lambda offsets: offsets[::-1]),
        ("strings/offsets", lambda offsets: offsets[:0]),
        ("strings/utf8", lambda utf8: utf8 | 128),
    ],
)
def test_a_library_changed_by_another_program(library, name, change):
    replace(library, name, change)
    with pytest.raises(FileFormatError, match=r"small.h5 is cut short or damaged"):
        pg.read_pathways(library)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["link", "storage", "unwritten", "half written"])
def test_values_that_are_not_in_the_file_are_not_made_up(library, tmp_path, how):
    (tmp_path / "zeros").write_bytes(bytes(7))
    small_collection().write(tmp_path / "twin.h5")
    replace(library, "edges/sign", lambda _: None)
    with h5py.File(library, "r+") as file:
        if how == "link":
            file["edges/sign"] = h5py.ExternalLink(tmp_path / "twin.h5", "edges/sign")
        elif how == "half written":
            file.create_dataset("edges/sign", (7,), "i1", chunks=(4,))[:4] = 1
        else:
            file.create_dataset("edges/sign", (7,), "i1", external=tmp_path / "zeros" if how == "storage" else None)
    with pytest.raises(FileFormatError, match="edges/sign"):
        pg.read_pathways(library)


def test_a_huge_column_is_refused_unread(library):
    replace(library, "edges/sign", lambda _: None)
    with h5py.File(library, "r+") as file:
        file.create_dataset("edges/sign", (10**12,), "i1", chunks=(2**20,))
    with pytest.raises(LimitError, match="limit"):
        pg.read_pathways(library)


@pytest.mark.parametrize("option", [{"through_compounds": True}, {"conversion": "interaction"}])
def test_a_conversion_that_cannot_apply_gets_a_warning(library, option):
    with pytest.warns(DataWarning, match="edges are fixed"):
        assert pg.read_pathways(library, **option) == small_collection()
