"""Decide which rows are earthquakes to keep, and count every one that is set aside."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seismobook._util.checks import Floats, plural
from seismobook.catalogs._parsing import repeats
from seismobook.catalogs._parsing.account import Reading, quoted
from seismobook.catalogs._parsing.columns import LABELS, POSITION
from seismobook.catalogs._parsing.vocabulary import WORDS, key


def is_other(label: str) -> bool:
    """Tell whether an event type is known not to be an earthquake."""
    word = key(label)
    return word in WORDS["other_codes"] or any(stem in word for stem in WORDS["other_stems"])


def keep_earthquakes(
    catalog: pd.DataFrame, reading: Reading, sizes: Sequence[int] = ()
) -> pd.DataFrame:
    """Return the rows that belong in the catalog, in time order.

    If it was joined from several sources, `sizes` are their numbers of rows.
    """

    def without(rows: pd.Series, reason: str) -> pd.DataFrame:
        reading.set_aside[reason] += int(rows.sum())
        return catalog[~rows] if rows.any() else catalog

    if "event_type" in catalog and not reading.all_types:
        labels = catalog["event_type"].dropna().unique()
        other = [label for label in labels if is_other(label)]
        if unknown := [x for x in labels if x not in other and key(x) not in WORDS["earthquake"]]:
            reading.warnings.append(f"Events of unknown type were kept: {quoted(*unknown)}.")
        if other:
            reading.notes.append(f"Not earthquakes: {quoted(*other)}.")
        catalog = without(catalog["event_type"].isin(other), "not an earthquake")
        catalog = catalog.drop(columns="event_type")
    absent, zero = catalog["magnitude"].isna(), catalog["magnitude"] == 0
    if "magnitude_type" in catalog and zero.any():
        absent |= zero & catalog["magnitude_type"].str.lower().isin(WORDS["no_scale"])
    catalog = without(absent, "no magnitude")
    if "time" in catalog:
        catalog = without(catalog["time"].isna(), "no time")
    if "event_id" in catalog:
        catalog = without(repeats.by_id(catalog, reading), "repeated id")
    _note_oddities(catalog, reading)
    if "time" in catalog and not catalog["time"].is_monotonic_increasing:
        catalog = catalog.sort_values("time", kind="stable")
    if "time" in catalog:
        repeats.warn_of_twins(catalog, sizes, reading)
    texts = catalog.columns.intersection(LABELS)
    usual = pd.Series([""]).dtype  # of text, which differs between pandas 2 and 3
    return catalog.astype(dict.fromkeys(texts, usual)).reset_index(drop=True)


def lone_zeros(magnitudes: Floats) -> int:
    """Count the magnitudes of exactly 0, unless others near 0 suggest that they are real."""
    zeros = int(np.count_nonzero(magnitudes == 0))
    return zeros if zeros and zeros == np.count_nonzero(np.abs(magnitudes) < 0.5) else 0


def _note_oddities(catalog: pd.DataFrame, reading: Reading) -> None:
    for field in POSITION:
        if field in catalog and (count := catalog[field].isna().sum()):
            report = reading.notes if field == "depth" else reading.warnings
            report.append(f"The catalog includes {plural(count, 'event')} with no {field}.")
    magnitude = catalog["magnitude"].to_numpy()
    if "latitude" in catalog and "longitude" in catalog:
        at_origin = (catalog["latitude"] == 0) & (catalog["longitude"] == 0)
        if count := at_origin.sum():
            reading.warnings.append(
                f"The catalog includes {plural(count, 'event')} at exactly 0°, 0°, which may "
                "mean 'unknown'."
            )
    if "time" in catalog and len(catalog):
        first, last = catalog["time"].min().year, catalog["time"].max().year
        if last > 2200 or 1300 < first <= last < 1450:  # as in the Thai and the Iranian calendar
            reading.warnings.append(
                f"The last year is {last}. Only Gregorian dates are understood."
            )
    if count := np.count_nonzero(magnitude > 9.6):
        reading.warnings.append(
            f"The catalog includes {plural(count, 'magnitude')} above the largest ever recorded."
        )
    if (zeros := lone_zeros(magnitude)) >= 5:
        reading.warnings.append(
            f"{zeros:,} magnitudes are exactly 0 and none is near it. They were kept, but may "
            "stand for 'unknown'."
        )
