"""From a path to text: standard input, compression, archives, encodings and line ends."""

import io
import os
import re
import sys
import tarfile
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from charset_normalizer import from_bytes
from xopen import xopen

from dirspec.support.errors import InputError, warn
from dirspec.support.files import PathLike

Source = PathLike | IO[Any]
MAX_BYTES = 4 << 30
MAX_EXPANSION = 200  # of compressed data, once it is past the size below
_ALWAYS_UNPACKED = 128 << 20
_CHUNK = 1 << 20
_ZIP = b"PK\x03\x04"
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")


_WIDE = ["utf_32", "utf_16", "utf_16_le", "utf_16_be"]  # in which a space or a line's end has a 0
_NARROW = ["utf_8", "cp1252"]
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{0,200}encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)


def _most_unpacked(packed: int) -> int:
    return min(max(_ALWAYS_UNPACKED, MAX_EXPANSION * packed), MAX_BYTES)


def check_unpacked(size: int, packed: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the data is over the limit of {MAX_BYTES >> 30} GB; split the graph")
    if size > _most_unpacked(packed):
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


def _drain(stream: Any) -> bytes:
    """Read a stream of unknown length, of bytes or of text, up to the limit."""
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        data.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        check_unpacked(data.tell(), data.tell())
    return data.getvalue()


def inflate(packed: memoryview) -> bytes:
    """Unpack a stream of zlib, within the limits on its size."""
    data = zlib.decompressobj().decompress(packed, _most_unpacked(len(packed)) + 1)
    check_unpacked(len(data), len(packed))
    return data


def _decompress(packed: bytes) -> bytes:
    if packed.startswith(b"BZh") and not _BZIP2.match(packed):  # a text can begin like that
        return packed
    with xopen(io.BytesIO(packed), "rb", threads=0) as stream:
        data: bytes = stream.read(_most_unpacked(len(packed)) + 1)
    check_unpacked(len(data), len(packed))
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


def _as_text(data: bytes) -> str:
    """Decode data of an unknown encoding.

    Valid UTF-8 is taken as that, since the library's ranking misreads some short texts.
    """
    matches = from_bytes(data, cp_isolation=_WIDE if b"\0" in data else _NARROW, threshold=100)
    fitting = [encoding for match in matches for encoding in match.could_be_from_charset]
    if fitting == ["cp1252"]:
        warn("the text is not UTF-8, so it was read as Windows-1252; see --encoding")
    return data.decode("utf_8" if "utf_8" in fitting or not fitting else fitting[0])


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends, in the given encoding or else the one that the data shows."""
    declared = _XML_ENCODING.match(data)
    if declared and not encoding:
        encoding = declared[1].decode()
    try:
        text = data.decode(encoding) if encoding else _as_text(data)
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
