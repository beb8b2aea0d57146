"""Reading and writing comma-separated tables whose comments start with #."""

import csv
import os
from dataclasses import dataclass
from pathlib import Path

# Cells stay text, so that keys are written back as they came and printed digits can be counted.
Row = dict[str, str]


@dataclass(frozen=True)
class Table:
    """The names of the columns, and the rows under them."""

    columns: list[str]
    rows: list[Row]


def read_table(path: Path) -> Table:
    """Return the table in a file; raise ValueError unless each row has a cell in each column."""
    lines = path.read_text(encoding="utf-8").splitlines()
    records = list(csv.reader(line for line in lines if line.strip() and line[0] != "#"))
    if not records:
        raise ValueError(f"{path} has no header")

    columns = records[0]
    for record in records[1:]:
        if len(record) != len(columns):
            raise ValueError(f"{path}: '{','.join(record)}' does not have {len(columns)} cells")
    return Table(columns, [dict(zip(columns, record)) for record in records[1:]])


def write_table(path: Path, table: Table, comment: str) -> None:
    """Write the table under a one-line comment; the file appears whole or not at all."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(f"# {comment}\n")
            writer = csv.DictWriter(file, table.columns, lineterminator="\n")
            writer.writeheader()
            writer.writerows(table.rows)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
