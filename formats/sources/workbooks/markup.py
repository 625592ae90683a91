"""Read from a sheet's XML its hidden rows, merged cells, errors, and formulas that were never calculated."""

import io
import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from ...cells.formulas import UNSAVED
from ..limits import check_shape

_WORTH_PARSING = re.compile(rb"hidden=.[1t]|mergeCell|[<:]f[\s/>]")
_XLSX_LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_ODS_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


@dataclass
class Markup:
    """Holds what a sheet has beside its values. Rows and columns are counted from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)
    """The rows and the columns of each merged cell."""
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, what stands in place of a value."""


def xlsx_sheets(parts: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the XML of each sheet by its name, from the parts of an .xlsx by their paths."""
    sheets = {}
    for path, xml in parts.items():
        folder, name = posixpath.split(path)
        links = parts.get(posixpath.join(folder, "_rels", f"{name}.rels"), b"")
        if b"/worksheet" in links:  # the workbook's own part, which need not be called xl/workbook.xml
            targets = {link.get("Id"): posixpath.join("/", folder, link.get("Target", "")) for link in _elements(links)}
            for sheet in _elements(xml):
                if sheet.tag.endswith("}sheet") and (target := targets.get(sheet.get(_XLSX_LINK))):
                    sheets[sheet.attrib["name"]] = parts.get(posixpath.normpath(target).lstrip("/"), b"")
    return sheets


def xlsx_markup(xml: bytes, *, recalculates: bool) -> Markup:
    """Return the markup of one sheet. In a workbook that recalculates on opening, a formula's 0 is a placeholder."""
    from openpyxl.utils.cell import coordinate_to_tuple

    markup, row = Markup(), 0
    for element in _elements(xml) if _WORTH_PARSING.search(xml) else ():
        if element.tag.endswith("}mergeCell"):
            corners = [coordinate_to_tuple(corner) for corner in element.attrib["ref"].split(":")]
            (top, left), (bottom, right) = corners[0], corners[-1]
            markup.merged.append((range(top - 1, bottom), range(left - 1, right)))
        elif element.tag.endswith("}row"):
            row, column, space = int(float(element.get("r", row + 1))), 0, element.tag.removesuffix("row")
            if element.get("hidden") in ("1", "true"):
                markup.hidden_rows.append(row - 1)
            for cell in element:
                column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                value = cell.findtext(f"{space}v")
                is_saved = value != "0" or not recalculates if value else cell.get("t") in ("str", "inlineStr")
                if not is_saved and cell.find(f"{space}f") is not None:
                    markup.texts[row - 1, column - 1] = UNSAVED
            element.clear()
    return markup


def ods_markup(xml: bytes, name: str) -> dict[str, Markup]:
    """Return the markup of each sheet by its name. Refuse a sheet that repeats its cells beyond the limits."""
    sheets, markup, rows, width = {}, Markup(), range(0), 0
    for element in _elements(xml):
        if element.tag == f"{_ODS_TABLE}table":
            sheets[element.get(f"{_ODS_TABLE}name")], markup, rows, width = markup, Markup(), range(0), 0
        elif element.tag == f"{_ODS_TABLE}table-row":
            rows, columns, is_filled = _span(rows.stop, element, "rows-repeated"), range(0), False
            for cell in element:
                columns = _span(columns.stop, cell, "columns-repeated")
                is_formula = f"{_ODS_TABLE}formula" in cell.attrib
                if not (len(cell) or is_formula or _ODS_TYPE in cell.attrib):
                    continue
                width, is_filled = max(width, columns.stop), True
                check_shape(name, rows.stop - 1, width)
                area = _span(rows.start, cell, "rows-spanned"), _span(columns.start, cell, "columns-spanned")
                markup.merged += [area] if len(area[0]) * len(area[1]) > 1 else []
                if cell.get(_ODS_CALC_TYPE) == "error" or (is_formula and _ODS_TYPE not in cell.attrib):
                    shown = "".join(cell.itertext()).strip() if len(cell) else UNSAVED
                    markup.texts |= dict.fromkeys(product(rows, columns), shown)
            if is_filled and element.get(f"{_ODS_TABLE}visibility", "visible") != "visible":
                markup.hidden_rows += rows
            element.clear()
    return sheets


def _span(start: int, element: Element, count: str) -> range:
    return range(start, start + int(element.get(f"{_ODS_TABLE}number-{count}", 1)))


def _elements(xml: bytes) -> Iterator[Element]:
    return (element for _, element in iterparse(io.BytesIO(xml)))
