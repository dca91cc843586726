"""The amplitude spectrum of a series that is sampled at the times of earthquakes."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seismobook._util import checks
from seismobook._util.checks import Floats
from seismobook._util.clock import DAY

# More points than this take gigabytes to transform.
MAX_POINTS = 20_000_000


class Grid:
    """Cells of equal length over a set of times, ready for any values at those times."""

    def __init__(self, times: pd.Index, spacing: float) -> None:
        if not isinstance(times, pd.DatetimeIndex):
            raise ValueError("This needs dates and times, such as catalog['time'], not numbers.")
        if times.hasnans:
            missing = checks.plural(times.isna().sum(), "missing time")
            raise ValueError(f"Found {missing}. Remove such rows first.")
        self.spacing = checks.positive("spacing", spacing)
        self.start = times.min()
        # Whole microseconds, so that a time on the edge of a cell falls the same way everywhere.
        self._ticks = round(min(max(self.spacing * DAY, 1), 2**62))
        cells = (times - self.start).as_unit("us").to_numpy().astype(np.int64) // self._ticks
        self.size = int(cells.max()) + 1
        if not 1 < self.size <= MAX_POINTS:
            raise ValueError(
                f"spacing={spacing:g} days cuts this series into {self.size:,} cells. "
                f"Give a spacing that makes from 2 to {MAX_POINTS:,}."
            )
        self._filled, self._cell, self._members = np.unique(
            cells, return_inverse=True, return_counts=True
        )

    def times(self) -> pd.DatetimeIndex:
        """Return the start of each cell."""
        offsets = pd.to_timedelta(np.arange(self.size) * self._ticks, unit="us").as_unit("us")
        return pd.DatetimeIndex(self.start + offsets, name="time")

    def resample(self, values: Floats) -> Floats:
        """Average the values in each cell, and draw straight lines across the empty cells."""
        means = np.bincount(self._cell, weights=values) / self._members
        return np.interp(np.arange(self.size), self._filled, means)

    def length(self, oversample: int) -> int:
        """Return the length of the transform, zeros included."""
        from scipy import fft

        if (oversample := checks.count("oversample", oversample)) == 1:
            return self.size
        if oversample * self.size > MAX_POINTS:
            raise ValueError(f"oversample={oversample} needs more than {MAX_POINTS:,} points.")
        return fft.next_fast_len(oversample * self.size, real=True)

    def frequencies(self, length: int) -> pd.Index:
        """Return the frequencies above zero, per day."""
        return pd.Index(np.fft.rfftfreq(length, self.spacing)[1:], name="frequency")

    def amplitudes(
        self, values: Floats, length: int, detrend: bool, keep: int | None = None
    ) -> NDArray:
        """Return the amplitudes at the lowest `keep` of those frequencies, or at all of them."""
        from scipy import fft

        even = self.resample(values)
        even -= even.mean()
        if detrend:
            ramp = np.linspace(-1, 1, self.size)
            even -= ramp * (np.sum(ramp * even) / np.sum(ramp**2))
        transform = fft.rfft(even, length)[1:]
        if length % 2 == 0:
            transform[-1] /= 2  # the highest frequency has no negative twin
        return 2 * np.abs(transform[:keep]) / self.size


def _values(series: pd.Series) -> Floats:
    if not isinstance(series, pd.Series) or series.dtype.kind not in "fiu":
        raise ValueError("Give one Series of numbers indexed by time, such as scan['H'].")
    if series.empty:
        raise ValueError("The series has no values.")
    values = series.to_numpy(dtype=float, na_value=np.nan)
    if bad := np.count_nonzero(~np.isfinite(values)):
        raise ValueError(
            f"Found {checks.plural(bad, 'missing or infinite value')}. Remove such rows first."
        )
    return values


def resample_series(series: pd.Series, spacing: float = 0.1) -> pd.Series:
    """Put an unevenly sampled series on an even grid of times.

    As in section 4 of Posadas et al. (2023), values are averaged within cells of equal length,
    and empty cells are interpolated. The paper does not say how; here it is by straight lines.

    Parameters
    ----------
    series : pandas.Series
        Numbers indexed by time.
    spacing : float
        Length of a cell in days. The first starts at the earliest time.

    Returns
    -------
    pandas.Series
        One value per cell, indexed by the cell's start.

    Examples
    --------
    >>> times = pd.to_datetime(["2020-01-01 00:00", "2020-01-01 06:00", "2020-01-04 00:00"])
    >>> sb.resample_series(pd.Series([0.0, 2.0, 4.0], times), spacing=1).tolist()
    [1.0, 2.0, 3.0, 4.0]
    """
    values = _values(series)
    grid = Grid(series.index, spacing)
    return pd.Series(grid.resample(values), index=grid.times(), name=series.name)


def amplitude_spectrum(
    series: pd.Series, spacing: float = 0.1, *, oversample: int = 1, detrend: bool = False
) -> pd.Series:
    r"""Amplitude of each frequency in an unevenly sampled series.

    .. math:: A(f) = \frac{2}{K} \left| \sum_{k=0}^{K-1} (x_k - \bar x)\,
              e^{-2 \pi i f k \Delta t} \right|

    where :math:`x_k` comes from :func:`resample_series`, as for Figure 9 of Posadas et al. (2023).
    A sine wave gives a peak as high as its amplitude. No taper is applied.

    Parameters
    ----------
    series : pandas.Series
        Numbers indexed by time.
    spacing : float
        Length :math:`\Delta t` of a cell in days.
    oversample : int
        Pad with zeros to at least this many times the length. That draws the same spectrum at
        more frequencies; the resolution stays one over the length of the record.
    detrend : bool
        Remove the least-squares line, and not just the mean. A trend adds to every frequency.

    Returns
    -------
    pandas.Series
        Amplitudes by frequency in cycles per day, without frequency zero.

    Examples
    --------
    >>> days = pd.date_range("2020-01-01", periods=1000)
    >>> wave = pd.Series(3 * np.sin(2 * np.pi * np.arange(1000) / 250), days)
    >>> spectrum = sb.amplitude_spectrum(wave, spacing=1)
    >>> round(1 / spectrum.idxmax()), round(float(spectrum.max()), 3)
    (250, 3.0)
    """
    values = _values(series)
    grid = Grid(series.index, spacing)
    length = grid.length(oversample)
    return pd.Series(
        grid.amplitudes(values, length, detrend), grid.frequencies(length), name="amplitude"
    )
