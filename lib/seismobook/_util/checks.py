"""Argument checks shared by the whole library, so that one mistake gets one message."""

import datetime
import math
import numbers
import re
import sys
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Seed = int | np.random.Generator | None
Time = str | datetime.date | np.datetime64


def finite(name: str, value: Any) -> float:
    """Return a finite real number as a float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        shown = "a column of them" if isinstance(value, pd.Series) else repr(value)
        raise ValueError(f"{name} must be a finite number, not {shown}.")
    # A float32 stands for the short decimal that it prints as.
    return float(str(value)) if isinstance(value, np.floating) else float(value)


def positive(name: str, value: Any) -> float:
    """Return a finite number above zero as a float."""
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be above zero, not {number:g}.")
    return number


def not_negative(name: str, value: Any) -> float:
    """Return a finite number from zero up as a float."""
    number = finite(name, value)
    if number < 0:
        raise ValueError(f"{name} must not be negative, but is {number:g}.")
    return number


def all_positive(name: str, values: ArrayLike) -> Floats:
    """Return a number or an array of finite numbers above zero as an array."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a number or an array of numbers.") from None
    bad = ~(np.isfinite(array) & (array > 0))
    if bad.any():
        raise ValueError(f"{name} must be finite and above zero, not {array[bad].flat[0]:g}.")
    return array


def count(name: str, value: Any, minimum: int = 1) -> int:
    """Return a whole number of at least `minimum` as an int; 1e6 counts as whole."""
    number = finite(name, value)
    if number != int(number) or number < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value}.")
    return int(number)


def confidence(level: Any) -> float:
    """Return a confidence level, which is a fraction."""
    number = finite("level", level)
    if not 0 < number < 1:
        raise ValueError(f"level must lie between 0 and 1 (0.9 for 90%), not {number:g}.")
    return number


def one_of(name: str, value: Any, options: Collection[Any]) -> None:
    """Refuse a value that is not among the options."""
    if value not in tuple(options):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.")


def columns(catalog: Any, *names: str) -> None:
    """Refuse anything but a table that has these columns."""
    if not isinstance(catalog, pd.DataFrame):
        raise ValueError(f"A catalog is a pandas DataFrame, not a {type(catalog).__name__}.")
    if absent := [name for name in names if name not in catalog.columns]:
        raise ValueError(f"This needs a catalog with {', '.join(absent)}, which it does not have.")


def instant(name: str, value: Time | None, default: int | None = None) -> int:
    """Return a time in microseconds, or the default for None. One with no zone is in UTC."""
    if value is None and default is not None:
        return default
    # pandas would read the number 1950 as nanoseconds.
    if isinstance(value, str | datetime.date | np.datetime64):
        try:
            time = pd.Timestamp(str(value) if isinstance(value, str) else value)
        except ValueError:
            time = pd.NaT
        if time is not pd.NaT:
            if _ambiguous(value):
                warn(
                    f"{name}={value!r} is ambiguous, and was read as {time.day} {time:%B %Y}. "
                    f"Write the year first, as in '{time:%Y-%m-%d}'."
                )
            return int(time.as_unit("us").asm8.astype(np.int64))
    raise ValueError(f"{name} must be a date or a time, such as '1950-01-01', not {value!r}.")


def instants(name: str, values: Any) -> Integers:
    """Return one time or a list of them in microseconds, as `instant` does."""
    if np.ndim(values) == 1 and getattr(getattr(values, "dtype", None), "kind", "") == "M":
        if (times := pd.DatetimeIndex(values).as_unit("us")).hasnans:
            raise ValueError(f"The {name} have {plural(times.isna().sum(), 'missing value')}.")
        return times.asi8
    if np.ndim(values) == 0:
        return np.array(instant(name, values))
    return np.array([instant(name, value) for value in values], np.int64)


def _ambiguous(date: Time) -> bool:
    """Tell whether a date is written in numbers that could stand in another order."""
    parts = re.match(r"\s*(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{4}|\d\d)\b", str(date))
    if not parts:
        return False
    first, second = int(parts[1]), int(parts[2])
    return len(parts[3]) == 2 or (first != second and max(first, second) <= 12)


def times(catalog: pd.DataFrame) -> pd.DatetimeIndex:
    """Return a catalog's times, in microseconds."""
    column = catalog["time"]
    if column.dtype.kind != "M":
        raise ValueError(
            f"The time column must hold times, not {column.dtype}. "
            "Convert it with pandas.to_datetime(..., utc=True)."
        )
    return pd.DatetimeIndex(column).as_unit("us")


def warn_of_ties(times: ArrayLike, effect: str) -> None:
    """Warn if many times are equal, as when only dates are given or events are listed twice."""
    repeated = pd.Index(times).duplicated()
    if repeated.sum() > max(0.05 * len(repeated), 5):
        warn(
            f"{repeated.mean():.0%} of the events have the same time as the one before. Are the "
            f"times rounded, or events listed twice? {effect}"
        )


def plain(values: Floats) -> Any:
    """Return a float for a result without dimensions, and an array otherwise."""
    return float(values) if np.ndim(values) == 0 else values


def generator(seed: Seed) -> np.random.Generator:
    """Return the random generator that a `seed` argument stands for."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a whole number from 0 up or a numpy.random.Generator, not {seed!r}."
        ) from None


def plural(n: int | np.integer, noun: str) -> str:
    """Spell a count for a message, as in "1 event" or "2 events"."""
    return f"{n} {noun}" if n == 1 else f"{n:,} {noun}s"


def warn(message: str) -> None:
    """Issue a warning that points at the user's own line, however deep the call."""
    package = str(Path(__file__).parents[1])
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
