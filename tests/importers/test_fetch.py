import dataclasses
import gzip
import hashlib
import io
import time
import zipfile

import numpy as np
import pytest
import requests
from download_server import HTML, Answer, confined_to_server, kgml  # noqa: F401

import pathgraph as pg
from pathgraph.errors import DownloadError, InputError, LimitError, NotFoundError
from pathgraph.importers._fetch import client, files, services

KEGG_PAUSE, BACK_OFF = services.SERVICES["kegg"].pause, client.BACK_OFF
MAPS = ["hsa00010", "hsa04110", "hsa04115"]
MOUSE = "/Mammalia/Mus_musculus.gene_info.gz"
GENE_INFO = (
    b"#tax_id\tGeneID\tSymbol\tLocusTag\tSynonyms\tdbXrefs\n"
    b"10090\t22059\tTrp53\t-\tp53|bbl\tMGI:MGI:98834|Ensembl:ENSMUSG00000059552\n"
    b"10090\t17246\tMdm2\t-\t-\tEnsembl:ENSMUSG00000020184\n"
)
TABLE = gzip.compress(GENE_INFO)


def large_table(seed):
    return gzip.compress(GENE_INFO + np.random.default_rng(seed).bytes(1_000_000), 1)


def zipped(*species):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, id in zip(species, MAPS, strict=False):
            archive.writestr(f"{name}.owl", kgml(id))
    return stream.getvalue()


def kept(tmp_path):
    """The names of everything in the cache, hidden or not."""
    return sorted(path.name for path in (tmp_path / "cache").rglob("*"))


def test_kegg_is_fetched_once_and_reads(server, tmp_path, capsys):
    server.serve_kegg(*MAPS)
    server.serve("/list/pathway/hsa", b"path:hsa00010\tOld style\nhsa01100\tNo KGML\nhsa04110\tA\r\nhsa04115\tB\n")
    folder = pg.fetch("kegg")
    said = capsys.readouterr().err
    assert said.count("academic use") == 1
    assert "no KGML for 1 map of 4: hsa01100" in said
    assert list(pg.read_pathways(folder)) == MAPS
    assert kept(tmp_path) == [*(f"{id}.xml" for id in MAPS), "kegg-hsa"]
    assert pg.fetch("kegg", tmp_path / "cache", organism="Homo sapiens") == folder
    assert len(server.requests) == 5


@pytest.mark.slow
def test_kegg_gets_at_most_three_requests_a_second_retries_included(server, monkeypatch):
    monkeypatch.setitem(services.SERVICES, "kegg", dataclasses.replace(services.SERVICES["kegg"], pause=KEGG_PAUSE))
    server.serve_kegg("eco00010", "eco00020")
    server.serve("/get/eco00010/kgml", Answer(status=503), kgml("eco00010"))
    pg.fetch("kegg", organism="eco")
    first, *_, fourth = (moment for _, _, moment in server.requests)
    assert len(server.requests) == 4
    assert fourth - first >= 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "message", "tries"),
    [
        (Answer(status=403), "403.*blocked", 1),
        (Answer(status=500), "HTTP 500", 3),
        (Answer(status=429, headers={"Retry-After": 3600}), "pause of 3600 s", 1),
        (Answer(HTML), "HTML page", 3),
        (Answer(b"<error/>"), "not a KGML map", 3),
        (Answer(kgml("hsa04110"), cut_after=100), "cut short", 3),
        (Answer(kgml("hsa04110"), cut_after=100, states_length=False), "cut short", 3),
    ],
)
def test_kegg_goes_on_after_a_failure(server, tmp_path, fault, message, tries):
    server.serve_kegg(*MAPS)
    server.serve("/get/hsa04110/kgml", fault)
    with pytest.raises(DownloadError, match=f"(?s){message}.*Kept 1 map"):
        pg.fetch("kegg")
    assert server.paths.count("/get/hsa04110/kgml") == tries
    assert kept(tmp_path) == [".kegg-hsa-unfinished", "hsa00010.xml"]
    with pytest.raises(NotFoundError):
        pg.read_pathways(tmp_path / "cache")
    server.serve_kegg(*MAPS)
    assert list(pg.read_pathways(pg.fetch("kegg"))) == MAPS
    assert server.paths.count("/get/hsa00010/kgml") == 1


