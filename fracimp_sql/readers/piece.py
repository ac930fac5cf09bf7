"""What every reader returns."""

from dataclasses import dataclass, field
from typing import Any, Literal

from fracimp_sql.readers.header import Header

# For each column, its codes and their labels, in their own order.
Labels = dict[str, dict[str, str]]


@dataclass
class Piece:
    """One file, zip member, sheet or frame, in a form that DuckDB can scan."""

    label: str
    # Column names as the file has them, in order.
    names: list[str]
    format: Literal["csv", "parquet", "arrow"]
    # A path, or the name under which `data` is registered.
    location: str
    delimiter: str = ","
    skip: int = 0
    data: Any = None
    # Position of its file in the source's list, from 1.
    file: int = 1
    header: Header | None = None
    labels: Labels = field(default_factory=dict)
    # Whether it is text in which no number can be a fraction; and its columns' types, if they are known unread.
    whole: bool = False
    types: list[str] | None = None
    notes: list[str] = field(default_factory=list)
