"""The progress of work that is done in stages."""

from ictoscope.recording.base import Progress


def part_of(progress: Progress, done: int, stages: int) -> Progress:
    """The `Progress` of the stage that follows `done` others."""
    return lambda share: progress((done + share) / stages)
