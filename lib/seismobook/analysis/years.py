"""The complete years: the longest stretch up to the end for which one threshold will do."""

import numpy as np
import pandas as pd

from seismobook._util import checks
from seismobook._util.checks import Floats
from seismobook._util.clock import DAY, YEAR
from seismobook.aftershocks.decluster import decluster
from seismobook.analysis.findings import Findings
from seismobook.analysis.thresholds import Thresholds
from seismobook.magnitudes import binning


def by_thresholds(found: Thresholds, binned: Floats) -> tuple[int, float]:
    """Return the first row and the one threshold that keep most events, complete to the end.

    An era counts as complete from a level if nine in ten of its events from there up are in zones
    that are.
    """
    firsts = np.flatnonzero(np.diff(found.era, prepend=-1))
    levels = []
    for sizes, zones in zip(
        *(np.split(x, firsts[1:]) for x in (binned, found.by_place)), strict=True
    ):
        for level in np.unique(zones):
            if np.sum(zones[sizes >= level] > level) <= 0.1 * np.sum(sizes >= level):
                break
        levels.append(level)
    needed = np.maximum.accumulate(levels[::-1])[::-1]
    best = np.argmax([np.sum(binned[i:] >= mc) for i, mc in zip(firsts, needed, strict=True)])
    return int(firsts[best]), float(needed[best])


def since_last_step(
    events: pd.DataFrame, mc: float, delta_m: float, findings: Findings
) -> pd.DataFrame:
    """Drop the early years if they have clearly fewer mainshocks a year, from `mc` up.

    A network that covered less of the region lost events of every size, and their sizes alone
    cannot show that.
    """
    if not {"time", "longitude"} <= set(events):
        return events
    heights = binning.heights_above(events["magnitude"].to_numpy(), mc, delta_m)
    complete = events[heights >= 0].dropna(subset="longitude")
    if len(complete) < 100 or np.ptp(checks.times(complete).asi8) < 10 * YEAR * DAY:
        return events
    mainshocks = complete[decluster(complete)["mainshock"]]
    clock, n = checks.times(mainshocks).asi8, len(mainshocks)
    share = (clock - clock[0]) / max(np.ptp(clock), 1)  # of the time so far
    tried = np.flatnonzero((share > 0.05) & (share < 0.8))
    if not len(tried):
        return events
    z = (n * share[tried] - tried) / np.sqrt(n * share[tried] * (1 - share[tried]))
    i = int(tried[z.argmax()])
    rise, start = (n - i) / (1 - share[i]) / (i / share[i]), mainshocks["time"].iloc[i]
    # A sequence changes the count of mainshocks too, by hiding them or outlasting its window.
    counts = np.histogram(checks.times(complete).asi8, 40)[0]
    quiet = [np.quantile(part, 0.25) for part in np.split(counts, [round(40 * share[i])])]
    largest = complete["time"].loc[complete["magnitude"].idxmax()]
    at_largest = abs(largest - start) < pd.Timedelta(days=YEAR)
    if z.max() < 4.5 or rise < 1.3 or quiet[1] < 1.5 * quiet[0] or at_largest:
        return events
    findings.caution(
        0.01,
        f"Mainshocks of M {mc:g} or more are {rise:.1f} times as frequent from {start:%Y-%m-%d} as",
        "before, which usually means that the network grew. The complete years start then.",
    )
    return events[events["time"] >= start]
