"""Write a table as a styled sheet. Its numbers stay unrounded numbers, and its text stays text."""

from pathlib import Path
from typing import Any

from fracimp_sql.presentation.files import as_text
from fracimp_sql.presentation.tables.grid import Grid

_WIDEST = 60


def write(title: str, subtitle: str, grid: Grid, notes: list[str], path: Path) -> None:
    """An estimate and its margin get a column each."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.sheet_view.showGridLines, top = "Table", False, 4

    def text(row: int, column: int, words: str) -> Any:
        return as_text(sheet.cell(row, column), words)

    text(1, 1, title).font = Font(bold=True, size=13)
    text(2, 1, subtitle).font = Font(color="5A6875")
    columns = [
        (n, part, "±" if part else heading)
        for n, heading in enumerate(grid.headings)
        for part in range(max([1, *(len(row[n].numbers) for row in grid.rows)]))
    ]
    for column, (n, part, heading) in enumerate(columns, 1):
        side = "left" if n < grid.stubs else "right"
        head = text(top, column, heading)
        head.font, head.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="2F4B66")
        head.alignment = Alignment(horizontal=side, vertical="bottom", wrap_text=True)
        for place, row in enumerate(grid.rows):
            cell = sheet.cell(top + 1 + place, column)
            if row[n].numbers:
                cell.value, cell.number_format = row[n].numbers[part]
            elif not part:
                as_text(cell, row[n].text)
            cell.font, cell.alignment = Font(bold=place in grid.totals), Alignment(horizontal=side)
            cell.border = Border(bottom=Side("thin", color="D5DCE3"))
        widest = max([min(len(heading), 18), 8, *(len(row[n].text.partition(" ± ")[0]) for row in grid.rows)])
        sheet.column_dimensions[get_column_letter(column)].width = min(widest + 4, _WIDEST)
    for row_number, note in enumerate(notes, top + len(grid.rows) + 2):
        text(row_number, 1, note).font = Font(size=9, color="5A6875")
    sheet.freeze_panes = f"A{top + 1}"
    book.save(path)
