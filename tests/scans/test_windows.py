import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seismobook as sb
from seismobook.magnitudes.estimators import METHODS


@given(
    seed=st.integers(0, 10_000),
    window=st.integers(40, 80),
    step=st.integers(1, 30),
    method=st.sampled_from(METHODS),
    delta_m=st.sampled_from([0, 0.1]),
    expanding=st.booleans(),
)
def test_each_row_is_the_estimate_for_its_window(seed, window, step, method, delta_m, expanding):
    magnitudes = sb.simulate_magnitudes(250, 1.0, 1.8, delta_m, seed=seed)
    options = {"method": method, "dmc": 0.2 if "positive" in method else None}
    scan = sb.rolling_b(
        magnitudes, 2, delta_m, window=window, step=step, expanding=expanding, **options
    )
    kept = np.flatnonzero(magnitudes >= 2)
    assert scan.index.tolist() == kept[window - 1 :: step].tolist()
    for last, row in scan.iterrows():
        events = magnitudes[kept[kept <= last]][0 if expanding else -window :]
        fit = sb.estimate_b(events, 2, delta_m, **options)
        assert row.tolist() == pytest.approx([fit.b, fit.std], rel=1e-9)


def test_labels_are_the_last_events_even_past_missing_and_small_ones():
    magnitudes = pd.Series([2.1, np.nan, 2.5, 1.0, 2.2], index=list("abcde"))
    times = pd.date_range("1600-01-01", periods=5, tz="UTC", unit="us")
    with pytest.warns(UserWarning, match="1 missing"):
        assert sb.rolling_b(magnitudes, 2, window=2).index.tolist() == ["c", "e"]
        assert sb.rolling_b(magnitudes, 2, window=2, times=times).index.equals(times[[2, 4]])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("delta_m", [0, 0.1])
def test_windows_without_a_finite_b_are_counted(method, delta_m):
    magnitudes = [2.0, 2.3, 2.1, 2.6, 2.0, 2.0, 2.0, 2.0]
    with pytest.warns(UserWarning, match="1 of 2 windows have no finite b"):
        scan = sb.rolling_b(magnitudes, 2, delta_m, window=4, step=4, method=method)
    assert scan["b"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 4}, "window=4 is more than the 3 events"),
        ({"window": 1}, "at least 2"),
        ({"window": 2, "step": 0}, "step must be"),
        ({"window": 2, "times": [1, 2]}, "2 times for 3 magnitudes"),
        ({"window": 2, "times": [3, 2, 1]}, "not in order"),
        ({"window": 2, "times": [1, np.nan, 2]}, "1 missing time"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        sb.rolling_b([2.1, 2.5, 2.2], 2, **options)
