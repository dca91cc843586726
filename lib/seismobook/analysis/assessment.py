"""The first half of an analysis: from a table of events to their thresholds and the b to quote."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seismobook.analysis import allowances, choice, quality, years
from seismobook.analysis.findings import Findings
from seismobook.analysis.quoted import QuotedB
from seismobook.magnitudes import binning


@dataclass(frozen=True)
class Assessment:
    """The fields of `Analysis` that the other results rest on."""

    events: pd.DataFrame  # numbered from 0, with the columns mc and distant
    labels: pd.Index
    left_out: NDArray[np.bool_]  # the strays
    years: pd.DataFrame  # the events of the complete years, of all sizes
    b: QuotedB
    mc: float
    delta_m: float
    parts: pd.DataFrame
    eras: pd.DataFrame | None
    offset: float | None  # the G of the thresholds after large events, once all were raised
    quality: dict[str, str]


def assess(
    table: pd.DataFrame, mc: float | None, delta_m: float | None, findings: Findings
) -> Assessment:
    """Check the events, which are in time order, and allow for the faults that are found."""
    events = table.reset_index(drop=True)
    if delta_m is None:
        delta_m = max(quality.rounding(events["magnitude"].to_numpy()), 0.1)
    width = binning.bin_width(delta_m, allow_zero=False)
    if mc is not None:
        mc = float(binning.bin_centres(binning.grid_number("mc", mc, width), width))
    described = quality.describe(events, width, findings)
    far, are_large = quality.distant(events, findings)
    left_out = far & are_large
    kept = events[~left_out]

    # A user's own mc overrides the allowances, which then serve only to check it.
    allowed = allowances.make(kept, width, findings if mc is None else Findings())
    chosen = choice.choose(kept, allowed, mc, width, findings)
    events["mc"] = pd.Series(chosen.own, kept.index).reindex(events.index, fill_value=np.inf)
    events["distant"] = far
    complete_years = events[~left_out]
    if mc is None:
        mc = round(allowed.mc + chosen.rise, 10)
        complete_years = complete_years[allowed.first_complete : allowed.quoted.stop]
    complete_years = years.since_last_step(complete_years, mc, width, findings)
    if "time" in events:
        quality.check_silence(complete_years, findings)

    eras = allowed.eras
    if eras is not None:
        used = binning.bin_magnitudes(events["magnitude"], width) >= events["mc"].to_numpy()
        eras = eras.assign(n=np.add.reduceat(used, eras.index)).reset_index(drop=True)
    rows = {name: (fit.b, fit.std, fit.n) for name, fit in chosen.parts.items()}
    parts = pd.DataFrame.from_dict(rows, "index", columns=["b", "std", "n"]).rename_axis("part")
    return Assessment(
        events=events,
        labels=table.index,
        left_out=left_out,
        years=complete_years,
        b=chosen.b,
        mc=mc,
        delta_m=width,
        parts=parts,
        eras=eras,
        offset=allowed.offset and allowed.offset - chosen.rise,
        quality=described,
    )
