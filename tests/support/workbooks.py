"""Workbooks in the three formats, from a mapping of sheet names to rows."""

import io
import zipfile
from datetime import date, timedelta
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt

ERROR = object()
"""A cell that shows #DIV/0!."""


def xlsx(sheets, hidden=(), time_format="[h]:mm:ss"):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        formats = {timedelta: time_format, date: "yyyy-mm-dd"}
        formats = {kind: book.add_format({"num_format": code}) for kind, code in formats.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, c, cell in _cells(rows):
                if cell is ERROR:
                    sheet.write_formula(r, c, "=1/0", None, "#DIV/0!")
                elif isinstance(cell, tuple):
                    sheet.write_formula(r, c, cell[0], None, cell[1])
                else:
                    sheet.write(r, c, _in_days(cell), formats.get(type(cell)))
            if name in hidden:
                sheet.hide()
    return content.getvalue()


def xls(sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    codes = {timedelta: "[h]:mm:ss", date: "yyyy-mm-dd"}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, cell in _cells(rows):
            if cell is ERROR:
                sheet.row(r).set_cell_error(c, "#DIV/0!")
            else:
                style = xlwt.easyxf(num_format_str=codes.get(type(cell), "General"))
                sheet.write(r, c, _in_days(cell), style)
    book.save(content)
    return content.getvalue()


def ods(sheets):
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>"
        + "".join(f"<table:table-row>{''.join(map(_ods_cell, r))}</table:table-row>" for r in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f"{tables}</office:spreadsheet></office:body></office:document-content>",
        }
    )


def archive(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, part in parts.items():
            packed.writestr(name, part)
    return content.getvalue()


def _cells(rows):
    return [(r, c, x) for r, row in enumerate(rows) for c, x in enumerate(row) if x is not None]


def _in_days(cell):
    return cell / timedelta(days=1) if isinstance(cell, timedelta) else cell


def _ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    if cell is ERROR:
        typed = '"string" office:string-value="" calcext:value-type="error"'
    elif isinstance(cell, timedelta):
        minutes, seconds = divmod(int(cell.total_seconds()), 60)
        typed = f'"time" office:time-value="PT{minutes // 60:02}H{minutes % 60:02}M{seconds:02}S"'
    elif isinstance(cell, date):
        typed = f'"date" office:date-value="{cell}"'
    else:
        typed = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
    text = "#DIV/0!" if cell is ERROR else escape(str(cell))
    return f"<table:table-cell office:value-type={typed}><text:p>{text}</text:p></table:table-cell>"
