"""A document as a PDF file, or as one HTML file that needs no other."""

import base64
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSizeF

from ictoscope.errors import IctoscopeError
from ictoscope.files import replacing
from ictoscope.progress import Progress, ignore_progress
from ictoscope.wording import listed
from ictoscope_app.report.devices import pdf_bytes, svg_text
from ictoscope_app.report.document import PX_PER_MM, Document, Figure
from ictoscope_app.report.lettering import unprintable, without_controls
from ictoscope_app.report.pages import Leaf, lay_out, paint_figure
from ictoscope_resources import FOLDER


def write_document(
    document: Document, path: Path, progress: Progress = ignore_progress
) -> list[str]:
    """The suffix chooses the format. Returns what the reader should be told."""
    notices = []
    if path.suffix.lower() == ".pdf":
        content = pdf_bytes(lay_out(document), document.letterhead.paper, document.title, progress)
        notices = font_notices(document)
    elif path.suffix.lower() in (".html", ".htm"):
        content = _html(document, progress).encode()
    else:
        raise IctoscopeError(f"The name {path.name} must end in .pdf or .html.")
    write_bytes(path, content)
    return notices


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def font_notices(document: Document) -> list[str]:
    if not (missing := unprintable(_words(document))):
        return []
    return [
        f"This computer has no font for {listed(missing)}, so the PDF shows \ufffd instead;"
        " the HTML report has every letter."
    ]


def _words(value: object) -> str:
    if is_dataclass(value):
        return "".join(_words(getattr(value, field.name)) for field in fields(value))
    if isinstance(value, list | tuple):
        return "".join(map(_words, value))
    return value if isinstance(value, str) else ""


def _html(document: Document, progress: Progress) -> str:
    import jinja2

    total = len(document.sheets) + sum(isinstance(block, Figure) for block in document.blocks)
    done = iter(range(total))

    def picture(figure: Figure) -> str:
        progress(next(done) / total)
        leaf = Leaf(QSizeF(figure.width, figure.height), partial(paint_figure, figure))
        return _embedded("svg+xml", svg_text(leaf).encode())

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    source = (FOLDER / "templates" / "report.html").read_text(encoding="utf-8")
    logo = document.letterhead.logo
    page = environment.from_string(source).render(
        document=document,
        logo=_embedded("png", logo) if logo else "",
        picture=picture,
        kind=lambda block: type(block).__name__,
        mm=lambda px: f"{px / PX_PER_MM:.2f}mm",
    )
    return without_controls(page)


def _embedded(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