def test_refreshing_kegg_keeps_the_old_maps_until_the_new_are_whole(server):
    server.serve_kegg(*MAPS)
    before = pg.read_pathways(folder := pg.fetch("kegg"))
    server.serve_kegg(*MAPS[:2])
    server.serve("/get/hsa00010/kgml", kgml("hsa00010", "inhibition"))
    server.serve("/get/hsa04110/kgml", Answer(status=403), kgml("hsa04110"))
    with pytest.raises(DownloadError):
        pg.fetch("kegg", refresh=True)
    assert pg.read_pathways(folder) == before
    (folder / ".notes").write_text("mine")
    after = pg.read_pathways(pg.fetch("kegg", refresh=True))
    assert (list(after), after.edges["sign"].tolist()) == (MAPS[:2], [-1, 1])
    assert (folder / ".notes").exists()


@pytest.mark.parametrize(
    ("listed", "error", "message"),
    [
        (Answer(status=400), NotFoundError, "no maps for the organism 'xyz'"),
        (b"\n", NotFoundError, "no maps"),
        (HTML, DownloadError, "HTML page"),
        (b"../xyz00010\tOutside\n", DownloadError, "not a list of maps"),
        (b"xyz00010\tAbsent\n", DownloadError, "KGML for none"),
    ],
)
def test_a_useless_list_of_maps(server, tmp_path, listed, error, message):
    server.serve("/list/pathway/xyz", listed)
    with pytest.raises(error, match=message):
        pg.fetch("kegg", organism="xyz")
    assert kept(tmp_path) == []


def test_pid_must_match_its_checksum_on_arrival_and_in_the_cache(server, tmp_path, monkeypatch):
    server.serve(f"/{files.PID_FILE}", TABLE)
    with pytest.raises(DownloadError, match="checksum"):
        pg.fetch("pid")
    assert kept(tmp_path) == []
    monkeypatch.setattr(files, "PID_SHA256", hashlib.sha256(TABLE).hexdigest())
    pg.fetch("pid").write_bytes(b"damaged")
    assert pg.fetch("pid").read_bytes() == pg.fetch("pid").read_bytes() == TABLE
    assert len(server.requests) == 3 + 2


def test_the_pinned_checksum_is_that_of_the_real_pid(server, shared):
    real = (shared / "data/biopax/pid" / files.PID_FILE).read_bytes()
    server.serve(f"/{files.PID_FILE}", Answer(real, headers={"Content-Encoding": "gzip"}))
    assert pg.fetch("pid").read_bytes() == real


def test_reactome_gives_one_species_of_one_zip(server):
    server.serve("/current/biopax.zip", zipped("Homo_sapiens", "Mus_musculus"))
    server.serve("/archive/90/biopax.zip", zipped("Mus_musculus", "Homo_sapiens"))
    assert list(pg.read_pathways(pg.fetch("reactome"))) == [MAPS[0]]
    assert list(pg.read_pathways(pg.fetch("reactome", organism="mouse"))) == [MAPS[1]]
    assert list(pg.read_pathways(pg.fetch("reactome", release=90))) == [MAPS[1]]
    with pytest.raises(NotFoundError, match="Did you mean 'Mus_musculus'"):
        pg.fetch("reactome", organism="Mus muscula")
    assert len(server.requests) == 2
    with pytest.raises(DownloadError, match="404"):
        pg.fetch("reactome", release=9000)


@pytest.mark.parametrize(
    "body", [zipped("Homo_sapiens")[:-30], zipped("Homo_sapiens").replace(b"7157", b"7158"), zipped()], ids=len
)
def test_a_damaged_zip_is_not_kept(server, tmp_path, body):
    server.serve("/current/biopax.zip", body)
    with pytest.raises(DownloadError, match="zip"):
        pg.fetch("reactome")
    assert kept(tmp_path) == []


def test_a_gene_table_serves_as_id_map(server, tmp_path):
    server.serve(MOUSE, TABLE)
    (tmp_path / "map.xml").write_bytes(kgml("mmu04115").replace(b"7157", b"22059").replace(b"4193", b"17246"))
    pathways = pg.read_pathways(tmp_path / "map.xml", id_map=pg.fetch("ncbi-gene", organism="mus musculus"))
    assert pathways["mmu04115"].nodes["symbol"].to_dict() == {"17246": "Mdm2", "22059": "Trp53"}


