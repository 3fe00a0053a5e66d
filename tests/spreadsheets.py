"""CSV text as Excel and Windows save it."""

import csv
import io
import re

import pytest


def resaved(text, delimiter=",", change=str, pad=0):
    output = io.StringIO()
    writer = csv.writer(output, delimiter=delimiter)
    for row in csv.reader(io.StringIO(text)):
        writer.writerow([*map(change, row), *[""] * (pad - len(row))])
    return output.getvalue().encode()


def decimal_comma(cell):
    return cell.replace(".", ",") if re.fullmatch(r"-?[\d.]+", cell) else cell


FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"Müller's run\n{text}".encode("cp1252"),
    "trailing commas": lambda text: resaved(text, pad=16),
    "lost quotes": lambda text: text.replace('"', "").encode(),
    "semicolons": lambda text: resaved(text, ";", decimal_comma, pad=16),
    "quoted decimal commas": lambda text: resaved(text, ",", decimal_comma),
    "tabs": lambda text: resaved(text, "\t"),
    "upper case": lambda text: text.upper().encode(),
    "spaces": lambda text: resaved(text, change=lambda cell: f" {cell} "),
}
each_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
