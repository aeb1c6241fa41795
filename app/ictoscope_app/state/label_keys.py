"""The keys that an annotator has given to labels of their own, and the file that keeps them."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause, write_text
from ictoscope.home import home_folder
from ictoscope.review.annotation import Annotation

FORMAT_VERSION = 1


class Form(StrEnum):
    MOMENT = "moment"
    STRETCH = "stretch"
    SEIZURE = "seizure"  # a stretch too; the label is its type


@dataclass(frozen=True, slots=True)
class LabelKey:
    key: str  # as Qt writes it in any language, such as "Ctrl+1"
    label: str
    form: Form

    @property
    def values(self) -> dict[str, Any]:
        """The fields of a mark that it makes."""
        if self.form is not Form.SEIZURE:
            return {"kind": self.label}
        from ictoscope.review.vocabulary.misfiled import typed_as

        mark = typed_as(Annotation(0), self.label)
        names = ("kind", "seizure_type", "onset_type", "clinical_signs")
        return {name: getattr(mark, name) for name in names}


def stored_keys() -> list[LabelKey]:
    """Raises `IctoscopeError` if the file cannot be used."""
    try:
        stored = json.loads(_path().read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise IctoscopeError(
                "The keys for your labels are from a newer Ictoscope, and are left alone."
            )
        return [
            LabelKey(each["key"].strip(), each["label"].strip(), Form(each["form"]))
            for each in stored["keys"]
        ]
    except FileNotFoundError:
        return []
    except OSError as error:
        raise IctoscopeError(f"{_path()} cannot be read: {cause(error)}.") from error
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise IctoscopeError(
            f"The keys for your labels cannot be used, since {_path()} is damaged; delete it."
        ) from error


def store_keys(keys: Sequence[LabelKey]) -> None:
    stored = {"format_version": FORMAT_VERSION, "keys": list(map(asdict, keys))}
    write_text(_path(), json.dumps(stored, indent=2) + "\n")


def _path() -> Path:
    return home_folder() / "labels.json"
