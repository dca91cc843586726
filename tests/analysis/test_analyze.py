import json
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faulty_catalogs as made
import seismobook as sb
from benchmarks.analysis_trials import trial
from seismobook import show
from seismobook.analysis import splits, years
from seismobook.analysis.assessment import assess
from seismobook.analysis.findings import Findings
from seismobook.publishing.report import page_and_json
from seismobook.show.reporting import figures


def assessed(catalog, mc=None):
    """The half of the analysis that chooses b, and its cautions as one text."""
    findings = Findings()
    return assess(catalog, mc, None, findings), " ".join(findings.cautions)


@pytest.fixture(scope="module")
def clean():
    return made.make(["sharp edge"], 1, n=2000)[0]


def test_a_clean_catalog_gets_the_plain_estimate_and_no_caution(clean):
    before = clean.copy()
    analysis, plain = sb.analyze(clean), sb.estimate_b(clean["magnitude"], 2.0)
    pd.testing.assert_frame_equal(clean, before)
    assert (analysis.mc, analysis.cautions, analysis.b.systematic) == (2.0, [], 0)
    assert (analysis.b.b, analysis.b.std) == pytest.approx((plain.b, plain.std))
    assert analysis.b.interval(0.8) == pytest.approx(plain.interval(0.8))
    assert analysis.rate.rate == pytest.approx(len(clean) / 20, rel=0.01)
    assert list(analysis.skipped) == ["decay"] and analysis.parts.empty


def test_clean_catalogs_of_every_kind_seldom_get_a_caution():
    runs = pd.DataFrame(trial([kind], seed) for kind in made.CLEAN for seed in range(8))
    assert runs["cautioned"].sum() <= 2 and not runs["declined"].any()


def test_the_interval_holds_b_whatever_the_faults():
    runs = pd.DataFrame(trial([fault], seed) for fault in made.FAULTS for seed in range(8))
    assert runs["covered"].mean() >= 0.85 and runs["declined"].sum() <= 2
    assert runs["margin"].median() < 0.1  # so that it is not covered merely by being wide


@pytest.mark.parametrize("fault", made.FAULTS)
def test_a_fault_is_named_and_allowed_for(fault):
    catalog, b = made.make([fault], 3, n=20_000)
    found, said = assessed(catalog)
    assert made.CAUTIONS[fault] in said
    assert found.b.b == pytest.approx(b, rel=0.06)
    assert sb.estimate_b(found.events["magnitude"], found.events["mc"]).b == found.b.b


def test_two_populations_get_no_b_but_each_gets_its_own():
    catalog, b = made.make(["populations"], 1, n=6000)
    analysis = sb.analyze(catalog)
    assert np.isnan([analysis.b.b, analysis.b.std, *analysis.b.interval()]).all()
    assert "two populations" in analysis.cautions[0]
    shallow, deep = analysis.parts.itertuples()
    assert 15 <= float(shallow.Index.split()[2]) <= 22.5
    assert shallow.b == pytest.approx(b, abs=3 * shallow.std) and deep.b < 0.7 * b
    assert "No b is quoted" in repr(show.report(analysis, "summary"))


def test_the_nowcast_and_the_rate_use_only_complete_years_and_no_strays():
    catalog, _ = made.make(["eras", "strays"], 4, n=20_000)
    analysis = sb.analyze(catalog)
    assert (
        analysis.complete_from
        == analysis.eras["start"].iloc[-1]
        > made.START + pd.Timedelta("2000D")
    )
    complete = sb.select(catalog, start=analysis.complete_from, region=sb.Box(178, -178, -42, -39))
    chosen = analysis.choices["nowcast"]
    assert -42 <= chosen["circle"].latitude <= -39
    again = sb.nowcast(complete, chosen["circle"], small=analysis.mc, large=chosen["large"])
    assert again.cycles.tolist() == analysis.nowcast.cycles.tolist()
    assert analysis.rate.n == np.sum(complete["magnitude"] >= analysis.mc)


def test_a_network_that_grew_is_noticed_by_its_rate():
    found, said = assessed(sb.load_catalog("california"))
    assert found.years["time"].iloc[0].year in (1973, 1974) and "network grew" in said


