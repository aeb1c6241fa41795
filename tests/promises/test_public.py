"""Public functions, arguments and flags keep working. public.txt is the record of them."""

from typing import Annotated

import pytest
import typer

from promises import listing


def test_nothing_public_has_been_removed_or_changed():
    if broken := sorted(listing.promised() - listing.offered()):
        pytest.fail("Users rely on these, and they no longer hold:\n" + "\n".join(broken))


def test_everything_public_is_on_record():
    if new := sorted(listing.offered() - listing.promised()):
        pytest.fail(
            "If these are to be kept for good, add them to tests/promises/public.txt, which"
            " `python tests/promises/listing.py` does:\n" + "\n".join(new)
        )


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda a, b=1, *, c=2, d=3: None, False),
        (lambda a, b=1, d=3, *, c=2: None, False),
        (lambda a, b=1: None, True),
        (lambda a, d=3, b=1, *, c=2: None, True),
        (lambda a, b=5, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, b=1, *, c=2, d: None, True),
        (lambda renamed, b=1, *, c=2: None, True),
    ],
)
def test_only_a_signature_that_breaks_a_caller_loses_a_line(later, breaks):
    before = set(listing.function("f", lambda a, b=1, *, c=2: None))
    assert bool(before - set(listing.function("f", later))) == breaks


def test_only_a_command_that_breaks_a_caller_loses_a_line():
    def lines(function):
        app = typer.Typer(add_completion=False)
        app.command()(function)
        return set(listing.command(typer.main.get_command(app)))

    def first(path: str, start: float = 0): ...
    def with_a_switch(path: str, start: float = 0, quiet: bool = False): ...
    def renamed(path: str, begin: float = 0): ...
    def narrowed(path: str, start: int = 0): ...
    def demanding(path: str, out: Annotated[str, typer.Option()], start: float = 0): ...

    assert lines(first) < lines(with_a_switch)
    for later in (renamed, narrowed, demanding):
        assert lines(first) - lines(later)
