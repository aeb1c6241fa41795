"""What a reader must be told about a file. Code goes by the topic, and never by the words."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from ictoscope.wording import counted, duration


class Topic(Enum):
    STRUCTURE = auto()  # the file bends its format
    UNFINISHED = auto()  # true of any file that is still being written
    TIME = auto()  # the start, pauses and time stamps
    CHANNELS = auto()
    SIDES = auto()  # electrodes may not be the ones that their labels name
    ANNOTATIONS = auto()


@dataclass(frozen=True, slots=True)
class Notice:
    topic: Topic
    text: str


def about(topic: Topic, texts: Iterable[str]) -> list[Notice]:
    return [Notice(topic, text) for text in texts]


def pauses_text(count: int, total_s: float) -> str:
    return f"The recording has {counted(count, 'pause')}, {duration(total_s)} in all."


def untimed_text(count: int, noun: str) -> str:
    return f"{counted(count, noun)} with no readable time had to be left out."