def test_a_change_of_rounding_is_not_taken_for_a_network_that_grew():
    model, findings = sb.ETAS(mu=1, k=0, alpha=1, c=1, p=1.1, b=1, mc=1.75, delta_m=0), Findings()
    events = model.simulate("1990", "2020", m_max=4, places=sb.Box(0, 60, 0, 50), seed=1)
    events.loc[0, "magnitude"] = 5.0  # a step at the largest event would be put down to that
    later = events["time"] >= "2005"
    events.loc[later, "magnitude"] = sb.bin_magnitudes(events.loc[later, "magnitude"], 0.5)
    assert len(years.since_last_step(events, 2.0, 0.5, findings)) == len(events)
    assert not findings.cautions
    assert years.since_last_step(events, 2.0, 0, findings)["time"].iloc[0].year in (2004, 2005)


def test_the_decay_is_that_of_the_planted_sequence(clean):
    model = sb.ETAS(0, k=2e-5, alpha=3.2, c=0.01, p=1.2, b=1, mc=2)  # only the M 7 is productive
    shock = clean[1000:1001].assign(magnitude=7.0)
    options = {"m_max": 4.5, "imposed": shock, "places": shock, "reach_km": 1, "seed": 1}
    sequence = sb.miss_events(model.simulate(made.START, made.END, **options))
    analysis = sb.analyze(pd.concat([clean, sequence]))
    assert analysis.choices["decay"]["magnitude"] == 7 and analysis.decay.std["p"] < 0.1
    assert analysis.decay.p == pytest.approx(1.2, abs=3 * analysis.decay.std["p"])


def test_a_given_mc_is_obeyed_and_checked():
    catalog, _ = made.make(["eras"], 4, n=20_000)
    found, said = assessed(catalog, mc=2.2)
    assert found.mc == 2.2 and found.b.b == pytest.approx(
        sb.estimate_b(catalog["magnitude"], 2.2).b
    )
    assert "seems too low" in said and "Allowing" not in said
    assert assessed(catalog, mc=3.8)[1] == ""


def test_cuts_are_those_of_select(clean):
    typed = clean.assign(magnitude_type=np.where(clean.index % 5, "ML", "Md"))
    cuts = {"start": "2003", "end": "2018", "region": sb.Box(179, -179, -42, -39), "depth": (3, 12)}
    analysis = sb.analyze(typed, magnitude_types=iter(["ml"]), **cuts)
    assert analysis.events.index.equals(sb.select(typed, magnitude_types="ml", **cuts).index)


def test_order_labels_zones_and_extra_columns_do_not_matter(clean):
    other = clean.sample(frac=1, random_state=1).assign(mc=9, cluster=1, mainshock="no")
    other = other.assign(time=other["time"].dt.tz_convert("Asia/Tokyo")).set_axis(
        ["x"] * len(other)
    )
    ours, theirs = (json.loads(sb.analyze(c).to_json()) for c in (clean, other))
    assert ours.pop("input") != theirs.pop("input")
    assert ours == theirs


def test_placeholders_duplicates_and_gaps_are_named(clean):
    zeros = clean.assign(magnitude=clean["magnitude"].mask(clean.index % 3 == 0, 0))
    analysis = sb.analyze(zeros)
    assert analysis.mc == 2.0 and "exactly 0" in analysis.cautions[0]
    assert sb.analyze(clean.assign(magnitude=clean["magnitude"] - 2)).cautions == []
    twice = pd.concat([clean, clean[:300].assign(time=clean["time"] + pd.Timedelta("1s"))])
    assert "300 events follow a like one" in assessed(twice.sort_values("time"))[1]
    assert "times are rounded" in assessed(clean.assign(time=clean["time"].dt.floor("7D")))[1]
    assert "No event is listed for" in assessed(clean[clean["time"].dt.year != 2010])[1]


def test_a_sequence_that_dies_out_has_no_gap_and_no_steady_rate(clean):
    days = np.append(np.linspace(0, 5, 300), 5 + 2.0 ** np.arange(9))
    dying = clean[:309].assign(time=made.START + pd.to_timedelta(days, "D"))
    analysis = sb.analyze(dying)
    assert "No event is listed" not in " ".join(analysis.cautions)
    assert "only a mean" in analysis.notes["rate"][0]
    assert "rate" not in sb.analyze(clean[:600]).notes


