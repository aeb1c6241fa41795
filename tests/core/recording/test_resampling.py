"""The resampler, against sines."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.recording.resampling import Resampler


def resampled(signal, from_hz, to_hz, first, stop):
    resampler = Resampler(from_hz, to_hz)
    samples = signal(np.arange(*resampler.needs(first, stop)) / from_hz).astype(np.float32)
    return resampler.apply(samples, first, stop)


@given(
    from_hz=st.sampled_from([64, 128, 173.61, 200, 250, 256, 500, 2048]),
    to_hz=st.sampled_from([64, 256]),
    first=st.integers(-100, 20_000_000),
    count=st.integers(1, 300),
)
def test_any_range_is_resampled_to_its_true_times(from_hz, to_hz, first, count):
    def signal(time_s):
        return 5000 + 100 * np.sin(2 * np.pi * 11 * time_s)

    expected = signal(np.arange(first, first + count) / to_hz)
    actual = resampled(signal, from_hz, to_hz, first, first + count)
    np.testing.assert_allclose(actual, expected, atol=0.1)


@pytest.mark.parametrize("from_hz", [200, 256, 500])
@pytest.mark.parametrize("hz", [40, 50, 60])
def test_what_would_alias_is_70_db_down(from_hz, hz):
    alias = resampled(lambda time_s: np.sin(2 * np.pi * hz * time_s), from_hz, 64, 0, 200)
    assert np.abs(alias).max() < 10 ** (-70 / 20)
