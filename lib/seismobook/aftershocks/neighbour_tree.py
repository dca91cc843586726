"""Find nearest earlier neighbours exactly, without trying every pair.

Trying every pair takes seconds for 35,000 events, and an hour for a million. So the epicentres are
sorted into a tree of nested boxes, and the events are added in time order. Each box remembers its
latest time and its least weight so far. With the distance to the box, these give a limit that no
η in it can be under, and most boxes are never opened.
"""

import math

import numpy as np

from seismobook._util import compiled
from seismobook._util.checks import Floats, Integers
from seismobook.space.earth import RADIUS_KM

LEAF = 32  # the most events in one of the smallest boxes
SAME_KM = 1e-7  # points this near differ only by rounding, as 180 and -180 degrees do


def search(
    years: Floats, points: Floats, weights: Floats, same_place_km: Floats, dimension: float
) -> tuple[Integers, Floats]:
    """Return for each event the earlier one with the least years × km^dimension × weight.

    Also returns that distance. An event that has no earlier one gets -1 and NaN.
    """
    parents, km = np.full(len(years), -1), np.full(len(years), np.nan)
    if len(years):
        leaves, low, high = _boxes(points)
        home = np.empty(len(years), np.int64)
        home[leaves] = len(leaves) + np.arange(len(leaves))[:, None]
        arrays = years, points, weights, same_place_km, leaves, home, low, high
        latest, lightest = np.full(len(low), -np.inf), np.full(len(low), np.inf)
        waiting = np.zeros(128, np.int64)  # the boxes still to be looked at
        compiled.kernel(_search)(*arrays, latest, lightest, waiting, dimension, parents, km)
    return parents, km


def _boxes(points: Floats) -> tuple[Integers, Floats, Floats]:
    """Return the events in each leaf, oldest first, and the lowest and highest corner of each box.

    Box 1 is the root, and box k is halved along its longest side into boxes 2k and 2k + 1. A few
    events are listed twice, so that the halves are always equal.
    """
    n_leaves = 2 ** max(0, math.ceil(math.log2(len(points) / LEAF)))
    members = np.resize(np.arange(len(points)), (1, n_leaves * math.ceil(len(points) / n_leaves)))
    low, high = np.zeros((2, 2 * n_leaves, 3))
    while True:
        boxes, xyz = np.arange(len(members)), points.T.take(members, axis=1)
        level = len(members) + boxes
        low[level], high[level] = xyz.min(axis=2).T, xyz.max(axis=2).T
        if len(members) == n_leaves:
            return np.sort(members), low, high
        along = xyz[(high[level] - low[level]).argmax(axis=1), boxes]
        halves = along.argpartition(members.shape[1] // 2)
        members = np.take_along_axis(members, halves, axis=1).reshape(2 * len(members), -1)


def _search(
    years: Floats,
    points: Floats,
    weights: Floats,
    same_place_km: Floats,
    leaves: Integers,
    home: Integers,
    low: Floats,
    high: Floats,
    latest: Floats,
    lightest: Floats,
    waiting: Integers,
    dimension: float,
    parents: Integers,
    km: Floats,
) -> None:
    added = 0
    for j in range(len(years)):
        while years[added] < years[j]:
            box = home[added]
            while box:
                latest[box], lightest[box] = years[added], min(lightest[box], weights[added])
                box //= 2
            added += 1

        # The event's own leaf comes off the list first, and then ever larger boxes beside it.
        count = int(math.log2(len(leaves)) + 1.5)
        for level in range(1, count):
            waiting[count - 1 - level] = (home[j] >> (level - 1)) ^ 1
        waiting[count - 1], best = home[j], np.inf
        while count:
            count -= 1
            box, squared, size = waiting[count], 0.0, 0.0
            for axis in range(3):
                x = points[j, axis]
                squared += max(low[box, axis] - x, x - high[box, axis], 0.0) ** 2
                size += high[box, axis] - low[box, axis]
            if squared == 0 and size == 0:  # the whole box is this event's own epicentre
                squared = same_place_km[j] ** 2
            nearest = squared ** (dimension / 2) * (1 - 1e-9)  # a chord is shorter than its arc
            if not (years[j] - latest[box]) * nearest * lightest[box] <= best:
                continue
            if box < len(leaves):
                waiting[count], waiting[count + 1] = 2 * box, 2 * box + 1
                count += 2
                continue
            for slot in range(leaves.shape[1] - 1, -1, -1):
                i = leaves[box - len(leaves), slot]
                if i >= added or (years[j] - years[i]) * nearest * weights[i] > best:
                    continue
                squared = 0.0
                for axis in range(3):
                    squared += (points[i, axis] - points[j, axis]) ** 2
                arc = 2 * RADIUS_KM * math.asin(min(math.sqrt(squared) / (2 * RADIUS_KM), 1.0))
                arc = same_place_km[j] if arc < SAME_KM else arc
                eta = (years[j] - years[i]) * arc**dimension * weights[i]
                if eta < best or (eta == best and i > parents[j]):
                    best, parents[j], km[j] = eta, i, arc
