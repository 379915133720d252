"""Binary files made in memory, and damage to them."""

import io
import sys
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd


def zstandard(data):
    return zstd.compress(data)


def zipped(data):
    """As the Finder of macOS packs a file."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in ("d/", b""), ("d/g", data), ("__MACOSX/d/._g", b"\0"):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def workbook(*sheets, merged=None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    if merged:
        sheet.merge_cells(merged)
    book.save(file := io.BytesIO())
    return file.getvalue()


def parquet(columns):
    pq.write_table(pa.table(columns), file := io.BytesIO())
    return file.getvalue()


def mutate(data, rng):
    tokens = [
        b"-1",
        b"0",
        b"1e999",
        b"9" * 30,
        b"nan",
        "²".encode(),
        b"\\",
        b"\0",
        b"\xff",
        b"->",
        b"/*",
    ]
    tokens += [bytes([character]) for character in b'"{}[]<>,;\t\n #%=:&']
    for _ in range(rng.randint(1, 4)):
        at, span = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 3, 20])
        elsewhere = data[rng.randrange(len(data) + 1) :][:15]
        data = (
            data[:at]
            + rng.choice([b"", elsewhere, rng.choice(tokens), rng.randbytes(1)])
            + data[at + span :]
        )
    return data
