"""Find events that are listed twice."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seismobook._util.checks import plural
from seismobook.catalogs._parsing.account import Reading
from seismobook.space.earth import distance_km


def by_id(catalog: pd.DataFrame, reading: Reading) -> pd.Series:
    """Mark rows that repeat an earlier id and are the same event.

    Some files number their rows from 1, so that joined files share ids but not events.
    """
    ids = catalog["event_id"]
    repeated = ids.duplicated() & ids.notna()
    if not repeated.any():
        return repeated
    shared = catalog[ids.isin(ids[repeated])]
    if "time" in catalog:
        by_time = shared.sort_values("time", kind="stable")
        gap = by_time.groupby("event_id")["time"].diff()
        # Revisions of one event differ by seconds. Of each such cluster, the first row is kept.
        cluster = (~(gap <= pd.Timedelta(minutes=1))).groupby(by_time["event_id"]).cumsum()
        same = shared[["event_id"]].assign(cluster=cluster).duplicated()
    else:
        same = shared.duplicated()
    if distinct := int(repeated.sum() - same.sum()):
        reading.warnings.append(
            f"The catalog includes {plural(distinct, 'row')} with the id of a different event."
        )
    return same.reindex(catalog.index, fill_value=False)


def warn_of_twins(catalog: pd.DataFrame, sizes: Sequence[int], reading: Reading) -> None:
    """Warn of rows, in time order, that have different ids or none but look like one event.

    Within a source they must agree exactly, since aftershocks can be very close. Between sources
    they need only be as close as two agencies' solutions usually are.
    """
    times, magnitude = catalog["time"].to_numpy("datetime64[us]"), catalog["magnitude"].to_numpy()
    located = "longitude" in catalog and "latitude" in catalog
    source = np.searchsorted(np.cumsum(sizes), catalog.index, side="right")
    reach = np.timedelta64(10 if len(sizes) > 1 else 0, "s")
    twin = np.zeros(len(catalog), dtype=bool)
    for lag in (1, 2, 3):
        earlier = np.flatnonzero(times[lag:] - times[:-lag] <= reach)
        later = earlier + lag
        km = np.zeros(len(later))
        if located:
            x, y = catalog["longitude"].to_numpy(), catalog["latitude"].to_numpy()
            km = distance_km(x[earlier], y[earlier], x[later], y[later])
        step = np.abs(magnitude[later] - magnitude[earlier])
        equal = (times[later] == times[earlier]) & (km == 0) & (step == 0)
        alike = (source[later] != source[earlier]) & (km <= 100) & (step <= 0.7)
        twin[later] |= alike | (equal & located)
    if count := np.count_nonzero(twin):
        reading.warnings.append(
            f"Events that seem to be listed twice: {count:,}, the first at {times[twin][0]}. They "
            "were kept, and count twice. Use one source for each period, or remove the copies."
        )
