"""The licences of all that the standalone folder holds, gathered from what was really packed."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from importlib.metadata import Distribution, distributions
from pathlib import Path

from bootstrap.messages import SetupError, say

from standalone import RECIPES, ROOT
from standalone.contents import is_system_library

_NOTICE = re.compile(r"(licen[cs]e|copying|notice|authors)(?!.*\.pyc?$)", re.IGNORECASE)
_TEXTS = RECIPES / "licence_texts"
_PREFACE = """\
Ictoscope is under the BSD 3-Clause licence, in LICENSE.txt. It comes with the software below,
whose licences are in the folders of the same names. Each model file credits its training data.

Qt, PySide6 and shiboken6 are used unchanged under the LGPL, version 3. They are separate files in
the folders PySide6 and shiboken6, which you may replace. Their source is at https://download.qt.io
and the notices of the software inside Qt are at https://doc.qt.io/qt-6/licenses-used-in-qt.html.
FFmpeg, which decodes video, is Qt's own build, and is used unchanged under the LGPL, version 2.1.
Its libraries are separate files too, and its source is at https://ffmpeg.org/releases.
Of PyInstaller, only the loader is here, which its licence allows in a program under any terms.

"""


@dataclass(frozen=True, slots=True)
class Component:
    name: str
    version: str
    licence: str
    texts: dict[str, Path]  # by the name that each is to have


def write_licences(sources: Collection[str], folder: Path) -> None:
    """Fill `folder` for a build that is made of the files `sources`."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    shutil.copyfile(ROOT / "LICENSE", folder / "LICENSE.txt")
    lines = []
    kinds = (_packages, _ffmpeg, _system_libraries, _conda_libraries)
    for each in [_python(), *(component for kind in kinds for component in kind(sources))]:
        if not each.texts:
            raise SetupError(f"{each.name} has no licence file, so it cannot be shipped.")
        (folder / each.name).mkdir(exist_ok=True)
        for name, path in each.texts.items():
            shutil.copyfile(path, folder / each.name / name)
        lines.append(f"{each.name:24} {each.version:20} {each.licence}".rstrip() + "\n")
    (folder / "README.txt").write_text(_PREFACE + "".join(lines), encoding="utf-8")


def _python() -> Component:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    texts = {path.name: path for place in places for path in place.glob("LICENSE*.txt")}
    return Component("Python", sys.version.split()[0], "PSF-2.0", texts)


def _packages(sources: Collection[str]) -> Iterator[Component]:
    packed = {Path(source) for source in sources}
    for package in sorted(distributions(), key=lambda each: each.name.lower()):
        files = {str(file): Path(str(file.locate())) for file in package.files or ()}
        if package.name != "ictoscope" and packed.intersection(files.values()):
            texts = {
                re.sub(r".*\.dist-info/(licenses/)?", "", name).replace("/", "-"): path
                for name, path in files.items()
                if _NOTICE.match(path.name) or ".dist-info/licenses/" in name
            }
            licence = _licence_of(package)
            if licence.startswith("LGPL-3.0"):  # Qt's wheels hold no text
                texts |= {path.name: path for path in _TEXTS.glob("*-3.0.txt")}
            yield Component(package.name, package.version, licence, texts)


def _ffmpeg(sources: Collection[str]) -> Iterator[Component]:
    """It lies inside Qt's wheel. Its library says which release it is, and under what terms."""
    for source in [each for each in sources if re.match(r"(lib)?avutil\b", Path(each).name)][:1]:
        content = Path(source).read_bytes()
        if b"license: LGPL version 2.1 or later" not in content:
            raise SetupError("This FFmpeg is not under the LGPL 2.1, so it cannot be shipped.")
        release = re.search(rb"FFmpeg version n?(\d[\w.-]+)", content)
        texts = {"LGPL-2.1.txt": _TEXTS / "LGPL-2.1.txt"}
        yield Component(
            "FFmpeg", release[1].decode() if release else "", "LGPL-2.1-or-later", texts
        )


def _licence_of(package: Distribution) -> str:
    field = package.metadata.get_all
    classes = [c.rpartition(":: ")[2] for c in field("Classifier", []) if c.startswith("License")]
    first_lines = [text.partition("\n")[0][:60] for text in field("License", [])]
    return ", ".join(field("License-Expression") or classes or first_lines) or "see its folder"


def _system_libraries(sources: Collection[str]) -> Iterator[Component]:
    for source in sorted(filter(is_system_library, sources)):
        path, found = Path(source).resolve(), ""
        if shutil.which("dpkg-query"):
            search = ["dpkg-query", "--search", f"*/{path.parent.name}/{path.name}"]
            found = subprocess.run(search, capture_output=True, text=True, check=False).stdout
        text = Path("/usr/share/doc", found.partition(":")[0], "copyright")
        if text.exists():
            yield Component(Path(source).name, "", "see its folder", {"copyright": text})
        else:
            say(f"Add the licence of {path.name} to the licences folder before you distribute it.")


def _conda_libraries(sources: Collection[str]) -> Iterator[Component]:
    """The licence of python.org's Python covers its libraries. In conda's, each is a package."""
    packed = {Path(source) for source in sources}
    for record in sorted(Path(sys.base_prefix, "conda-meta").glob("*.json")):
        package = json.loads(record.read_bytes())
        files = (Path(sys.base_prefix, name) for name in package["files"])
        if package["name"] != "python" and packed.intersection(files):
            folder = Path(package["extracted_package_dir"], "info", "licenses")
            texts = {path.name: path for path in folder.rglob("*") if path.is_file()}
            if texts or package["license"] != "blessing":  # SQLite's, which asks for no notice
                yield Component(package["name"], package["version"], package["license"], texts)
