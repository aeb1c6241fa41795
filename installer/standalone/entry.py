"""Where the standalone program starts, and where its worker processes start too."""

import multiprocessing
import os
import sys
from pathlib import Path

from ictoscope_app.cli.streams import prepare_streams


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
    prepare_streams()  # for the workers too: a Windows program without a console has none
    # Python does this for itself unless it is frozen, and Qt complains without it.
    named = os.environ.get("LC_CTYPE") or os.environ.get("LANG") or "C"
    if sys.platform == "linux" and named in ("C", "POSIX"):
        os.environ["LC_CTYPE"] = "C.UTF-8"
    multiprocessing.freeze_support()
    try_video(sys.argv[1:])

    from ictoscope_app.cli.main import main

    main()


if __name__ == "__main__":
    start()
