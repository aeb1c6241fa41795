"""A stored signal's ranges as the standard allows them, with its samples' values unchanged."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from ictoscope.recording.formats.edf.header_writer import decimal

RANGES = ("physical_min", "physical_max", "digital_min", "digital_max")
VOLTAGES = {"nV": Fraction(1, 1000), "uV": Fraction(1), "mV": Fraction(1000), "V": Fraction(10**6)}

_TRIED = 200  # steps on either side of a range's end, for one whose value fits its field exactly
_PLAIN = (1e-3, 9_999_999)  # sizes that need no exponent


@dataclass(frozen=True, slots=True)
class Ranges:
    fields: dict[str, str]  # the four ends and the unit
    mended: bool = False
    error: float = 0.0  # the most by which a value differs from the source's, in steps


def counts(sample_bytes: int) -> Ranges:
    """For a signal with no usable range: its values are its integers, and have no unit."""
    top = 1 << (8 * sample_bytes - 1)
    ends = dict(zip(RANGES, [str(-top), str(top - 1)] * 2, strict=True))
    return Ranges(ends | {"unit": ""}, mended=True)


def valid_ranges(stated: Mapping[str, str], held: tuple[int, int], sample_bytes: int) -> Ranges:
    """The digital range must rise, be whole, fit the samples' width and take in all that is `held`.

    Other readers refuse the file, or clip its samples, if it does not. Any two points on the line
    from digital to physical values say the same, so the ends are moved along it.
    """
    low, high, first, last = (stated[key] for key in RANGES)
    if inverted := Fraction(first) > Fraction(last):
        low, high, first, last = high, low, last, first
    bottom, top, most = Fraction(first), Fraction(last), 1 << (8 * sample_bytes - 1)
    whole = bottom.denominator == top.denominator == 1
    if whole and -most <= bottom <= held[0] and held[1] <= top < most:
        ends = dict(zip(RANGES, (low, high, str(bottom), str(top)), strict=True))
        return Ranges(ends | {"unit": stated["unit"]}, mended=inverted)

    gain = (Fraction(high) - Fraction(low)) / (top - bottom)
    zero = bottom - Fraction(low) / gain
    # Neither end may pass the samples, nor meet the other.
    inner = min(held[0], most - 2), max(held[1], min(held[0], most - 2) + 1)
    lowest = min(max(math.floor(bottom), -most), inner[0])
    highest = max(min(math.ceil(top), most - 1), inner[1])
    unit, choices = stated["unit"], []
    for other in dict.fromkeys([unit, "uV", "mV"] if unit in VOLTAGES else [unit]):
        step = gain * VOLTAGES.get(unit, 1) / VOLTAGES.get(other, 1)
        below = _end(float(step), float(zero), lowest, -most, inner[0])
        above = _end(float(step), float(zero), highest, most - 1, inner[1])
        if float(below[2]) != float(above[2]):
            values = (below[2], above[2], str(below[1]), str(above[1]))
            fields = dict(zip(RANGES, values, strict=True)) | {"unit": other}
            choices.append(Ranges(fields, mended=True, error=max(below[0], above[0])))
            if not choices[-1].error:
                break
    unscaled = Ranges(counts(sample_bytes).fields, mended=True, error=math.inf)
    return min(choices, key=lambda choice: choice.error, default=unscaled)


@lru_cache(maxsize=64)
def _end(step: float, zero: float, wanted: int, outer: int, inner: int) -> tuple[float, int, str]:
    """The error in steps, the digital value and the physical one of the best end near `wanted`."""
    outwards = 1 if outer > 0 else -1
    near = chain(
        range(wanted, outer + outwards, outwards)[:_TRIED],
        range(wanted, inner - outwards, -outwards)[:_TRIED],
    )
    best = math.inf, wanted, ""
    for digital in near:
        value = step * (digital - zero)
        digits = number(value)
        if (error := round(abs((float(digits) - value) / step), 6)) < best[0]:
            best = error, digital, digits
        if not error:
            break
    return best


def number(value: float) -> str:
    """The nearest number that a field holds."""
    if not value or _PLAIN[0] <= abs(value) <= _PLAIN[1]:
        return decimal(value)
    digits = 6 - (value < 0) - len(str(math.floor(math.log10(abs(value)))))
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"
