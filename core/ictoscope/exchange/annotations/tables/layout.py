"""A text file as rows of named cells, however a spreadsheet or a person has laid it out."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.contract import check_row_count
from ictoscope.exchange.annotations.tables.cells import bare_name, is_recording_name
from ictoscope.exchange.spreadsheet_safety import unguarded
from ictoscope.limits import MAX_ANNOTATIONS
from ictoscope.review.vocabulary.words import folded

# Each role's headings without spaces or signs, the most telling first.
_HEADINGS = {
    "start": "onset start onsettime starttime begin begintime seizureonset seizurestart"
    " seizurestarttime seizureonsettime szonset szstart eegonset eegstart electrographiconset"
    " clinicalonset from time timestamp beginn anfang anfallsbeginn debut inicio inizio zeit"
    " uhrzeit heure hora ora tijd",
    "duration": "duration length dur seizureduration szduration dauer duree duracion duracao"
    " durata duur",
    "end": "end endtime stop stoptime offset offsettime finish seizureend seizureendtime"
    " seizureoffset seizurestop szend szoffset eegend eegoffset electrographicoffset clinicalend"
    " clinicaloffset to ende anfallsende fin fim fine einde",
    "kind": "kind eventtype trialtype type seizuretype sztype label event category classification"
    " typ anfallstyp ereignis evenement tipo evento",
    "text": "description annotation annotations text title beschreibung descripcion descricao"
    " descrizione",
    "note": "note notes comment comments remarks kommentar bemerkung commentaire comentario nota",
    "channels": "channels channel chnames electrodes",
    "confidence": "confidence probability",
    "rater": "rater annotator reviewer",
    "date": "date startdate datum fecha",
    "file": "file filename recording filepath recordingname recordingfile edf edffile eegfile"
    " datei dateiname fichier archivo arquivo",
    "day": "day studyday jour",
    "patient": "patient patientid patientname subject subjectid participant participantid mrn",
    "onset_type": "onsettype",
    "clinical_signs": "clinicalsigns",
    "side": "side lateralization lateralisation laterality",
    "region": "region localization localisation lobe",
    "computed_channels": "computedchannels",
    "recording_start": "datetime",
    "recording_duration": "recordingduration",
    **{name: name for name in ("status", "model", "consensus", "id", "history")},
}
_ROLES = {
    word: (role, rank)
    for role, words in _HEADINGS.items()
    for rank, word in enumerate(words.split())
}
UNITS_S = dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0)
UNITS_S |= dict.fromkeys(("ms", "msec", "milliseconds"), 0.001)
UNITS_S |= dict.fromkeys(("min", "mins", "minutes"), 60.0) | dict.fromkeys(("h", "hours"), 3600.0)
_QUALIFIERS = {*UNITS_S, "in", "clock", "elapsed", "hhmmss", "utc", "gmt"}
_MISSING = {"", "n/a", "na", "nan", "none", "null", "-", "–", "#n/a"}
_TELLING = ("start", "duration", "end", "kind")
_OF_SEIZURES = re.compile(r"seizure|^sz|anfall|^(eeg|electrographic|clinical).?onset")
_LOGGED = re.compile(
    r" {0,9}(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?+)[ \t]{1,9}(?:- )?(\d{0,2}[^\W\d][^\t]*)$",
    re.IGNORECASE,
)
_LOG_ROLES = ("start", "note")
_DELIMITERS = "\t;,|"
_TITLE_LINES = 60
_CELL_CHARACTERS = 10_000_000


class Column(NamedTuple):
    place: int
    heading: str
    qualifiers: frozenset[str]  # such as a unit, or "clock"


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: dict[str, str]  # by role, as they stand
    others: tuple[tuple[str, str], ...] = ()  # the filled cells with no role, after their headings

    def text(self, role: str) -> str:
        return unguarded(self.cells.get(role, "").strip())

    def get(self, role: str) -> str:
        """The cell, or nothing if it says that there is no value."""
        text = self.text(role).strip("\u200b\ufeff\0")
        return "" if text.lower() in _MISSING else text


@dataclass(frozen=True, slots=True)
class Table:
    name: str
    delimiter: str
    title: str  # whatever stands above the header
    columns: dict[str, Column]  # by role
    unused: list[str]  # the other headings
    rows: list[Row]

    @property
    def lists_seizures(self) -> bool:
        """Whether its headings say that its rows are seizures."""
        headings = (self.columns[role].heading for role in _TELLING if role in self.columns)
        return any(_OF_SEIZURES.search(folded(heading)) for heading in headings)

    def fault(self, row: Row, what: str) -> AnnotationError:
        return AnnotationError(f"Line {row.line} of {self.name} {what}.")


def read_table(text: str, name: str, recording: str = "") -> Table:
    """`recording` helps to find a column of files that has a heading of its own."""
    csv.field_size_limit(max(csv.field_size_limit(), _CELL_CHARACTERS))
    lines = io.StringIO(text, newline="").readlines()
    if log := _headless_log(lines, name):
        return log
    above, delimiter, headings = _find_header(lines, name)
    columns = _columns(headings, name)
    table = Table(name, delimiter, "".join(lines[:above]), columns, [], [])
    if "file" not in columns and (file := _file_column(table, headings, lines, above, recording)):
        columns["file"] = file
    used = {column.place for column in columns.values()}
    spare = {i: t.strip() for i, t in enumerate(headings) if t.strip() and i not in used}
    table.unused.extend(spare.values())
    width = max(i for i, heading in enumerate(headings) if heading.strip()) + 1
    needed = max(c.place for r, c in columns.items() if r in ("start", "duration", "end", "kind"))
    for line, cells in _records(table, lines, above + 1):
        row = Row(
            line,
            {r: cells[c.place] for r, c in columns.items() if c.place < len(cells)},
            tuple((h, cells[i].strip()) for i, h in spare.items() if i < len(cells) and cells[i]),
        )
        if cells == headings or _gives_seconds(row):
            continue
        if any(map(str.strip, cells[width:])):
            hint = "; a decimal comma needs quotes or semicolons" if delimiter == "," else ""
            raise table.fault(row, f"has more cells than the header{hint}")
        if len(cells) <= needed:
            raise table.fault(row, "has fewer cells than the header")
        table.rows.append(row)
        check_row_count(name, len(table.rows))
    return table


def _headless_log(lines: list[str], name: str) -> Table | None:
    """A ward's notes: on every line a time such as 22:10:05, and then words."""
    rows = []
    for number, line in enumerate(lines[: MAX_ANNOTATIONS + 1], start=1):
        if found := _LOGGED.match(line):
            rows.append(Row(number, {"start": found[1], "note": found[2].rstrip()}))
        elif line.strip():
            return None
    columns = {role: Column(place, role, frozenset()) for place, role in enumerate(_LOG_ROLES)}
    return Table(name, " ", "", columns, [], rows) if len(lines) <= MAX_ANNOTATIONS else None