def test_the_report_gives_one_b_and_one_count_for_the_quoted_events(clean):
    law = sb.simulate_magnitudes(6000, 1.0, 2.0, seed=1)
    kept = (law > 2.35) | (np.arange(6000) % 4 > 0)  # a loss that leaves the edge sharp
    catalog = pd.DataFrame({"time": pd.date_range("2000", periods=6000, tz="UTC")}).assign(
        magnitude=law, magnitude_type=np.repeat(["Md", "ML"], 3000)
    )
    found, said = assessed(catalog[kept])
    assert "all were then raised" in found.b.why and f"to {found.b.b:.2f}." in found.b.why
    assert found.parts.iloc[1][["b", "n"]].tolist() == pytest.approx([found.b.b, found.b.n])
    assert found.eras["n"].sum() == found.b.n and found.parts.index[1] in said
    assert "taken together" in assessed(catalog, mc=2.0)[1]


def test_a_change_of_b_in_time_is_not_called_a_mixture(clean):
    later = sb.simulate_magnitudes(len(clean), 2.2, 2.0, seed=1)
    found, said = assessed(
        clean.assign(magnitude=clean["magnitude"].mask(clean.index > 900, later))
    )
    assert np.isnan(found.b.b) and "b-value changes with time" in said and "mixes" not in said


def test_odd_values_are_named(clean):
    odd = clean.assign(magnitude=clean["magnitude"].mask(clean.index == 7, 9.9))
    found, said = assessed(odd.assign(magnitude_type=np.where(clean.index == 7, "Ms", "ML")))
    assert "The largest magnitude is 9.9" in said
    assert found.quality["Magnitude types"] == "ML 100%, and 1 rarer"
    assert "where chance would give" in found.quality["Possible duplicates"]
    with pytest.raises(ValueError, match="depth is infinite"):
        sb.analyze(clean.assign(depth=clean["depth"].mask(clean.index == 7, np.inf)))


def test_the_report_neither_lists_a_stray_nor_passes_what_it_could_not_check(clean):
    catalog = clean[:150].copy()
    catalog.loc[:2, ["longitude", "magnitude"]] = 95.9, 8.77
    shown = repr(show.report(sb.analyze(catalog), "data"))
    assert "apart from distant ones" in shown and "95.9" not in shown
    assert "no fault" not in repr(show.report(sb.analyze(clean[:5]), "summary"))


