"""How long work says how far it is, and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Told the share of the work that is done. It may raise in order to cancel."""


def ignore_progress(share: float) -> None:
    """The `Progress` of work that nobody watches."""


def part_of(progress: Progress, done: int, stages: int) -> Progress:
    """The `Progress` of the stage that follows `done` others."""
    return lambda share: progress((done + share) / stages)