def _file_column(
    table: Table, headings: list[str], lines: list[str], above: int, recording: str
) -> Column | None:
    """Whatever its heading, a column that holds the names of recordings says whose each row is."""
    used = {column.place for role, column in table.columns.items() if role != "patient"}
    spare = [place for place in range(len(headings)) if place not in used]
    ours = bare_name(recording)
    for _, cells in _records(table, lines, above + 1) if spare else ():
        for place in spare:
            cell = cells[place].strip() if place < len(cells) else ""
            named = ours and not ours.isdigit() and cell.casefold() == ours
            if is_recording_name(cell) or (named and _may_name_files(headings[place])):
                return Column(place, headings[place].strip(), frozenset())
    return None


def _may_name_files(heading: str) -> bool:
    return bool(re.search(r"rec|file|name|path|stud|eeg|exam|session|id\b", folded(heading)))


def _gives_seconds(row: Row) -> bool:
    """A row of units under the header. Any other unit is a bad row, and so is never misread."""
    units = (row.text(role).lower().strip("()[]") for role in ("start", "duration", "end"))
    return {UNITS_S.get(unit) for unit in units if unit} == {1.0}


def _records(table: Table, lines: list[str], first: int) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        lines[first:],
        delimiter=table.delimiter,
        skipinitialspace=True,
        strict=True,
        quoting=csv.QUOTE_NONE if table.title.startswith("# MNE") else csv.QUOTE_MINIMAL,
    )
    line = first + 1
    try:
        for cells in reader:
            filled = [cell for cell in cells if cell.strip()]
            if filled and not re.match(r"#(\s|$)|#\D*$|```", cells[0] if not filled[1:] else ""):
                yield line, cells
            line = first + reader.line_num + 1
    except csv.Error:
        raise table.fault(Row(line, {}), "has a quotation mark that is out of place") from None


def _find_header(lines: list[str], name: str) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines[:_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            (cells,) = csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True)
            roles = {found[0] for cell in cells if (found := _role(cell))}
            if "start" in roles and roles & {"duration", "end", "kind", "text", "note"}:
                return number, delimiter, cells
    raise AnnotationError(
        f"{name} has no header row that names an onset or a start, with a duration, an end or a"
        " type, between commas, semicolons or tabs."
    )


def _role(heading: str) -> tuple[str, int, frozenset[str]] | None:
    spaced = re.sub(r"(hh?:)?mm:ss(\.\w+)?", " hhmmss ", folded(heading))
    words = re.findall(r"[^\W_]+", spaced)
    qualifiers = frozenset(words) & _QUALIFIERS
    found = _ROLES.get("".join(word for word in words if word not in qualifiers))
    return (*found, qualifiers) if found else None


def _columns(headings: list[str], name: str) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    found = [(role, place) for place, heading in enumerate(headings) if (role := _role(heading))]
    if len({role for role, _ in found}) < len(found):
        raise AnnotationError(f"{name} has two columns with the same heading.")
    # Of two columns for one role, one in seconds cannot be misread.
    found.sort(key=lambda each: (not each[0][2] & UNITS_S.keys(), each[0][1]))
    roles = {role for (role, _, _), _ in found}
    second_role = "seizure_type" if {"history", "consensus"} <= roles else "text"  # in our own CSV
    for (word, _, qualifiers), place in found:
        # A second column of types may be the one that names the seizure.
        spare = word == "kind" and word in columns and "text" not in roles
        column = Column(place, headings[place].strip(), qualifiers)
        columns.setdefault(second_role if spare else word, column)
    return columns
