"""From start.py's arguments to the running program."""

import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from bootstrap.environment import Environment
from bootstrap.messages import explained
from bootstrap.system import ensure_qt_libraries


@dataclass(frozen=True, slots=True)
class Plan:
    """What to run, with which environment variables, and whether it needs the `dev` extra."""

    command: list[str]
    variables: dict[str, str]
    dev: bool


def launch(arguments: list[str]) -> int:
    environment = Environment(Path(__file__).resolve().parents[2])

    def run() -> int:
        chosen = plan(environment, arguments)
        environment.ensure(dev=chosen.dev)
        ensure_qt_libraries(chosen.variables)
        _hand_over(chosen)

    return explained(run, environment.folder)


def plan(environment: Environment, arguments: list[str]) -> Plan:
    if arguments[:1] == ["test"]:
        return _plan_tests(environment, arguments[1:])
    command = [str(environment.program("ictoscope")), *(arguments or ["demo"])]
    return Plan(command, environment.variables(), dev=False)


def _plan_tests(environment: Environment, arguments: list[str]) -> Plan:
    pytest = environment.program("pytest")
    # The caller's arguments come last, so that theirs win: `-n 0` runs in one process.
    command = [str(pytest), "-n", "auto", "--maxprocesses=8", *arguments]
    names_tests = any(os.path.lexists(argument.partition("::")[0]) for argument in arguments)
    if not names_tests and Path.cwd().resolve() != environment.root:
        command.append(str(environment.root / "tests"))

    # Each core already has a test process, so numerical libraries get one thread.
    variables = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | environment.variables()
    variables.pop("DISPLAY", None)
    variables.pop("WAYLAND_DISPLAY", None)
    variables["QT_QPA_PLATFORM"] = "offscreen"
    variables["PATH"] = os.pathsep.join([str(pytest.parent), variables.get("PATH", os.defpath)])
    return Plan(command, variables, dev=True)


def _hand_over(chosen: Plan) -> NoReturn:
    if sys.platform == "win32":
        # Windows has no exec. Ctrl+C reaches the child too, which decides what it means.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(chosen.command, env=chosen.variables))
    os.execve(chosen.command[0], chosen.command, chosen.variables)
