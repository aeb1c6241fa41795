"""The files of the Temple University Hospital corpus: `.tse`, and the comments above its CSV."""

import re

from ictoscope.exchange.annotations.contract import Timeline, check_row_count
from ictoscope.exchange.annotations.tables.cells import read_number
from ictoscope.exchange.annotations.tables.layout import Column, Row, Table

SUFFIXES = (".tse", ".csv", ".csv_bi", ".tse_bi")  # those with types of seizure first
EVERY_CHANNEL = "TERM"
_VERSION = re.compile(r"^[#\"\t ]{0,9}version {0,9}= {0,9}(tse|csv)_v", re.I | re.M)
_ROLES = ("start", "end", "kind", "confidence")


def form_of(text: str) -> str:
    """Either "tse" or "csv" for a file that begins so, or nothing if it is not TUH's."""
    found = _VERSION.search(text[:2000].replace("\r", "\n"))
    return found[1].lower() if found else ""


def read_tse(text: str, name: str) -> Table:
    """It has no header, and spaces between its cells."""
    columns = {role: Column(place, role, frozenset({"s"})) for place, role in enumerate(_ROLES)}
    table = Table(name, " ", "version = tse_v", columns, [], [])
    begun = not form_of(text)
    for number, line in enumerate(re.split(r"\r\n?|\n", text), start=1):
        cells = line.partition("#")[0].split()
        if not begun or not cells:
            begun |= bool(form_of(line))
            continue
        row = Row(number, dict(zip(_ROLES, cells, strict=False)))
        if len(cells) not in (3, 4):
            raise table.fault(row, "should give a start, an end, a label and a probability")
        table.rows.append(row)
        check_row_count(name, len(table.rows))
    return table


def stated_above(title: str) -> Timeline:
    """The recording that the comments above the header name."""
    name = re.search(r"\bbname {0,9}= {0,9}([^\s,;\"]{1,200})", title, re.IGNORECASE)
    length = re.search(r"\bduration {0,9}= {0,9}(\d[\d.,]{0,20}) {0,9}sec", title, re.IGNORECASE)
    return Timeline(name[1] if name else "", None, read_number(length[1]) if length else None)
