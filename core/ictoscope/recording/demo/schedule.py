"""What happens in the demo recording, and when."""

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.demo.scalp import RATE_HZ, course, field, times_s
from ictoscope.recording.demo.seizures import focal_seizure, postictal_slowing, spike_and_wave
from ictoscope.recording.demo.waking import alpha, background, blink, ecg, muscle
from ictoscope.span import Span

DURATION_S = 600
FOCAL = Span(190.0, 244.0)
GENERALIZED = Span(452.0, 474.0)

_SEED = 1929
_POSTICTAL = Span(FOCAL.end_s - 0.5, FOCAL.end_s + 50)
_EYES_OPEN = (Span(13.0, 36.0), Span(84.0, 122.0), Span(334.0, 376.0), Span(536.0, 562.0))
_CLENCH = Span(103.0, 105.5)

# A technician's notes, as (onset in seconds, text). None of them points to a seizure.
NOTES = (
    (0.0, "Synthetic EEG, not from a person"),
    (3.0, "Awake, eyes closed"),
    *((span.start_s, "Eyes open") for span in _EYES_OPEN),
    *((span.end_s, "Eyes closed") for span in _EYES_OPEN),
    (_CLENCH.start_s, "Clenches jaw"),
)


def demo_signals() -> tuple[Floats, Floats]:
    """The EEG, shape (electrodes, samples), and the ECG, shape (samples,), in microvolts."""
    rng = np.random.default_rng(_SEED)
    time_s = times_s(DURATION_S)
    eeg = background(rng, DURATION_S) + alpha(rng, DURATION_S) * _alpha_level(time_s)

    def add(start_s: float, piece: Floats) -> None:
        first = round(start_s * RATE_HZ)
        eeg[:, first : first + piece.shape[1]] += piece

    for span in _EYES_OPEN:
        add(span.start_s, 0.12 * muscle(rng, span.duration_s))
        add(span.start_s, -0.5 * blink(rng))  # Opening eyes roll down: a blink's opposite.
        blink_s = span.start_s + 2
        while blink_s < span.end_s - 1.5:
            add(blink_s, blink(rng))
            blink_s += rng.uniform(1.2, 6.5)
        add(span.end_s, 1.2 * blink(rng))
    add(_CLENCH.start_s, muscle(rng, _CLENCH.duration_s))
    add(FOCAL.start_s, focal_seizure(rng, FOCAL.duration_s))
    add(_POSTICTAL.start_s, postictal_slowing(rng, _POSTICTAL.duration_s))
    add(GENERALIZED.start_s, spike_and_wave(rng, GENERALIZED.duration_s))

    # A temporal lobe seizure speeds the heart up.
    pulse_bpm = {FOCAL.start_s: 68, FOCAL.start_s + 25: 112, FOCAL.end_s: 116, _POSTICTAL.end_s: 72}
    # Wired as EEG laboratories do, so that the R wave points up when negative is up.
    heart = -ecg(rng, course(time_s, pulse_bpm))
    eeg += field(A1=-0.012, A2=0.008) * heart
    return eeg, heart


def _alpha_level(time_s: Floats) -> Floats:
    """Open eyes block the posterior rhythm, and so does a seizure."""
    blocks = [(span, 0.4) for span in _EYES_OPEN] + [(FOCAL, 60.0), (GENERALIZED, 2.0)]
    level: Floats = np.ones_like(time_s)
    for span, recovery_s in blocks:
        level *= course(
            time_s,
            {span.start_s: 1, span.start_s + 0.4: 0.2, span.end_s: 0.2, span.end_s + recovery_s: 1},
        )
    return level
