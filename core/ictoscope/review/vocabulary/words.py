"""A label as clauses of words, each with the roles that the lexicon gives it."""

import re
import unicodedata
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import NamedTuple

from ictoscope.review.vocabulary.lexicon import PHRASES, SIGNS, WORDS, Role

NO_ROLE = Role(0)
_LONGEST = 1000  # characters; a label says what it is well before this
_PLAIN_LETTERS = str.maketrans("łøıđæ_’'¿", "loida   ?")
# A capital inside a word, and what a web page or a terminal leaves in copied text.
_BETWEEN_WORDS = re.compile(
    r"(?<=[a-z])(?=[A-Z][a-z])|</?(?!sz|seiz)[a-z]{1,6}>|&nbsp;|\x1b\[[\d;]*m"
)
_CLAUSE_END = re.compile(r"[:;,()\[\]{}|\n!。、]|\.(?!\d)|\s[-–—]+|[-–—]+\s|[–—]")


class Word(NamedTuple):
    text: str
    roles: Role


def folded(text: str) -> str:
    """Without capitals and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(each for each in letters if unicodedata.category(each)[0] != "M")
    return unicodedata.normalize("NFC", bare)


def roles_of(words: Iterable[Word]) -> Role:
    return reduce(or_, (word.roles for word in words), NO_ROLE)


def clauses(text: str) -> list[list[Word]]:
    """Numbers and the names of electrodes are left out."""
    text = folded(_BETWEEN_WORDS.sub(" ", text[:_LONGEST])).strip()
    for pattern, word in _SIGNS:
        text = pattern.sub(word, text)
    text = text.translate(_PLAIN_LETTERS)
    text = re.sub(r"(?<=\w)-(?=\w)", " ", re.sub(r"[^\S\n]+", " ", text.strip()))
    if _ANY_PHRASE.search(text):
        for pattern, word in _PHRASES:
            text = pattern.sub(word, text)
    parts = _CLAUSE_END.split(_UNSPACED.sub(r" \g<0> ", text))
    return [words for part in parts if (words := _words(part))]


def _plain(text: str) -> str:
    return folded(text).translate(_PLAIN_LETTERS)


def _words(clause: str) -> list[Word]:
    words = []
    for letters, digits in re.findall(r"([^\W\d_]+|\?)(\d*)", clause):
        roles = _roles(letters)
        if not digits or len(letters) > 3 or roles & Role.SEIZURE:
            words.append(Word(letters, roles))
    return words


def _roles(word: str) -> Role:
    stems = (f"{word[:length]}*" for length in range(min(len(word), 20), 2, -1))
    return _ROLES.get(word) or next((_ROLES[s] for s in stems if s in _ROLES), NO_ROLE)


def _indexed() -> dict[str, Role]:
    index: dict[str, Role] = {}
    for roles, words in WORDS.items():
        for word in _plain(words).split():
            index[word] = index.get(word, NO_ROLE) | roles
    return index


_ROLES = _indexed()
_SIGNS = [(re.compile(pattern), word) for pattern, word in SIGNS.items()]
_PHRASES = [(re.compile(rf"\b(?:{pattern})(?!\w(?<!/\w))"), w) for pattern, w in PHRASES.items()]
_ANY_PHRASE = re.compile("|".join(PHRASES))  # most labels have none, which one search tells
# Chinese and Japanese have no spaces, so their words are cut out, the longest first.
_UNSPACED = re.compile(
    "|".join(sorted((word for word in _ROLES if word >= "\u3040"), key=len, reverse=True))
)
