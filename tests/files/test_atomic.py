import errno
import gzip
import os
import stat
from pathlib import Path

import pytest

from pathgraph._files.atomic import atomic_path, atomic_text, check_destination
from pathgraph.errors import InputError, NotFoundError

FULL = OSError(errno.ENOSPC, "No space left on device")


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def write(path, text="new", fault=None):
    with atomic_path(path) as draft:
        if draft.suffix == ".zarr":
            draft.mkdir()
            draft /= ".zgroup"
        draft.write_text(text)
        if fault:
            raise fault


@pytest.mark.parametrize("name", ["out.tsv", "out.zarr", "x" * 250 + ".zarr"], ids=["file", "store", "long name"])
def test_replaces_and_leaves_nothing_else(tmp_path, name):
    write(tmp_path / name, "old")
    write(tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert [content for content in contents(tmp_path).values() if content] == [b"new"]


@pytest.mark.parametrize("name", ["out.tsv", "out.zarr"])
@pytest.mark.parametrize("fault", [FULL, KeyboardInterrupt()], ids=["full disk", "interrupt"])
@pytest.mark.parametrize("earlier", [True, False])
def test_a_fault_changes_nothing(tmp_path, name, fault, earlier):
    if earlier:
        write(tmp_path / name, "old")
    before = contents(tmp_path)
    with pytest.raises(type(fault)):
        write(tmp_path / name, fault=fault)
    assert contents(tmp_path) == before


def test_a_disk_that_fills_on_flushing_names_the_file(tmp_path, monkeypatch):
    def fsync(_):
        raise FULL

    write(tmp_path / "out.tsv", "old")
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space left") as caught:
        write(tmp_path / "out.tsv")
    assert caught.value.filename == str(tmp_path / "out.tsv")
    assert contents(tmp_path) == {"out.tsv": b"old"}


def test_a_fault_of_another_file_keeps_its_name(tmp_path):
    with pytest.raises(FileNotFoundError, match="input"), atomic_path(tmp_path / "out.tsv"):
        (tmp_path / "input").read_text()


def test_a_store_comes_back_after_an_interrupt_between_the_two_moves(tmp_path, monkeypatch):
    write(tmp_path / "out.zarr", "old")
    replace = Path.replace

    def interrupted(self, target):
        if self.name == "out.zarr" and self.parent != tmp_path:
            assert not target.exists()
            raise KeyboardInterrupt
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "out.zarr")
    assert contents(tmp_path) == {"out.zarr": False, "out.zarr/.zgroup": b"old"}


def test_a_folder_of_other_files_is_never_replaced(tmp_path):
    for name in ("results", "notes.zarr"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "thesis.txt").write_text("years of work")
        with pytest.raises(InputError, match="would be lost"):
            check_destination(tmp_path / name)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(NotFoundError, match="absent does not exist"):
        check_destination(tmp_path / "absent" / "out.tsv")


def test_text_is_utf8_with_line_feeds_and_packs_the_same_every_time(tmp_path):
    for name in ("a.txt", "a.txt.gz"):
        with atomic_text(tmp_path / name) as stream:
            stream.write("β\n")
    packed = (tmp_path / "a.txt.gz").read_bytes()
    assert (tmp_path / "a.txt").read_bytes() == gzip.decompress(packed) == b"\xce\xb2\n"
    assert packed[4:8] == bytes(4)


@pytest.mark.skipif(os.name != "posix", reason="Modes, links and pipes as POSIX has them")
class TestPosix:
    def test_mode_is_kept_or_is_that_of_any_new_file(self, tmp_path):
        (tmp_path / "plain").touch()
        write(tmp_path / "out.tsv")
        assert (tmp_path / "out.tsv").stat().st_mode == (tmp_path / "plain").stat().st_mode
        (tmp_path / "out.tsv").chmod(0o640)
        write(tmp_path / "out.tsv")
        assert stat.S_IMODE((tmp_path / "out.tsv").stat().st_mode) == 0o640

    def test_a_link_is_written_through(self, tmp_path):
        (tmp_path / "link.gz").symlink_to(tmp_path / "real")
        with atomic_text(tmp_path / "link.gz") as stream:
            stream.write("new")
        assert (tmp_path / "link.gz").is_symlink()
        assert gzip.decompress((tmp_path / "real").read_bytes()) == b"new"

    def test_a_pipe_is_not_replaced(self, tmp_path):
        os.mkfifo(tmp_path / "pipe")
        with pytest.raises(InputError, match="pipe"):
            write(tmp_path / "pipe")
        assert (tmp_path / "pipe").is_fifo()
