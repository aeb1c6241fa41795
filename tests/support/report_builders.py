"""Reviewed recordings for the tests of reports and clips, and reading a PDF back."""

import ctypes
from contextlib import closing

import pypdfium2

from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Change, Workspace

PATIENT = "MRN4711 F 02-AUG-1951 Marguerite_Okonkwo"


def seizure(start_s, duration_s, **details):
    return Annotation(start_s, duration_s, **{"rater": "AB"} | details)


def review(path, marks=(), patient=None, finished=(), **texts):
    """Put marks, a patient, who has finished and texts into the workspace, as the window would."""
    with Workspace() as workspace:
        key = workspace.register(open_recording(path))
        workspace.apply(key, [Change(None, mark) for mark in marks], "AB")
        if patient:
            filed = workspace.patients.named(patient) or workspace.patients.add(patient)
            workspace.patients.assign(key, filed.id)
        for rater in finished:
            workspace.finish(key, rater)
        for name, text in texts.items():
            workspace.set_text(key, name, text)
    return path


def pdf_pages(path):
    """Each page's text, on one line."""
    with closing(pypdfium2.PdfDocument(path)) as pdf:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]


def pdf_drawing(path, number):
    """A page's size, its paths as lists of points, and its count of images. All in millimetres."""
    raw, mm = pypdfium2.raw, 25.4 / 72
    with closing(pypdfium2.PdfDocument(path)) as pdf:
        page, paths = pdf[number], []
        for drawn in page.get_objects([raw.FPDF_PAGEOBJ_PATH]):
            matrix, points, x, y = drawn.get_matrix(), [], ctypes.c_float(), ctypes.c_float()
            for index in range(raw.FPDFPath_CountSegments(drawn)):
                raw.FPDFPathSegment_GetPoint(raw.FPDFPath_GetPathSegment(drawn, index), x, y)
                points.append([mm * each for each in matrix.on_point(x.value, y.value)])
            paths.append(points)
        images = len(list(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])))
        return [mm * each for each in page.get_size()], paths, images
