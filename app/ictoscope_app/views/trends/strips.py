"""The trends that a reader can choose, and the events beside them, for any view of them."""

from dataclasses import dataclass

from ictoscope.arrays import Floats, Mask
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Look
from ictoscope_app.state.preferences import Values
from ictoscope_app.state.workbench import Workbench

EVENTS_PX = 22
# Where in the events strip each look lies, as its top and height.
EVENT_PLACES = {
    Look.MARKER: (1, 3),
    Look.NOTE: (1, 6),
    Look.REJECTED: (13, 3),
    Look.CANDIDATE: (9, 10),
    Look.CONFIRMED: (7, 14),
}
_SNAP_PX = 3


@dataclass(frozen=True, slots=True)
class Strip:
    name: str  # beside the strip
    title: str  # in a menu
    meaning: str
    from_a_detector: bool = False


STRIPS = {
    "spectrogram": Strip(
        "spectrogram",
        "&Spectrograms",
        "Power from 0.5 to 20 Hz, averaged over the channels of each side",
    ),
    "rhythmicity": Strip(
        "rhythmicity",
        "&Rhythmicity",
        "Each side’s largest rhythm from 1.5 to 25 Hz that lasts 6 s; left is upwards",
    ),
    "aeeg": Strip(
        "aEEG",
        "&aEEG",
        "The range of the amplitude from 2 to 15 Hz; linear up to 10 µV, and logarithmic above",
    ),
    "suppression": Strip(
        "suppression",
        "Su&ppression ratio",
        "The share of the surrounding minute in which a side stays below 10 µV",
    ),
    "asymmetry": Strip(
        "asymmetry",
        "As&ymmetry",
        "Upwards where the left is larger than the right, from 1 to 20 Hz",
    ),
    "heart": Strip(
        "heart rate",
        "&Heart rate",
        "Beats a minute over 8 s, where there is an ECG; blank where its beats are unclear",
    ),
    "envelope": Strip(
        "envelope",
        "&Envelope",
        "All channels as one signal, and its highest value in the next 10 s",
        from_a_detector=True,
    ),
    "score": Strip(
        "score",
        "S&core",
        "The model’s seizure score; candidates are made above the dotted line",
        from_a_detector=True,
    ),
    "burden": Strip(
        "hourly burden", "Hourly seizure &burden", "The share of each hour in confirmed seizures"
    ),
}


def allowed(name: str, now: Values) -> bool:
    return not (STRIPS[name].from_a_detector and now.blind)


def chosen(now: Values) -> list[str]:
    return [name for name in STRIPS if name in now.trends and allowed(name, now)]


def event_columns(bench: Workbench, look: Look, edges_s: Floats) -> Mask:
    """Whether an event of this look lies between each two edges."""
    starts_s, ends_s, groups = edges_s[:-1], edges_s[1:], bench.annotations.groups
    if look is Look.MARKER:
        return bench.file_notes.shown.touched(starts_s, ends_s)
    if look is Look.CANDIDATE:
        return bench.queue.open_between(starts_s, ends_s)
    if look is Look.CONFIRMED:
        return bench.seizures.confirmed.touched(starts_s, ends_s)
    one, other = (groups[look, each].touched(starts_s, ends_s) for each in (True, False))
    return one | other


def go_to_click(bench: Workbench, time_s: float, px_per_s: float) -> None:
    """In a view of a day an event is narrower than a pixel, so a click near one means it."""
    reach_s = _SNAP_PX / px_per_s
    near = Span(time_s - reach_s, time_s + reach_s)
    if 2 * reach_s > bench.viewport.page_s:
        if positions := bench.queue.positions_in(near):
            starts_s = bench.queue.rows.starts_s
            bench.queue.choose(min(positions, key=lambda p: abs(starts_s[p] - time_s)))
            return
        if marks := bench.annotations.touching(near):
            bench.viewport.show_onset(
                min((m.start_s for m in marks), key=lambda t: abs(t - time_s))
            )
            return
    bench.viewport.centre_on(time_s)
