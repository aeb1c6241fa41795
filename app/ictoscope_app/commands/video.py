"""The Video menu."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.video.finding import video_file
from ictoscope.video.names import SUFFIXES, own_patients, read_name, time_in
from ictoscope.video.timeline import Video
from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.files import FileChooser
from ictoscope_app.dialogs.recording.video_time import VideoTimeDialog
from ictoscope_app.state.video.transport import REPLAY_S


def build(menus: Menus) -> None:
    menu, bench = menus.menu("V&ideo"), menus.bench
    videos, transport = bench.videos, bench.video_transport
    add = partial(menus.add, menu)
    shown = add("video", "Show the &video", lambda: videos.show(not videos.shown), "Ctrl+Shift+V")
    menus.tick(shown, lambda: videos.shown, videos.changed)
    videos.changed.connect(menus.refresh)
    menu.aboutToShow.connect(menus.refresh)
    menus.add_switch(menu, "video_apart", "In a &window of its own", "video_apart")
    menus.add_switch(menu, "sound", "&Sound", "video_sound")
    menu.addSeparator()
    add = partial(menus.add, menu, when=lambda: transport.active)
    add("replay", f"&Play from {REPLAY_S} s earlier", transport.replay, "Shift+Space")
    add("frame_on", "&Next frame", partial(transport.step, 1), ">")
    add("frame_back", "Previous &frame", partial(transport.step, -1), "<")
    add("next_video", "&Go to the next video", partial(_next_video, menus))
    add("camera", "Other &camera", partial(_other_camera, menus))
    menu.addSeparator()
    add("attach_video", "&Attach a video…", partial(_choose, menus), when=lambda: True)
    add("video_time", "Adjust its &time…", partial(_adjust, menus))
    add(
        "detach_video",
        "&Detach it, or undo the adjustment",
        partial(_detach, menus),
        when=lambda: bool((video := _at_hand(menus)) and video.placed_as),
    )
    menus.reader.video.add_buttons(menus.actions, menu)


def take_dropped(menus: Menus, paths: list[Path]) -> bool:
    """Whether they are videos for the open recording, which are then attached."""
    recording = menus.bench.session.recording
    if not (recording and paths and all(path.suffix.lower() in SUFFIXES for path in paths)):
        return False
    menus.attempt(partial(_attach, menus, recording, paths))
    return True


def _at_hand(menus: Menus) -> Video | None:
    """The one at the cursor; or else the nearest, which may be misplaced or missing."""
    bench = menus.bench
    timeline, time_s = bench.videos.timeline, bench.viewport.cursor_s
    return bench.video_picture.video or timeline.before(time_s) or timeline.after(time_s)


def _next_video(menus: Menus) -> None:
    bench = menus.bench
    if video := bench.videos.timeline.after(bench.viewport.cursor_s):
        bench.viewport.show_onset(video.start_s)
    else:
        bench.messages.hint("There is no later video.")


def _other_camera(menus: Menus) -> None:
    picture = menus.bench.video_picture
    cameras = picture.cameras
    if picture.video in cameras and cameras[1:]:
        picture.prefer(cameras[(cameras.index(picture.video) + 1) % len(cameras)])
    else:
        menus.bench.messages.hint("No other video shows this moment.")


def _choose(menus: Menus) -> None:
    if recording := menus.bench.session.recording:
        chooser = FileChooser(
            menus.window, "Attach a video", [("Videos", SUFFIXES)], recording.folder
        )
        chooser.setFileMode(QFileDialog.FileMode.ExistingFiles)
        menus.show(
            chooser, lambda: _attach(menus, recording, [*map(Path, chooser.selectedFiles())])
        )


def _attach(menus: Menus, recording: Recording, paths: list[Path]) -> None:
    """It begins as its name says, or else with the file that is on the page."""
    bench, videos, patients = menus.bench, [], set()
    for path in paths:
        if not (file := video_file(path)):
            raise IctoscopeError(f"{path.name} cannot be read.")
        name = read_name(path)
        start_s = time_in(recording, name.start) if name else None
        if start_s is None and paths[1:]:
            raise IctoscopeError(
                "Attach one video at a time, unless their names give their starts."
            )
        if start_s is None:
            start_s = recording.part_at(bench.viewport.cursor_s).offset_s
        videos.append(Video(file, start_s, name.ending if name else ""))
        patients |= {name.patient} if name else set()
    foreign = patients - own_patients(recording, patients)
    warning = "Its name does not give this recording’s patient. Make sure that it is theirs."
    videos.sort(key=lambda video: video.start_s)
    bench.viewport.play(False)
    bench.videos.show(True)
    menus.show(VideoTimeDialog(menus.window, bench, recording, videos, (), warning * bool(foreign)))
    if bench.viewport.cursor_s < videos[0].start_s < recording.duration_s:
        bench.viewport.show_onset(videos[0].start_s)


def _adjust(menus: Menus) -> None:
    bench = menus.bench
    if (recording := bench.session.recording) and (video := _at_hand(menus)):
        bench.viewport.play(False)
        others = [each for each in bench.videos.timeline.videos if each != video]
        menus.show(VideoTimeDialog(menus.window, bench, recording, [video], others))


def _detach(menus: Menus) -> None:
    if video := _at_hand(menus):
        menus.bench.videos.remove(video)
