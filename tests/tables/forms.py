"""A table saved in the ways that people and their programs save one."""

import csv
import io
import re

import openpyxl
import xlwt
from odf import opendocument, table, text

NUMBER = re.compile(r"-?\d+(\.\d+)?")


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def delimited(rows, separator=",", encoding="utf-8", ending="\n", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=ending, **options).writerows(rows)
    return stream.getvalue().encode(encoding)


def typed(cell):
    return float(cell) if isinstance(cell, str) and NUMBER.fullmatch(cell) else cell


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def xlsx(rows, **more_sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in {"Data": rows, **more_sheets}.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append([typed(cell) if cell != "" else None for cell in row])
    return saved(book.save)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, typed(cell))
    return saved(book.save)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for row in rows:
        line = table.TableRow(parent=sheet)
        for cell in row:
            if isinstance(typed(cell), float):
                table.TableCell(valuetype="float", value=cell, parent=line)
            else:
                text.P(text=cell, parent=table.TableCell(valuetype="string", parent=line))
    book.spreadsheet.addElement(sheet)
    return saved(book.write)


def with_decimal_commas(rows):
    return [[c.replace(".", ",") if NUMBER.fullmatch(c) else c for c in row] for row in rows]


def with_margins(rows):
    body = [["", *row, ""] for row in rows]
    return [["Site survey, spring"], [], *body[:2], [""] * len(body[0]), *body[2:], []]


def spaced(rows):
    lines = (" ".join(c if re.fullmatch(r"\S+", c) else f'"{c}"' for c in row) for row in rows)
    return "\n".join(lines).encode()


FORMS = {
    "byte-order mark": lambda rows: delimited(rows, encoding="utf-8-sig", ending="\r\n"),
    "old Mac line ends": lambda rows: delimited(rows, ending="\r"),
    "Unicode text": lambda rows: delimited(rows, "\t", "utf-16"),
    "UTF-16 with no mark": lambda rows: delimited(rows, encoding="utf-16-be"),
    "all quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "decimal commas": lambda rows: delimited(with_decimal_commas(rows), ";"),
    "quoted decimal commas": lambda rows: delimited(with_decimal_commas(rows)),
    "declared separator": lambda rows: b"sep=;\r\n" + delimited(rows, ";"),
    "title and margins": lambda rows: delimited(with_margins(rows)),
    "stray spaces": lambda rows: delimited([[f" {c}\xa0" for c in row] for row in rows]),
    "white space": spaced,
    "xlsx": lambda rows: xlsx(with_margins(rows)),
    "xls": xls,
    "ods": ods,
}
