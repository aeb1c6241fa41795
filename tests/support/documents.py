"""A recording to write documents of, and reading their tables and HTML back."""

import csv
from html.parser import HTMLParser

from support.builders import eeg, write_edf


def quiet(path, seconds, **options):
    """One channel in which no detector finds anything."""
    return write_edf(path, eeg(seconds, electrodes=["Cz"], rate_hz=64), 64, **options)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.addresses = "", set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data
