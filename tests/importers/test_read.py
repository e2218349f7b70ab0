import contextlib
import gzip
import random
import re
import warnings
import zipfile

import pytest
from kgml_text import compound, gene, group, kgml, reaction, relation

import pathgraph as pg
from pathgraph.errors import DataWarning, FileFormatError, LimitError, NotFoundError, PathgraphError, PathgraphWarning

TEXT = kgml(gene(1, at=(1, 2)), gene(2), relation(1, 2, "activation"), title="Sjögren")
EXPECTED = {"title": "Sjögren", "n_positive": 1}


def about(path, **options):
    return pg.read_pathways(path, **options).summary().loc["hsa00001", list(EXPECTED)].to_dict()


def declared(encoding):
    return TEXT.replace("?>", f' encoding="{encoding}"?>')


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        declared("UTF-8").encode("utf-16"),
        declared("UTF-16").encode(),
        declared("ISO-8859-1").encode("latin-1"),
        TEXT.encode("latin-1"),
        TEXT.replace("\n", "\r\n").encode(),
        ("\n\n" + TEXT).encode(),
        TEXT.replace("?>", f"?><!--{'licence ' * 2000}-->").encode(),
        gzip.compress(TEXT.encode()),
    ],
    ids=range(11),
)
def test_as_people_save_it_and_under_any_name(tmp_path, content):
    (tmp_path / "map [1].dat").write_bytes(content)
    assert about(tmp_path / "map [1].dat") == EXPECTED


def test_folders_globs_and_a_zip_from_a_mac(tmp_path):
    (tmp_path / "in/deep").mkdir(parents=True)
    (tmp_path / "in/.DS_Store").write_bytes(b"\0")
    with zipfile.ZipFile(tmp_path / "in/deep/maps.zip", "w") as archive:
        archive.writestr("maps/a.xml.gz", gzip.compress(TEXT.encode()))
        archive.writestr("__MACOSX/maps/._a.xml", b"\0\5")
    for path in ("in", "in/*/*.zip", "in/deep/maps.zip", "in/deep/maps.zip/maps/a.xml.gz"):
        assert about(tmp_path / path) == about([str(tmp_path / path)] * 2) == EXPECTED


def test_pictures_in_a_folder_are_named(tmp_path):
    (tmp_path / "a.xml").write_bytes(TEXT.encode())
    (tmp_path / "a.png").write_bytes(b"\x89PNG\0")
    with pytest.warns(DataWarning, match="Passed over"):
        assert about(tmp_path) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1: the file is empty"),
        (TEXT.encode()[:-30], "line 5: the XML is cut short"),
        (gzip.compress(TEXT.encode())[:-20], "cut short"),
        (b"PK\x03\x04 cut", "cut short|damaged"),
        (b"<!DOCTYPE html>\n<html><body>403</body></html>", "line 2: this is an HTML page"),
        (b"<?xml version='1.0'?>\n\n<sbml level='3'/>", "line 3: this XML starts with <sbml>"),
        (b"@prefix bp: <x> .\n", "line 1: this is RDF as Turtle"),
        (b"\x89PNG\0\0", "binary"),
        (b"<pathway/>", "has no name"),
        (b"Dear colleague,\nhere are the maps.\n", "line"),
    ],
    ids=range(10),
)
def test_bad_files_are_named(tmp_path, content, message):
    (tmp_path / "bad.xml").write_bytes(content)
    (tmp_path / "good.xml").write_bytes(TEXT.encode())
    with pytest.raises(FileFormatError, match=rf"bad\.xml.*({message})"):
        pg.read_pathways(tmp_path)
    with pytest.warns(DataWarning, match=r"Skipped 1 file of 2:\n.*bad\.xml"):
        assert about(tmp_path, errors="warn") == EXPECTED


def test_missing_paths_and_wrong_formats(tmp_path):
    with pytest.raises(NotFoundError, match="holds no files"):
        pg.read_pathways(tmp_path)
    with pytest.raises(NotFoundError, match="No file or folder matches"):
        pg.read_pathways(tmp_path / "*.xml")
    (tmp_path / "a.xml").write_bytes(TEXT.encode())
    with pytest.raises(FileFormatError, match="looks like KGML, not BioPAX"):
        pg.read_biopax(tmp_path)


@pytest.mark.slow
def test_a_file_that_unpacks_too_far(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"source,target\n") + gzip.compress(b"a,b\n" * 2**18) * 80)
    with pytest.raises(LimitError, match="unpacks to more than 64 MiB"):
        pg.read_pathways(tmp_path)


@pytest.mark.slow
def test_mutated_kgml_gives_a_result_or_our_error(tmp_path):
    elements = (
        gene(1, 5, 6, at=(1, 2)),
        gene(2),
        compound(3, "C1"),
        group(4, 1, 2),
        reaction(1, "C1", "C2", "reversible"),
    )
    text = kgml(
        *elements, reaction(2, "C2", "C1"), relation(4, 3, "activation"), relation(3, 2, "compound"), relation(1, 4)
    )
    tokens, read = re.findall(r'"[^"]*"|\w+|.', text, re.DOTALL), 0
    odd = ['""', '" "', '"nan"', '"1e999"', '"4"', '":"', '"hsa:"', '"&#9;"', "\0", "<", "é", "entry", "&x;", ""]
    for seed in range(600):
        rng, mutated = random.Random(seed), list(tokens)
        quoted = [place for place, token in enumerate(tokens) if token[0] == '"' or seed % 3 == 0]
        for place in rng.sample(quoted, rng.randint(1, 3)):
            mutated[place] = rng.choice(odd if seed % 2 else [tokens[other] for other in quoted])
        (tmp_path / "a.xml").write_bytes("".join(mutated).encode(rng.choice(["utf-8", "utf-16"])))
        with contextlib.suppress(PathgraphError), warnings.catch_warnings(action="ignore", category=PathgraphWarning):
            read += len(pg.read_pathways(tmp_path / "a.xml", through_compounds=True))
    assert 100 < read < 600


@pytest.mark.parametrize("text", ["format-version: 1.2\n\n[Term]\nid: GO:1\n", "!gaf-version: 2.2\nSGD\tS1\tHSP104\n"])
def test_an_ontology_points_to_its_own_reader(text, tmp_path):
    (tmp_path / "terms.txt").write_text(text)
    with pytest.raises(pg.errors.FileFormatError, match="read_ontology"):
        pg.read_pathways(tmp_path / "terms.txt")
