import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import seismobook as sb


def series(days, values, start="2007-01-01"):
    offsets = pd.to_timedelta(np.round(np.asarray(days) * 86_400).astype(int), unit="s")
    return pd.Series(values, pd.Timestamp(start, tz="UTC").as_unit("us") + offsets.as_unit("us"))


@given(st.integers(0, 1000), st.sampled_from(["1650-03-01", "2007-01-01 05:07"]))
def test_resampling_is_that_of_pandas_in_any_order(seed, start):
    rng = np.random.default_rng(seed)
    uneven = series(rng.uniform(0, 9, 60), rng.normal(size=60), start)
    expected = uneven.sort_index().resample("144min", origin="start").mean().interpolate()
    ours = sb.resample_series(uneven)
    assert ours.index.tolist() == expected.index.tolist()
    assert ours.to_numpy() == pytest.approx(expected.to_numpy())


@given(st.integers(0, 1000), st.integers(4, 40), st.integers(1, 4))
def test_spectrum_is_the_written_out_sum(seed, n, oversample):
    values = np.random.default_rng(seed).normal(size=n)
    spectrum = sb.amplitude_spectrum(series(np.arange(n) / 2, values), 0.5, oversample=oversample)
    spectrum = spectrum[spectrum.index < 0.9999]
    waves = np.exp(-2j * np.pi * np.outer(spectrum.index, np.arange(n) / 2))
    assert spectrum.to_numpy() == pytest.approx(2 / n * abs(waves @ (values - values.mean())))
    assert spectrum.index[0] <= 2 / (n * oversample) + 1e-12


def test_fastest_wave_has_its_own_amplitude():
    assert sb.amplitude_spectrum(series(range(10), [3, -3] * 5), 1)[0.5] == pytest.approx(3)


def test_wave_is_recovered_from_uneven_times():
    days = np.random.default_rng(1).uniform(0, 8400, 5000)
    spectrum = sb.amplitude_spectrum(series(days, 5 + 0.04 * np.cos(2 * np.pi * days / 840)))
    assert 1 / spectrum.idxmax() == pytest.approx(840, rel=0.002)
    assert spectrum.max() == pytest.approx(0.04, rel=0.002)


@pytest.mark.parametrize("function", [sb.resample_series, sb.amplitude_spectrum])
@pytest.mark.parametrize(
    "data, spacing, message",
    [
        ([1.0, 2.0], 0.1, "one Series"),
        (pd.Series([1.0, 2.0]), 0.1, "dates and times"),
        (pd.Series([1.0, 2.0], pd.to_datetime(["2020", None])), 0.1, "1 missing time"),
        (series([0, 1], [1.0, np.nan]), 0.1, "1 missing or infinite value"),
        (series([], np.array([])), 0.1, "no values"),
        (series([0, 1], [1.0, 2.0]), 0, "above zero"),
        (series([0, 1], [1.0, 2.0]), 1e30, "into 1 cells"),
        (series([0, 1000], [1.0, 2.0]), 1e-6, "Give a spacing"),
    ],
)
def test_bad_input_is_named(function, data, spacing, message):
    with pytest.raises(ValueError, match=message):
        function(data, spacing)


@given(st.integers(0, 1000), st.floats(-5, 5))
def test_detrending_is_that_of_scipy_whatever_the_slope(seed, slope):
    values = np.random.default_rng(seed).normal(size=30)
    ours = sb.amplitude_spectrum(series(range(30), values + slope * np.arange(30)), 1, detrend=True)
    expected = sb.amplitude_spectrum(series(range(30), signal.detrend(values)), 1)
    assert ours.to_numpy() == pytest.approx(expected.to_numpy())
