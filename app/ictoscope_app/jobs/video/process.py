"""The video's process, as the window sees it.

Opening and seeking make Qt's player wait, FFmpeg prints each file's name, and a damaged file may
crash or hang it. In a process of its own, none of that reaches the EEG.
"""

import multiprocessing
import os
import re
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from ictoscope.processes import ignore_interrupts
from ictoscope_app.jobs.video.requests import NoPlayerError, Request, VideoError
from ictoscope_app.log import HelperError, places

_CHECK_EVERY_S, _PATIENCE_S = 0.05, 60
_ATTENDED_S = 0.3  # a window that has not asked for so long shows nothing of what is played
_VARIABLES = {
    "QT_QPA_PLATFORM": "offscreen",
    "QT_MEDIA_BACKEND": "ffmpeg",
    "QT_FFMPEG_PROTOCOL_WHITELIST": "file",  # a playlist may pass for a video
    "QT_FFMPEG_DECODING_HW_DEVICE_TYPES": ",",  # none: a graphics card lends too few frames
}


class VideoProcess:
    """It starts when it is first asked, and again after a crash."""

    def __init__(self) -> None:
        self._running: tuple[BaseProcess, Connection] | None = None
        self._lock = threading.Lock()

    def ask(self, request: Request, check: Callable[[], object] = lambda: None) -> Any:
        """Wait for the answer, or raise a `VideoError`. `check` raises to cancel."""
        try:
            ours, deadline = self._started(check), time.monotonic() + _PATIENCE_S
            ours.send(request)
            while not ours.poll(_CHECK_EVERY_S):
                check()
                if time.monotonic() > deadline:
                    raise TimeoutError
            answer = ours.recv()
        except BaseException as error:
            self.end()  # or its answer would be taken for that to the next request
            if isinstance(error, EOFError | OSError):
                raise VideoError("The player failed on this video, which may be damaged.") from None
            raise
        if isinstance(answer, Exception):
            raise answer
        return answer

    def end(self) -> None:
        """From any thread. It has nothing to save."""
        with self._lock:
            running, self._running = self._running, None
        if running:
            running[0].kill()

    def _started(self, check: Callable[[], object]) -> Connection:
        with self._lock:
            check()
            if not self._running:
                ours, theirs = multiprocessing.Pipe()
                fresh = multiprocessing.get_context("spawn")
                process = fresh.Process(target=_serve, args=[theirs], name="video", daemon=True)
                with closing(theirs):
                    process.start()
                self._running = process, ours
            return self._running[1]


def _serve(theirs: Connection) -> None:
    """In the video's process. It ends as soon as nobody listens."""
    ignore_interrupts()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    os.environ.update(_VARIABLES)
    with suppress(EOFError, OSError):
        try:
            from ictoscope_app.jobs.video.player import Player

            player = Player()
        except ImportError as error:
            while theirs.recv():
                theirs.send(NoPlayerError(_lacking(error)))
        while True:
            if not theirs.poll(_ATTENDED_S):
                player.pause()
            request = theirs.recv()
            try:
                answer: object = player.answer(request)
            except VideoError as error:
                answer = error
            except Exception as error:
                answer = HelperError(*places(error))
            theirs.send(answer)
    os._exit(0)  # Qt's threads may be in the middle of a file


def _lacking(error: ImportError) -> str:
    if isinstance(error, ModuleNotFoundError):
        return (
            "Video needs Qt Multimedia, which is not installed. In Ictoscope’s folder, run:"
            ' pip install ".[video]"'
        )
    library = re.search(r"lib[\w.+-]+", str(error)) if sys.platform == "linux" else None
    what = f"the system library {library[0]}" if library else "a system library"
    return f"Video needs {what}, which is missing. The manual’s Installing page lists them."
