"""Writes the reference cross-section as a workbook with openpyxl. Run it in this folder."""

import csv
from pathlib import Path

from openpyxl import Workbook

header, *rows = csv.reader(Path("../reference/cross_section.csv").read_text().splitlines())
book = Workbook()
book.active.title = "Old"
book.active.sheet_state = "hidden"
book.active.append(["not", "these"])
book.create_sheet("Blank")
book.create_sheet("Notes").append(["Collected in 2012"])
wave = book.create_sheet("Wave 1")
wave["B1"] = "A survey of bundles"
wave.append([])
wave.append([None, *header])
for row in rows:
    wave.append([None, int(row[0]), row[1] == "1", row[2], *map(float, row[3:])])
wave["N9"] = "a remark"
book.active = wave
book.save("book.xlsx")
