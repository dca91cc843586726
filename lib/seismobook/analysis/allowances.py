"""Decide which events to trust, and from what magnitude, and say what each allowance does to b."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from seismobook._util.checks import Floats, plural
from seismobook.analysis import scales, thresholds, years
from seismobook.analysis.findings import Findings
from seismobook.magnitudes import binning, estimators


@dataclass(frozen=True)
class Allowances:
    """The thresholds of all events, and the stretch of them that is on the scale to quote."""

    own: Floats
    quoted: slice
    periods: dict[str, slice]  # by their descriptions, if the scale changes
    eras: pd.DataFrame | None
    first_complete: int  # the row at which the complete years start
    mc: float  # their one threshold
    offset: float | None
    reasons: dict[str, float]  # what the thresholds follow, in words, and its effect on ln b
    faded: bool


def b_above(binned: Floats, mc: Floats | float, delta_m: float) -> tuple[float, int]:
    """Return b from the events that reach their thresholds, or NaN, and their number."""
    heights = binned - mc
    heights = heights[heights > -binning.SLACK]
    if len(heights) < 2 or heights.mean() < binning.SLACK:
        return math.nan, len(heights)
    return float(estimators.b_binned(heights.mean(), delta_m)), len(heights)


def make(events: pd.DataFrame, delta_m: float, findings: Findings) -> Allowances:
    """Find the thresholds, separately for each period that has its own magnitude scale."""
    binned = binning.bin_magnitudes(events["magnitude"], delta_m)
    found = [thresholds.find(events, delta_m)]
    cuts = scales.changes(events, binned >= found[0].own)
    spans = [slice(*ends) for ends in pairwise([0, *cuts, len(events)])]
    if cuts:
        found = [thresholds.find(events[span], delta_m) for span in spans]
    own = np.concatenate([part.own for part in found])
    sizes = [np.sum(binned[span] >= own[span]) for span in spans]
    # Today's scale is the one to quote, unless it has only a small share of the events.
    chosen = len(spans) - 1 if sizes[-1] >= 0.2 * sum(sizes) else int(np.argmax(sizes))
    span, kept = spans[chosen], found[chosen]

    periods = {}
    if cuts:
        periods = {_period(events[s], binned[s] >= own[s]): s for s in spans}
    elif len(shares := scales.mixture(events[binned >= own])) > 1:
        findings.caution(
            0.03,
            f"The complete events mix magnitude types: {_listed(shares)}. Scales that disagree",
            "bend the law, and no allowance can be made for that without a conversion.",
        )
    first, mc = years.by_thresholds(kept, binned[span])
    reasons = _caution(events[span], binned[span], kept, delta_m, findings)
    eras = None
    if "time" in events:
        eras = pd.concat([_eras(events[s], part) for s, part in zip(spans, found, strict=True)])
    return Allowances(
        own, span, periods, eras, span.start + first, mc, kept.offset, reasons, kept.faded
    )


def _listed(shares: pd.Series) -> str:
    return ", ".join(f"{name} {share:.0%}" for name, share in shares.items())


def _period(events: pd.DataFrame, complete: np.ndarray) -> str:
    first, last = events["time"].iloc[[0, -1]]
    return f"{first:%Y-%m-%d} to {last:%Y-%m-%d} ({_listed(scales.mixture(events[complete]))})"


def _eras(events: pd.DataFrame, found: thresholds.Thresholds) -> pd.DataFrame:
    """Return each era's start and thresholds, under the label of its first event."""
    table = events[["time"]].assign(mc=found.by_era, place=found.by_place, label=events.index)
    firsts = {"label": ("label", "first"), "start": ("time", "first"), "mc": ("mc", "first")}
    return table.groupby(found.era).agg(**firsts, highest=("place", "max")).set_index("label")


def _caution(
    events: pd.DataFrame,
    binned: Floats,
    found: thresholds.Thresholds,
    delta_m: float,
    findings: Findings,
) -> dict[str, float]:
    """Caution of each way in which completeness varies, and return their effects."""
    usual = np.quantile(found.by_era, 0.5, method="lower")
    stages = [np.full(len(binned), usual), found.by_era, found.by_place, found.own]
    b = [b_above(binned, mc, delta_m)[0] for mc in stages]
    reasons = {}

    def caution(stage: int, reason: str, *sentences: str) -> None:
        before, after = b[stage - 1 : stage + 1]
        effect = f"Allowing for this takes b from {before:.2f} to {after:.2f}."
        if not math.isfinite(before + after):
            before, after, effect = 1, 1, ""
        elif f"{before:.2f}" == f"{after:.2f}":
            effect = "This is allowed for, and hardly changes b."
        reasons[reason] = math.log(after / before)
        findings.caution(reasons[reason], *sentences, effect)

    if np.ptp(found.by_era) > 0.15:
        latest = events["time"].iloc[np.searchsorted(found.era, found.era[-1])]
        caution(
            1,
            "its era",
            f"Completeness changes with time. Over {found.era[-1] + 1} eras Mc ranges from",
            f"{found.by_era.min():g} to {found.by_era.max():g}, and since {latest:%Y-%m-%d}",
            f"it has been {found.by_era[-1]:g}.",
        )
    rises = found.by_place - found.by_era
    if np.mean(rises > 0.15) > 0.02:
        caution(
            2,
            "its place",
            f"Completeness changes with place or depth: {np.mean(rises > 0.15):.0%} of the events",
            f"are in zones where Mc is higher than elsewhere, by up to {rises.max():.1f}.",
        )
    if found.offset is not None:
        lost = np.count_nonzero((binned >= found.by_place) & (binned < found.own))
        caution(
            3,
            "the large events just before it",
            "Small aftershocks are missed just after large events. The threshold is raised then,",
            f"which sets aside {plural(lost, 'event')}.",
        )
    return reasons
