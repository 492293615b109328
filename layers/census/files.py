"""A text or spreadsheet file as rows of text, each with its line number."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...algorithms.errors import InputError
from ...algorithms.notes import Notes, counted

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
ROWS_SEARCHED = 100  # for the header
MOST_LINES_IN_A_ROW = 20
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

HeaderTest = Callable[[Sequence[str]], bool]


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet(NamedTuple):
    """Empty rows and those above the header are gone."""

    header: list[str]
    rows: list[Row]
    delimiter: str  # empty for a spreadsheet


def read_sheet(
    path: Path, is_header: HeaderTest, *, sheet: str = "", encoding: str = "", notes: Notes
) -> Sheet:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from error
    is_workbook = data.startswith(_WORKBOOK_STARTS)
    if encoding if is_workbook else sheet:
        unused = "ENCODING" if is_workbook else "SHEET"
        notes.warn(
            f"{unused} has no effect, since {path.name} is "
            f"{'a workbook' if is_workbook else 'text'}."
        )
    if is_workbook:
        return _from_workbook(path.name, data, sheet, is_header, notes)
    return _from_text(path.name, _decoded(path.name, data, encoding, notes), is_header, notes)


def _decoded(name: str, data: bytes, encoding: str, notes: Notes) -> str:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), "")
    if marked and encoding:
        notes.inform(
            f"{name} marks itself as {marked.removesuffix('-sig')}, so ENCODING was not needed."
        )
    start = data[:2000]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for codec in [marked or encoding] if marked or encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(codec)
        except LookupError as error:
            raise InputError(
                f"ENCODING '{codec}' is not known. Give one such as utf-8 or cp1250."
            ) from error
        except UnicodeError as error:
            failure = error
            continue
        if "\0" in text.rstrip("\0"):
            raise InputError(
                f"{name} is not a table of text. Save it as CSV or as an Excel workbook."
            )
        if codec == "cp1252" and not encoding:
            _refuse_mixed_encodings(name, data)
            example = re.findall(r"[A-Za-z]*[^\x00-\x7f]\w*", text)[0]
            notes.warn(
                f"{name} is not UTF-8, so it was read as Western European (cp1252). If '{example}' "
                "is misspelt, give ENCODING, such as cp1250 or cp1251."
            )
        return text.rstrip("\0\x1a").replace("\ufeff", "")
    raise InputError(
        f"{name} cannot be decoded ({failure}). Give its ENCODING, or save it as UTF-8."
    )


def _refuse_mixed_encodings(name: str, data: bytes) -> None:
    """UTF-8 with a stray byte would have all its other accents misread."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > 2 * stray:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{name} is UTF-8, but line {line} holds a byte that is not. Mend that line, or give "
            "ENCODING."
        )


def _from_text(name: str, text: str, is_header: HeaderTest, notes: Notes) -> Sheet:
    starts = {}
    for delimiter in DELIMITERS:
        try:
            starts[delimiter] = list(islice(_records(text, delimiter), ROWS_SEARCHED))
        except InputError:
            continue
    headers = {
        delimiter: row
        for delimiter, rows in starts.items()
        for row in islice((row for row in rows if is_header(row.cells)), 1)
    }
    if not headers:
        rows = list(islice(_records(text, ","), ROWS_SEARCHED))
        raise _no_header(
            name, max([rows, *starts.values()][:5], key=lambda each: _usual_width(each))
        )
    # A title such as "x y of all stems" splits at spaces too, so those come last.
    delimiter = max(headers, key=lambda each: (each != " ", len(headers[each].cells)))
    notes.inform(f"{name} is separated by {DELIMITERS[delimiter]}.")
    return _below_header(list(_records(text, delimiter, notes)), is_header, delimiter, notes)


def _records(text: str, delimiter: str, notes: Notes | None = None) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text, newline=None)
    if delimiter == " ":
        lines = (f"{line.strip()}\n" for line in lines)
    reader, line, broken = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1, []
    try:
        for cells in reader:
            if reader.line_num - line > MOST_LINES_IN_A_ROW:
                raise csv.Error
            if reader.line_num > line:
                broken.append(line)
            if any(trimmed := [cell.strip() for cell in cells]):
                yield Row(line, trimmed)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f'A quotation mark (") on line {line} is never closed. Mend or remove it.'
        ) from error
    if broken and notes:
        notes.warn(
            f"Found a line break within quotation marks in {counted(len(broken), 'row')}, first on "
            f"line {broken[0]}. If a mark there is stray, the lines after it were lost."
        )


def _from_workbook(
    name: str, data: bytes, sheet: str, is_header: HeaderTest, notes: Notes
) -> Sheet:
    try:
        import pandas as pd

        frames = pd.read_excel(io.BytesIO(data), None, header=None, dtype=object, na_filter=False)
    except ImportError as error:
        raise InputError(
            f"Reading {name} needs a Python package that QGIS lacks ({error}). Install it, or save "
            "the sheet as CSV."
        ) from error
    except Exception as error:  # Each of pandas' readers has its own errors.
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Save the sheet as CSV."
        ) from error
    sheets = {}
    for title, frame in frames.items():
        texts = (
            ["" if pd.isna(cell) else str(cell).strip() for cell in row] for row in frame.to_numpy()
        )
        sheets[title] = [
            Row(line, cells) for line, cells in enumerate(texts, start=1) if any(cells)
        ]
    if sheet and sheet not in sheets:
        if not (sheet.isdecimal() and 1 <= int(sheet) <= len(sheets)):
            raise InputError(f"{name} has no sheet '{sheet}'. Choose one of: {', '.join(sheets)}.")
        sheet = list(sheets)[int(sheet) - 1]
    titles = [sheet] if sheet else list(sheets)
    usable = [
        title
        for title in titles
        if any(is_header(row.cells) for row in sheets[title][:ROWS_SEARCHED])
    ]
    if not usable:
        raise _no_header(name, sheets[titles[0]])
    if len(usable) > 1:
        raise InputError(
            f"The sheets {', '.join(usable)} of {name} each hold a census. Name one in SHEET."
        )
    notes.inform(f"The census is on the sheet '{usable[0]}'.")
    return _below_header(sheets[usable[0]], is_header, "", notes)


def _below_header(rows: list[Row], is_header: HeaderTest, delimiter: str, notes: Notes) -> Sheet:
    place = next(index for index, row in enumerate(rows) if is_header(row.cells))
    if place:
        notes.inform(
            f"The header is on line {rows[place].line}; {counted(place, 'row')} above it were "
            "skipped."
        )
    return Sheet(rows[place].cells, rows[place + 1 :], delimiter)


def _usual_width(rows: Sequence[Row]) -> int:
    return sorted(len(row.cells) for row in rows)[len(rows) // 2] if rows else 0


def _no_header(name: str, rows: Sequence[Row]) -> InputError:
    if not rows:
        return InputError(f"{name} is empty. Choose a census table.")
    likely = next(row for row in rows if len(row.cells) >= _usual_width(rows))
    return InputError(
        f"No row of {name} names both coordinates; line {likely.line} holds "
        f"{', '.join(likely.cells[:30])[:400]}. Name them in X_FIELD and Y_FIELD, or add a header "
        "row."
    )
