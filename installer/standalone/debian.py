"""The .deb: the standalone folder in /opt, with a command, a menu entry and file types."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from string import Template

from bootstrap.messages import SetupError
from bootstrap.system import OFFSCREEN_LIBRARIES, VIDEO_LIBRARIES, WAYLAND_LIBRARIES, X11_LIBRARIES

from standalone import DIST, ICONS, RECIPES, ROOT, WORK
from standalone.icons import DRAWING

_GLIBC = re.compile(r"lib(c|m|mvec|dl|pthread|resolv|rt|util)\.so|ld-linux")
_PACKAGES = OFFSCREEN_LIBRARIES | X11_LIBRARIES | WAYLAND_LIBRARIES | VIDEO_LIBRARIES | {
    "libcrypt.so.1": "libcrypt1",
    "libcups.so.2": "libcups2",
    "libexpat.so.1": "libexpat1",
    "libgcc_s.so.1": "libgcc-s1",
    "libncursesw.so.6": "libncursesw6",
    "libpanelw.so.6": "libncursesw6",
    "libstdc++.so.6": "libstdc++6",
    "libtinfo.so.6": "libtinfo6",
    "libz.so.1": "zlib1g",
}  # fmt: skip


def make_package(folder: Path, release: str) -> Path:
    architecture = _output("dpkg", "--print-architecture").strip()
    package = DIST / f"ictoscope_{release}_{architecture}.deb"
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        tree = Path(scratch)
        lay_out(tree, folder, ICONS)
        write_control(tree, release, architecture, dependencies(folder))
        _output("dpkg-deb", "--root-owner-group", "-Zxz", "-z2", "--build", tree, package)
    return package


def lay_out(tree: Path, folder: Path, icons: Path) -> None:
    """Put every file where it is to be installed, below `tree`."""
    shutil.copytree(folder, tree / "opt/ictoscope", symlinks=True)
    shared = {
        "applications/ictoscope.desktop": RECIPES / "linux" / "ictoscope.desktop",
        "mime/packages/ictoscope.xml": RECIPES / "linux" / "ictoscope.xml",
        "doc/ictoscope/copyright": ROOT / "LICENSE",
        "icons/hicolor/scalable/apps/ictoscope.svg": DRAWING,
    }
    for size in (16, 32, 48, 64, 128, 256):
        shared[f"icons/hicolor/{size}x{size}/apps/ictoscope.png"] = icons / f"{size}.png"
    for name, source in shared.items():
        (tree / "usr/share" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, tree / "usr/share" / name)
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/ictoscope").symlink_to("/opt/ictoscope/ictoscope")
    (tree / "DEBIAN").mkdir()
    # Every user must be able to read it, whatever the builder's umask.
    for path in [tree, *tree.rglob("*")]:
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or os.access(path, os.X_OK) else 0o644)


def write_control(tree: Path, release: str, architecture: str, depends: list[str]) -> None:
    size_kib = sum(path.lstat().st_size for path in tree.rglob("*")) // 1024
    control = Template((RECIPES / "linux" / "control").read_text(encoding="utf-8")).substitute(
        version=release, architecture=architecture, size=size_kib, depends=", ".join(depends)
    )
    (tree / "DEBIAN/control").write_text(control, encoding="utf-8")


def dependencies(folder: Path) -> list[str]:
    """The packages of all that the folder's binaries link to and that it does not hold."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    headers = _output("objdump", "-p", *filter(_is_binary, files))
    needed = set(re.findall(r"NEEDED\s+(\S+)", headers)) - {path.name for path in files}
    needed = {name for name in needed if not _GLIBC.match(name)}
    if unknown := sorted(needed - _PACKAGES.keys()):
        raise SetupError(
            f"The build links to {', '.join(unknown)}: ship them (standalone/contents.py) or name "
            "their packages (standalone/debian.py)."
        )
    glibc = max(map(int, re.findall(r"\bGLIBC_2\.(\d+)", headers)))
    return [f"libc6 (>= 2.{glibc})", *sorted({_PACKAGES[name] for name in needed})]


def _is_binary(path: Path) -> bool:
    with path.open("rb") as stream:
        return not path.is_symlink() and stream.read(4) == b"\x7fELF"


def _output(*command: str | Path) -> str:
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        raise SetupError(f"{command[0]} failed; its reason is above.")
    return done.stdout
