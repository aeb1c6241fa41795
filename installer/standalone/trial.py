"""Running the frozen program, since a module that PyInstaller missed shows only when it is used.

`python -m standalone.trial FOLDER` tries a copy that has been installed.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from bootstrap.messages import SetupError, explained
from scipy.io import savemat

_RATE_HZ = 256
_ANY_NAME = "Łukasz 山田"  # in no single code page of Windows
_BRAINVISION = f"""\
Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
Codepage=UTF-8
DataFile=synthetic.eeg
MarkerFile=synthetic.vmrk
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels=3
SamplingInterval={1e6 / _RATE_HZ}
[Binary Infos]
BinaryFormat=IEEE_FLOAT_32
[Channel Infos]
Ch1=F7,,1,µV
Ch2=T7,,1,µV
Ch3=P7,,1,µV
"""
_MARKERS = """\
Brain Vision Data Exchange Marker File, Version 1.0
[Common Infos]
Codepage=UTF-8
DataFile=synthetic.eeg
[Marker Infos]
Mk1=Comment,synthetic,257,1,0
"""


def try_out(folder: Path) -> None:
    """Raise `SetupError` unless every command loads, and the demo, models and video run."""
    with tempfile.TemporaryDirectory() as scratch:
        _try_in(folder, Path(scratch))


def _try_in(folder: Path, scratch: Path) -> None:
    variables = {"ICTOSCOPE_HOME": str(scratch / "home"), "HOME": str(scratch), "PATH": ""}
    if sys.platform == "win32":
        variables |= {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP", "USERPROFILE")}

    def run(*arguments: str, program: str = "ictoscope") -> bytes:
        command = [str(folder / program), *arguments]
        # Not pipes: Wine's desktop would inherit them from the first program, and never close them.
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
            if subprocess.call(command, cwd=scratch, env=variables, stdout=out, stderr=errors):
                errors.seek(0)
                reason = errors.read().decode(errors="replace")
                raise SetupError(f"{reason}\nThe built `{program} {' '.join(arguments)}` failed.")
            out.seek(0)
            return out.read()

    run("--help")
    windowed = "ictoscope-window" if sys.platform == "win32" else "ictoscope"
    run("demo", "--out", _ANY_NAME, program=windowed)
    # With no font, Qt writes a report that has no words, and does not complain.
    if b"/FontFile" not in (scratch / _ANY_NAME / "synthetic_demo_report.pdf").read_bytes():
        raise SetupError("The built program's report has no text.")
    recording = _write_brainvision(scratch).name
    if _ANY_NAME.encode() not in run(
        "detect", _ANY_NAME, recording, "--jobs=2", "--out", _ANY_NAME
    ):
        raise SetupError("The built program misspells a folder's name.")
    for model in sorted(folder.rglob("*.ictomodel")):
        run("detect", recording, "--model", model.stem, "--out", model.stem)
    run("export", _write_eeglab(scratch).name, "--out", "copy.bdf")
    if min(map(int, run("--try-video", str(_write_video(scratch))).split()), default=0) < 250:
        raise SetupError("The built program does not show a video's frame.")


def _write_video(folder: Path) -> Path:
    """Black for a second and then white, as plain pixels that take FFmpeg to read."""
    frames = (b"FRAME\n" + bytes([grey] * 256 + [128] * 128) for grey in [16] * 5 + [235] * 5)
    (path := folder / "synthetic.y4m").write_bytes(b"YUV4MPEG2 W16 H16 F5:1\n" + b"".join(frames))
    return path


def _write_brainvision(folder: Path) -> Path:
    """Half a minute of noise, in a format that takes MNE to read."""
    header = folder / "synthetic.vhdr"
    header.write_text(_BRAINVISION, encoding="utf-8")
    header.with_suffix(".vmrk").write_text(_MARKERS, encoding="utf-8")
    noise = np.random.default_rng(0).normal(0, 20, (30 * _RATE_HZ, 3))
    noise.astype("<f4").tofile(header.with_suffix(".eeg"))
    return header


def _write_eeglab(folder: Path) -> Path:
    """Reading it takes pymatreader, and exporting its subject's name takes anyascii's tables."""
    noise = np.random.default_rng(0).normal(0, 20, (3, 2 * _RATE_HZ))
    fields = {"nbchan": 3, "pnts": noise.shape[1], "srate": _RATE_HZ, "chanlocs": [], "data": noise}
    savemat(path := folder / "synthetic.set", {"EEG": fields | {"subject": "Synthétique"}})
    return path


def _main() -> int:
    try_out(Path(sys.argv[1]))
    return 0


if __name__ == "__main__":
    sys.exit(explained(_main, Path(sys.argv[1])))
