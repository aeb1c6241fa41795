"""What every detector does, and what it is given.

A detector works on one gap-free stretch of a recording at a time, on a grid of equal steps:

    samples --extract--> features --score--> scores

`extract` knows no labels, learns nothing and sees only the samples near each step, so its result
can be cached, and several threads may call it at once. `score` is a stream: it may remember the
past and wait for a little of the future. However the stretch is cut into chunks, the scores are
the same.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Any, ClassVar, Literal, NamedTuple, Self

from numpy.typing import NDArray

from ictoscope.arrays import Floats, Integers, Mask

Setting = bool | int | float | str
State = Mapping[str, NDArray[Any]]


@dataclass(frozen=True, slots=True)
class Framing:
    """The samples that a detector wants, counted at its own rate."""

    rate_hz: float
    step: int
    before: int = 0  # samples that a step's features need before the step begins
    after: int = 0  # and after it ends

    @property
    def step_s(self) -> float:
        return self.step / self.rate_hz


@dataclass(frozen=True, slots=True)
class Inputs:
    """The channels that a detector is given."""

    names: tuple[str, ...]  # unique, and spelt one way: "F7-T7", never "F7-T3"
    nyquist_hz: float  # of the slowest channel as it was recorded
    in_microvolts: bool
    further: int = 0  # how many of the last channels lie beyond the main montage


@dataclass(frozen=True, slots=True)
class Chunk:
    """A whole number of steps, with their context. Past a stretch's ends it is mirrored."""

    samples: Floats  # (channels, before + steps * step + after), float32
    usable: Mask  # (steps, channels): False near a flat, clipped or disconnected second
    inputs: Inputs

    @property
    def steps(self) -> int:
        return len(self.usable)


class ScoreBlock(NamedTuple):
    """Scores from 0 to 1 for consecutive steps. Where there is no signal they are 0."""

    overall: Floats  # (steps,): events are made from this
    tracks: Floats  # (steps, tracks): where the evidence lies


@dataclass(frozen=True, slots=True)
class EventRule:
    """How overall scores become events."""

    threshold: float = 0.5
    min_duration_s: float = 5.0  # at or above the threshold, before pauses are bridged
    merge_gap_s: float = 0.0  # events this close become one
    sustain: float = 1.0  # an event extends both ways while above this share of the threshold


class Label(IntEnum):
    UNKNOWN = -1  # the edge of a seizure, or a candidate that nobody has reviewed
    BACKGROUND = 0
    SEIZURE = 1
    REJECTED = 2  # a candidate that a reader turned down: a hard negative


@dataclass(frozen=True, slots=True)
class Example:
    """One gap-free stretch of a labelled recording."""

    features: Callable[[], Iterator[Floats]]  # in blocks, after `condense`; call it at will
    chunks: Callable[[], Iterator[Chunk]]  # the samples behind them, for training that alters those
    labels: Integers  # (steps,) of `Label`
    inputs: Inputs
    patient: str  # for grouping only; it must not reach a model file


@dataclass(kw_only=True, eq=False)
class Detector(ABC):
    """A way of finding seizures. A subclass is a dataclass whose init fields are its settings."""

    name: ClassVar[str]
    summary: ClassVar[str]
    track_kind: ClassVar[Literal["bands", "channels", "single"]]
    default_base: ClassVar[str | None] = None  # the shipped model that training starts from

    @property
    def settings(self) -> dict[str, Setting]:
        return {field.name: getattr(self, field.name) for field in fields(self) if field.init}

    @property
    @abstractmethod
    def framing(self) -> Framing: ...

    @property
    def rule(self) -> EventRule:
        return EventRule()

    @property
    def needs_microvolts(self) -> bool:
        """Whether scores depend on true amplitude, so that an unknown unit must be refused."""
        return True

    @property
    def lookahead_s(self) -> float:
        """How much signal after a step its score waits for."""
        return self.framing.after / self.framing.rate_hz

    @property
    def warm_up_s(self) -> float:
        """How much of a stretch it waits for before its first score."""
        return 0.0

    @property
    def wants_base(self) -> bool:
        """Whether training, with these settings, starts from a general model."""
        return self.default_base is not None

    def choose_channels(self, available: Sequence[str]) -> Sequence[str]:
        """The channels to score, in order. Raise `ModelError` to name those that are missing."""
        return available

    def choose_training_channels(self, available: Sequence[Sequence[str]]) -> None:  # noqa: B027
        """Before `fit`, see each recording's channels, in order to settle `choose_channels`."""

    def start_from(self, base: "Detector") -> None:
        """Before `fit`, take a trained general detector to build on."""
        raise NotImplementedError

    def tracks(self, inputs: Inputs) -> tuple[str, ...]:
        """The name of each column of `ScoreBlock.tracks`."""
        return inputs.names if self.track_kind == "channels" else ("score",)

    @abstractmethod
    def extract(self, chunk: Chunk) -> Floats:
        """Features with steps on the first axis. NaN stands for no usable signal."""

    def condense(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[Floats]:
        """A label-free stream over one stretch's features, whose result `fit` and `score` get.

        It is for costly work that needs the past, and that retraining should not repeat.
        """
        return iter(features)

    @property
    def condenses_with(self) -> State | None:
        """All else that `condense` depends on. With None, its result is not cached."""
        return None

    @abstractmethod
    def fit(self, examples: Sequence[Example]) -> Self:
        """Learn from examples that hold both classes. Raise `TrainingError` if they are too few."""

    @abstractmethod
    def score(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[ScoreBlock]:
        """Score every step of one stretch, in order, in bounded memory, in blocks of any size."""

    @abstractmethod
    def state(self) -> State:
        """What `fit` learnt, as plain arrays of numbers or text."""

    @abstractmethod
    def restore(self, state: State) -> None:
        """Take back what `state` gave. Raise `ValueError` or `KeyError` if it is not sound."""
