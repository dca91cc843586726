"""Cut delimited or space-separated text into a table of text cells, labelled by line."""

import codecs
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from seismobook._util.checks import plural
from seismobook.catalogs._parsing import aligned, headers, vocabulary
from seismobook.catalogs._parsing.account import CatalogError, Reading, quoted
from seismobook.catalogs._parsing.columns import Fields, Table
from seismobook.catalogs._parsing.headers import SPACES, Layout
from seismobook.catalogs._parsing.values import TEXT, from_arrow

_HEAD_BYTES, _HEAD_LINES = 500_000, 1000  # the header must come within these
# Lines that do not have the table's width, by line number.
Misfits = dict[int, str]


def layout_of(text: bytes, reading: Reading) -> tuple[Layout, list[str]]:
    """Return the layout of a text, and the first lines from which it was found."""
    lines = text[:_HEAD_BYTES].decode("utf-8-sig", errors="ignore").split("\n")
    lines = lines[: -1 if len(text) > _HEAD_BYTES and len(lines) > 1 else None][:_HEAD_LINES]
    return headers.find_layout(lines, reading), lines


def read_table(text: bytes, reading: Reading, label: str = "line") -> Table:
    """Return the table in a text. Columns that no field could come from are left empty."""
    layout, lines = layout_of(text, reading)
    width = len(layout.names)
    if any(
        len(cells := headers.split(line, layout.separator)) == width > 1
        and sum(map(headers.is_value, cells)) > max(2, width / 2)
        and headers.is_event(cells, width)
        for line in lines[: layout.start]
    ):
        raise CatalogError(
            f"There are rows of data above the header, before line {layout.start + 1}. "
            "Move the header to the top, or give names=."
        )
    fields = vocabulary.assign(layout.names, reading.columns)
    place = [column.position for column in fields.pop("place", [])]
    used = sorted({column.position for columns in fields.values() for column in columns}) or [0]
    body = _body(text, layout, reading)
    needed = used[-1]
    if layout.separator == SPACES:
        last = min([position for position in place if position > used[-1]], default=width)
        used = sorted({*used, *(i for i in _may_hold_times(layout, lines, fields) if i < last)})
        table, misfits = _split_at_spaces(body, layout, used, last)
    else:
        # A few more columns tell an event that lacks these fields from a blank row.
        used = sorted({*used, *range(min(width, 4 - len(used)))})
        needed, used = used[-1], sorted({*used, *_may_hold_times(layout, lines, fields)})
        table, misfits = _split_at_separator(body, layout, used, lines[layout.start], b'"' in text)
    table = _without_blanks_and_headers(
        _with_misfits(table, misfits, layout, needed, reading), layout
    )
    whole = table.reindex(columns=range(width)).set_axis(layout.names, axis="columns")
    return Table(whole.rename_axis(label), fields)


def _may_hold_times(layout: Layout, lines: list[str], fields: Fields) -> list[int]:
    """Return the positions of other columns to keep, in case their cells complete the time.

    That is all of them, unless a named column plainly has the whole time, as it does in the large
    files of the data centres.
    """
    first = headers.split(lines[layout.start], layout.separator)
    times = [first[c.position] for c in fields.get("time", []) if c.position < len(first)]
    whole = any(re.search(r"\d{4}.+\d:\d\d:(?!00$)\d", cell) for cell in times)
    return [] if whole else list(range(min(len(first), len(layout.names))))


