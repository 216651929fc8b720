import errno
import os
import stat
import threading

import pytest

from uepspec.core.errors import FileError, FormatError, InputError, LimitError
from uepspec.io import _files
from uepspec.io._files import check_folder, read_bytes, write_bytes, write_files

posix = pytest.mark.skipif(os.name != "posix", reason="needs devices, pipes and links")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_file_is_read_up_to_its_limit(tmp_path):
    """FILE-1"""
    (tmp_path / "a é").write_bytes(b"12345")
    assert read_bytes(tmp_path / "a é", 5) == b"12345"
    with pytest.raises(LimitError, match="a é is over the limit of 4 bytes"):
        read_bytes(tmp_path / "a é", 4)


@posix
def test_an_endless_device_is_refused():
    """FILE-1"""
    with pytest.raises(LimitError):
        read_bytes("/dev/zero", 100)


@pytest.mark.parametrize("name", ["missing", "", "new\nline", "nul\0"])
def test_what_cannot_be_read_is_refused_in_one_line(tmp_path, name):
    """FILE-1"""
    with pytest.raises(FileError, match=r"\Acannot read [^\n]+: [a-z][^\n]+\Z"):
        read_bytes(tmp_path / name, 10)


def test_a_number_is_not_taken_for_a_descriptor():
    """FILE-1"""
    with pytest.raises(InputError, match="not int"):
        read_bytes(0, 10)


def test_a_refusal_of_content_names_the_file_and_keeps_its_class():
    """FILE-1"""
    with pytest.raises(FormatError, match=r"^a\.csv: bad$"), _files.naming("a.csv"):
        raise FormatError("bad")


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), FileError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
@pytest.mark.parametrize("sound", [0, 1])
def test_a_failed_write_leaves_every_output_as_it_was(
    tmp_path, monkeypatch, failure, raised, sound
):
    """FILE-2"""
    (tmp_path / "old").write_bytes(b"old")
    outcomes = iter([None] * sound + [failure])

    def fsync(descriptor):
        if outcome := next(outcomes):
            raise outcome

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(raised):
        write_files([(tmp_path / "old", b"changed"), (tmp_path / "new", b"new")])
    assert contents(tmp_path) == {"old": b"old"}


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("no/file", "folder does not exist"),
        (".", "a folder"),
        ("new/", "a folder"),
        ("./a", "both"),
    ],
)
def test_no_output_is_written_if_one_cannot_be(tmp_path, second, cause):
    """FILE-2"""
    with pytest.raises((FileError, InputError), match=cause):
        write_files([(tmp_path / "a", b"1"), (f"{tmp_path}/{second}", b"2")])
    assert contents(tmp_path) == {}


def test_a_read_only_file_or_folder_is_refused(tmp_path, monkeypatch):
    """FILE-2"""
    (tmp_path / "a").write_bytes(b"old")
    monkeypatch.setattr(os, "access", lambda path, mode: os.path.isdir(path))  # even for root
    with pytest.raises(FileError, match="permission denied"):
        write_bytes(tmp_path / "a", b"new")
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    with pytest.raises(FileError, match="permission denied"):
        check_folder(tmp_path / "new")
    assert contents(tmp_path) == {"a": b"old"}


def test_a_folder_is_made_unless_a_file_is_in_its_way(tmp_path):
    """FILE-2"""
    check_folder(tmp_path / "a" / "b")
    write_bytes(_files.make_folder(tmp_path / "a" / "b") / ("n" * 255), b"")
    with pytest.raises(FileError, match="a file is in the way"):
        check_folder(tmp_path / "a" / "b" / ("n" * 255) / "c")


@posix
def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    """FILE-2"""
    real, link, fresh, plain = (tmp_path / name for name in ("real", "link", "fresh", "plain"))
    real.write_bytes(b"old")
    real.chmod(0o640)
    link.symlink_to("real")
    plain.touch()
    write_files([(link, b"new"), (fresh, b"")])
    assert link.is_symlink()
    assert (real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (b"new", 0o640)
    assert fresh.stat().st_mode == plain.stat().st_mode


@posix
def test_a_loop_of_links_is_refused(tmp_path):
    """FILE-2"""
    (tmp_path / "a").symlink_to("a")
    with pytest.raises(FileError, match="symbolic links"):
        write_bytes(tmp_path / "a", b"")


@posix
def test_a_pipe_is_written_in_place(tmp_path):
    """FILE-1 FILE-2"""
    pipe, got = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: got.append(read_bytes(pipe, 10)), daemon=True)
    reader.start()
    write_bytes(pipe, b"through")
    reader.join(30)
    assert got == [b"through"]
    assert pipe.is_fifo()


@posix
def test_an_open_descriptor_is_written_where_it_stands(tmp_path):
    """FILE-2"""
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"before ")
        write_bytes(f"/dev/fd/{log.fileno()}", b"ours")
        log.write(b" after")
    assert contents(tmp_path) == {"log": b"before ours after"}


@posix
def test_a_reader_that_has_left_is_not_reported_as_a_fault():
    """FILE-2"""
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb"), pytest.raises(BrokenPipeError):
        write_bytes(f"/dev/fd/{writing}", b"unread")