def test_a_gene_table_is_sought_in_each_group(server, tmp_path):
    server.serve("/Plants/Zea_mays.gene_info.gz", TABLE)
    assert pg.fetch("ncbi-gene", organism="zea mays").read_bytes() == TABLE
    with pytest.raises(NotFoundError, match="Latin name"):
        pg.fetch("ncbi-gene", organism="Zea maize")
    assert kept(tmp_path) == ["Zea_mays.gene_info.gz"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (Answer(TABLE, cut_after=60), "cut short"),
        (Answer(TABLE, cut_after=len(TABLE) - 4, states_length=False), "cut short"),
        (Answer(gzip.compress(b"other")), "not a gene table"),
        (Answer(HTML), "HTML page"),
        (Answer(silent=True), "silent for 0.2 s"),
        (Answer(status=503), "503"),
    ],
)
def test_a_failure_leaves_the_cache_as_it_was_and_a_passing_one_is_overcome(server, tmp_path, fault, message):
    options = {"organism": "mouse", "refresh": True, "timeout": 0.2 if fault.silent else 60}
    server.serve(MOUSE, fault)
    with pytest.raises(DownloadError, match=message):
        pg.fetch("ncbi-gene", **options)
    assert kept(tmp_path) == []
    server.serve(MOUSE, fault, TABLE, fault)
    file = pg.fetch("ncbi-gene", **options)
    with pytest.raises(DownloadError):
        pg.fetch("ncbi-gene", **options)
    assert (kept(tmp_path), file.read_bytes()) == ([file.name], TABLE)


def test_a_broken_download_goes_on_where_it_stopped_however_often(server):
    body = large_table(0)
    server.serve(MOUSE, Answer(body, headers={"ETag": '"a"'}, cut_after=200_000))
    assert pg.fetch("ncbi-gene", organism="mouse").read_bytes() == body
    assert len(server.requests) > len(client.BACK_OFF) + 1
    assert all(wanted for _, wanted, _ in server.requests[1:])


def test_a_file_that_changes_between_tries_is_not_spliced(server):
    old, new = large_table(0), large_table(1)
    server.serve(MOUSE, Answer(old, headers={"ETag": '"a"'}, cut_after=200_000), Answer(new, headers={"ETag": '"b"'}))
    assert pg.fetch("ncbi-gene", organism="mouse").read_bytes() == new
    assert len(server.requests) == 2


def test_waits_grow_and_heed_the_server(server, monkeypatch):
    monkeypatch.setattr(client, "BACK_OFF", BACK_OFF)
    monkeypatch.setattr(time, "sleep", (waits := []).append)
    busy = Answer(status=503)
    server.serve(MOUSE, busy, Answer(status=429, headers={"Retry-After": 30}), busy, busy, TABLE)
    pg.fetch("ncbi-gene", organism="mouse")
    assert [wait for wait in waits if wait] == [1, 30, 4, 8]


def test_an_interrupt_leaves_no_partial_file(server, tmp_path, monkeypatch):
    def interrupted(response, size):
        yield response.raw.read(size)
        raise KeyboardInterrupt

    server.serve(MOUSE, large_table(0))
    monkeypatch.setattr(requests.Response, "iter_content", interrupted)
    with pytest.raises(KeyboardInterrupt):
        pg.fetch("ncbi-gene", organism="mouse")
    assert kept(tmp_path) == []


def test_a_download_past_the_limit_is_refused(server, tmp_path):
    server.serve(MOUSE, Answer(large_table(0), headers={"Content-Length": 10**12}))
    with pytest.raises(LimitError):
        pg.fetch("ncbi-gene", organism="mouse")
    assert kept(tmp_path) == []


def test_the_argument_outranks_the_environment(server, monkeypatch):
    monkeypatch.setenv("PATHGRAPH_NCBI_GENE_URL", f"{server.url}/mirror/")
    for base in ("/mirror", "/own"):
        server.serve(base + MOUSE, TABLE)
    pg.fetch("ncbi-gene", organism="mouse")
    pg.fetch("ncbi-gene", organism="mouse", refresh=True, base_url=f"{server.url}/own")
    assert server.paths == ["/mirror" + MOUSE, "/own" + MOUSE]


@pytest.mark.parametrize(
    ("database", "options", "message"),
    [
        ("biocarta", {}, "database must be one of"),
        ("kegg", {"organism": "../hsa"}, "its code"),
        ("kegg", {"release": 3}, "Only Reactome"),
        ("kegg", {"timeout": 0}, "timeout"),
        ("kegg", {"base_url": ""}, "http://"),
        ("kegg", {"directory": __file__}, "is a file"),
        ("pid", {"organism": "mouse"}, "human pathways only"),
        ("reactome", {"release": 0}, "release"),
        ("ncbi-gene", {"organism": "Mus/.. musculus"}, "Latin name"),
    ],
)
def test_bad_options_ask_nothing_of_the_server(server, database, options, message):
    with pytest.raises(InputError, match=message):
        pg.fetch(database, **options)
    assert not server.requests
