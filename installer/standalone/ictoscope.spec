# PyInstaller's recipe, for all three systems. installer/build.py runs it.

import shutil
import sys
from importlib.metadata import version

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

from standalone import DIST, ICONS, RECIPES, WORK
from standalone.contents import (
    LEFT_OUT_MODULES,
    PYQTGRAPHS_MODULES,
    WHOLE_PACKAGES,
    is_wanted,
    modules_of,
)
from standalone.licences import write_licences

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


if sys.platform == "win32":
    # There a program has a console or has none, so the menu entry gets a program of its own.
    icon = str(ICONS / "ictoscope.ico")
    programs = [
        program("ictoscope", icon=icon),
        program("ictoscope-window", icon=icon, console=False),
    ]
elif sys.platform == "darwin":
    # The Finder names the file to open by an event, which this turns into an argument.
    programs = [program("ictoscope", console=False, argv_emulation=True)]
else:
    programs = [program("ictoscope")]

folder = COLLECT(*programs, files, name="ictoscope", upx=False)
shutil.copytree(WORK / "licences", DIST / "ictoscope" / "licences")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        Tree(str(WORK / "licences"), prefix="licences"),
        name="Ictoscope.app",
        icon=str(ICONS / "ictoscope.icns"),
        bundle_identifier="ictoscope.Ictoscope",
        version=version("ictoscope"),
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
