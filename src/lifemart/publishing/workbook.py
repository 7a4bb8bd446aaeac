"""Tables as an Excel workbook. The same tables always give the same bytes."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from html import escape
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

#: The rows that a sheet holds under its header.
SHEET_ROWS = 2**20 - 1
_CREATED = datetime(1980, 1, 1, tzinfo=UTC)
_WIDEST_COLUMN, _LONGEST_TEXT, _ROWS_AT_ONCE = 50, 32_767, 2**14
#: What XML cannot hold, and the start of anything that looks like Excel's escape for it.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def write_workbook(sheets: Mapping[str, pa.Table], about: Sequence[str], path: Path) -> None:
    """A sheet for each table, continued on "NAME 2" if need be, and last the lines of `about`.

    XlsxWriter makes all but the rows of the tables, over which it takes a minute for a nation.
    """
    tables: dict[str, pa.Table] = {}
    frame = io.BytesIO()
    with xlsxwriter.Workbook(frame, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        decimal = book.add_format({"num_format": "0.0#"})
        for name, table in sheets.items():
            for part, start in enumerate(range(0, len(table), SHEET_ROWS), 1):
                rows = table.slice(start, SHEET_ROWS)
                tables[f"xl/worksheets/sheet{len(tables) + 1}.xml"] = rows
                _add_sheet(book, name if part == 1 else f"{name} {part}", rows, decimal)
        book.add_worksheet("about").write_column(0, 0, about)
    with (
        zipfile.ZipFile(frame) as empty,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as full,
    ):
        for name in empty.namelist():
            with full.open(name, "w") as member:
                xml = empty.read(name)
                for piece in (
                    _filled(xml, tables[name], decimal.xf_index) if name in tables else [xml]
                ):
                    member.write(piece)


def _add_sheet(book: xlsxwriter.Workbook, title: str, table: pa.Table, decimal: object) -> None:
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), table.num_columns - 1)
    sheet.write_row(0, 0, table.column_names, book.add_format({"bold": True}))
    for i, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        width = len(name)
        if pa.types.is_string(column.type):
            width = max(width, pc.max(pc.utf8_length(column)).as_py() or 0)
        style = decimal if pa.types.is_floating(column.type) else None
        sheet.set_column(i, i, min(width + 4, _WIDEST_COLUMN), style)


def _filled(sheet: bytes, table: pa.Table, decimal: int) -> Iterator[bytes]:
    """The XML of a sheet, with the table's rows under its header."""
    head, end, tail = sheet.partition(b"</sheetData>")
    extent = f'<dimension ref="A1:{xl_col_to_name(table.num_columns - 1)}{len(table) + 1}"/>'
    yield re.sub(rb"<dimension [^>]*>", extent.encode(), head)
    columns = []
    for column in table.columns:
        coded = column.combine_chunks().dictionary_encode(null_encoding="encode")
        cells = pa.array(_cell(value, decimal) for value in coded.dictionary.to_pylist())
        columns.append((cells, coded.indices))
    for start in range(0, len(table), _ROWS_AT_ONCE):
        stop = min(start + _ROWS_AT_ONCE, len(table))
        numbers = pa.array(range(start + 2, stop + 2)).cast(pa.string())
        pieces = ['<row r="', numbers, '">']
        for i, (cells, codes) in enumerate(columns):
            pieces += [f'<c r="{xl_col_to_name(i)}', numbers, cells.take(codes[start:stop])]
        yield "".join(pc.binary_join_element_wise(*pieces, "</row>", "").to_pylist()).encode()
    yield end + tail


def _cell(value: str | float | None, decimal: int) -> str:
    """A cell's XML, from the end of its address. One that is typed as text is never a formula."""
    if value is None:
        return '"/>'
    if isinstance(value, str):
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:_LONGEST_TEXT])
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f'" t="inlineStr"><is><t{space}>{escape(text, quote=False)}</t></is></c>'
    style = f' s="{decimal}"' if isinstance(value, float) else ""
    return f'"{style}><v>{value:.16G}</v></c>'
