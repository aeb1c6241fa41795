"""The errors that bad input raises. Each message is one sentence that names the cause."""


class IctoscopeError(Exception):
    """Something is wrong with the input, and the message can be shown to the user as it is."""


class RecordingError(IctoscopeError):
    """A recording cannot be read."""


class UnbegunError(RecordingError):
    """A file holds no samples yet, as when its recorder has only just made it."""


class AnnotationError(IctoscopeError):
    """A file of annotations cannot be read."""


class ModelError(IctoscopeError):
    """A model cannot be loaded, or cannot score the recording that it was given."""


class TrainingError(IctoscopeError):
    """The labelled recordings are not enough to train on."""
