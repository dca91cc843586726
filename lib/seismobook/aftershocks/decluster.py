"""Sort a catalog's events into clusters, each with one mainshock."""

import numpy as np
import pandas as pd

from seismobook._util import checks, compiled
from seismobook._util.checks import Floats, Integers
from seismobook.aftershocks import events, link_threshold, neighbours
from seismobook.space.earth import chord_km

OPTIONS = {"gardner-knopoff": ["foreshocks"], "nearest-neighbour": ["threshold", "b", "dimension"]}


def decluster(
    catalog: pd.DataFrame,
    method: str = "gardner-knopoff",
    *,
    foreshocks: float | None = None,
    threshold: float | None = None,
    b: float | None = None,
    dimension: float | None = None,
) -> pd.DataFrame:
    r"""Label every event with its cluster, and mark the largest of each as its mainshock.

    ``"gardner-knopoff"``
        From the largest event down, each one that is still free takes all the free events within
        :math:`10^{0.1238 M + 0.983}` km and :math:`10^{0.5409 M - 0.547}` days of it, or
        :math:`10^{0.032 M + 2.7389}` days from M 6.5 up. The windows are those of Gardner &
        Knopoff (1974), in the form given in the SeismoStats documentation. They include their
        edges, and so any event at the same time and place.
    ``"nearest-neighbour"``
        An event joins the cluster of its parent from :func:`nearest_neighbours` if
        :math:`\log_{10} \eta` is under a threshold. See there for equal times and places.

    Of equally large events the earliest is the mainshock. The order of the rows does not matter.
    Keeping only mainshocks lowers b, since each is the largest of several events.

    Parameters
    ----------
    catalog : pandas.DataFrame
        The events. It is left unchanged.
    method : {"gardner-knopoff", "nearest-neighbour"}
        The rule.
    foreshocks : float, optional
        For the windows: the length of the one before an event, as a share of the one after it.
        By default they are equal. With 0, no foreshock is removed.
    threshold : float, optional
        For nearest neighbours. By default, two normal curves are fitted to the values of
        :math:`\log_{10} \eta`, and it is where they cross. If the lower curve is no more than
        chance would give, a warning says so, and the threshold is -5.
    b, dimension : float, optional
        As for :func:`nearest_neighbours`.

    Returns
    -------
    pandas.DataFrame
        The same rows in the same order, with ``cluster`` and ``mainshock``. Clusters are numbered
        from 0 by the times of their mainshocks. An event alone is its own mainshock, and so, with
        a warning, is one that lacks a value. ``attrs["threshold"]`` holds any threshold used.

    Examples
    --------
    >>> labelled = sb.decluster(sb.load_catalog("italy"))
    >>> len(labelled), int(labelled["mainshock"].sum())
    (35020, 9258)
    """
    checks.one_of("method", method, OPTIONS)
    options = {"foreshocks": foreshocks, "threshold": threshold, "b": b, "dimension": dimension}
    given = {name: checks.finite(name, x) for name, x in options.items() if x is not None}
    if foreign := [name for name in given if name not in OPTIONS[method]]:
        raise ValueError(f"{foreign[0]} does not belong to method={method!r}.")
    found, attrs = events.read(catalog, "left in no cluster but its own", located=True), {}
    largest_first = np.argsort(-found.magnitudes, kind="stable")
    if method == "gardner-knopoff":
        heads = _by_windows(found, largest_first, given.get("foreshocks", 1.0))
    else:
        metric = given.get("b", 1.0), given.get("dimension", 1.6)
        parents, log_time, log_distance = neighbours.links(found, *metric)
        log_eta = log_time + log_distance
        if threshold is None:
            threshold = link_threshold.choose(found, log_eta, *metric)
        heads = _by_links(np.where(log_eta < threshold, parents, -1), largest_first)
        attrs["threshold"] = threshold

    if taken := [name for name in ("cluster", "mainshock") if name in catalog]:
        checks.warn(f"The catalog's own {' and '.join(taken)} column is replaced in the result.")
    is_head = heads == np.arange(len(heads))
    cluster, mainshock = np.full(len(catalog), -1), np.full(len(catalog), True)
    cluster[found.rows], mainshock[found.rows] = (np.cumsum(is_head) - 1)[heads], is_head
    cluster[cluster < 0] = is_head.sum() + np.arange(len(catalog) - len(heads))
    labelled = catalog.assign(cluster=cluster, mainshock=mainshock)
    labelled.attrs = catalog.attrs | attrs
    return labelled


def windows(m: Floats) -> tuple[Floats, Floats]:
    """Return the km and the days within which Gardner and Knopoff's events have aftershocks."""
    log_days = np.where(m < 6.5, 0.5409 * m - 0.547, 0.032 * m + 2.7389)
    return 10 ** (0.1238 * m + 0.983), 10**log_days


def _by_windows(found: events.Events, largest_first: Integers, foreshocks: float) -> Integers:
    """Return each event's mainshock by the windows of Gardner and Knopoff."""
    if not 0 <= foreshocks <= 1:
        raise ValueError(f"foreshocks is a share from 0 to 1, not {foreshocks:g}.")
    days, (km, after) = found.days(), windows(found.magnitudes)
    firsts = np.searchsorted(days, days - foreshocks * after, "left")
    ends = np.searchsorted(days, days + after, "right")
    heads = np.full(len(days), -1)
    compiled.kernel(_claim)(largest_first, firsts, ends, found.points_km(), chord_km(km), heads)
    return heads


def _claim(
    largest_first: Integers,
    firsts: Integers,
    ends: Integers,
    points: Floats,
    chords: Floats,
    heads: Integers,
) -> None:
    """Let each event that is still free become the head of the free ones in its window."""
    for i in largest_first:
        if heads[i] >= 0:
            continue
        x, y, z, chord = points[i, 0], points[i, 1], points[i, 2], chords[i]
        for j in range(firsts[i], ends[i]):
            dx, dy, dz = points[j, 0] - x, points[j, 1] - y, points[j, 2] - z
            if dx * dx + dy * dy + dz * dz <= chord * chord and heads[j] < 0:
                heads[j] = i


def _by_links(parents: Integers, largest_first: Integers) -> Integers:
    """Return the largest event of the family that each event belongs to."""
    roots = np.where(parents < 0, np.arange(len(parents)), parents)
    while np.any(roots != roots[roots]):
        roots = roots[roots]
    families, first_met = np.unique(roots[largest_first], return_index=True)
    return largest_first[first_met][np.searchsorted(families, roots)]
