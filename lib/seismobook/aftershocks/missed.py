"""The small events that a network misses while the ground still shakes from a larger one."""

import math

import numpy as np
import pandas as pd

from seismobook._util import checks, compiled
from seismobook._util.checks import Floats, Integers, Seed
from seismobook.aftershocks import events
from seismobook.magnitudes import binning


def detection_threshold(
    catalog: pd.DataFrame, offset: float = 4.5, slope: float = 0.75
) -> pd.Series:
    r"""Return the smallest magnitude that could be recorded at the time of each event.

    .. math:: m_d(t) = \max_{t_i < t}\, [M_i - G - H \log_{10} (t - t_i)]

    with times in days. No event hides one that is as large as itself, so each term is at most
    :math:`M_i`. The law, and the default :math:`G` and :math:`H`, are those that Helmstetter et
    al. (2006) found for southern California, as given in pyCSEP. Distance plays no
    part: the catalog is taken to come from one network.

    Parameters
    ----------
    catalog : pandas.DataFrame
        The events, in any order.
    offset : float
        :math:`G`, how far the threshold lies below an event's magnitude one day later. A smaller
        offset means that more events are missed.
    slope : float
        :math:`H`, how far the threshold falls as the time since the event grows tenfold.

    Returns
    -------
    pandas.Series
        A threshold for each row. It is far below any network's own limit in quiet times, and
        minus infinity for the first event.

    Examples
    --------
    >>> times = pd.Timestamp("2020") + pd.to_timedelta([0, 0.01, 1], "D")
    >>> catalog = pd.DataFrame({"time": times, "magnitude": [7.0, 3.0, 3.0]})
    >>> sb.detection_threshold(catalog).round(2).tolist()
    [-inf, 4.0, 2.5]
    """
    offset, slope = checks.finite("offset", offset), checks.positive("slope", slope)
    found = events.read(catalog, "given no threshold")
    in_order, shadows = np.full(len(found.rows), -np.inf), found.magnitudes.copy()
    compiled.kernel(_hide)(
        found.days(), found.magnitudes, offset, slope, in_order, shadows, np.empty_like(found.rows)
    )
    thresholds = np.full(len(catalog), np.nan)
    thresholds[found.rows] = in_order
    return pd.Series(thresholds, catalog.index, name="threshold")


def _hide(
    days: Floats,
    magnitudes: Floats,
    offset: float,
    slope: float,
    thresholds: Floats,
    shadows: Floats,
    remembered: Integers,
) -> None:
    """Raise `thresholds` to what the earlier events hide.

    Once an event is followed by one as large, it hides nothing more. So only a few are kept, in
    the first `n` places of `remembered`. `shadows` holds the magnitude that each one hid when it
    was last asked. That can only fall, so most need not be asked again.
    """
    n = 0
    for j in range(len(days)):
        if j and days[j] == days[j - 1]:  # the largest of one instant comes first
            thresholds[j] = thresholds[j - 1]
            continue
        for k in range(n):
            i = remembered[k]
            if shadows[i] > thresholds[j]:
                fall = max(offset + slope * math.log10(days[j] - days[i]), 0.0)
                shadows[i] = magnitudes[i] - fall
                thresholds[j] = max(thresholds[j], shadows[i])
        while n and magnitudes[remembered[n - 1]] <= magnitudes[j]:
            n -= 1
        remembered[n] = j
        n += 1


def miss_events(
    catalog: pd.DataFrame,
    offset: float = 4.5,
    slope: float = 0.75,
    *,
    blur: float = 0.0,
    seed: Seed = None,
) -> pd.DataFrame:
    r"""Remove from a complete catalog the events that a network would miss.

    An event is kept if :math:`M \ge m_d + \epsilon`, where :math:`m_d` is its
    :func:`detection_threshold` and :math:`\epsilon` is a normal random number.

    Parameters
    ----------
    catalog : pandas.DataFrame
        The events, usually simulated. It is left unchanged.
    offset, slope : float
        As for :func:`detection_threshold`.
    blur : float
        Standard deviation of :math:`\epsilon`. With 0 the threshold is sharp, which flatters the
        positive estimators of b. Real detection fades over some tenths of a unit.
    seed : int or numpy.random.Generator, optional
        Source of the random numbers.

    Returns
    -------
    pandas.DataFrame
        The rows that are recorded, with their labels. Rows that :meth:`ETAS.simulate` marks as
        not ``simulated`` are always kept. A ``parent`` column is renumbered, and points to each
        event's nearest recorded ancestor.

    Examples
    --------
    >>> times = pd.Timestamp("2020") + pd.to_timedelta([0, 0.01, 1], "D")
    >>> catalog = pd.DataFrame({"time": times, "magnitude": [7.0, 3.0, 3.0], "parent": [-1, 0, 1]})
    >>> sb.miss_events(catalog)["parent"].to_dict()
    {0: -1, 2: 0}
    """
    checks.not_negative("blur", blur)
    thresholds = detection_threshold(catalog, offset, slope).to_numpy()
    if blur:
        thresholds = thresholds + checks.generator(seed).normal(0, blur, len(catalog))
    missed = binning.as_floats(catalog["magnitude"]) < thresholds - binning.SLACK
    if "simulated" in catalog and catalog["simulated"].dtype == bool:
        missed &= catalog["simulated"].to_numpy()
    recorded = catalog[~missed].copy()
    if "parent" in catalog:
        recorded["parent"] = _recorded_parents(catalog, missed)
    return recorded


def _recorded_parents(catalog: pd.DataFrame, missed: np.ndarray) -> Integers:
    """Return the position, among the recorded events, of each one's nearest recorded ancestor."""
    parents, positions = catalog["parent"].to_numpy(copy=True), np.arange(len(catalog))
    if parents.dtype.kind != "i" or np.any((parents < -1) | (parents >= positions)):
        raise ValueError(
            "The parent column must hold the position of an earlier row, or -1. If the catalog "
            "was cut or reordered, that no longer holds: drop the column, or cut afterwards."
        )
    missed = np.append(missed, False)  # so that a parent of -1 stays -1
    while (lost := missed[parents]).any():
        parents[lost] = parents[parents[lost]]
    return np.append(np.cumsum(~missed[:-1]) - 1, -1)[parents[~missed[:-1]]]
