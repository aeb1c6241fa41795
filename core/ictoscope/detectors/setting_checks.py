"""Checking a detector's settings."""

from collections.abc import Collection

from ictoscope.wording import listed

LARGEST_SEED = 2**32 - 1


def check_choice(setting: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValueError(f"{setting} must be one of {listed(list(choices), 10)}")


def check_range(setting: str, value: float, lowest: float, highest: float) -> None:
    if not lowest <= value <= highest:
        raise ValueError(f"{setting} must be from {lowest:,} to {highest:,}")
