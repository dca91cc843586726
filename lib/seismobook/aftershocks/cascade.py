"""Simulate ETAS as a branching process: the background, its aftershocks, theirs, and so on."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from seismobook._util import checks, memory
from seismobook._util.clock import DAY, dates
from seismobook.aftershocks import events, omori
from seismobook.aftershocks.scatter import Scatter
from seismobook.magnitudes import binning
from seismobook.magnitudes.gutenberg_richter import simulate_magnitudes

if TYPE_CHECKING:
    from seismobook.aftershocks.etas import ETAS


def simulate(
    model: "ETAS",
    span: range,
    m_max: float,
    given: pd.DataFrame | None,
    where: Scatter | None,
    max_events: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Do what `ETAS.simulate` describes, over a span of microseconds."""
    duration = (span.stop - span.start) / DAY
    ratio, room = model.branching_ratio(m_max, duration), checks.count("max_events", max_events)
    memory.need(30 * room, "Give a smaller max_events.")

    def make_room(expected: float) -> None:
        if not expected <= room:
            cause = (
                f"The model runs away: its branching ratio in this period is {ratio:.3g}. Lower k, "
                "alpha or m_max."
                if ratio >= 1
                else "Shorten the period, raise mc, or give a larger max_events."
            )
            raise ValueError(f"The catalog would pass {max_events:,.0f} events. {cause}")

    def draw_magnitudes(n: int) -> checks.Floats:
        return simulate_magnitudes(n, model.b, model.mc, model.delta_m, m_max=m_max, seed=rng)

    make_room(model.mu * duration)
    n = rng.poisson(model.mu * duration)
    days, magnitudes = duration * rng.random(n), draw_magnitudes(n)
    degrees = where.background(n, rng) if where else np.empty((n, 0))
    room -= n
    if given is not None:  # they come first, and join the background as events with no parent
        old = events.read(given, located=where is not None)
        old = old.only(np.argsort(old.rows))
        days, magnitudes = np.append(old.days(span.start), days), np.r_[old.magnitudes, magnitudes]
        degrees = np.vstack([old.degrees, degrees])

    generations, earlier = [(days, magnitudes, degrees, np.full(len(days), -1))], 0
    while len(days):
        # Each event triggers from its own time, or from the start if that is later, to the end.
        youngest, oldest = np.maximum(-days, 0), duration - days
        sizes = np.exp(model.alpha * binning.heights_above(magnitudes, model.mc, model.delta_m))
        expected = model.k * sizes * omori.integral(youngest, oldest, model.c, model.p)
        make_room(expected.sum())
        parents = np.repeat(np.arange(len(days)), rng.poisson(expected))
        n, numbers = len(parents), earlier + parents
        earlier, room = earlier + len(days), room - n
        delays = omori.delay(rng.random(n), youngest[parents], oldest[parents], model.c, model.p)
        degrees = degrees[parents]
        if where:
            degrees = where.aftershocks(degrees, magnitudes[parents], rng)
        days, magnitudes = days[parents] + delays, draw_magnitudes(n)
        generations.append((days, magnitudes, degrees, numbers))

    if ratio >= 1:
        checks.warn(
            f"The branching ratio in this period is {ratio:.3g}, so the model can run away, and "
            "the sizes of its catalogs vary enormously. Lower k, alpha or m_max to steady it."
        )
    return _as_catalog(generations, span, given)


def _as_catalog(generations: list[tuple], span: range, given: pd.DataFrame | None) -> pd.DataFrame:
    """Join the generations, and renumber the parents as the rows are put in time order."""
    days, magnitudes, degrees, parents = map(np.concatenate, zip(*generations, strict=True))
    clock = (span.start + np.floor(days * DAY).astype(np.int64)).clip(span[0], span[-1])
    if given is not None:
        clock[: len(given)] = checks.times(given).asi8
    order = np.argsort(clock)
    if not np.all(np.diff(clock[order])):  # at one instant, a parent must stay before its child
        order = np.argsort(clock, kind="stable")
    position = np.full(len(order) + 1, -1)  # one to spare, so that a parent of -1 stays -1
    position[order] = np.arange(len(order))

    columns: dict[str, Any] = {"time": dates(clock[order])}
    if degrees.shape[1]:
        columns["latitude"], columns["longitude"] = degrees[order, 1], degrees[order, 0]
    columns["magnitude"] = magnitudes[order]
    if given is not None:  # its other columns are left empty in the new rows
        others = {name: given[name].reindex(order).array for name in given if name not in columns}
        columns = dict.fromkeys(given) | others | columns | {"simulated": order >= len(given)}
    sizes = [len(generation[0]) for generation in generations]
    columns["parent"] = position[parents[order]]
    columns["generation"] = np.repeat(np.arange(len(sizes)), sizes)[order]
    return pd.DataFrame(columns, copy=False)


def given_rows(
    history: pd.DataFrame | None,
    imposed: pd.DataFrame | None,
    span: range,
    model: "ETAS",
    located: bool,
) -> pd.DataFrame | None:
    """Return the rows of both tables that can trigger, with their times in UTC."""
    parts = []
    for name, table in [("history", history), ("imposed", imposed)]:
        if table is None:
            continue
        found = events.read(table, located=located)
        kept, _ = events.from_threshold(found, model.mc, model.delta_m)
        if name == "history" and np.any(found.clock > span.start):
            raise ValueError(
                "history has events after start. Cut it with select(history, end=start), or "
                "give those that must happen as imposed."
            )
        if name == "imposed" and np.any((found.clock < span.start) | (found.clock >= span.stop)):
            raise ValueError("An imposed event is outside the period. Earlier ones are history.")
        if name == "imposed" and len(kept.rows) < len(found.rows):
            raise ValueError(f"An imposed event is below the model's mc, {model.mc:g}.")
        rows = table.iloc[kept.rows].reset_index(drop=True)
        parts.append(rows.assign(time=dates(kept.clock), magnitude=kept.magnitudes))
    if not parts:
        return None
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
