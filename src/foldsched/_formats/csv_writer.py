"""CSV and TSV that a spreadsheet opens without running anything."""

import re
from collections.abc import Sequence

from foldsched._formats.columns import Column

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
# Cells joined by NUL are searched at once: most columns need no care at all.
_MAY_BE_FORMULA = re.compile(r"\0[\s=+\-@]")


def delimited(columns: Sequence[Column], separator: str) -> bytes:
    cells = [column.cells if column.numeric else _as_text(column.cells) for column in columns]
    header = separator.join(column.header for column in columns)
    text = "\r\n".join([header, *map(separator.join, zip(*cells, strict=True)), ""])
    # Excel takes a file for UTF-8 only by its byte order mark, which trips up simpler readers.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def _as_text(cells: Sequence[str]) -> Sequence[str]:
    joined = "\0" + "\0".join(cells)
    if _MAY_BE_FORMULA.search(joined):
        cells = ["'" + cell if _FORMULA.match(cell) else cell for cell in cells]
    if _NEEDS_QUOTES.search(joined):
        cells = [_quoted(cell) if _NEEDS_QUOTES.search(cell) else cell for cell in cells]
    return cells


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
