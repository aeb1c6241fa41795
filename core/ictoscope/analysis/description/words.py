"""A description, and its words."""

from dataclasses import dataclass
from typing import Literal

from ictoscope.wording import duration

Side = Literal["left", "right", "both", "unclear"]


@dataclass(frozen=True, slots=True)
class Description:
    """How an event begins, and what becomes of it. What the signal does not show is left out.

    Attributes:
        lobe: Such as "temporal", and only with a side.
        channels: Those on which the onset is largest, from the largest.
        bands: The one or two of the onset, the main one first.
        frequency_hz: Of the onset's rhythm; None for activity that is irregular.
        last_hz: Of the rhythm at its end, if that differs from the onset's.
        spread_s: From the rhythm's onset until the other side has it too.
        limit: Why this recording can give no side.
    """

    side: Side = "unclear"
    lobe: str = ""
    channels: tuple[str, ...] = ()
    bands: tuple[str, ...] = ()
    frequency_hz: float | None = None
    last_hz: float | None = None
    spread_s: float | None = None
    limit: str = ""

    @property
    def place(self) -> str:
        """Such as "left temporal", "left-sided", "bilateral" or "side unclear"."""
        if self.side in ("left", "right"):
            return f"{self.side} {self.lobe}" if self.lobe else f"{self.side}-sided"
        return "bilateral" if self.side == "both" else "side unclear"

    @property
    def rhythm(self) -> str:
        """Such as "6 Hz theta slowing to 3 Hz", "irregular delta" or "no clear rhythm"."""
        bands = " with ".join(self.bands)
        if not self.frequency_hz:
            return f"irregular {bands}" if bands else "no clear rhythm"
        words = f"{_hertz(self.frequency_hz)} {bands}"
        if self.last_hz:
            change = "slowing" if self.last_hz < self.frequency_hz else "quickening"
            words += f" {change} to {_hertz(self.last_hz)}"
        return words

    @property
    def spread(self) -> str:
        other = "right" if self.side == "left" else "left"
        return f"spreading to the {other} after {duration(self.spread_s)}" if self.spread_s else ""

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.place, self.rhythm, self.spread]))

    @property
    def sentence(self) -> str:
        words = str(self)
        return f"{words[0].upper()}{words[1:]}."


def rounded_hz(hz: float) -> float:
    """As finely as a reader counts waves."""
    return round(2 * hz) / 2 if hz < 10 else round(hz)


def _hertz(hz: float) -> str:
    return f"{rounded_hz(hz):g} Hz"
