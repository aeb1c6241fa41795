import numpy as np
import pytest

from ictoscope.detectors.contrast.background import Background
from ictoscope.features.rhythm import FEATURES


def level(value, seconds):
    return np.full((seconds, 2, FEATURES), value, np.float32)


def after(background, value, seconds, *, alarming=False):
    """How far `value` stands out once it has lasted this long."""
    background.observe(level(value, seconds), np.full(seconds, alarming))
    background.refresh()
    return background.contrast(level(value, 1))[0, 0, 0]


@pytest.fixture
def settled():
    background = Background(level(0, 120))
    after(background, 0, 400)
    return background


def test_it_follows_a_new_state_within_five_minutes(settled):
    assert after(settled, 2, 30) == 2
    assert after(settled, 2, 270) == 0


def test_a_seizure_of_half_an_hour_is_not_absorbed(settled):
    assert after(settled, 2, 30 * 60, alarming=True) == 2


def test_an_alarm_that_never_ends_is_absorbed_at_last(settled):
    assert after(settled, 2, 55 * 60, alarming=True) == 0


def test_a_clip_that_is_mostly_seizure_is_set_against_its_quiet_part():
    clip = np.concatenate([level(2, 45), level(0, 15)])
    assert Background(clip).contrast(clip)[0, 0, 0] == 2


def test_a_clip_that_is_all_seizure_keeps_a_background():
    assert after(Background(level(2, 60)), 2, 60, alarming=True) == 0


def test_a_channel_that_comes_to_life_does_not_stand_out():
    opening = level(0, 120)
    opening[:, 1] = np.nan
    assert Background(opening).contrast(level(3, 1))[0, :, 0].tolist() == [3, 0]
