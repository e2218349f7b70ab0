"""WikiPathways and CollecTRI from a local server, pauses given as dates, and files that unpack too far."""

import gzip
import io
import zipfile

import pytest
import requests
from download_server import HTML, Answer, confined_to_server  # noqa: F401

import pathgraph as pg
from pathgraph._files.sources import Source
from pathgraph.errors import DownloadError, InputError, LimitError, NotFoundError
from pathgraph.importers._fetch import client

MAP = '<Pathway xmlns="http://pathvisio.org/GPML/2013a" Name="Made up" Version="{}" Organism="Danio rerio"/>'
REGULONS = b"source,target,weight,resources\nMYC,TERT,1,ExTRI\nTP53,BCL2,-1,TRRUST\n"


def publish(server, date, n_maps=1):
    names = [f"wikipathways-{date}-gpml-{species}.zip" for species in ("Danio_rerio", "Bos_taurus")]
    server.serve("/current/gpml/", HTML + "".join(f"<a href='./{name}'>{name}</a>" for name in names).encode())
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for number in range(n_maps):
            archive.writestr(f"Dr_Made_up_WP{number}_{date}.gpml", MAP.format(date))
    server.serve(f"/current/gpml/{names[0]}", stream.getvalue())
    return f"/current/gpml/{names[0]}"


def test_wikipathways_is_fetched_once_and_refreshed(server):
    publish(server, 20260810)
    first = pg.fetch("wikipathways", organism="zebrafish")
    assert list(pg.read_pathways(first)) == ["WP0"]
    publish(server, 20260910, 60)
    assert pg.fetch("wikipathways", organism="Danio rerio") == first
    assert len(server.requests) == 2
    second = pg.fetch("wikipathways", organism="zebrafish", refresh=True)
    assert len(pg.read_pathways(second)) == 60
    assert pg.fetch("wikipathways", organism="zebrafish") == second


def test_wikipathways_keeps_nothing_broken(server, tmp_path):
    server.serve(publish(server, 20260810), b"PK\x03\x04 and no more")
    with pytest.raises(NotFoundError, match=r"no maps of Zea mays.*Bos taurus, Danio rerio"):
        pg.fetch("wikipathways", organism="Zea mays")
    with pytest.raises(DownloadError, match="not a zip"):
        pg.fetch("wikipathways", organism="zebrafish")
    server.serve("/current/gpml/", HTML)
    with pytest.raises(DownloadError, match="lists no archive"):
        pg.fetch("wikipathways")
    assert not list((tmp_path / "cache").iterdir())


def test_collectri(server):
    server.serve("/CollecTRI_regulons.csv", HTML, REGULONS[:-12], REGULONS)
    assert pg.fetch("collectri").read_bytes() == REGULONS
    assert sorted(pg.read_pathways(pg.fetch("collectri")).edges["sign"]) == [-1, 1]
    assert len(server.requests) == 3
    with pytest.raises(InputError, match="human genes only"):
        pg.fetch("collectri", organism="mouse")


@pytest.mark.parametrize(
    ("asked", "seconds"),
    [
        ("Sun, 06 Nov 1994 08:50:07 GMT", 30),
        ("Sunday, 06-Nov-94 08:50:07 GMT", 30),
        ("Sun Nov  6 08:50:07 1994", 30),
        ("Sun, 06 Nov 1994 08:00:00 GMT", 0),
        ("7", 7),
        ("soon", 0),
    ],
)
def test_a_date_is_counted_from_the_servers_clock(asked, seconds):
    response = requests.Response()
    response.headers.update({"Date": "Sun, 06 Nov 1994 08:49:37 GMT", "Retry-After": asked})
    assert client._pause_asked(response) == seconds


def test_a_far_date_ends_the_tries(server):
    server.serve(
        "/CollecTRI_regulons.csv", Answer(status=503, headers={"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"})
    )
    with pytest.raises(DownloadError, match="asks for a pause"):
        pg.fetch("collectri")
    assert len(server.requests) == 1


def test_a_gzip_bomb_is_refused_near_its_start(tmp_path):
    (file := tmp_path / "bomb.gz").write_bytes(gzip.compress(b" " * 2**22) * 1000)
    with pytest.raises(LimitError, match="more than 64 MiB"):
        Source(file).read()
