"""From a path to text: standard input, compression, archives, encodings and line ends."""

import bz2
import codecs
import gzip
import importlib
import io
import lzma
import os
import re
import sys
import tarfile
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from dirspec.support.errors import InputError, note
from dirspec.support.files import PathLike

Source = PathLike | IO[Any]
MAX_BYTES = 4 << 30
MAX_EXPANSION = 200  # of compressed data, once it is past the size below
_ALWAYS_UNPACKED = 128 << 20
_CHUNK = 1 << 20
_ZIP = b"PK\x03\x04"


def _open_zstd(packed: io.BytesIO) -> Any:
    home = "compression" if sys.version_info >= (3, 14) else "backports"
    zstd = importlib.import_module(f"{home}.zstd")
    longest = zstd.DecompressionParameter.window_log_max  # as `zstd --long` may need
    return zstd.open(packed, options={longest: longest.bounds()[1]})


_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": _open_zstd,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def check_unpacked(size: int, packed: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the data is over the limit of {MAX_BYTES >> 30} GB; split the graph")
    if size > max(_ALWAYS_UNPACKED, MAX_EXPANSION * packed):
        raise InputError(
            f"the data unpacks to over {MAX_EXPANSION} times its size, which is the limit; "
            "if it is sound, unpack it yourself"
        )


@contextmanager
def damage(problem: str) -> Iterator[None]:
    """Turn whatever a library raises on damaged data into an input error.

    Libraries raise a dozen kinds of error there. `problem` has a {} for their message.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(problem.format(str(error)[:200])) from None


def _drain(stream: Any, packed: io.BytesIO | None = None) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        data.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        check_unpacked(data.tell(), (packed or data).tell())
    return data.getvalue()


def inflate(packed: memoryview) -> bytes:
    """Unpack a stream of zlib, within the limits on its size."""
    most = min(max(_ALWAYS_UNPACKED, MAX_EXPANSION * len(packed)), MAX_BYTES)
    data = zlib.decompressobj().decompress(packed, most + 1)
    check_unpacked(len(data), len(packed))
    return data


def _decompress(data: bytes) -> bytes:
    for magic, opener in _DECOMPRESSORS.items():
        if re.match(magic, data):
            packed = io.BytesIO(data)
            return _drain(opener(packed), packed)
    return data


def _graph_among(paths: Iterable[str]) -> str:
    """The graph among an archive's files: NAME/NAME.mtx, KONECT's out.NAME, or the only file."""
    files = {PurePosixPath(path): path for path in paths}
    names = [name for name in files if not name.name.startswith(".")]
    usual = [n for n in names if n.name == f"{n.parent.name}.mtx" or n.name.startswith("out.")]
    found = usual or [name for name in names if name.suffix == ".mtx"] or names
    if len(found) != 1:
        raise InputError(f"the archive holds {len(found)} possible graphs; unpack the right one")
    return files[found[0]]


def _from_tar(data: bytes) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        files = {
            member.name: member for member in archive if member.isfile() and not member.issparse()
        }
        return _drain(archive.extractfile(files[_graph_among(files)]))


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Open a zip archive, if the sizes that it states are within the limits."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    check_unpacked(sum(member.file_size for member in members), len(data))
    if any(member.flag_bits & 1 for member in members):
        raise InputError("the zip archive is encrypted; unpack it yourself")
    if {member.compress_type for member in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError("the zip archive is not packed by deflate; unpack it yourself")
    return archive


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """Read a member of a zip archive in pieces, since it may inflate to more than it states."""
    return _drain(archive.open(name))


def zipped_format(data: bytes) -> str | None:
    """The format of a zip file that is one document, and no archive of files."""
    if not data.startswith(_ZIP):
        return None
    with damage("the zip archive is damaged or cut short ({}); fetch it again"):
        names = open_zip(data).namelist()
    if "content.xml" in names or "xl/workbook.bin" in names:
        raise InputError("this is an ODS or XLSB spreadsheet; save it as xlsx or CSV")
    if "xl/workbook.xml" in names:
        return "xlsx"
    return "npz" if all(name.endswith(".npy") for name in names) else None


def _unpack(data: bytes) -> bytes:
    data = _decompress(_decompress(data))  # browsers sometimes compress a second time
    if data.startswith(_ZIP) and not zipped_format(data):
        archive = open_zip(data)
        name = _graph_among(member.filename for member in archive.infolist() if not member.is_dir())
        return _decompress(read_member(archive, name))
    return _from_tar(data) if data[257:263] in (b"ustar\0", b"ustar ") else data


def name_of(path: Source) -> str:
    if isinstance(path, str | os.PathLike):
        return "standard input" if path == "-" else os.fspath(path)
    if not hasattr(path, "read"):
        raise InputError(f"read_graph takes a path or a file object, not a {type(path).__name__}")
    return str(getattr(path, "name", "the stream"))


@contextmanager
def naming(path: Source) -> Iterator[None]:
    """Put the file's name in front of input errors."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name_of(path)}: {error}",)
        raise


def read_bytes(path: Source) -> bytes:
    """The unpacked content of a file, or of standard input for "-". Text comes as UTF-8."""
    try:
        if not isinstance(path, str | os.PathLike):
            data = _drain(path)
        elif os.fspath(path) == "-":
            data = _drain(sys.stdin.buffer)
        else:
            check_unpacked(os.path.getsize(path), MAX_BYTES)
            with open(path, "rb") as file:
                data = _drain(file)
    except OSError as error:
        raise InputError(f"{error.strerror or error}; check the path") from None
    except ValueError as error:  # a closed stream, or one that cannot decode its text
        raise InputError(str(error)) from None
    with damage("the archive is damaged or cut short ({}); fetch it again"):
        return _unpack(data)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    for offset, encoding in (1, "utf-16-le"), (0, "utf-16-be"):
        if data[offset:400:2].count(0) > len(data[:400]) / 8 + data[1 - offset : 400 : 2].count(0):
            return encoding
    declared = re.match(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", data[:200], re.IGNORECASE)
    return declared[1].decode() if declared else None


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends, in the given encoding or else the one that the data shows."""
    encoding = encoding or _marked_encoding(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding or b"\0" in data:
                raise
            text = data.decode("cp1252")
            note("the text is not UTF-8, so it was read as Windows-1252; see --encoding")
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"not readable text ({error}); save it as UTF-8, or use --encoding"
        ) from None
    if "\0" in text:
        raise InputError("this is binary data in no known format; export the graph as text")
    text = text.replace("\r\n", "\n")
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text)
    return text.replace("\ufeff", "").rstrip("\x1a")
