"""Read a catalog from whatever form the user has it in."""

import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from seismobook._util import checks
from seismobook.catalogs._parsing import date_text, fields, files, formats, rows
from seismobook.catalogs._parsing.account import CatalogError, Reading, quoted
from seismobook.catalogs._parsing.columns import FIELDS, Table


def read_catalog(
    source: Any,
    *,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    names: str | Sequence[str] | None = None,
    day_first: bool | None = None,
    time_format: str | None = None,
    timezone: str | None = None,
    depth_unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    all_types: bool = False,
    unreadable: str = "error",
) -> pd.DataFrame:
    r"""Read an earthquake catalog, recognising its format by its content.

    Most files need no argument. Where a file is ambiguous, the error names the argument that
    settles it. The reference page on reading catalogs lists the formats and the rules.

    Parameters
    ----------
    source : path, open file, DataFrame, ObsPy or SeismoStats catalog, or a list of these
        The catalog, or its parts.
    columns : dict, optional
        Which column holds a field, as in ``{"magnitude": "ML"}``. The fields are ``time``,
        ``latitude``, ``longitude``, ``depth``, ``magnitude``, ``magnitude_type``, ``event_id``
        and ``event_type``. ``None`` leaves a field out. ``time`` may be a list: a date and a
        clock, or year to second. ``magnitude`` may be a list, of which each row takes the first
        that it has.
    names : str or list of str, optional
        Names for all the columns in order, as in ``"y m d h m s lat lon mag"``, for a file
        without a header or in place of its header.
    day_first : bool, optional
        Whether 01/02/2024 is in February. Needed only if no date in the file shows it.
    time_format : str, optional
        A ``strptime`` format for unusual times. A date and a clock are joined by a space first.
        For times that are plain numbers: ``"excel"`` or ``"matlab"`` for those programs' day
        numbers, ``"year"`` for decimal years, or a unit and an origin, as in
        ``"days since 2003-07-26 07:13+09:00"``.
    timezone : str, optional
        The zone of times that carry none, as ``"Europe/Istanbul"`` or ``"+03:00"``. By default
        they are taken as UTC.
    depth_unit : {"km", "m"}, optional
        The unit of the depths, whatever the header says.
    encoding : str, optional
        The text encoding, if the one that is found is wrong.
    sheet : str, optional
        The name of the sheet, in a workbook with several catalogs.
    all_types : bool
        Keep blasts and other events that are not earthquakes, and return ``event_type`` too.
    unreadable : {"error", "missing"}
        What to do with a value that is not a number or a time, or is out of range. ``"missing"``
        goes on without it, and counts it.

    Returns
    -------
    pandas.DataFrame
        Sorted by ``time`` (UTC), with ``latitude``, ``longitude``, ``depth`` (km), ``magnitude``,
        ``magnitude_type`` and ``event_id``, as far as the source has them.
        ``catalog.attrs["reading"]`` is the account: the number of ``rows``, how many were
        ``set_aside`` for each reason, ``warnings`` and ``notes``. A warning is issued if any row
        was set aside or anything needs checking.

    Raises
    ------
    CatalogError
        If the source cannot be read, or can be read in more than one way.

    Examples
    --------
    >>> import io
    >>> text = "Fecha;Hora;Magnitud\n27/02/2010;06:34:11;8,8 Mw\n"
    >>> sb.read_catalog(io.StringIO(text))
                           time  magnitude magnitude_type
    0 2010-02-27 06:34:11+00:00        8.8             Mw
    """
    if isinstance(names, str):
        names = names.split("," if "," in names else None)
    reading = Reading(
        _checked_columns(columns or {}),
        None if names is None else [str(name) for name in names],
        day_first,
        time_format,
        timezone,
        depth_unit,
        encoding,
        sheet,
        all_types,
        unreadable,
    )
    _check_options(reading)
    several = isinstance(source, list | tuple | Iterator) and not hasattr(source, "read")
    sources = list(source) if several else [source]
    if not sources:
        raise CatalogError("The list of sources is empty. Did a search for files match nothing?")
    parts = []
    for item in sources:
        try:
            parts.append(fields.read_fields(_table(item, reading), reading))
        except CatalogError as error:
            is_path = isinstance(item, str | os.PathLike)
            raise CatalogError(f"{os.fspath(item)!r}: {error}" if is_path else str(error)) from None
        reading.rows += len(parts[-1])
    if len({"time" in part for part in parts}) > 1:
        raise CatalogError(
            "Only some of the sources have times. Give columns={'time': None} to join them without."
        )
    if "time" not in parts[0] and any(a.equals(b) for a, b in combinations(parts, 2)):
        reading.warnings.append("Two of the sources are the same, so their events count twice.")
    joined = pd.concat(parts, ignore_index=True)
    catalog = rows.keep_earthquakes(
        joined[[f for f in FIELDS if f in joined]], reading, [len(p) for p in parts]
    )
    if catalog.empty:
        advice = " To keep other events, give all_types=True." * bool(
            reading.set_aside["not an earthquake"]
        )
        total = checks.plural(reading.rows, "row")
        raise CatalogError(f"No event is left of {total}: {reading.reasons()}.{advice}")
    return reading.report(catalog)


def _table(source: Any, reading: Reading) -> Table:
    if isinstance(source, pd.DataFrame):
        return formats.from_frame(source, reading)
    if isinstance(source, str | os.PathLike):
        return formats.from_bytes(files.read_path(Path(os.path.expanduser(source))), reading)
    if hasattr(source, "read"):
        return formats.from_bytes(files.read_stream(source), reading)
    if hasattr(source, "events") and type(source).__module__.startswith("obspy"):
        return formats.from_obspy(source, reading)
    raise CatalogError(
        f"Cannot read a catalog from a {type(source).__name__}. Give a path, an open file, a "
        "DataFrame or an ObsPy catalog."
    )


def _checked_columns(columns: Any) -> dict[str, list[str]]:
    if not isinstance(columns, Mapping) or not set(columns) <= set(FIELDS):
        raise CatalogError(
            f"columns= maps fields to the source's names, as in {{'magnitude': 'ML'}}. The fields "
            f"are {quoted(*FIELDS)}."
        )
    checked = {}
    for field, value in columns.items():
        several = value if isinstance(value, list | tuple) else [] if value is None else [value]
        if len(several) > {"time": 6, "magnitude": 99}.get(field, 1):
            raise CatalogError(f"columns= gives too many names for the {field}.")
        checked[field] = list(map(str, several))
    return checked


def _check_options(reading: Reading) -> None:
    try:
        checks.one_of("day_first", reading.day_first, (None, True, False))
        checks.one_of("depth_unit", reading.depth_unit, (None, "km", "m"))
        checks.one_of("unreadable", reading.unreadable, ("error", "missing"))
    except ValueError as error:
        raise CatalogError(str(error)) from None
    for name in ("time_format", "timezone", "encoding", "sheet"):
        if not isinstance(getattr(reading, name), str | None):
            raise CatalogError(f"{name} must be text, not {getattr(reading, name)!r}.")
    if reading.timezone is not None:
        date_text.zone_named(reading.timezone)