def _body(text: bytes, layout: Layout, reading: Reading) -> memoryview:
    """Return the lines from the first event to the last, with comments blanked."""
    start, end = len(codecs.BOM_UTF8) * text.startswith(codecs.BOM_UTF8), len(text)
    for _ in range(layout.start):
        start = text.index(b"\n", start) + 1
    footer = []
    while (newline := text.rfind(b"\n", start, end)) >= 0:
        line = text[newline + 1 : end].decode(errors="replace")
        cells = headers.split(line, layout.separator)
        if headers.is_event(cells, len(layout.names)):
            break
        if any(cells):
            footer.append(line)
        end = newline
    if footer:
        reading.notes.append(
            f"Passed over {plural(len(footer), 'closing line')}, from {quoted(footer[-1])}."
        )
    body = memoryview(text)[start : end + 1]  # not a copy
    if text.find(b"#", start, end) >= 0:
        blanked, comments = re.subn(rb"\n#(?!N/A|[A-Z/0]+[!?])[^\n]*", b"\n", body)
        if comments:
            body = memoryview(blanked)
            reading.warnings.append(
                f"Passed over {plural(comments, 'line')} starting with # among the events."
            )
    return body


def _split_at_spaces(
    body: memoryview, layout: Layout, used: list[int], place: int
) -> tuple[pd.DataFrame, Misfits]:
    """Split at every run of spaces. From the position `place` on, a row may hold any words."""
    lines = pc.ascii_trim_whitespace(
        pc.split_pattern(pa.array([body.tobytes()], pa.large_string()), "\n")[0].values
    )
    cells = pc.ascii_split_whitespace(lines)
    widths = pc.list_value_length(cells).to_numpy()
    fits = widths == len(layout.names)
    if place < len(layout.names):
        # After a blank cell, the first word of the place stands where other rows have a number.
        last_cell = rf"^(\S+\s+){{{place - 1}}}"
        number, word, missing = (
            np.array(pc.match_substring_regex(lines, last_cell + start))
            for start in (r"[-+.]?\d", r"\pL\pL", r"(?i:nan?|null|none)\b")
        )
        fits = (widths > used[-1]) & ~(word & ~missing & number.any())
    numbers = layout.start + 1 + np.arange(len(lines))
    if layout.header and np.any(~fits & (widths > 1)):
        rows = dict(zip(numbers.tolist(), body.tobytes().decode().split("\n"), strict=True))
        width = len(layout.names)
        misfits = {
            n: rows.pop(n) for n in numbers[~fits] if not headers.is_event(rows[n].split(), width)
        }
        if rows and (cut := aligned.cells_under(layout.header, layout.names, list(rows.values()))):
            return pd.DataFrame(cut, list(rows), dtype=TEXT), misfits
    cells = cells.filter(fits)
    table = from_arrow(pa.table({str(i): pc.list_element(cells, i) for i in used}))
    misfits = dict(zip(numbers[~fits].tolist(), lines.filter(~fits).to_pylist(), strict=True))
    return table.set_axis(used, axis="columns").set_axis(numbers[fits]), misfits


def _parse(
    body: memoryview, layout: Layout, width: int, wanted: list[int], quotes: bool
) -> tuple[pa.Table, Misfits]:
    """Split with Arrow's parser, which unlike pandas' own reports rows that are too short."""
    misfits: Misfits = {}
    names = list(map(str, wanted))

    def set_apart(row: Any) -> str:
        misfits[layout.start + row.number] = row.text
        return "skip"

    # Threads cannot number the lines, so the first misfit ends the quick attempt.
    for quick in (True, False):
        with suppress(pa.ArrowInvalid):
            return pyarrow.csv.read_csv(
                pa.BufferReader(body),
                pyarrow.csv.ReadOptions(
                    use_threads=quick, column_names=list(map(str, range(width)))
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=layout.separator,
                    newlines_in_values=quotes,
                    ignore_empty_lines=False,
                    invalid_row_handler=None if quick else set_apart,
                ),
                pyarrow.csv.ConvertOptions(
                    include_columns=names,
                    column_types=dict.fromkeys(names, pa.large_string()),
                    check_utf8=False,
                ),
            ), misfits
    raise CatalogError("A row runs on for a megabyte. Look for an unclosed quotation mark.")


