"""The largest recording that is opened."""

from collections.abc import Sequence

from ictoscope.errors import RecordingError

MAX_SIGNALS = 1024
MAX_RATE_HZ = 50_000
MAX_DAYS = 31
MAX_DURATION_S = MAX_DAYS * 86_400
MAX_ANNOTATIONS = 200_000


def check_limits(name: str, signals: int, rates_hz: Sequence[float], duration_s: float) -> None:
    if signals > MAX_SIGNALS:
        raise RecordingError(f"{name} has {signals:,} signals, and the limit is {MAX_SIGNALS:,}.")
    if (fastest := max(rates_hz, default=0)) > MAX_RATE_HZ:
        raise RecordingError(
            f"{name} is sampled at {fastest:,.0f} Hz, and the limit is {MAX_RATE_HZ:,} Hz."
        )
    if duration_s > MAX_DURATION_S:
        raise RecordingError(f"{name} is longer than the limit of {MAX_DAYS} days.")


def check_annotation_count(name: str, count: int) -> None:
    if count > MAX_ANNOTATIONS:
        raise RecordingError(f"{name} has more annotations than the limit of {MAX_ANNOTATIONS:,}.")
