"""Workbooks made for the tests."""

import io
import zipfile

import openpyxl


def workbook(**sheets):
    """Each sheet is a list of rows. A row is a list, or a dict from column letters to cells."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def with_xml(rows, prefix=""):
    """A workbook whose one sheet has these <row> elements, as some other program wrote them."""
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    xml = f'<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>'
    if prefix:
        xml = xml.replace("<", f"<{prefix}:").replace(f"<{prefix}:/", f"</{prefix}:")
        xml = xml.replace("xmlns=", f"xmlns:{prefix}=")
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook())) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, xml if name.endswith("sheet1.xml") else old.read(name))
    return file.getvalue()


HEADER = (
    '<row r="1"><c r="A1" t="str"><v>age</v></c><c r="B1" t="str"><v>length</v></c></row>'
    '<row r="2"><c r="A2"><v>1</v></c><c r="B2"><v>50</v></c></row>'
)
