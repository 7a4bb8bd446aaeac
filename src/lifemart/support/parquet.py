"""How tables of estimates are written as Parquet, in the exports and in the saved fits."""

from pathlib import Path
from typing import IO

import pyarrow as pa
import pyarrow.parquet


def write_parquet(table: pa.Table, to: Path | IO[bytes], row_group_size: int | None = None) -> None:
    reals = [field.name for field in table.schema if field.type == pa.float64()]
    labels = [name for name in table.column_names if name not in reals]
    pyarrow.parquet.write_table(
        table,
        to,
        row_group_size=row_group_size,
        use_dictionary=labels,
        write_statistics=labels,
        # The exponents of estimates compress once they are together, and their digits never do.
        use_byte_stream_split=reals,
        compression="zstd",
        compression_level=1,
    )
