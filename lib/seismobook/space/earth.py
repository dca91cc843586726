"""The Earth as a sphere."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seismobook._util import checks
from seismobook._util.checks import Floats

RADIUS_KM = 6371.0


def checked_degrees(longitude: ArrayLike, latitude: ArrayLike) -> tuple[Floats, Floats]:
    """Return positions as two arrays of one shape, with NaN for what is missing."""

    def floats(values: ArrayLike) -> Floats:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)

    try:
        x, y = np.broadcast_arrays(floats(longitude), floats(latitude))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"Longitudes and latitudes must be numbers, as many of one as of the other: {error}"
        ) from None
    if np.any(np.abs(y) > 90) or np.any(np.abs(x) > 540):
        raise ValueError(
            "A latitude is beyond 90 degrees, or a longitude beyond 540. "
            "Are the two swapped, or not in degrees?"
        )
    return x, y


def unit_vectors(longitude: ArrayLike, latitude: ArrayLike) -> Floats:
    """Return directions from the centre, along a last axis of 3. They have no seam at 180°."""
    lon, lat = np.radians(longitude), np.radians(latitude)
    from_axis = np.cos(lat)
    return np.stack([from_axis * np.cos(lon), from_axis * np.sin(lon), np.sin(lat)], axis=-1)


def degrees_of(vectors: Floats) -> Floats:
    """Return the longitude and latitude that each row points to. This undoes `unit_vectors`."""
    x, y, z = vectors.T
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def chord_km(arc_km: Floats) -> Floats:
    """Return 2 R sin(s / 2R), the straight line between the ends of an arc s along the surface."""
    return 2 * RADIUS_KM * np.sin(np.minimum(arc_km / (2 * RADIUS_KM), np.pi / 2))


def wrap_longitudes(longitude: Any) -> Any:
    """Let longitudes run from -180 up to 180."""
    return (longitude + 180) % 360 - 180


def distance_km(
    longitude: ArrayLike, latitude: ArrayLike, to_longitude: ArrayLike, to_latitude: ArrayLike
) -> Any:
    r"""Great-circle distance between epicentres.

    .. math:: d = R \arctan \frac{|u \times v|}{u \cdot v}

    where :math:`u` and :math:`v` point from the centre of the Earth to the two places, and
    :math:`R` is 6,371 km. The cross product is the sine of the angle between them and the dot
    product its cosine, so the result is accurate at every distance.

    Parameters
    ----------
    longitude, latitude : float or array_like
        Positions in degrees.
    to_longitude, to_latitude : float or array_like
        One other position, or one for each.

    Returns
    -------
    float or numpy.ndarray
        Distances in km, with NaN where a coordinate is missing.

    Examples
    --------
    >>> sb.distance_km([179.5, 0], [0, 90], -179.5, 0).round().tolist()
    [111.0, 10008.0]
    """
    u = unit_vectors(*checked_degrees(longitude, latitude))
    v = unit_vectors(*checked_degrees(to_longitude, to_latitude))
    sine, cosine = np.linalg.norm(np.cross(u, v), axis=-1), np.sum(u * v, axis=-1)
    return checks.plain(RADIUS_KM * np.arctan2(sine, cosine))


def unwrap_longitudes(longitude: ArrayLike) -> Floats:
    """Let longitudes run from 0 to 360 if that keeps them closer together, as it does at Fiji.

    Use it before you plot, or take a mean or a range.

    Parameters
    ----------
    longitude : array_like
        Longitudes in degrees. A missing one stays NaN.

    Returns
    -------
    numpy.ndarray
        The same longitudes, or these modulo 360.

    Examples
    --------
    >>> sb.unwrap_longitudes([178, -179]).tolist(), sb.unwrap_longitudes([2, -1]).tolist()
    ([178.0, 181.0], [2.0, -1.0])
    """
    x = checked_degrees(longitude, 0)[0]
    known = x[~np.isnan(x)]
    return x % 360 if known.size and np.ptp(known % 360) < np.ptp(known) - 1 else x.copy()
