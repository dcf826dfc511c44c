"""Read the text files that people type, and replace output files whole or not at all."""

from smsbench.files.numbers import parse_number
from smsbench.files.output import replace_with_bytes, replacing, require_writable
from smsbench.files.table import Table, read_table
from smsbench.files.text import StrPath, decode, os_cause, read_text

__all__ = [
    "StrPath",
    "Table",
    "decode",
    "os_cause",
    "parse_number",
    "read_table",
    "read_text",
    "replace_with_bytes",
    "replacing",
    "require_writable",
]
