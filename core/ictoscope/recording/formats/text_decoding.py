"""Text in a file that does not say its encoding."""

import codecs

NOT_UTF8 = "Annotations are not in UTF-8, and were read as Western European text."


def as_utf8(stored: bytes) -> str | None:
    """None if it is not UTF-8. A field's width may have cut the last letter in two."""
    try:
        text, used = codecs.utf_8_decode(stored, "strict", False)
    except UnicodeDecodeError:
        return None
    # A last "é" in Latin-1 looks like half a letter too.
    return text if used == len(stored) or not text.isascii() else None


def as_western(stored: bytes) -> str:
    try:
        return stored.decode("cp1252")
    except UnicodeDecodeError:
        return stored.decode("latin-1")
