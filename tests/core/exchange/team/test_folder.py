from ictoscope.exchange.team.folder import Standing
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.workspace import Change, Workspace
from support.builders import eeg
from support.report_builders import seizure
from support.stays import write_stay


def test_a_disagreement_across_a_cut_counts_once_while_its_files_are_there(tmp_path):
    paths = write_stay(tmp_path, eeg(90, electrodes=["Cz"], rate_hz=64), [30, 60], 64)
    # Only one rater has the first and the second; in the third, only the ends differ.
    marks = [seizure(25, 10), seizure(40, 5), seizure(55, 10), seizure(55, 25, rater="CD")]
    with Workspace() as workspace:
        stay = workspace.register(open_recording(paths))
        workspace.apply(stay, [Change(None, mark) for mark in marks], "AB")
        workspace.finish(stay, "CD")

        def unsettled():
            return [Standing.of(workspace, key).unsettled for key in workspace.file_keys(stay)]

        assert unsettled() == [1, 2, 0]
        paths[0].unlink()
        assert unsettled() == [1, 3, 0]
