import numpy as np
import pytest

from ictoscope.detectors.contrast.restless_background import Unrest
from ictoscope.detectors.contrast.tuning import Tuning


@pytest.mark.parametrize(("usual", "rise"), [(-6, 0), (-2, 1), (1, 2)])
def test_the_bar_rises_with_the_usual_logit_but_only_so_far(usual, rise):
    assert Unrest(Tuning()).discounted(np.array([usual] * 200 + [5.0]))[-1] == 5 - rise


@pytest.mark.parametrize("calm_s", [0, 200])
def test_a_long_seizure_does_not_raise_its_own_bar(calm_s):
    assert Unrest(Tuning()).discounted(np.array([-5.0] * calm_s + [3.0] * 1800))[-1] == 3
