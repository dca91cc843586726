"""Analyse a whole catalog: check it, allow for its faults, and run every method that it suits."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from seismobook._util import checks
from seismobook._util.checks import Time
from seismobook._util.progress import bar
from seismobook.analysis import export, intake, parts
from seismobook.analysis.assessment import assess
from seismobook.analysis.findings import Findings
from seismobook.analysis.result import Analysis
from seismobook.entropy.gap import entropy_gap_test
from seismobook.magnitudes import binning
from seismobook.space.regions import Circle, Region


def analyze(
    catalog: pd.DataFrame,
    *,
    start: Time | None = None,
    end: Time | None = None,
    region: Region | ArrayLike | None = None,
    depth: tuple[float | None, float | None] | None = None,
    magnitude_types: str | Iterable[str] | None = None,
    mc: float | None = None,
    delta_m: float | None = None,
    window: int | None = None,
    radii_km: tuple[float, float] | None = None,
    circle: Circle | tuple[float, float, float] | None = None,
    large: float | None = None,
    seed: int = 1,
    progress: bool | None = None,
) -> Analysis:
    r"""Find a catalog's faults, allow for them, and give the b-value to quote.

    Each event gets the threshold :math:`M_{c,i}` that held in its era, at its place, and after the
    events just before it. Then

    .. math:: \hat b = \log_{10} \left[ 1 + \frac{\Delta M}{\overline{M_i - M_{c,i}}} \right]
        \Big/ \Delta M

    as in :func:`estimate_b`. Distant strays are set aside, and if the magnitude type changes, only
    one period is used. If parts of the catalog have very different b, none is quoted. The page on
    the analysis gives every rule. What other functions would warn of is kept in the result.

    Parameters
    ----------
    catalog : pandas.DataFrame
        The events, as :func:`read_catalog` gives them. Only ``magnitude`` is needed.
    start, end, region, depth, magnitude_types
        Which events to analyse, as for :func:`select`.
    mc : float, optional
        One threshold for every event, in place of those found. A caution says if it seems too low.
    delta_m : float, optional
        Bin width. By default, the rounding of the magnitudes, and at least 0.1.
    window : int, optional
        Events in each window of b through time. By default a twentieth, and at least 100.
    radii_km : pair of float, optional
        The least and greatest distance for the fractal dimensions.
    circle : Circle or (longitude, latitude, radius in km), optional
        The region to nowcast. By default it surrounds the largest event.
    large : float, optional
        The magnitude that ends a cycle of the nowcast. By default, about 30 events reach it.
    seed : int
        Seed of the tests by simulation. The quoted b does not depend on it.
    progress : bool, optional
        Whether to show a progress bar. By default, in interactive use if the work is slow.

    Returns
    -------
    Analysis
        ``b``, ``mc`` and ``cautions``, and the other results.

    Examples
    --------
    >>> analysis = sb.analyze(sb.load_catalog("new-zealand"), depth=(0, 40))
    >>> round(analysis.b.b, 1), analysis.cautions[0].split(".")[0]
    (1.0, 'Small aftershocks are missed just after large events')
    """
    if isinstance(magnitude_types, Iterable) and not isinstance(magnitude_types, str):
        magnitude_types = list(magnitude_types)
    cuts: dict[str, Any] = {"start": start, "end": end, "region": region, "depth": depth}
    cuts["magnitude_types"] = magnitude_types
    given = {"mc": mc, "delta_m": delta_m, "window": window, "radii_km": radii_km, "large": large}
    settings = {k: v for k, v in (cuts | given | {"circle": circle}).items() if v is not None}
    _check_options(window, radii_km, large)
    if circle is not None and not isinstance(circle, Circle):
        if np.shape(circle) != (3,):
            raise ValueError(f"circle is (longitude, latitude, radius in km), not {circle!r}.")
        circle = Circle(*circle)
    rng, findings = checks.generator(checks.count("seed", seed, minimum=0)), Findings()

    with bar(progress, total=13, desc="Completeness and b") as steps:
        whole = intake.standard(catalog)
        found = assess(intake.usable(whole, cuts, findings), mc, delta_m, findings)
        events, width, years = found.events, found.delta_m, found.years
        kept, above = events[~found.left_out], parts.heights(events, width)
        complete = years[binning.bin_magnitudes(years["magnitude"], width) >= found.mc]
        located, near = complete[~complete["distant"]], events[~events["distant"]]
        jobs: dict[str, Callable[[], Any]] = {
            "mc_methods": lambda: parts.mc_methods(kept, width, rng),
            "mc_through_time": lambda: parts.mc_through_time(kept, width),
            "estimators": lambda: parts.other_estimators(complete, found.mc, width),
            "rate": lambda: parts.rate(years, found.mc, width),
            "law": lambda: entropy_gap_test(parts.need(above, 50)["magnitude"], 0, width, seed=rng),
            "scan": lambda: parts.scan(above, width, window, rng),
            "depths": lambda: parts.depths(above, width, rng),
            "map": lambda: parts.b_map(above[~above["distant"]], width, rng),
            "mainshocks": lambda: parts.mainshocks(events.loc[above.index]),
            "decay": lambda: parts.decay(near[near["mc"] < np.inf], width, found.offset),
            "dimensions": lambda: parts.dimensions(located, radii_km, rng),
            "nowcast": lambda: parts.score(located, found.mc, width, circle, large),
        }
        results, choices = {}, {}
        for name, job in jobs.items():
            steps.set_description(name.replace("_", " ").capitalize(), refresh=False)
            steps.update()
            with findings.part(name):
                results[name] = job()
    for name in ("scan", "decay", "nowcast"):
        if name in results:
            results[name], choices[name] = results[name]
    marked = results.pop("mainshocks", pd.Series([], dtype=bool))
    events["mainshock"] = marked.reindex(events.index, fill_value=False)
    reading = catalog.attrs.get("reading")
    for sentence in reading["warnings"] if reading else []:
        if "magnitudes are exactly 0" not in sentence:  # we have judged those afresh
            findings.caution(0.01, f"From reading the file: {sentence}")
    return Analysis(
        b=found.b,
        mc=found.mc,
        complete_from=years["time"].iloc[0] if "time" in years else None,
        cautions=findings.cautions,
        parts=found.parts,
        events=events.set_axis(found.labels),
        delta_m=width,
        quality=found.quality,
        eras=found.eras,
        settings=settings | {"seed": seed},
        choices=choices,
        notes=findings.notes,
        skipped=findings.skipped,
        _input={"rows": len(whole), "sha256": export.fingerprint(whole), "reading": reading},
        **results,
    )


def _check_options(window: int | None, radii_km: Any, large: float | None) -> None:
    """Refuse a user's mistake now, lest it pass for something that the catalog cannot support."""
    if window is not None:
        checks.count("window", window, minimum=2)
    if large is not None:
        checks.finite("large", large)
    if radii_km is not None:
        radii = checks.all_positive("radii_km", radii_km)
        if radii.shape != (2,) or radii[0] >= radii[1]:
            raise ValueError(f"radii_km is (least, greatest), not {radii_km!r}.")
