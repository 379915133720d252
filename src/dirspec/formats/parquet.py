"""Parquet tables, through PyArrow."""

import io
from typing import Any

from dirspec.formats.guessed.records import check_cells, columns_graph
from dirspec.formats.request import Request
from dirspec.formats.source import check_unpacked, damage
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, optional_import

_BATCH_BYTES = 1 << 28  # the most that a batch may unpack to, if each row repeats a whole chunk


def read_parquet(data: bytes, request: Request) -> Graph:
    parquet = optional_import("pyarrow.parquet", "reading Parquet")
    with damage("the Parquet file is damaged or cut short ({}); write it again"):
        file = parquet.ParquetFile(io.BytesIO(data))
        groups = [*map(file.metadata.row_group, range(file.metadata.num_row_groups))]
        chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
        check_cells(sum(chunk.num_values for chunk in chunks))
        check_unpacked(sum(chunk.total_uncompressed_size for chunk in chunks), len(data))
        names = file.schema_arrow.names
        size = 0
        columns: dict[str, list[Any]] = {name: [] for name in names}
        if len(columns) < len(names):
            raise InputError("two columns have the same name; rename one")
        largest = max((chunk.total_uncompressed_size for chunk in chunks), default=0)
        for batch in file.iter_batches(max(_BATCH_BYTES // (largest + 1000), 1), use_threads=False):
            batch.validate(full=True)
            for name, cells in batch.to_pydict().items():
                size += sum(map(len, map(str, cells)))
                check_unpacked(size, len(data))
                columns[name] += cells
    return columns_graph(columns, request)