def test_several_files_are_named_by_the_first(clean, tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for file, rows in zip(files, (clean[:20], clean[20:40]), strict=True):
        rows.to_csv(file, index=False)
    assert "<h1>Analysis of a.csv and 1 more</h1>" in page_and_json(files, {}, {})[0]


def test_the_counts_span_the_catalog_and_no_legend_hides_them(clean):
    analysis = sb.analyze(clean[:300].set_axis(["x"] * 300))
    through_time, counts = figures.through_time(analysis), figures.counts_and_b(analysis)
    assert [len(line.get_xdata()) for line in through_time.axes[1].lines] == [300, 300]
    assert through_time.axes[1].lines[0].get_ydata()[-1] == 300
    for fig in (through_time, counts):
        fig.canvas.draw()
        assert all(ax.get_legend().get_window_extent().y0 >= ax.bbox.y1 for ax in fig.axes)
        plt.close(fig)


def test_axes_suit_a_short_catalog_with_a_slab(clean):
    times = pd.date_range("2003-07-25", "2003-08-13", periods=400, tz="UTC")
    analysis = sb.analyze(clean[:400].assign(time=times, depth=np.geomspace(1, 600, 400)))
    for fig in (figures.through_time(analysis), figures.scan(analysis)):
        fig.canvas.draw()
        boxes = [label.get_window_extent() for label in fig.axes[-1].get_xticklabels()]
        assert len(boxes) > 2 and all(a.x1 < b.x0 for a, b in pairwise(boxes))
    assert figures.layers(analysis).axes[0].get_xlim() == pytest.approx((0, 720))
    plt.close("all")


@pytest.mark.parametrize("delta_m", [0.5, 1, 5])
def test_wide_bins_give_an_answer_or_a_reason(clean, delta_m):
    assert sb.analyze(clean, delta_m=delta_m).b.why


def test_a_table_cut_after_reading_is_not_said_to_have_lost_rows(clean):
    text = repr(show.report(sb.analyze(sb.read_catalog(clean[:90])[:60]), "data"))
    assert "Kept 90 of 90 rows" in text and "60 of the 90 events are analysed" in text


def test_a_catalog_from_before_1677_gets_its_whole_report():
    catalog = made.make(["missed"], 3, n=8000)[0]
    catalog["time"] -= np.timedelta64(146_097, "D")  # 400 years
    analysis = sb.analyze(catalog)
    assert not analysis.skipped and "1619-12" in repr(show.report(analysis))
    assert json.loads(analysis.to_json())["complete_from"].startswith("1600-")


def test_json_is_strict_and_holds_what_produced_it(clean):
    region = sb.Polygon([(178, -42), (182, -42), (182, -39), (178, -39)])
    analysis = sb.analyze(clean, region=region, start=pd.Timestamp("2001"), window=150, seed=7)
    saved = json.loads(analysis.to_json(), parse_constant=pytest.fail)
    assert saved["format_version"] == 1 and saved["seismobook_version"][0].isdigit()
    assert saved["b"]["b"] == analysis.b.b and saved["b"]["interval_90"] == [*analysis.b.interval()]
    assert saved["settings"]["seed"] == 7 and saved["choices"]["scan"] == {"window": 150}
    given = saved["settings"] | {"region": saved["settings"]["region"]["outlines"][0]}
    assert json.loads(sb.analyze(clean, **given).to_json())["scan"] == saved["scan"]
    changed = clean.assign(depth=clean["depth"].mask(clean.index == 5, 1))
    assert json.loads(sb.analyze(changed).to_json())["input"]["sha256"] != saved["input"]["sha256"]


@settings(max_examples=12)
@given(
    n=st.sampled_from([1, 2, 12, 60, 400]),
    dropped=st.sets(st.sampled_from(["time", "longitude", "depth"]), max_size=2),
    flat=st.sets(
        st.sampled_from(["time", "longitude", "latitude", "depth", "magnitude"]), max_size=3
    ),
    holed=st.sets(st.sampled_from(["time", "latitude", "depth", "magnitude"]), max_size=2),
)
def test_every_result_is_there_or_says_why_not(clean, n, dropped, flat, holed):
    catalog = clean[:n].assign(**{name: clean[name].iloc[0] for name in flat})
    catalog = catalog.assign(**{name: catalog[name].mask(catalog.index % 4 == 1) for name in holed})
    analysis = sb.analyze(catalog.drop(columns=list(dropped)))
    text = repr(show.report(analysis))
    for name in ("rate", "law", "scan", "depths", "map", "decay", "dimensions", "nowcast"):
        assert (getattr(analysis, name) is None) == (name in analysis.skipped)
        assert analysis.skipped.get(name, "") in text
    assert json.loads(analysis.to_json())["n_events"] == len(analysis.events)
    assert "nan" not in text.split()


def test_chance_seldom_makes_a_split(clean):
    rng, rows = np.random.default_rng(1), np.arange(len(clean))
    along = splits.axes(clean, "time", "depth", "longitude", "latitude")
    found = [splits.best(rng.exponential(size=len(rows)), rows, along, 100) for _ in range(1000)]
    assert 0 < sum(split is not None for split in found) <= 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mc": 2.03}, "not on the grid"),
        ({"delta_m": 0}, "above zero"),
        ({"window": 1}, "window"),
        ({"radii_km": (5, 1)}, "least, greatest"),
        ({"circle": (1, 2)}, "circle is"),
        ({"large": np.nan}, "large"),
        ({"seed": -1}, "seed"),
        ({"start": "2030"}, "No event meets"),
        ({"magnitude_types": "ML"}, "magnitude_type"),
    ],
)
def test_a_mistake_in_the_options_is_an_error(clean, options, message):
    with pytest.raises(ValueError, match=message):
        sb.analyze(clean, **options)


def test_progress_goes_to_stderr_only_when_asked(clean, capsys):
    sb.analyze(clean[:100])
    assert capsys.readouterr() == ("", "")
    sb.analyze(clean[:100], progress=True)
    assert "Completeness and b" in capsys.readouterr().err
