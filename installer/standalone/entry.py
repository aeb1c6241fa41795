"""Where the standalone program starts, and where its worker processes start too."""

import multiprocessing
import os
import re
import runpy
import sys
from importlib import import_module
from pathlib import Path

_LOKY = "joblib.externals.loky.backend"
_TRACKER = re.compile(rf"from {_LOKY}\.resource_tracker import main; main\((\d+), \w+\)")


def serve_joblib(arguments: list[str]) -> None:
    """joblib starts its processes as if this program were Python. Be them, and nothing else."""
    if arguments[:2] == ["-m", f"{_LOKY}.popen_loky_posix"]:
        del sys.argv[1:3]
        runpy.run_module(arguments[1], run_name="__main__")
    elif arguments[-2:-1] == ["-c"] and (tracker := _TRACKER.fullmatch(arguments[-1])):
        sys.exit(import_module(f"{_LOKY}.resource_tracker").main(int(tracker[1])))


def try_video(arguments: list[str]) -> None:
    """For the build's trial, since no command shows video: write out the pixel at one second."""
    if arguments[:1] == ["--try-video"]:
        from ictoscope.video.timeline import VideoFile
        from ictoscope_app.jobs.video.process import VideoProcess
        from ictoscope_app.jobs.video.requests import Show

        frame = VideoProcess().ask(Show(VideoFile(Path(arguments[1]), 0), 1.0, (1, 1)))
        print(*frame.pixels[:3])
        sys.exit()


def start() -> None:
    # A Windows program without a console has no streams.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # Python does this for itself unless it is frozen, and Qt complains without it.
    named = os.environ.get("LC_CTYPE") or os.environ.get("LANG") or "C"
    if sys.platform == "linux" and named in ("C", "POSIX"):
        os.environ["LC_CTYPE"] = "C.UTF-8"
    multiprocessing.freeze_support()
    serve_joblib(sys.argv[1:])
    try_video(sys.argv[1:])

    from ictoscope_app.cli.main import main

    main()


if __name__ == "__main__":
    start()
