"""Windows of a fixed number of events, and the mean magnitude in each."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from seismobook._util import checks
from seismobook._util.checks import Floats, Integers
from seismobook.magnitudes import binning, differences, estimators, order


def window_bounds(n: int, window: int, step: int, expanding: bool) -> tuple[Integers, Integers]:
    """Return the start and the exclusive end of each full window over `n` events."""
    window, step = checks.count("window", window, minimum=2), checks.count("step", step)
    if window > n:
        raise ValueError(
            f"window={window} is more than the {n} events at or above mc. "
            "Give a smaller window or a lower mc."
        )
    ends = np.arange(window, n + 1, step)
    return np.zeros_like(ends) if expanding else ends - window, ends


def event_labels(
    magnitudes: ArrayLike, times: ArrayLike | None, sample: binning.Sample
) -> pd.Index:
    """Return a label for each input event: its time, else its Series label, else its position."""
    n = len(sample.kept)
    order.check_order(magnitudes, sample.heights)
    if times is None:
        return magnitudes.index if isinstance(magnitudes, pd.Series) else pd.RangeIndex(n)
    labels = pd.Index(times, name="time")
    if len(labels) != n:
        raise ValueError(f"There are {len(labels)} times for {n} magnitudes.")
    if isinstance(magnitudes, pd.Series) and isinstance(times, pd.Series):
        ours, theirs = magnitudes.index, times.index
        if not ours.equals(theirs) and ours.isin(theirs).all() and theirs.isin(ours).all():
            raise ValueError(
                "The magnitudes and the times have the same labels in different orders. Sort the "
                "catalog by time, and take both from it; or, to pair them as they stand, give "
                "magnitudes.to_numpy()."
            )
    if labels.hasnans:
        raise ValueError(
            f"Found {checks.plural(labels.isna().sum(), 'missing time')}. Remove such events first."
        )
    if not labels.is_monotonic_increasing:
        raise ValueError("The times are not in order. Sort the events by time first.")
    return labels


def window_sums(values: NDArray, starts: Integers, ends: Integers, unit: float = 0) -> NDArray:
    """Sum the values in every window as a difference of two running totals.

    Multiples of `unit` are added as whole numbers, so that equal windows give exactly equal sums.
    """
    if unit:
        return unit * window_sums(np.rint(values / unit), starts, ends)
    running = np.concatenate([[0], np.cumsum(values)])
    return running[ends] - running[starts]


@dataclass(frozen=True)
class Scan:
    """A catalog's windows and an estimator, ready for its magnitudes in any order."""

    heights: Floats
    starts: Integers
    ends: Integers
    labels: pd.Index
    delta_m: float
    method: str
    dmc: float

    @classmethod
    def of(
        cls,
        magnitudes: ArrayLike,
        mc: float,
        delta_m: float,
        window: int,
        step: int,
        times: ArrayLike | None,
        method: str,
        dmc: float | None,
        expanding: bool = False,
    ) -> Self:
        """Check a user's arguments, and lay out the windows."""
        checks.one_of("method", method, estimators.METHODS)
        first_bin = method not in differences.METHODS
        sample = binning.complete_sample(magnitudes, mc, delta_m, first_bin=first_bin)
        if not sample.heights.any():
            raise ValueError("Every event is in the lowest bin, so b is unbounded.")
        dmc = differences.checked_dmc(dmc, sample.delta_m, method)
        labels = event_labels(magnitudes, times, sample)
        starts, ends = window_bounds(len(sample.heights), window, step, expanding)
        labels = labels[np.flatnonzero(sample.kept)[ends - 1]]
        return cls(sample.heights, starts, ends, labels, sample.delta_m, method, dmc)

    def averaged(self, heights: Floats) -> tuple[Floats, Integers, Integers]:
        """Return the heights that the estimator averages, and each window's stretch of them."""
        if self.method != "positive":
            return heights, self.starts, self.ends
        # A window owns the differences whose two events are both inside it.
        rises, later = differences.positive(heights, self.dmc)
        before = np.bincount(later + 1, minlength=len(heights) + 1).cumsum()
        return rises, before[self.starts + 1], before[self.ends]

    def means(self, heights: Floats, starts: Integers, ends: Integers) -> Floats:
        """Return the mean of each stretch, or NaN where it would give no finite b."""
        n, total = ends - starts, window_sums(heights, starts, ends, self.delta_m)
        return np.where((n > 1) & (total > 0), total, np.nan) / n

    def b(self, mean_heights: Floats) -> Floats:
        """Return the estimator's b for mean heights."""
        return estimators.B_FROM_MEAN[self.method](mean_heights, self.delta_m)

    def frame(self, **columns: Floats) -> pd.DataFrame:
        """Label the windows' results, and warn of those that have no `b` or no error."""
        if undefined := np.count_nonzero(np.isnan(columns["b"])):
            checks.warn(
                f"{undefined} of {len(self.ends)} windows have no finite b, and hold NaN: too few "
                "of their values rise above the lowest bin. Give a larger window."
            )
        if exact := np.count_nonzero(columns.get("std", np.inf) < 1e-7 * columns["b"]):
            checks.warn(
                f"In {exact} of {len(self.ends)} windows the values have no scatter, so the "
                "standard error comes out as 0 and means nothing. Give a larger window."
            )
        return pd.DataFrame(columns, index=self.labels, copy=False)
