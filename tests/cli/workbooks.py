"""Small workbooks, written by hand."""

import io
import zipfile


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def workbook(rows, strings="", settings="", after="", table=None):
    """One sheet, with prefixed names and absolute links as some writers have them."""

    def links(*pairs):
        items = (f'<Relationship Id="{k}" Type="x/{k}" Target="{part}"/>' for k, part in pairs)
        return f"<Relationships>{''.join(items)}</Relationships>"

    cells = "".join(f"<x:row>{row}</x:row>" for row in rows)
    files = {
        "_rels/.rels": links(("officeDocument", "/xl/book.xml")),
        "xl/book.xml": f'<x:workbook><x:sheet name="S" r:id="worksheet"/>{settings}</x:workbook>',
        "xl/_rels/book.xml.rels": links(("worksheet", "/xl/s.xml"), ("sharedStrings", "t.xml")),
        "xl/t.xml": f"<sst>{strings}</sst>",
        "xl/s.xml": f"<x:worksheet><x:sheetData>{cells}</x:sheetData>{after}</x:worksheet>",
    }
    if table:
        files.update({"xl/_rels/s.xml.rels": links(("table", "table.xml")), "xl/table.xml": table})
    return zipped(files)


def cells_of(row):
    """Of numbers, texts, and cells that are already XML."""

    def cell(value):
        if not isinstance(value, str):
            return f"<c><v>{value}</v></c>"
        return value if value.startswith("<") else f'<c t="inlineStr"><is><t>{value}</t></is></c>'

    return "".join(map(cell, row))
