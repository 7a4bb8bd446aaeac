"""A table as a CSV file. Arrow's and DuckDB's writers take several times as long over reals."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

_ROWS_AT_ONCE = 2**13
#: For fewer values than this, Python's own loop is quicker than importing numba.
_WORTH_COMPILING = 200_000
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
    labels = {
        i: [_label(value, is_quoted).encode() for value in values.dictionary.to_pylist()]
        for i, values in coded.items()
    }
    columns = [
        coded[i].indices.to_numpy() if i in coded else values.to_numpy(zero_copy_only=False)
        for i, values in enumerate(arrays)
    ]
    lines = _compiled_lines if len(table) * len(arrays) > _WORTH_COMPILING else _lines
    with path.open("wb") as stream:
        stream.write(f"{','.join(table.column_names)}\n".encode())
        stream.writelines(lines(columns, labels))


def _lines(columns: list[NDArray[Any]], labels: dict[int, list[bytes]]) -> Iterator[bytes]:
    """A column that has `labels` holds positions among them."""
    texts = (
        map(labels[i].__getitem__ if i in labels else _real, values.tolist())
        for i, values in enumerate(columns)
    )
    return (b",".join(row) + b"\n" for row in zip(*texts, strict=True))


def _compiled_lines(columns: list[NDArray[Any]], labels: dict[int, list[bytes]]) -> Iterator[Any]:
    """The same. Each piece is overwritten by the next."""
    from lifemart.publishing import csv_lines

    reals = [i for i in range(len(columns)) if i not in labels]
    places = {i: k for k, i in enumerate(reals)} | {i: ~k for k, i in enumerate(labels)}
    order = np.array([places[i] for i in range(len(columns))])
    texts = [text for own in labels.values() for text in own]
    firsts = np.cumsum([0, *map(len, labels.values())])[:-1, None]
    starts, letters = np.cumsum([0, *map(len, texts)]), np.frombuffer(b"".join(texts), np.uint8)
    widths = [1 + max(map(len, own), default=0) for own in labels.values()]
    out = np.empty((sum(widths) + csv_lines.WIDEST_REAL * len(reals)) * _ROWS_AT_ONCE, np.uint8)
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        numbers, codes = (
            np.array([columns[i][start : start + _ROWS_AT_ONCE] for i in own], kind, ndmin=2)
            for own, kind in ((reals, float), (list(labels), np.int64))
        )
        codes += firsts if labels else 0
        yield out[: csv_lines.fill(order, numbers, codes, starts, letters, out)].data


def _real(value: float) -> bytes:
    digits, _, exponent = f"{value:.8g}".partition("e")
    if not exponent:
        return {"nan": b"NA", "-0": b"0"}.get(digits) or digits.encode()
    if -6 <= (power := int(exponent)) < 0:
        return f"{value:.{7 - power}f}".rstrip("0").encode()
    return f"{digits}e{power:+}".encode()


def _label(value: object, is_quoted: bool) -> str:
    if not isinstance(value, str):
        return "NA" if value is None else str(value).lower()
    text = "'" * value.startswith(_FORMULA) + value
    return '"' + text.replace('"', '""') + '"' if is_quoted else text