def _split_at_separator(
    body: memoryview, layout: Layout, used: list[int], first_line: str, quotes: bool
) -> tuple[pd.DataFrame, Misfits]:
    separator, first = layout.separator, headers.split(first_line, layout.separator)
    # A separator after the last cell may be on the header alone, or on the rows alone.
    width = len(layout.names)
    if (
        len(first) >= max(headers.filled(layout.names), used[-1] + 1)
        and headers.filled(first) <= width
    ):
        width = len(first)
    if quotes and f"{separator} " in re.sub(
        r'"[^"]*"', "", first_line
    ):  # Arrow wants no space there
        body = memoryview(re.sub(f'(?<={re.escape(separator)}) +"'.encode(), b'"', body))
    spare = list(range(len(layout.names), width))
    table, misfits = _parse(body, layout, width, used + spare, quotes)
    rows = len(table) + len(misfits)
    if quotes and _lost_rows(body, rows, separator.encode(), width):
        raise CatalogError(
            "An unclosed quotation mark joins several rows into one. Close it or remove it."
        )
    numbers = pd.RangeIndex(layout.start + 1, layout.start + 1 + rows)
    frame = from_arrow(table).rename(columns=int)
    frame.index = numbers.drop(list(misfits)) if misfits else numbers
    for position in spare:
        for number in frame.index[frame[position].str.strip() != ""][:1]:
            raise CatalogError(
                f"Line {number} has more cells than the header has names. Add a name for each."
            )
    return frame[used], misfits


def _lost_rows(body: memoryview, rows: int, separator: bytes, width: int) -> bool:
    """Tell whether more lines look like whole rows than were read. A cell of two lines is fine."""
    content = np.frombuffer(body, np.uint8)
    blocks = np.array_split(content, len(content) // 2**18 + 1)
    if (
        sum(np.count_nonzero(block == ord("\n")) for block in blocks) + (content[-1] != ord("\n"))
        <= rows
    ):
        return False
    lines = body.tobytes().splitlines()
    return sum(not line.strip() or line.count(separator) >= width - 1 for line in lines) > rows


def _with_misfits(
    table: pd.DataFrame, misfits: Misfits, layout: Layout, needed: int, reading: Reading
) -> pd.DataFrame:
    """Take in rows that only have spare or absent empty cells at the end; refuse other data."""
    width, mended, broken, passed = len(layout.names), {}, [], 0
    # A short row must go on past the last cell that is read, or that cell may have been cut.
    enough = min(needed + 2, headers.filled(layout.names))
    for number, line in misfits.items():
        cells = headers.split(line.replace("\n", " "), layout.separator)
        if not headers.is_event(cells, width):
            passed += any(cells)
        elif layout.separator != SPACES and len(cells) >= enough and headers.filled(cells) <= width:
            mended[number] = [cells[i] if i < len(cells) else "" for i in table.columns]
        else:
            broken.append((number, len(cells), line))
    if broken and reading.unreadable != "missing":
        number, cells_found, line = broken[0]
        raise CatalogError(
            f"Line {number} has {cells_found} cells where the header has {width}: {quoted(line)}. "
            f"Mend it, or give unreadable='missing' to set aside the {len(broken)} such rows."
        )
    reading.rows += len(broken)
    reading.set_aside["wrong number of cells"] += len(broken)
    if passed:
        reading.warnings.append(f"Passed over {plural(passed, 'line')} of text among the events.")
    if not mended:
        return table
    extra = pd.DataFrame.from_dict(mended, "index", columns=table.columns, dtype=TEXT)
    return pd.concat([table, extra]).sort_index()


def _without_blanks_and_headers(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Drop empty rows, and the headers that joining files end to end leaves behind."""
    rest = table
    for position in table.columns:
        cells = rest[position].str.strip()
        blank = (cells == "") & (len(layout.names) > 1)  # in a lone column, a missing value
        matches = blank | (cells == layout.names[position])
        if not matches.any():
            return table
        rest = rest[matches]
    return table.drop(index=rest.index)
