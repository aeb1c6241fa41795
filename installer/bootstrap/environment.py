"""A virtual environment, such as .venv: whether it is ready, and making it so.

A record inside it says what it holds. The record is emptied before any package is touched and
filled in afterwards, so an environment left half-made is known as such, and is made anew.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

from bootstrap.lock import locked
from bootstrap.messages import SetupError, say
from bootstrap.quiet import run_quietly
from bootstrap.system import ensure_venv_module

_RECORD = "ictoscope-setup.json"
_LOCK = "ictoscope-setup.lock"
_NO_CONNECTION = re.compile(r"Retrying|connection|timed out|SSLError", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Environment:
    """A virtual environment at `place` in the checkout `root`, with Ictoscope and `tools`."""

    root: Path
    place: str = ".venv"
    tools: tuple[str, ...] = ()

    @property
    def folder(self) -> Path:
        return self.root / self.place

    @property
    def project_file(self) -> Path:
        return self.root / "pyproject.toml"

    @property
    def constraints_file(self) -> Path:
        return self.root / "installer" / "constraints.txt"

    def program(self, name: str) -> Path:
        if sys.platform == "win32":
            return self.folder / "Scripts" / f"{name}.exe"
        return self.folder / "bin" / name

    def variables(self) -> dict[str, str]:
        """The caller's environment variables, less those that let other packages in."""
        foreign = ("PYTHONHOME", "PYTHONPATH", "PIP_PREFIX", "PIP_TARGET")
        return {name: value for name, value in os.environ.items() if name not in foreign}

    def ensure(self, *, dev: bool) -> None:
        """Make the environment ready, with the development tools if `dev`."""
        if self._is_ready(dev=dev):
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        contents = {entry.name for entry in self.folder.iterdir()}
        if contents - {_LOCK} and _RECORD not in contents:
            raise SetupError(
                f"{self.folder} was not made by this script: move it away, and run this again."
            )
        with locked(self.folder / _LOCK) as lock:
            # Another set-up may have done the work while this one waited.
            if not self._is_ready(dev=dev):
                self._set_up(lock, dev=dev or bool(self._record().get("dev")))

    def _is_ready(self, *, dev: bool) -> bool:
        record = self._record()
        has_enough = bool(record.get("dev")) or not dev
        return has_enough and record.get("inputs") == self._inputs() and self._is_sound()

    def _is_sound(self) -> bool:
        """Whether it was finished, in this place, and its Python has not gone or changed since."""
        if self._record().get("root") != str(self.root) or not self.program("ictoscope").exists():
            return False
        probe = "import importlib.util as u; raise SystemExit(not u.find_spec('ictoscope_app'))"
        try:
            command = [str(self.program("python")), "-I", "-c", probe]
            return subprocess.run(command, capture_output=True, check=False).returncode == 0
        except OSError:
            return False

    def _inputs(self) -> str:
        content = self.project_file.read_bytes() + self.constraints_file.read_bytes()
        return hashlib.sha256(content + " ".join(self.tools).encode()).hexdigest()

    def _record(self) -> dict[str, object]:
        try:
            return dict(json.loads((self.folder / _RECORD).read_bytes()))
        except (OSError, TypeError, ValueError):
            return {}

    def _write_record(self, **facts: object) -> None:
        (self.folder / _RECORD).write_text(json.dumps(facts), encoding="utf-8")

    def _set_up(self, lock: tuple[int, ...], *, dev: bool) -> None:
        inputs = self._inputs()
        wheels = self.folder / "downloads"
        say(f"Setting Ictoscope up in {self.folder}. This takes a few minutes, once.")
        if self._is_sound():
            say("[1/3] Keeping the Python environment")
        else:
            self._create(lock)
        # Downloading first means that a working environment survives a lost connection.
        shutil.rmtree(wheels, ignore_errors=True)
        self._download(lock, wheels, dev=dev)
        self._write_record()
        self._install(lock, wheels, dev=dev)
        shutil.rmtree(wheels, ignore_errors=True)
        self._write_record(root=str(self.root), inputs=inputs, dev=dev)
        say("Ictoscope is set up.")

    def _create(self, lock: tuple[int, ...]) -> None:
        ensure_venv_module()
        self._write_record()
        for entry in self.folder.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            elif entry.name not in (_RECORD, _LOCK):
                entry.unlink()
        # sys.executable may have been in the environment that was just cleared.
        python = getattr(sys, "_base_executable", sys.executable)
        command = [python, "-m", "venv", str(self.folder)]
        title = "[1/3] Making a Python environment"
        if run_quietly(title, command, self.variables(), lock).returncode:
            raise SetupError(f"Python could not make {self.folder}; its reason is above.")

    def _download(self, lock: tuple[int, ...], wheels: Path, *, dev: bool) -> None:
        settings = tomllib.loads(self.project_file.read_text(encoding="utf-8"))
        # Hatchling asks for `editables` only once it is building.
        wanted = ["editables", *settings["build-system"]["requires"]]
        wanted += [*settings["project"]["dependencies"], *self.tools]
        for extra in _extras(dev=dev):
            wanted += settings["project"]["optional-dependencies"][extra]
        # Wheels alone, so that no compiler is ever needed.
        download = ["download", "--only-binary=:all:", "--dest", str(wheels), *wanted]
        outcome = self._pip("[2/3] Downloading packages", download, lock)
        if outcome.returncode and _NO_CONNECTION.search(outcome.stdout):
            raise SetupError(
                "The packages could not be downloaded, and the set-up needs the network once: "
                "connect (behind a proxy, set HTTPS_PROXY) and run this again."
            )
        if outcome.returncode:
            raise SetupError(
                "pip could not get the packages; its reason is above. "
                "docs/install.md lists the systems and Python versions that they exist for."
            )

    def _install(self, lock: tuple[int, ...], wheels: Path, *, dev: bool) -> None:
        # Editable, so that a change to the source needs no new set-up.
        project = ["--editable", f"{self.root}[{','.join(_extras(dev=dev))}]"]
        offline = ["--no-index", "--find-links", wheels.as_uri()]
        install = ["install", "--no-user", *offline, *project, *self.tools]
        if self._pip("[3/3] Installing packages", install, lock).returncode:
            raise SetupError(
                "pip could not install the packages; its reason is above. "
                "The next run starts afresh."
            )

    def _pip(
        self, title: str, arguments: list[str], lock: tuple[int, ...]
    ) -> subprocess.CompletedProcess[str]:
        pip = [str(self.program("python")), "-P", "-u", "-m", "pip"]
        options = ["--disable-pip-version-check", "--constraint", str(self.constraints_file)]
        return run_quietly(title, [*pip, *arguments, *options], self.variables(), lock)


def _extras(*, dev: bool) -> list[str]:
    return ["video", "dev"] if dev else ["video"]
