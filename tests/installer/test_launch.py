"""What start.py runs for the arguments that it is given, and the pins that it installs."""

import json
import os
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from bootstrap.environment import Environment
from bootstrap.launch import launch, plan
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = Environment(ROOT)
PROJECT = tomllib.loads(ENVIRONMENT.project_file.read_text(encoding="utf-8"))


def test_no_arguments_open_the_demo_without_the_development_tools():
    chosen = plan(ENVIRONMENT, [])
    assert chosen.command == [str(ENVIRONMENT.program("ictoscope")), "demo"]
    assert not chosen.dev


def test_tests_run_in_parallel_with_no_display_and_no_foreign_packages(monkeypatch):
    monkeypatch.chdir(ROOT)
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "PYTHONPATH"):
        monkeypatch.setenv(name, "the user's own")
    chosen = plan(ENVIRONMENT, ["test", "-k", "alpha"])
    assert chosen.dev
    assert chosen.command[:3] == [str(ENVIRONMENT.program("pytest")), "-n", "auto"]
    assert chosen.command[-2:] == ["-k", "alpha"]
    assert chosen.variables["QT_QPA_PLATFORM"] == "offscreen"
    assert not {"DISPLAY", "WAYLAND_DISPLAY", "PYTHONPATH"} & set(chosen.variables)


def test_from_another_folder_all_tests_run_unless_some_are_named(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "test_one.py").touch()
    assert plan(ENVIRONMENT, ["test", "-x"]).command[-1] == str(ROOT / "tests")
    assert plan(ENVIRONMENT, ["test", "test_one.py::test_a"]).command[-1] == "test_one.py::test_a"


def test_arguments_folder_and_exit_status_pass_through(tmp_path):
    # Python stands in for the installed program. The set-up has only the standard library (-S).
    driver = f"""
import runpy, sys
sys.path.insert(0, {str(ROOT / "installer")!r})
from bootstrap import launch
launch.Environment.ensure = lambda self, dev: None
launch.Environment.program = lambda self, name: sys.executable
launch.ensure_qt_libraries = lambda variables: None
runpy.run_module("start", run_name="__main__")
"""
    program = "import json, os, sys; print(json.dumps([os.getcwd(), *sys.argv[1:]])); sys.exit(2)"
    arguments = ["../a b.edf", "--out", "", "test"]
    command = [sys.executable, "-S", "-c", driver, "-c", program, *arguments]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (outcome.returncode, outcome.stderr) == (2, "")
    assert json.loads(outcome.stdout) == [os.path.realpath(tmp_path), *arguments]


@pytest.mark.parametrize(
    ("trouble", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "Run the same command again"),
        (PermissionError(13, "Permission denied", ".venv"), 1, ".venv: Permission denied."),
    ],
)
def test_trouble_in_the_set_up_is_a_message(monkeypatch, capsys, trouble, status, message):
    def fail(*_, **__):
        raise trouble

    monkeypatch.setattr(Environment, "ensure", fail)
    assert launch(["info"]) == status
    assert message in capsys.readouterr().err


def test_an_old_python_is_told_which_version_it_takes(monkeypatch, capsys):
    main = runpy.run_path(str(ROOT / "installer" / "start.py"))["main"]
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9, 6))
        assert main() == 1
    oldest = PROJECT["project"]["requires-python"].removeprefix(">=")
    assert f"needs Python {oldest} or later, and this is 3.9" in capsys.readouterr().err


def test_every_requirement_has_a_plain_pin_that_meets_it():
    lines = ENVIRONMENT.constraints_file.read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    versions = {canonicalize_name(n): version for n, version in (pin.split("==") for pin in pins)}
    wanted = [
        "pyinstaller",
        *PROJECT["build-system"]["requires"],
        *PROJECT["project"]["dependencies"],
        *PROJECT["project"]["optional-dependencies"]["dev"],
        *PROJECT["project"]["optional-dependencies"]["video"],
    ]
    for requirement in map(Requirement, wanted):
        assert versions[canonicalize_name(requirement.name)] in requirement.specifier
