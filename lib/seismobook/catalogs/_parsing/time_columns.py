"""Read the columns that give the origin time, and turn them into UTC."""

import re

import numpy as np
import pandas as pd

from seismobook._util.checks import Floats, plural
from seismobook.catalogs._parsing import date_text, time_counts, values
from seismobook.catalogs._parsing.account import CatalogError, Mask, Reading, quoted
from seismobook.catalogs._parsing.date_text import Instants
from seismobook.catalogs._parsing.time_counts import NO_TIME
from seismobook.catalogs._parsing.values import TEXT
from seismobook.catalogs._parsing.vocabulary import PARTS, WORDS, Column, key, words

_NUMBER = r"-?\d+([.,]\d*)?([eE][-+]?\d+)?"
_EAST_ASIAN = r"[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7af]"


def _part(cells: pd.Series, reading: Reading) -> Floats:
    numbers, present, beside = values.as_numbers(cells)
    bad = present & ~(np.abs(numbers) < 1e4)
    bad |= False if beside is None else (beside != "").to_numpy()
    reading.refuse(cells, bad, "part of a date")
    return np.where(bad, np.nan, numbers)


def _from_parts(cells: dict[str, pd.Series], reading: Reading) -> Instants:
    if "month" in cells and (text := values.as_text(cells["month"])).str.isalpha().any():
        numbers = pd.Series(date_text.month_named(text.fillna("")), text.index).astype(TEXT)
        cells = cells | {"month": numbers.fillna(text).rename(text.name)}
    part = {name: _part(column, reading) for name, column in cells.items()}
    year = part["year"]
    if not np.any(year >= 100):
        raise CatalogError(f"{quoted(cells['year'].name)} holds no four-digit year. {NO_TIME}")
    if "month" not in part:
        return time_counts.from_decimal_years(year)
    # A decimal year may have been rounded across New Year; its month tells which side it is on.
    if np.any(year % 1 > 0):
        year = np.where(part["month"] >= 1, np.round(year - (part["month"] - 0.5) / 12), year)
    elif "day" in part and values.matches(values.as_text(cells["year"]), r"\d+[.,]00+").all():
        last_days = (part["month"] == 12) & (part["day"] >= 29)
        if last_days.any() and np.all(last_days | (part["month"] == 1) & (part["day"] <= 3)):
            reading.warnings.append(
                "The years were taken as whole. If they are decimal years that were rounded, the "
                "events of December are a year late: write their years in full."
            )
    rest, vague = [], np.zeros(len(year), dtype=bool)
    for name, first in zip(PARTS[1:], (1, 1, 0, 0, 0), strict=True):
        numbers = part.get(name, np.full(len(year), float(first)))
        vague |= (unknown := np.isnan(numbers) | (numbers == first - 1) & (first == 1))
        rest.append(np.where(unknown, first, numbers))
    if count := np.count_nonzero(vague & ~np.isnan(year)):
        reading.warnings.append(
            f"A part is missing from {plural(count, 'time')}, and was set to its first value."
        )
    month, day, *clock = rest
    return date_text.from_parts(np.floor(year), month, day, date_text.seconds_of_day(*clock))


def _clock_text(cells: pd.Series) -> pd.Series:
    if cells.dtype.kind == "m":
        return (pd.Timestamp(0) + cells).dt.strftime("%H:%M:%S.%f").astype(TEXT)
    text = values.as_text(cells)
    if not values.matches(text.dropna(), r"\d{1,6}([.,]\d+)?").all():
        return text
    # hhmmss, hhmm or hh as a number, which has lost its leading zeros; or a fraction of a day.
    numbers = values.as_numbers(text)[0]
    digits = text.str.extract(r"^(\d+)")[0].str.len().max()
    digits = max(
        digits, 4 * (key(cells.name) in WORDS["hhmm"]), 6 * (key(cells.name) in WORDS["hhmmss"])
    )
    if digits <= 2 and np.any(numbers % 1 > 0):
        days = numbers if np.nanmax(numbers) < 1 else np.where(numbers < 24, numbers / 24, np.nan)
        return _clock_text(pd.Series(pd.to_timedelta(days, "D").round("ms"), cells.index))
    hhmmss = numbers * (1 if digits > 4 else 100 if digits > 2 else 10_000)
    return pd.Series(hhmmss, cells.index).map("{:013.6f}".format, na_action="ignore").astype(TEXT)


def _instants(
    cells: dict[str, pd.Series], reading: Reading
) -> tuple[Instants, Mask | bool, pd.Series]:
    """Return the times, which of them carry a zone, and the cells to quote if one is unreadable."""
    if time_counts.is_count(reading.time_format):
        (count,) = cells.values()
        return *time_counts.as_told(count, reading), values.as_text(count)
    if "year" in cells and "clock" not in cells:
        instants = _from_parts(cells, reading)
        year, *rest = cells.values()
        quotable = values.as_text(year)
        if np.any(np.isnat(instants)):
            for part in rest:
                quotable += " " + values.as_text(part).fillna("")
            quotable = quotable.str.replace(r"\.0+\b", "", regex=True)
            quotable = quotable.rename(" ".join(str(part.name) for part in cells.values()))
        return instants, False, quotable
    first = next(iter(cells.values()))
    if "year" in cells:
        days = _from_parts({name: cells[name] for name in PARTS[:3]}, reading)
        first = pd.Series(days.astype("datetime64[s]"), first.index, name=first.name).dt.date
    elif len(cells) == 1 and first.dtype.kind == "m":
        raise CatalogError(f"{quoted(first.name)} holds lengths of time. {time_counts.ELAPSED}")
    elif len(cells) == 1 and first.dtype.kind == "M":
        naive = first.dt.tz_convert(None) if first.dt.tz else first
        return naive.to_numpy("datetime64[us]"), first.dt.tz is not None, first
    text = values.as_text(first)
    sample = text.dropna().iloc[:100]
    if values.matches(sample, r"\d\d([,. ]\d{3}){2}|\d{8}\.0").all():  # yyyymmdd shown as a number
        text = text.str.replace(r"\.0$|[,. ]", "", regex=True)
    elif reading.time_format == "excel":
        text = time_counts.excel_as_text(text, values.as_numbers(first)[0])
    elif not reading.time_format and values.matches(sample, _NUMBER).all():
        counted = time_counts.as_found(values.as_numbers(first)[0], str(first.name), reading)
        if counted is not None:
            if len(cells) == 1:
                return counted, False, text
            text = text.mask(~np.isnat(counted), counted.astype("datetime64[D]").astype(str))
    if len(cells) == 1:
        return *date_text.read_text(text, reading), text
    return _with_clock(text, cells, reading)


