"""What is public today, one fact a line, so that an addition changes no line that exists.

python tests/promises/listing.py            adds the new lines to public.txt
python tests/promises/listing.py --replace  also drops those that no longer hold
"""

import dataclasses
import enum
import inspect
import re
import sys
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer

import ictoscope
import ictoscope.plugin
from ictoscope.detectors.model import TrainedOn, shipped_models
from ictoscope.detectors.registry import detector_names, make_detector
from ictoscope.evaluation.scoring import Counts
from ictoscope.recording.base import Marker
from ictoscope.recording.channel import Channel
from ictoscope_app.cli.main import make_app

FILE = Path(__file__).with_name("public.txt")
MANUAL = Path(__file__).parents[2] / "docs" / "library.md"


def promised():
    return set(FILE.read_text(encoding="utf-8").splitlines())


def offered():
    return {*library(), *plugin(), *command(typer.main.get_command(make_app())), *detectors()}


def library():
    """Of a class, the members that the manual's table names. Users do not construct these."""
    rows = [row for row in MANUAL.read_text(encoding="utf-8").splitlines() if row.startswith("|")]
    for name in ictoscope.__all__:
        path, thing = f"ictoscope.{name}", getattr(ictoscope, name)
        if not inspect.isclass(thing):
            yield from function(path, thing)
            continue
        yield f"{path}: class"
        own = " ".join(row for row in rows if re.search(rf"^\| `{name}`|`{name}`, with", row))
        yield from members(path, thing, set(re.findall(r"`(\w+)", own)))
    # What those members hold.
    yield from members("ictoscope.Model.trained_on", TrainedOn)
    yield from members("ictoscope.Recording.annotations[]", Marker)
    yield from members(
        "ictoscope.Recording.channels[]", Channel, {"label", "name", "rate_hz", "unit"}
    )
    yield from members("ictoscope.Score.event", Counts)


def plugin():
    for name in ictoscope.plugin.__all__:
        path, kind = f"ictoscope.plugin.{name}", getattr(ictoscope.plugin, name)
        if issubclass(kind, enum.Enum):
            yield from (f"{path}.{member.name}: is {member.value!r}" for member in kind)
        elif issubclass(kind, Exception):
            yield f"{path}: class, an IctoscopeError: {issubclass(kind, ictoscope.IctoscopeError)}"
        else:
            yield from function(path, kind)
            yield from members(path, kind)
            if inspect.isabstract(kind):
                yield f"{path}: a subclass defines {', '.join(sorted(kind.__abstractmethods__))}"


def members(path, kind, only=None):
    names = {*vars(kind), *inspect.get_annotations(kind)}
    if not dataclasses.is_dataclass(kind) and inspect.isfunction(kind.__init__):
        names |= set(re.findall(r"self\.(\w+) =", inspect.getsource(kind.__init__)))
    for name in names if only is None else names & only:
        if name.startswith("_"):
            continue
        if inspect.isfunction(member := getattr(kind, name, None)):
            yield from function(f"{path}.{name}", member)
        else:
            yield f"{path}.{name}: attribute"


def function(path, callable_):
    arguments = [p for p in inspect.signature(callable_).parameters.values() if p.name != "self"]
    required = [each.name for each in arguments if each.default is each.empty]
    yield f"{path}(): needs {', '.join(required) or 'nothing'}"
    for place, each in enumerate(arguments, start=1):
        how = "keyword" if each.kind is each.KEYWORD_ONLY else f"place {place}"
        how += " only" if each.kind is each.POSITIONAL_ONLY else ""
        default = "" if each.default is each.empty else f", default {each.default!r}"
        yield f"{path}({each.name}): {how}{default}"


def command(found, path="$ ictoscope"):
    options = [each for each in found.params if each.param_type_name == "option"]
    arguments = [each for each in found.params if each not in options]
    needed = [f"argument {place}" for place, each in enumerate(arguments, 1) if each.required]
    needed += sorted(each.opts[0] for each in options if each.required)
    yield f"{path}: needs {', '.join(needed) or 'nothing'}"
    for place, each in enumerate(arguments, start=1):
        yield from parameter(f"{path} (argument {place})", each)
    for each in options:
        for flag in (*each.opts, *each.secondary_opts):
            yield from parameter(f"{path} {flag}", each)
    for name, inner in getattr(found, "commands", {}).items():
        yield from command(inner, f"{path} {name}")


def parameter(path, found):
    if getattr(found, "is_flag", False):
        yield f"{path}: switch"
        return
    kind = found.type_descriptor.annotation
    kind = get_args(kind)[0] if get_origin(kind) is list else kind
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    many = ", repeatable" if found.multiple or found.nargs == -1 else ""
    default = "" if found.default is None else f", default {found.default}"
    yield f"{path}: {'choice' if choices else kind.__name__}{many}{default}"
    yield from (f"{path}: may be {choice}" for choice in choices)


def detectors():
    """The names that commands and functions take as values."""
    yield from (f"model {name}" for name in shipped_models())
    for name in detector_names():
        yield f"detector {name}"
        for setting, default in make_detector(name).settings.items():
            yield f"detector {name}: setting {setting}, {type(default).__name__}"


if __name__ == "__main__":
    before, now = promised(), offered()
    after = now if "--replace" in sys.argv else before | now
    FILE.write_text("".join(f"{line}\n" for line in sorted(after)), encoding="utf-8")
    for sign, lines in (("+", now - before), ("-" if after is now else "BROKEN", before - now)):
        for line in sorted(lines):
            print(sign, line)
