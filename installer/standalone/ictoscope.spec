# PyInstaller's recipe, for all three systems. installer/build.py runs it.

import os
import shutil
import sys

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

from standalone import FOLDER, ICONS, RECIPES, RELEASE, WORK
from standalone.contents import (
    LEFT_OUT_MODULES,
    PYQTGRAPHS_MODULES,
    WHOLE_PACKAGES,
    is_wanted,
    modules_of,
)
from standalone.licences import write_licences

if sys.platform == "win32":  # conda's Python keeps its libraries where PyInstaller does not look
    os.environ["PATH"] = f"{sys.base_prefix}\\Library\\bin;{os.environ['PATH']}"

# These packages ask for their own versions. MNE's data includes the stubs that it loads itself by.
data = copy_metadata("ictoscope") + copy_metadata("mne") + copy_metadata("pymatreader")
for package in ("ictoscope_resources", "mne", "imblearn", "anyascii"):
    data += collect_data_files(package, excludes=["**/tests"])

by_name = [name for package in WHOLE_PACKAGES for name in modules_of(package)]
found = Analysis(
    [str(RECIPES / "entry.py")],
    hiddenimports=[*by_name, *PYQTGRAPHS_MODULES],
    excludes=list(LEFT_OUT_MODULES),
    datas=data,
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "svg"]}},
)
files = [entry for entry in found.binaries + found.datas if is_wanted(*entry[:2])]
write_licences([entry[1] for entry in files + found.pure + found.scripts], WORK / "licences")
modules = PYZ(found.pure)


def program(name, **options):
    # With no locale, or a Windows code page, "µV" must still print.
    utf8 = [("X utf8", None, "OPTION")]
    return EXE(modules, found.scripts, utf8, name=name, exclude_binaries=True, upx=False, **options)


def windows_details():
    """The name and version that Explorer, "Open with" and the Task Manager show."""
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, RELEASE.split(".")), 0)
    words = dict.fromkeys(["FileDescription", "ProductName"], "Ictoscope")
    words |= dict.fromkeys(["FileVersion", "ProductVersion"], RELEASE)
    english = info.StringTable("040904B0", [info.StringStruct(*each) for each in words.items()])
    language = info.VarStruct("Translation", [0x0409, 0x04B0])
    parts = [info.StringFileInfo([english]), info.VarFileInfo([language])]
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), parts)


if sys.platform == "win32":
    # There a program has a console or has none, so the menu entry gets a program of its own.
    looks = {"icon": str(ICONS / "ictoscope.ico"), "version": windows_details()}
    programs = [program("ictoscope", **looks), program("ictoscope-window", console=False, **looks)]
else:
    programs = [program("ictoscope", console=sys.platform != "darwin")]

folder = COLLECT(*programs, files, name="ictoscope", upx=False)
shutil.copytree(WORK / "licences", FOLDER / "licences")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        Tree(str(WORK / "licences"), prefix="licences"),
        name="Ictoscope.app",
        icon=str(ICONS / "ictoscope.icns"),
        bundle_identifier="ictoscope.Ictoscope",
        version=RELEASE,
        info_plist={
            "NSHighResolutionCapable": True,
            "LSApplicationCategoryType": "public.app-category.medical",
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "EEG recording",
                    "CFBundleTypeExtensions": ["edf", "bdf", "vhdr"],
                    "CFBundleTypeRole": "Viewer",
                }
            ],
        },
    )
