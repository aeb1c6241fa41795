import numpy as np
import pytest

from ictoscope.recording.electrodes import place_of
from ictoscope.recording.montages.montage import standard_montages


def test_electrodes_lie_where_the_10_20_system_puts_them():
    angles = {"Fpz": 0, "Fp2": 18, "F8": 54, "T8": 90, "P8": 126, "O2": 162, "F7": -54, "O1": -162}
    for name, degrees in angles.items():
        angle = np.radians(degrees)
        assert place_of(name) == pytest.approx((np.sin(angle), np.cos(angle)), abs=1e-9)
    assert [place_of(name) for name in ("Cz", "C3", "Pz")] == pytest.approx(
        np.array([(0, 0), (-0.5, 0), (0, -0.5)]), abs=1e-9
    )
    assert all(place_of(e) for chain in standard_montages()[2].chains for p in chain for e in p)
    assert place_of("LH1") is None
