"""A table as a CSV file. Arrow's and DuckDB's writers take several times as long over reals."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lifemart.publishing import digits

#: The text of a column in some rows, as one or more pieces of fixed width, padded with zero bytes.
_Column = Callable[[slice], list[NDArray[Any]]]

_ROWS_AT_ONCE = 2**13
_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = re.compile(r'[",\n\r]')


def write_csv(table: pa.Table, path: Path) -> None:
    """Reals get eight significant digits, and a null is NA.

    Text that a spreadsheet would run as a formula gets an apostrophe.
    """
    arrays = [column.combine_chunks() for column in table.columns]
    coded = {
        i: values.dictionary_encode(null_encoding="encode")
        for i, values in enumerate(arrays)
        if not pa.types.is_floating(values.type)
    }
    is_quoted = any(
        isinstance(label, str) and _NEEDS_QUOTES.search(label)
        for values in coded.values()
        for label in values.dictionary.to_pylist()
    )
    columns = [
        _labels(coded[i], is_quoted) if i in coded else _reals(values)
        for i, values in enumerate(arrays)
    ]
    with path.open("wb") as stream:
        stream.write(f"{','.join(table.column_names)}\n".encode())
        for start in range(0, len(table), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            stream.write(_lines([column(rows) for column in columns]))


def _lines(columns: list[list[NDArray[Any]]]) -> bytearray:
    """Lay the pieces out side by side over a pattern of commas, and squeeze the padding out."""
    pattern = b",".join(bytes(sum(piece.itemsize for piece in own)) for own in columns) + b"\n"
    count, offset = len(columns[0][0]), 0
    padded = bytearray(pattern) * count
    for pieces in columns:
        for piece in pieces:
            np.ndarray(count, piece.dtype, padded, offset, (len(pattern),))[:] = piece
            offset += piece.itemsize
        offset += 1
    return padded.translate(None, b"\0")


def _reals(column: pa.Array) -> _Column:
    values = column.to_numpy(zero_copy_only=False).astype(float, copy=False)
    return lambda rows: digits.spelled(values[rows])


def _labels(column: pa.DictionaryArray, is_quoted: bool) -> _Column:
    texts = [_label(value, is_quoted).encode() for value in column.dictionary.to_pylist()]
    padded, codes = np.array(texts, bytes), column.indices.to_numpy()
    return lambda rows: [padded.take(codes[rows])]


def _label(value: object, is_quoted: bool) -> str:
    if not isinstance(value, str):
        return "NA" if value is None else str(value).lower()
    text = "'" * value.startswith(_FORMULA) + value
    return '"' + text.replace('"', '""') + '"' if is_quoted else text
