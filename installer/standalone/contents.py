"""What goes into the standalone folder, beyond or short of what PyInstaller finds by itself."""

import re
from importlib.util import find_spec
from pathlib import Path, PurePath

# Commands, detectors, studies and most of MNE are imported by name, which PyInstaller cannot see.
WHOLE_PACKAGES = ("ictoscope", "ictoscope_app", "ictoscope_resources", "mne", "anyascii")
# readline is under the GPL. The rest is reached only by code that Ictoscope never runs.
LEFT_OUT_MODULES = (
    "readline", "tkinter", "_tkinter", "setuptools", "pip", "PyInstaller", "PIL.ImageQt",
    "PIL.AvifImagePlugin", "PIL._avif", "mne.commands", "mne.conftest", "mne.gui",
    "mne.viz.backends._qt", "matplotlib.backends.qt_compat", "PySide6.QtDBus",
    "PySide6.QtMultimediaWidgets", "PySide6.QtTest",
    "pyqtgraph.examples", "pyqtgraph.jupyter", "pyqtgraph.opengl",
)  # fmt: skip
# pyqtgraph imports these by name, although nothing is drawn with them.
PYQTGRAPHS_MODULES = ("PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets")

_QT_LIBRARIES = {
    "Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "PrintSupport", "Svg", "WaylandClient",
    "Widgets", "XcbQpa",
    # Video, with what it links to.
    "Multimedia", "Concurrent", "Network", "Qml", "QmlMeta", "QmlModels", "QmlWorkerScript",
    "Quick",
}  # fmt: skip
_QT_LIBRARY = re.compile(r"(?:^|/)(?:libQt6(\w+)\.so|Qt6(\w+)\.dll|Qt(\w+)\.framework|Qt(\w+)$)")
_QT_PLUGIN = re.compile(
    r"platforms/(lib)?q(xcb|wayland|offscreen|windows|cocoa)\."
    r"|imageformats/(lib)?q(gif|ico|jpeg|svg|tiff|webp)\."  # a report's logo may be any of these
    r"|multimedia/(lib)?ffmpegmediaplugin"
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|platformthemes/libqxdgdesktopportal"
    r"|wayland-shell-integration/libxdg-shell"
    r"|(iconengines|printsupport|styles|wayland-decoration-client)/"
)
_UNUSED = re.compile(
    r"PySide6/(Qt/)?translations/|PySide6/opengl32sw\.dll"
    r"|sklearn/datasets/(data|descr|images|tests)/|matplotlib/mpl-data/sample_data/"
    r"|mne/(data/(icos|helmets|fsaverage)|report/js_and_css|icons)"
    r"|[^/]+\.dist-info/(direct_url\.json|RECORD)$"  # they name folders of the build's machine
)
# Windows 10 has these itself, and a copy would stand in front of its updates.
_WINDOWS_OWN = re.compile(r"(^|/)(ucrtbase|api-ms-win-|icu|bcryptprimitives)[^/]*\.dll$", re.I)
# Python's own, whose versions differ between systems. The desktop's libraries stay the system's:
# copies of them would clash with its fonts, themes and graphics drivers.
_PYTHON_LIBRARY = re.compile(r"lib(python3|bz2|crypto|ffi|lzma|mpdec|sqlite3|ssl|uuid)\b")


def modules_of(package: str) -> list[str]:
    """Every module in an installed package but its tests, found without importing any."""
    spec = find_spec(package)
    if not spec or not spec.origin:
        raise ModuleNotFoundError(package)
    folder = Path(spec.origin).parent
    paths = (path.relative_to(folder.parent).with_suffix("") for path in folder.rglob("*.py"))
    names = (".".join(p.parts).removesuffix(".__init__") for p in paths if "tests" not in p.parts)
    left_out = tuple(f"{name}." for name in LEFT_OUT_MODULES)
    return sorted(name for name in names if not f"{name}.".startswith(left_out))


def is_wanted(name: str, source: str) -> bool:
    """Whether to ship the file `source` as `name`."""
    name = PurePath(name).as_posix()
    if plugin := re.match(r"PySide6/(?:Qt/)?plugins/(.*)", name):
        return bool(_QT_PLUGIN.match(plugin[1]))
    if library := _QT_LIBRARY.search(name):
        return library[library.lastindex or 0] in _QT_LIBRARIES
    if is_system_library(source):
        return bool(_PYTHON_LIBRARY.match(name))
    return not _UNUSED.match(name) and not _WINDOWS_OWN.search(name)


def is_system_library(source: str) -> bool:
    folder = r"(/usr)?/lib(64)?(/[\w-]+-linux-\w+)?(/pulseaudio)?"
    return bool(re.fullmatch(rf"{folder}/lib[^/]+", source))
