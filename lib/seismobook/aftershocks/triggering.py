"""The sum over all earlier events of Omori's law, in a time that grows only as N.

Summing directly takes N² / 2 steps. But a power law is a blend of exponentials,

    (t + c)^-p = ∫ s^p exp(-s c) exp(-s t) d(ln s) / Γ(p),

and some 60 equal steps in ln s give that integral to seven digits. An exponential needs no memory
of single events: from one event to the next, the whole of its sum fades by one factor. So we keep
a running total for each of the 60, and update them at each event.
"""

import math
from typing import NamedTuple

import numpy as np

from seismobook._util import compiled
from seismobook._util.checks import Floats


class Sums(NamedTuple):
    """At each time t, the sum over earlier events of size / (t - t_i + c)^p, and its relatives."""

    value: Floats
    by_alpha: Floats  # its derivatives, where size = exp(alpha * height)
    by_c: Floats
    by_p: Floats
    integral: Floats  # its integral from the first time on


def sums(days: Floats, sizes: Floats, heights: Floats, c: float, p: float) -> Sums:
    """Return the sums at each of the days, which are in order.

    Events at one instant do not trigger each other. An event of size 0 only asks for the sums.
    """
    from scipy import special

    first = np.diff(days, prepend=-np.inf) > 0
    instant = np.cumsum(first) - 1
    # Slower exponentials do not fade within the catalog, and faster ones are gone within c.
    slowest, fastest = 1e-5 / (days[-1] - days[0] + c), (30 + 3 * p) / c
    step = 1 / (1.5 + 0.5 * p)  # a steeper law needs finer steps
    log_s = step * np.arange(math.floor(math.log(slowest) / step), math.log(fastest) / step + 1)
    s = np.exp(log_s)
    weights = step * np.exp(p * log_s - s * c - math.lgamma(p))
    # The first one also stands for all that are slower, whose weights are a geometric series.
    weights[0] /= -math.expm1(-p * step)
    log_s[0] -= step / math.expm1(p * step)
    columns = np.zeros((len(Sums._fields), instant[-1] + 1))
    compiled.kernel(_running_totals)(
        np.diff(days[first]),
        np.bincount(instant, sizes),
        np.bincount(instant, sizes * heights),
        s,
        weights,
        weights / s,
        log_s - special.digamma(p),
        *np.zeros((3, len(s))),
        columns,
    )
    return Sums(*columns[:, instant])


def _running_totals(
    gaps: Floats,
    sizes: Floats,
    sizes_by_alpha: Floats,
    s: Floats,
    weights: Floats,
    areas: Floats,
    log_weights_by_p: Floats,
    faded: Floats,
    totals: Floats,
    totals_by_alpha: Floats,
    columns: Floats,
) -> None:
    """Fill in `columns`, carrying each exponential's totals from one instant to the next."""
    integral = 0.0
    for i in range(len(gaps)):
        for j in range(len(s)):  # the share of each total that fades before the next event
            faded[j] = -math.expm1(-s[j] * gaps[i])
        value = by_alpha = by_c = by_p = 0.0
        for j in range(len(s)):
            integral += areas[j] * (totals[j] + sizes[i]) * faded[j]
            totals[j] = (totals[j] + sizes[i]) * (1 - faded[j])
            totals_by_alpha[j] = (totals_by_alpha[j] + sizes_by_alpha[i]) * (1 - faded[j])
            value += weights[j] * totals[j]
            by_alpha += weights[j] * totals_by_alpha[j]
            by_c -= weights[j] * totals[j] * s[j]
            by_p += weights[j] * totals[j] * log_weights_by_p[j]
        for row, number in enumerate((value, by_alpha, by_c, by_p, integral)):
            columns[row, i + 1] = number
