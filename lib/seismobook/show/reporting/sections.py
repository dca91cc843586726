"""The report's sections. Each takes an analysis and the catalog's name, and yields its blocks."""

import numpy as np
import pandas as pd

from seismobook._util.clock import YEAR
from seismobook.analysis import export
from seismobook.analysis.findings import heard
from seismobook.analysis.result import Analysis
from seismobook.magnitudes.binning import bin_magnitudes
from seismobook.show.exploring.widget import explorer
from seismobook.show.reporting import figures
from seismobook.show.reporting.blocks import Blocks, numbered, picture, prose, remarks
from seismobook.show.tables import note, table
from seismobook.space.earth import unwrap_longitudes, wrap_longitudes

HEADINGS = {"std": "error", "low": "90% from", "high": "to", "mc": "Mc", "highest": "highest Mc"}


def _number(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def _what(a: Analysis) -> str:
    """Say how many events there are, and when, where and how large."""
    events, near = a.events, a.events[~a.events["distant"]]
    words = f"{len(events):,} events of magnitude {a.quality['Magnitudes']}"
    if "Period" in a.quality:
        words += f", from {a.quality['Period']}"
    if "longitude" in near:
        x, y = unwrap_longitudes(near["longitude"]), near["latitude"]
        west, east = wrap_longitudes(np.nanmin(x)), wrap_longitudes(np.nanmax(x))
        digits = int(np.clip(2 - np.log10(max(y.max() - y.min(), 0.01)), 1, 3))
        words += f", at latitudes {y.min():.{digits}f} to {y.max():.{digits}f}"
        if np.nanmax(x) - np.nanmin(x) < 340:
            words += f" and longitudes {west:.{digits}f} to {east:.{digits}f}"
    return f"{words}."


def summary(a: Analysis, name: str) -> Blocks:
    """Yield the few facts that most readers want, and the cautions."""
    rows = {"Catalog": f"{name}: {_what(a)}", "b": f"No b is quoted. {a.b.why}"}
    if np.isfinite(a.b.b):
        low, high = a.b.interval(0.9)
        digits = 3 if a.b.std < 0.05 else 2
        counted = "differences" if a.b.method == "positive" else "events"
        doubt = f" The error includes {a.b.systematic:.{digits}f} for doubt about the catalog."
        rows["b"] = (
            f"{a.b.b:.{digits}f} ± {a.b.std:.{digits}f} (90% interval {low:.{digits}f} to "
            f"{high:.{digits}f}), from {a.b.n:,} {counted}. {a.b.why}{doubt * (a.b.systematic > 0)}"
        )
    rows["Mc"] = f"{a.mc:g}" + (", as you gave it." if "mc" in a.settings else ".")
    if a.complete_from is not None:
        first, last = figures.complete_years(a)["time"].iloc[[0, -1]]
        rows["Mc"] += (
            f" This one threshold serves from {first:%Y-%m-%d} to {last:%Y-%m-%d}, which the report"
            " calls the complete years."
        )
    if (lowest := a.events["mc"].min()) < a.mc:
        rows["Mc"] += f" Where and when the network did better, events are used from {lowest:g} up."
    rows["Rate"] = f"None. {a.skipped.get('rate')}"
    if a.rate is not None:
        unit, per = ("year", 1) if a.rate.eras["years"].sum() >= 1 else ("day", YEAR)
        rate, least, most = (_number(x / per) for x in (a.rate.rate, *a.rate.interval(0.9)))
        rows["Rate"] = " ".join(
            [
                f"{rate} events of M {a.mc:g} or more a {unit} (90% interval {least} to {most}) in",
                "the complete years, aftershocks included.",
                *a.notes.get("rate", []),
            ]
        )
    yield table(pd.Series(rows, name="finding").rename_axis("item").to_frame())
    if a.cautions:
        yield note("Cautions, the weightiest first:")
        yield numbered(a.cautions)
    elif np.isfinite(a.b.b):  # otherwise there were too few events to check
        yield note("No cautions: the checks found no fault in this catalog.")
    if len(a.parts):
        yield prose(
            "These are the parts that the cautions name. Their errors measure chance alone."
        )
        yield table(a.parts.rename(columns=HEADINGS), ".2f")


def data(a: Analysis, name: str) -> Blocks:
    """Yield what was read, for its owner to check."""
    yield prose("Check this first. Every other number depends on the right columns and units.")
    kept = a._input["rows"]
    if reading := a._input["reading"]:  # the table may have been cut since it was read
        kept = reading["rows"] - sum(reading["set_aside"].values())
        reasons = [f"Set aside, {why}: {n:,}." for why, n in reading["set_aside"].items()]
        yield note(f"Kept {kept:,} of {reading['rows']:,} rows.", *reasons, *reading["notes"])
    if len(a.events) < kept:
        yield note(f"{len(a.events):,} of the {kept:,} events are analysed.")
    yield table(pd.Series(a.quality, name="found").rename_axis("check").to_frame())
    largest = a.events[~a.events["distant"]].nlargest(5, "magnitude")
    columns = largest.columns.drop(["event_id", "mc", "distant", "mainshock"], errors="ignore")
    yield note(
        f"The largest events{', apart from distant ones' * bool(a.events['distant'].any())}:"
    )
    formats = {"time": "%Y-%m-%d %H:%M", "depth": ".1f", "magnitude": ".2f"}
    yield table(largest[columns].reset_index(drop=True), formats)
    if "longitude" not in a.events:
        yield note("No map. The catalog has no epicentres.")
        return
    yield picture(
        figures.epicentres(a),
        "Epicentres",
        name,
        "Rings mark up to ten of the largest mainshocks (or events, if the catalog has no times).",
        "In the side view, a level row of events is usually a default depth."
        * ("depth" in a.events),
        *_thinned(a),
        *a.notes.get("events", []),
    )


def _thinned(a: Analysis) -> list[str]:
    step = len(a.events) // figures.MOST_DOTS + 1
    return [f"Of the smaller events, about one in {step} is drawn."] * (step > 1)


def completeness(a: Analysis, name: str) -> Blocks:
    """Yield the thresholds through time, and the usual single estimates of Mc."""
    if "time" not in a.events:
        yield note("No plot through time. The catalog has no time.")
    else:
        yield picture(
            figures.through_time(a),
            "Magnitudes through time",
            name,
            "Each event is used for b if it reaches its own threshold.",
            "That is the Mc of its era, with any rises that the summary gives."
            * ("mc" not in a.settings),
            "The fullest bin of a moving window is a check, and normally lies a little lower.",
            "In the complete years, the count of mainshocks should rise at a steady rate.",
            *_thinned(a),
        )
        yield from remarks(a, "mc_through_time", "moving Mc")
    if a.eras is not None and len(a.eras) > 1:
        yield prose(
            "The eras, each with its Mc and that of its least complete zone, before any rise:"
        )
        yield table(a.eras.rename(columns=HEADINGS | {"n": "events used"}), ".2f")
    yield prose(
        "For comparison, these are the usual estimates of Mc. They take the whole catalog as one,",
        "so they can be far too low, or too high, if its completeness varies.",
    )
    if a.mc_methods is not None:
        yield table(a.mc_methods.rename(columns=HEADINGS), ".2f")
    yield from remarks(a, "mc_methods", "estimates of Mc")


def b_value(a: Analysis, name: str) -> Blocks:
    """Yield the evidence for the quoted b."""
    if a.estimators is not None:
        yield picture(
            figures.counts_and_b(a),
            "Frequency and magnitude",
            name,
            "Left: in the complete years, the counts should follow the line from Mc up.",
            "Right: b as every event's threshold is moved. It should be level from 0 on.",
        )
        yield prose(
            f"For comparison, this is each estimator in the complete years from M {a.mc:g}, with",
            "no other allowance. These errors measure chance alone. The positive methods resist",
            "the loss of small events, and least squares is here only because others use it.",
        )
        yield table(a.estimators.rename(columns=HEADINGS))
    yield from remarks(a, "estimators", "b-value")
    if a.law is not None:
        yield note(
            f"The histogram's entropy is {a.law.gap:.4f} bit short of what b implies, where chance",
            f"would give {a.law.expected_gap:.4f} (p = {a.law.p_value:.3g}).",
            "This test does not reject the law, though it is slow to notice a gentle bend."
            if a.law.p_value > 0.05
            else "So the law is rejected at the 5% level. Look for mixed scales or uneven "
            "rounding, and remember that a large catalog reveals even a small misfit.",
        )
    yield from remarks(a, "law", "test of the law")


def in_time(a: Analysis, name: str) -> Blocks:
    """Yield the scan of b."""
    if a.scan is not None:
        b = a.scan.curve["b"]
        yield note(
            f"In windows of {a.choices['scan']['window']:,} events, b runs from {b.min():.2f} to",
            f"{b.max():.2f} (p = {a.scan.p_value:.3g} for the largest excursion).",
            "Chance can explain that."
            if a.scan.p_value > 0.05
            else "Chance does not explain that. It may be a real change, a change of magnitude "
            "scale, or a burst of events in a place that has another b.",
        )
        yield picture(
            figures.scan(a),
            "b through time",
            name,
            "Each event is measured from its own threshold. The limits come from the same",
            "magnitudes in random order. Only a curve that crosses a dashed line is significant.",
        )
    yield from remarks(a, "scan", "scan through time")


def in_space(a: Analysis, name: str) -> Blocks:
    """Yield b against depth and on the map."""
    if a.depths is not None:
        clear = int((a.depths["overall_p_value"] <= 0.05).sum())
        yield note(
            f"Layers whose b differs from the rest beyond chance: {clear} of {len(a.depths)}."
        )
        yield picture(
            figures.layers(a),
            "b against depth",
            name,
            "The bars show each layer's depths and its 90% interval. Large events are often",
            "placed at other depths than small ones, which by itself changes b.",
        )
    yield from remarks(a, "depths", "b by depth")
    if a.map is not None:
        clear, filled = int((a.map["overall_p_value"] <= 0.05).sum()), a.map["b"].count()
        yield note(f"Nodes whose b differs from the rest beyond chance: {clear:,} of {filled:,}.")
        yield picture(
            figures.b_map(a),
            "b on the map",
            name,
            f"Each node uses the complete events within {a.map['radius_km'].max():g} km, and is",
            "blank with under 50. An outline marks a difference beyond chance, allowing for the",
            "number of nodes. A dot marks a weaker one, which chance gives at one node in twenty.",
        )
    yield from remarks(a, "map", "map of b")


def clustering(a: Analysis, name: str) -> Blocks:
    """Yield the share of mainshocks, and the decay of the largest sequence."""
    if "mainshocks" not in a.skipped:
        n = np.sum(bin_magnitudes(a.events["magnitude"], a.delta_m) >= a.events["mc"])
        yield note(
            "The windows of Gardner and Knopoff leave",
            f"{a.events['mainshock'].sum():,} of the {n:,} complete events as mainshocks",
            f"({_number(round(100 * a.events['mainshock'].sum() / n, 1))}%).",
            "The windows are tens of km wide, so in a dense catalog they also take in many",
            "unrelated events. No other result here is declustered.",
        )
    yield from remarks(a, "mainshocks", "declustering")
    if a.decay is not None:
        fit, chosen = a.decay, a.choices["decay"]
        yield note(
            f"After the M {chosen['magnitude']:.1f} of {chosen['time']:%Y-%m-%d}, the rate within",
            f"{chosen['radius_km']:.0f} km decays with p = {fit.p:.2f} ± {fit.std['p']:.2f},",
            f"from {fit.n:,} events on days {_number(chosen['start'])}",
            f"to {_number(chosen['end'])}.",
        )
        yield picture(
            figures.decay(a),
            "The decay of aftershocks",
            name,
            "This is the largest sequence, or the next largest if the law does not fit that one.",
            "The fit starts when small aftershocks are no longer missed.",
            "Dots well above the line are later bursts, which make the error of p too small.",
        )
    yield from remarks(a, "decay", "fit of Omori's law")


def dimensions(a: Analysis, name: str) -> Blocks:
    """Yield the fractal dimensions."""
    if a.dimensions is not None:
        d1, d2 = a.dimensions
        yield note(
            f"From {_number(d1.radii[0])} to {_number(d1.radii[-1])} km, D1 = {d1.dimension:.2f}",
            f"and D2 = {d2.dimension:.2f}. An even spread would give 2, and a line 1.",
        )
        yield picture(
            figures.integrals(a),
            "Correlation integrals",
            name,
            "The dimensions are the slopes, for the complete years. Trust them only if the points",
            "lie straight, and if the distances start above your location error.",
        )
    yield from remarks(a, "dimensions", "fractal dimension")


def nowcast(a: Analysis, name: str) -> Blocks:
    """Yield the nowcast."""
    if a.nowcast is not None:
        now, chosen = a.nowcast, a.choices["nowcast"]
        circle, (low, high) = chosen["circle"], now.interval(kind="exact")
        yield note(
            f"Within {_number(circle.radius_km)} km of longitude {circle.longitude:.2f}, latitude",
            f"{circle.latitude:.2f}, the last event of magnitude {chosen['large']:g} or more was",
            f"on {now.since:%Y-%m-%d}. Small events since: {now.count:,}.",
            f"Among the {len(now.cycles)} cycles of the complete years, that scores {now.eps:.0f}",
            f"(90% interval {low:.0f} to {high:.0f}),",
            f"or {chosen['eps_by_information']:.0f} by self-information.",
            *(text for flag, text in now.flags.items() if flag != "no-events"),
        )
        yield picture(
            figures.score(a),
            "The score",
            name,
            "The steps show the share of the cycles that were no longer than each count, and the",
            "dot is the region.",
            "A score is a rank. It is not a probability, a forecast or a warning.",
        )
    yield from remarks(a, "nowcast", "nowcast")


def explore(a: Analysis, name: str) -> Blocks:
    """Yield the explorer."""
    yield prose(
        "On a screen, you can select events and move the threshold, to see how b responds. This",
        "uses one threshold for all that you select, so its b can differ from the summary's.",
        "At first it includes any years that are not complete." * (a.eras is not None),
        "Where the explorer shows a line of code, “catalog” means the events that were analysed.",
    )
    with heard():
        shown = explorer(a.events[~a.events["distant"]], a.mc, a.delta_m, name=name)
    yield shown


def settings(a: Analysis, name: str) -> Blocks:
    """Yield what is needed to repeat the analysis."""
    rows = {key: str(value) for key, value in export.plain(a.settings).items()}
    rows["SHA-256 of the events"] = a._input["sha256"]
    yield table(pd.Series(rows, name="value").rename_axis("setting").to_frame())
