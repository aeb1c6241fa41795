"""Running a talkative tool behind one line of progress. What it said is shown only if it fails."""

import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from bootstrap.messages import SetupError, say

_PACKAGE = re.compile(r"\s*(?:Collecting|Unpacking|Setting up) ([\w.+-]+)")


def run_quietly(
    title: str,
    command: Sequence[str | Path],
    variables: Mapping[str, str] | None = None,
    descriptors: tuple[int, ...] = (),
) -> subprocess.CompletedProcess[str]:
    """Its `stdout` is all that the tool wrote, on either stream."""
    said: list[str] = []
    with subprocess.Popen(
        command,
        env=variables,
        pass_fds=descriptors,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    ) as process:
        reader = threading.Thread(target=_keep, args=[process.stdout, said], daemon=True)
        reader.start()
        if sys.stderr.isatty():
            _show_progress(title, said, reader)
        say(title)
        reader.join()
    if process.returncode:
        say("".join(said).rstrip())
    return subprocess.CompletedProcess(command, process.returncode, "".join(said))


def run_tool(name: str, title: str, command: Sequence[str | Path]) -> None:
    """As `run_quietly`, but a failure ends the work."""
    if run_quietly(title, command).returncode:
        raise SetupError(f"{name} failed; its reason is above.")


def _keep(lines: Iterable[str], said: list[str]) -> None:
    for line in lines:
        said.append(line)


def _show_progress(title: str, said: Sequence[str], reader: threading.Thread) -> None:
    width, began_s = shutil.get_terminal_size().columns - 1, time.monotonic()
    try:
        while reader.is_alive():
            line = f"{title}, {time.monotonic() - began_s:.0f} s{_doing(said)}"
            print(f"\r{line:{width}.{width}}", end="", file=sys.stderr, flush=True)
            reader.join(0.25)
    finally:
        print(f"\r{'':{width}}\r", end="", file=sys.stderr)


def _doing(said: Sequence[str]) -> str:
    for line in said[:-5:-1]:
        if "Retrying" in line:
            return ": waiting for the network"
        if package := _PACKAGE.match(line):
            return f": {package[1]}"
    return ""
