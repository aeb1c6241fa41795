"""Expanding `*.edf`, which cmd and PowerShell leave to the program.

Typer's own way would also rewrite a rater's name, a note, and `%`, `$` or `~` in a file's name.
"""

import glob
import os
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import typer

from ictoscope.wording import natural_order


def expanded(app: typer.Typer, arguments: Sequence[str]) -> list[str]:
    """Only arguments are expanded, and never the value of an option."""
    if not any(map(_is_pattern, arguments)):
        return list(arguments)
    return list(_words(typer.main.get_command(app), iter(arguments)))


def _words(command: Any, words: Iterator[str]) -> Iterator[str]:
    for word in words:
        if word == "--":
            yield word
            yield from (path for each in words for path in _matches(each))
        elif word.startswith("-"):
            yield word
            if any(word in option.opts and not option.is_flag for option in command.params):
                yield from islice(words, 1)
        elif word in getattr(command, "commands", ()):
            yield word
            command = command.commands[word]
        else:
            yield from _matches(word)


def _is_pattern(word: str) -> bool:
    return ("*" in word or "?" in word) and not os.path.lexists(word)


def _matches(word: str) -> list[str]:
    """A pattern that matches nothing stays, so that the command says that it was not found."""
    if not _is_pattern(word):
        return [word]
    found = glob.glob(word.replace("[", "[[]"))  # noqa: PTH207 (brackets are letters on Windows)
    paths = (f"{os.curdir}{os.sep}{each}" if each.startswith("-") else each for each in found)
    return sorted(paths, key=natural_order) or [word]
