"""The epidemic-type aftershock sequence (ETAS) model, in which every event has aftershocks."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from seismobook._util import checks
from seismobook._util.checks import Seed, Time
from seismobook._util.clock import DAY, period
from seismobook.aftershocks import cascade, events, omori, scatter, triggering
from seismobook.aftershocks.etas_likelihood import Record
from seismobook.magnitudes import binning
from seismobook.magnitudes.gutenberg_richter import LN10, bin_probabilities
from seismobook.space.regions import Region


@dataclass(frozen=True)
class ETAS:
    r"""A model of a catalog as a steady background, plus the aftershocks of every event.

    .. math:: \lambda(t) = \mu + \sum_{t_i < t} \frac{k\, e^{\alpha (M_i - M_c)}}{(t - t_i + c)^p}

    is the rate of events from `mc` up, per day. The model is from Ogata (1988), as cited in
    Helmstetter et al. (2006). Magnitudes are independent and follow the Gutenberg-Richter law,
    so b never changes, and nothing in the past tells how large the next event will be. Events at
    the same instant do not trigger each other. To change a parameter, use
    ``dataclasses.replace(model, p=1.2)``.

    Parameters
    ----------
    mu : float
        The background rate, in events a day.
    k : float
        The productivity of an event of magnitude `mc`.
    alpha : float
        How fast productivity grows with magnitude, in natural logarithms, like b ln 10.
    c, p : float
        The delay in days, and the exponent, of the Omori-Utsu law.
    b : float
        The b-value.
    mc : float
        Centre of the lowest bin. Smaller events are neither counted nor able to trigger.
    delta_m : float
        Bin width, or 0 for continuous magnitudes.

    Examples
    --------
    >>> model = sb.ETAS(mu=0.3, k=0.01, alpha=2.0, c=0.01, p=1.1, b=1.0, mc=3.0)
    >>> round(model.branching_ratio(m_max=7.0), 2)
    0.78
    """

    mu: float
    k: float
    alpha: float
    c: float
    p: float
    b: float
    mc: float
    delta_m: float = 0.1

    def __post_init__(self) -> None:
        for name in ("mu", "k", "alpha", "c", "p", "b", "mc", "delta_m"):
            check = checks.positive if name in ("c", "p", "b") else checks.finite
            object.__setattr__(self, name, check(name, getattr(self, name)))
        if self.mu < 0 or self.k < 0:
            raise ValueError(f"mu and k must not be negative, but are {self.mu:g} and {self.k:g}.")
        if abs(self.alpha) > 20 or self.p > 10:
            raise ValueError(
                f"alpha={self.alpha:g} or p={self.p:g} is out of range. Real values are about "
                "1 to 3, and 0.8 to 1.5."
            )
        if binning.bin_width(self.delta_m):
            binning.grid_number("mc", self.mc, self.delta_m)

    def branching_ratio(self, m_max: float, days: float | None = None) -> float:
        r"""Mean number of direct aftershocks of an event, over all its possible magnitudes.

        .. math:: n = k\, E[e^{\alpha (M - M_c)}] \int_0^T (t + c)^{-p}\, dt

        Below 1, every sequence dies out, and in the long run a share :math:`n` of all events are
        aftershocks. From 1 up, the mean number of events grows without limit.

        Parameters
        ----------
        m_max : float
            Centre of the highest bin. It matters most when alpha is near b ln 10, or above.
        days : float, optional
            The time :math:`T` within which aftershocks count. By default there is no limit, and
            then the ratio is infinite unless p is above 1.

        Returns
        -------
        float
            The branching ratio.

        Examples
        --------
        >>> model = sb.ETAS(mu=1, k=0.25, alpha=0, c=1, p=1.5, b=1, mc=3)
        >>> round(model.branching_ratio(m_max=8), 3)
        0.5
        """
        if self.delta_m:
            shares = bin_probabilities(self.b, self.mc, m_max, self.delta_m)
            heights = shares.index.to_numpy() - self.mc
            mean_size = np.sum(shares.to_numpy() * np.exp(self.alpha * heights))
        else:
            from scipy.special import exprel  # (e**x - 1) / x

            span = checks.positive("m_max - mc", checks.finite("m_max", m_max) - self.mc)
            mean_size = exprel((self.alpha - self.b * LN10) * span) / exprel(-self.b * LN10 * span)
        limit = math.inf if days is None else checks.positive("days", days)
        return self.k and float(self.k * mean_size * omori.integral(0, limit, self.c, self.p))

    def rate(self, catalog: pd.DataFrame, times: Time | ArrayLike) -> Any:
        r"""Return the rate :math:`\lambda(t)` that the events before each time give.

        Parameters
        ----------
        catalog : pandas.DataFrame
            The events, in any order. Those below `mc` are passed over.
        times : date or array_like of dates
            When. Times with no zone are in UTC.

        Returns
        -------
        float or numpy.ndarray
            Events a day, from `mc` up.

        Examples
        --------
        >>> one = pd.DataFrame({"time": [pd.Timestamp("2020-01-01")], "magnitude": [3.0]})
        >>> model = sb.ETAS(mu=0.5, k=8, alpha=2, c=1, p=1, b=1, mc=3)
        >>> model.rate(one, ["2020-01-01", "2020-01-02", "2020-01-04"]).round(3).tolist()
        [0.5, 4.5, 2.5]
        """
        past, heights = events.from_threshold(events.read(catalog), self.mc, self.delta_m)
        asked = checks.instants("times", times)
        clock, no_size = np.append(asked, past.clock), np.zeros(asked.size)
        order, rates = np.argsort(clock), np.empty(len(clock))
        if asked.size:
            days = (clock[order] - clock.min()) / DAY
            sizes = np.append(no_size, np.exp(self.alpha * heights))[order]
            triggered = triggering.sums(days, sizes, np.zeros(len(days)), self.c, self.p).value
            rates[order] = self.mu + self.k * triggered
        return checks.plain(rates[: asked.size].reshape(asked.shape))

    def log_likelihood(self, catalog: pd.DataFrame, start: Time, end: Time) -> float:
        r"""Return the log-likelihood of the times of the events in a period.

        .. math:: \ln L = \sum_i \ln \lambda(t_i) - \int_\mathrm{start}^\mathrm{end} \lambda\, dt

        The work grows in proportion to the number of events.

        Parameters
        ----------
        catalog : pandas.DataFrame
            The events, in any order. Those before `start` only trigger.
        start, end : str or datetime
            The period, from `start` up to but not including `end`.

        Returns
        -------
        float
            The natural logarithm of the likelihood, for times in days.

        Examples
        --------
        With no triggering, one event in two days gives ln(0.5) - 1:

        >>> one = pd.DataFrame({"time": [pd.Timestamp("2020-01-01")], "magnitude": [3.0]})
        >>> model = sb.ETAS(mu=0.5, k=0, alpha=2, c=1, p=1, b=1, mc=3)
        >>> round(model.log_likelihood(one, "2020-01-01", "2020-01-03"), 3)
        -1.693
        """
        record = self._record(catalog, start, end)
        return float(record.likelihood(self.mu, self.k, self.alpha, self.c, self.p)[0])

    def transformed_times(self, catalog: pd.DataFrame, start: Time, end: Time) -> pd.Series:
        r"""Return the number of events that the model expects up to each real one.

        .. math:: \tau_i = \int_\mathrm{start}^{t_i} \lambda(t)\, dt

        If the model is right, these are a Poisson process of rate 1: the :math:`i`-th is near
        :math:`i`, and the gaps between them are independent and exponential.

        Parameters
        ----------
        catalog, start, end
            As for :meth:`log_likelihood`.

        Returns
        -------
        pandas.Series
            A value for each event of the period from `mc` up, oldest first, by its row's label.

        Examples
        --------
        >>> one = pd.DataFrame({"time": [pd.Timestamp("2020-01-07")], "magnitude": [3.0]})
        >>> model = sb.ETAS(mu=0.5, k=8, alpha=2, c=1, p=1, b=1, mc=3)
        >>> model.transformed_times(one, "2020", "2021").tolist()
        [3.0]
        """
        record = self._record(catalog, start, end)
        return record.transformed_times(self.mu, self.k, self.alpha, self.c, self.p)

    def _record(self, catalog: pd.DataFrame, start: Time, end: Time) -> Record:
        span = period(start, end)
        return Record.of(catalog, events.read(catalog), self.mc, self.delta_m, span)

    def simulate(
        self,
        start: Time,
        end: Time,
        *,
        m_max: float,
        history: pd.DataFrame | None = None,
        imposed: pd.DataFrame | None = None,
        places: pd.DataFrame | Region | None = None,
        smoothing_km: float = 10.0,
        reach_km: float = 3.0,
        max_events: int = 2_000_000,
        seed: Seed = None,
    ) -> pd.DataFrame:
        r"""Draw a synthetic catalog, one generation of aftershocks after another.

        With `places`, an aftershock lies in a random direction from its parent. The share that
        lie beyond a distance :math:`r` is

        .. math:: (1 + 3 r^2 / R^2)^{-1/2}, \qquad R = R_5\, 10^{(M - 5)/2}

        so half are within :math:`R`, which grows with the parent's magnitude as a rupture's length
        does. Events stay in the catalog however far they stray.

        With no `history`, the first years lack the aftershocks of earlier events. To allow for
        that, start sooner and cut. A tiny change in a parameter can change all the draws, so
        round fitted parameters if the catalog must be the same on every machine.

        Parameters
        ----------
        start, end : str or datetime
            The period, from `start` up to but not including `end`.
        m_max : float
            Centre of the highest bin.
        history : pandas.DataFrame, optional
            Events up to `start`, whose aftershocks carry on into the period.
        imposed : pandas.DataFrame, optional
            Events within the period that are made to happen, such as a mainshock.
        places : pandas.DataFrame or Box, Circle or Polygon, optional
            Where background events fall: near the epicentres of a table, each as likely as any
            other, or evenly over a region. Without it the catalog has no positions.
        smoothing_km : float
            Standard deviation, to the east and to the north, about those epicentres.
        reach_km : float
            :math:`R_5`, the median distance of the aftershocks of an M 5.
        max_events : int
            A catalog that is about to pass this size is refused, before it is made.
        seed : int or numpy.random.Generator, optional
            Source of the random numbers.

        Returns
        -------
        pandas.DataFrame
            A catalog, oldest first. ``parent`` is the row position of the event that triggered
            each one, or -1, and ``generation`` counts the steps back to an event with no parent.
            The rows of `history` and `imposed` from `mc` up are in it too, with all their columns,
            and then ``simulated`` tells the new rows from those. A warning says if the branching
            ratio within the period is 1 or more.

        Examples
        --------
        >>> model = sb.ETAS(mu=0.3, k=0.01, alpha=2.0, c=0.01, p=1.1, b=1.0, mc=3.0)
        >>> catalog = model.simulate("2000", "2010", m_max=7.0, seed=1)
        >>> len(catalog), int((catalog["parent"] == -1).sum())
        (2133, 1097)
        """
        span, rng = period(start, end), checks.generator(seed)
        where = None if places is None else scatter.Scatter.of(places, smoothing_km, reach_km)
        given = cascade.given_rows(history, imposed, span, self, located=where is not None)
        return cascade.simulate(self, span, m_max, given, where, max_events, rng)