def _with_clock(
    dates: pd.Series, cells: dict[str, pd.Series], reading: Reading
) -> tuple[Instants, Mask, pd.Series]:
    """Do as `_instants`, for dates in text and a clock in one more column, or in three."""
    clock = cells.get("clock")
    if clock is None:
        zero = np.zeros(len(dates))
        parts = [_part(cells[name], reading) if name in cells else zero for name in PARTS[3:]]
        seconds = date_text.seconds_of_day(*parts).round(6)
        clock = pd.Series(pd.to_timedelta(seconds, "s"), dates.index)
    elif values.matches(values.as_text(clock[:100]).dropna(), _NUMBER).all():
        days = date_text.read_text(dates, reading.trial())[0]
        time_counts.refuse_count_as_clock(values.as_numbers(clock)[0], days, str(clock.name))
    # A clock's text cannot show that it has run past midnight.
    next_day = clock.dt.days.fillna(0).to_numpy(int) if clock.dtype.kind == "m" else 0
    clock = _clock_text(clock)
    if count := np.count_nonzero(clock.isna() & dates.notna()):
        reading.warnings.append(
            f"There is no clock time for {plural(count, 'date')}, so 00:00 was taken."
        )
    if "0:00" in str(dates.iloc[0]):
        dates = dates.str.replace(date_text.MIDNIGHT, "", regex=True)
    text = (dates + " " + clock.fillna("00:00:00")).rename(dates.name)
    instants, zoned = date_text.read_text(text, reading)
    return instants + next_day * np.timedelta64(1, "D"), zoned, text


def read_times(table: pd.DataFrame, chosen: dict[str, Column], reading: Reading) -> pd.Series:
    """Return the origin times in UTC, with NaT where there is none."""
    parts = {kind: table.iloc[:, column.position] for kind, column in chosen.items()}
    seconds = parts.pop("second") if "second" in parts and "hour" not in parts else None
    instants, zoned, cells = _instants(parts, reading)
    if seconds is not None:  # after a clock that stops at minutes
        zero = np.zeros(len(table))
        extra = date_text.seconds_of_day(zero, zero, np.nan_to_num(_part(seconds, reading)))
        instants = instants + np.round(extra * 1e6).astype("timedelta64[us]")
    outside = (instants < np.datetime64("0001-01-02")) | (instants >= np.datetime64("3000-01-01"))
    if outside.any():
        instants = np.where(outside, np.datetime64("NaT"), instants)
    advice = f"Describe unusual times with time_format=. {NO_TIME} "
    reading.refuse(cells, np.isnat(instants) & cells.notna().to_numpy(), "a date and time", advice)
    times = pd.Series(instants.astype("datetime64[us]"), table.index)
    naive = times.notna() & ~np.asarray(zoned)
    if naive.all():
        times = _to_utc(times, list(chosen.values()), reading)
    elif naive.any():
        times[naive] = _to_utc(times[naive], list(chosen.values()), reading)
    return times.dt.tz_localize("UTC")


def _to_utc(times: pd.Series, columns: list[Column], reading: Reading) -> pd.Series:
    """Convert times that carry no zone, by the user's word, else by their column's name."""
    names = " ".join(column.name for column in columns)
    offset = re.search(r"(?i:UTC|GMT)\s*[-+]\d\d?(:?\d\d)?", names)
    name = reading.timezone or (offset and offset[0])
    marks = set(words(names)).union(*(column.marks for column in columns))
    if not name:
        named_zone = re.search(r"(?i)\((?![^)]*(utc|gmt|universal|origin))[^)]+ time\)", names)
        named_zone = named_zone or re.search(r"\((?!GMT)[A-Z]{2,4}T\)", names)
        if marks & WORDS["local"] or named_zone:
            raise CatalogError(
                f"{quoted(names)} is a local time. Give its zone, as in timezone='Asia/Tokyo'."
            )
        if not marks & WORDS["utc"] and re.search(_EAST_ASIAN, names):
            reading.warnings.append(
                f"Lists headed {quoted(names)} are usually in local time, but it was taken as "
                "UTC. Give the zone, as in timezone='Asia/Tokyo', or timezone='UTC'."
            )
        elif not marks & WORDS["utc"]:
            reading.notes.append("Times without a zone were taken as UTC. Give timezone= if not.")
        return times
    zone = date_text.zone_named(name)
    first, second = (
        times.dt.tz_localize(
            zone, ambiguous=np.full(len(times), summer), nonexistent="shift_forward"
        )
        for summer in (True, False)
    )
    if count := np.count_nonzero((first != second) | (first.dt.tz_localize(None) != times)):
        reading.warnings.append(
            f"{plural(count, 'time')} may be an hour off, because of a change of the clocks."
        )
    reading.notes.append(f"Times were converted from {name} to UTC.")
    return first.dt.tz_convert(None)
