"""When the environment is made, kept or made anew. pip is a stand-in, so nothing is installed."""

import shutil
import subprocess
import sysconfig
import threading
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from bootstrap import environment as environment_module
from bootstrap import lock
from bootstrap.environment import Environment
from bootstrap.messages import SetupError, say

PROJECT = """
build-system.requires = ["hatchling"]
project.dependencies = ["numpy"]
project.optional-dependencies.dev = ["pytest"]
project.optional-dependencies.video = ["PySide6-Addons"]
"""
WHOLE = ["venv", "download", "install"]


class Tools:
    """Stands in for venv and pip, and notes what they were asked."""

    def __init__(self):
        self.steps, self.commands, self.complaints, self.before = [], {}, {}, {}

    def run(self, title, command, *_):
        say(title)
        step = next(step for step in WHOLE if step in command)
        self.steps.append(step)
        self.commands[step] = [str(word) for word in command]
        self.before.get(step, lambda: None)()
        if step in self.complaints:
            return subprocess.CompletedProcess(command, 1, self.complaints[step])
        if step == "venv":
            venv.main(["--without-pip", command[-1]])
        if step == "install":
            python = Path(command[0])
            packages = sysconfig.get_path("purelib", "venv", {"base": python.parents[1]})
            Path(packages, "ictoscope_app.py").touch()
            python.with_stem("ictoscope").touch()
        return subprocess.CompletedProcess(command, 0, "")

    def steps_of(self, environment, *, dev=False):
        self.steps.clear()
        environment.ensure(dev=dev)
        return self.steps


@pytest.fixture
def tools(monkeypatch):
    tools = Tools()
    monkeypatch.setattr(environment_module, "run_quietly", tools.run)
    monkeypatch.setattr(environment_module, "ensure_venv_module", lambda: None)
    return tools


@pytest.fixture
def environment(tmp_path):
    root = tmp_path / "a checkout"
    (root / "installer").mkdir(parents=True)
    (root / "pyproject.toml").write_text(PROJECT)
    (root / "installer" / "constraints.txt").write_text("numpy==2.0\n")
    return Environment(root)


def test_set_up_happens_once_with_pins_and_progress(environment, tools, capsys):
    assert tools.steps_of(environment) == WHOLE
    assert {str(environment.constraints_file), "--only-binary=:all:"} < {
        *tools.commands["download"]
    }
    assert str(environment.constraints_file) in tools.commands["install"]
    shown = capsys.readouterr()
    assert shown.out == ""
    assert "[2/3]" in shown.err
    assert tools.steps_of(environment) == []
    assert capsys.readouterr() == ("", "")


def test_development_tools_are_downloaded_only_for_tests(environment, tools):
    environment.ensure(dev=False)
    assert {"numpy", "PySide6-Addons"} <= {*tools.commands["download"]}
    assert tools.commands["install"].count(f"{environment.root}[video]") == 1
    assert "pytest" not in tools.commands["download"]
    assert tools.steps_of(environment, dev=True) == ["download", "install"]
    assert "pytest" in tools.commands["download"]
    assert tools.steps_of(environment) == []


@pytest.mark.parametrize("name", ["pyproject.toml", "installer/constraints.txt"])
def test_a_changed_requirement_updates_all_that_was_installed(environment, tools, name):
    environment.ensure(dev=True)
    with (environment.root / name).open("a") as stream:
        stream.write("# changed\n")
    assert tools.steps_of(environment) == ["download", "install"]
    assert "pytest" in tools.commands["download"]


@pytest.mark.parametrize("step", WHOLE)
def test_an_interrupted_set_up_is_made_anew_without_its_leavings(environment, tools, step):
    def interrupt():
        (environment.folder / "half a package").mkdir()
        raise KeyboardInterrupt

    tools.before[step] = interrupt
    with pytest.raises(KeyboardInterrupt):
        environment.ensure(dev=False)
    tools.before.clear()
    assert tools.steps_of(environment) == WHOLE
    assert not (environment.folder / "half a package").exists()


def test_an_update_that_failed_while_installing_is_not_trusted(environment, tools):
    environment.ensure(dev=False)
    tools.complaints["install"] = "No space left on device"
    with pytest.raises(SetupError, match="could not install"):
        environment.ensure(dev=True)
    tools.complaints.clear()
    assert tools.steps_of(environment) == WHOLE


@pytest.mark.parametrize(
    ("complaint", "message"),
    [
        ("WARNING: Retrying (Retry(total=0)) after connection broken", "needs the network"),
        ("ERROR: No matching distribution found for numpy", "Python versions"),
    ],
)
def test_a_failed_download_names_its_cause_and_spares_what_works(
    environment, tools, complaint, message
):
    environment.ensure(dev=False)
    tools.complaints["download"] = complaint
    with pytest.raises(SetupError, match=message):
        environment.ensure(dev=True)
    assert tools.steps_of(environment) == []


def test_a_copied_checkout_gets_an_environment_of_its_own(environment, tools, tmp_path):
    environment.ensure(dev=False)
    copy = shutil.copytree(environment.root, tmp_path / "copy", symlinks=True)
    assert tools.steps_of(Environment(copy)) == WHOLE


def test_an_environment_whose_python_is_gone_is_made_anew(environment, tools):
    environment.ensure(dev=False)
    environment.program("python").unlink()
    assert tools.steps_of(environment) == WHOLE


def test_an_environment_that_the_user_made_is_left_alone(environment, tools):
    environment.folder.mkdir()
    (environment.folder / "pyvenv.cfg").touch()
    with pytest.raises(SetupError, match="not made by this script"):
        environment.ensure(dev=False)
    assert [entry.name for entry in environment.folder.iterdir()] == ["pyvenv.cfg"]


def test_a_second_set_up_waits_and_then_uses_the_work_of_the_first(environment, tools, monkeypatch):
    waiting = threading.Event()
    monkeypatch.setattr(lock, "say", lambda _: waiting.set())
    tools.before["download"] = lambda: waiting.wait(30)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: environment.ensure(dev=False), range(2)))
    assert waiting.is_set()
    assert tools.steps == WHOLE


def test_the_build_has_an_environment_of_its_own_with_its_tools(environment, tools):
    builder = Environment(environment.root, "build/environment", ("pyinstaller",))
    assert tools.steps_of(builder) == WHOLE
    assert "pyinstaller" in tools.commands["download"]
    assert "pyinstaller" in tools.commands["install"]
    assert not environment.folder.exists()
    assert tools.steps_of(builder) == []
