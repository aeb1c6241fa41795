"""What pip cannot install on Linux: the libraries that Qt links to, a font, and Python's venv."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from ctypes.util import find_library
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from bootstrap.messages import SetupError, say
from bootstrap.quiet import run_quietly

# What the binaries in PySide6-Essentials link to (`readelf -d`), with Debian's package for each.
OFFSCREEN_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
WAYLAND_LIBRARIES = {
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
}
# What Qt Multimedia and its FFmpeg add to those.
VIDEO_LIBRARIES = {
    "libXext.so.6": "libxext6",
    "libXrandr.so.2": "libxrandr2",
    "libbrotlicommon.so.1": "libbrotli1",
    "libbrotlidec.so.1": "libbrotli1",
    "libbz2.so.1": "libbz2-1.0",
    "libdrm.so.2": "libdrm2",
    "libgssapi_krb5.so.2": "libgssapi-krb5-2",
    "libpulse.so.0": "libpulse0",
    "libva-drm.so.2": "libva-drm2",
    "libva.so.2": "libva2",
}


@dataclass(frozen=True, slots=True)
class Need:
    """Something that is missing, and what each package manager calls it."""

    name: str
    apt: str
    dnf: str


def ensure_qt_libraries(variables: Mapping[str, str]) -> None:
    """Install what Qt lacks, or say how. Commands that draw nothing run without it."""
    needs = missing_for_qt(variables) if sys.platform == "linux" else []
    if needs:
        install(needs)
        needs = missing_for_qt(variables)
    if needs:
        act = "show video" if all(need.name in VIDEO_LIBRARIES for need in needs) else "draw"
        say(f"Ictoscope cannot {act} until this system has more libraries. {advice(needs)}")


def ensure_venv_module() -> None:
    """Debian and Ubuntu keep this part of the standard library in a package of its own."""
    if find_spec("venv") and find_spec("ensurepip"):
        return
    problem = "This Python lacks the venv or ensurepip module, which the set-up needs."
    if sys.base_prefix != "/usr":
        raise SetupError(f"{problem} Install a complete Python, such as python.org's.")
    version = f"python3.{sys.version_info.minor}"
    needs = [Need("Python's venv module", apt=f"{version}-venv", dnf=f"{version}-libs")]
    if not install(needs):
        raise SetupError(f"{problem} {advice(needs)}")


def ensure_build_tools() -> None:
    """The standalone build loads Qt, and PyInstaller needs objdump and Python as a library."""
    if sys.platform != "linux":
        return
    needs = missing_for_qt({"DISPLAY": "any"})
    if not shutil.which("objdump"):
        needs.append(Need("objdump", apt="binutils", dnf="binutils"))
    version = f"python3.{sys.version_info.minor}"
    if sys.base_prefix == "/usr" and not find_library(version):
        needs.append(Need(f"lib{version}", apt=f"lib{version}", dnf=f"{version}-libs"))
    if needs and not install(needs):
        raise SetupError(f"The build needs more system packages. {advice(needs)}")


def missing_for_qt(variables: Mapping[str, str]) -> list[Need]:
    libraries = OFFSCREEN_LIBRARIES | VIDEO_LIBRARIES
    if variables.get("DISPLAY"):
        libraries |= X11_LIBRARIES
    if variables.get("WAYLAND_DISPLAY"):
        libraries |= WAYLAND_LIBRARIES
    needs = [
        Need(library, apt=package, dnf=f"{library}()(64bit)")
        for library, package in libraries.items()
        if not _loads(library)
    ]
    if not _has_font():
        needs.append(Need("a font", apt="fonts-dejavu-core", dnf="dejavu-sans-fonts"))
    return needs


def install(needs: Sequence[Need]) -> bool:
    """Install `needs` if that takes no password, and tell whether it worked."""
    commands = _commands(needs)
    if not commands or (prefix := _as_root()) is None:
        return False
    *updates, installation = commands
    say(f"This system lacks some packages, so the set-up runs: {shlex.join(installation)}")
    for update in updates:  # one broken source fails it, but need not fail the installation
        run_quietly("Reading the lists of system packages", [*prefix, *update])
    return not run_quietly("Installing system packages", [*prefix, *installation]).returncode


def advice(needs: Sequence[Need]) -> str:
    if commands := _commands(needs):
        sudo = "sudo " if shutil.which("sudo") else ""
        line = " && ".join(sudo + shlex.join(command) for command in commands)
        return f"{'Run' if sudo else 'As root, run'}:\n    {line}"
    return f"Install the packages that provide {', '.join(need.name for need in needs)}."


def _commands(needs: Sequence[Need]) -> list[list[str]]:
    if shutil.which("apt-get"):
        packages = sorted({need.apt for need in needs})
        return [
            ["apt-get", "update"],
            ["apt-get", "install", "-y", "--no-install-recommends", *packages],
        ]
    if shutil.which("dnf"):
        return [["dnf", "install", "-y", *(need.dnf for need in needs)]]
    return []


def _as_root() -> list[str] | None:
    """What to put before a command to run it as root with no questions, if anything will do."""
    unattended = ["env", "DEBIAN_FRONTEND=noninteractive"]
    if sys.platform != "win32" and os.geteuid() == 0:
        return unattended
    if shutil.which("sudo"):
        trial = subprocess.run(["sudo", "-n", "true"], capture_output=True, check=False)
        if trial.returncode == 0:
            return ["sudo", "-n", *unattended]
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    return any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))
