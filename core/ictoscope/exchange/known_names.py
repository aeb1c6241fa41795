"""Finding known names in text, however they are accented, transliterated, joined or declined."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise, permutations

from anyascii import anyascii

# What headers hold besides names. Our own warnings use some of these words.
_NO_NAMES = re.compile(
    r"x+|startdate|[ei]?eeg|edf|bdf|ecg|no|not|none|name|noname|patient|subject|unknown|anon\w*|id"
    r"|dr|prof|mrs?|ms|male|female|age|years?|born|dob|test|sample|record(ing)?|study|routine"
    r"|video|sleep|monitoring|seizures?|left|right|the|and|of|for|with"
)
# Names only where they have a capital.
_PARTICLES = {
    "al", "da", "das", "de", "del", "della", "den", "der", "di", "do", "dos", "du", "el", "la",
    "le", "ten", "ter", "van", "von", "zu", "an", "he", "so", "to", "in", "on", "may", "will",
}  # fmt: skip
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "đ": "dj"})
# Spellings that stand for the same sound in one transliteration or another, in order.
_ALIKE = [
    (re.compile(spellings), sound)
    for spellings, sound in (
        ("shch|schtsch|t?sch|t?ch|sh|[cs]z", "c"), ("kh", "h"), ("zh", "z"), ("ph", "f"),
        ("th", "t"), ("ck|q", "k"), ("x", "ks"), ("w|ff$", "v"), ("[jy]", "i"), ("ou", "u"),
        ("(?<=[aou])e(?=.)", ""), ("(?<=.)i(?=[eu].)", ""), (r"(.)\1+", r"\1"),
    )
]  # fmt: skip
_ENDINGS = re.compile(r"s|es|a|u|i|om|em|im|oi|ei|ia|in|ov[aeiu]?|ego|emu")
_LOOSE, _STEM, _ANYWHERE = 4, 5, 6  # letters; a shorter name would be found in ordinary words
_MOST_PARTS, _MOST_PAIRED = 6, 6
_UNSPACED = re.compile("[\u0e00-\u109f\u1780-\u17ff\u2e80-\ud7af\uf900-\ufaff\uff66-\uff9f]+")
_CONTACT = re.compile(r"[A-Z][A-Za-z]?[0-9]{1,2}(?![0-9])")  # Fp1 or LH12, and no initials
# Over the `_shapes` of a text.
_WORD, _PART = re.compile("[Aa][Aa~]*"), re.compile("A[A~]*(?![A~]*a)|(?:A~*)*a[a~]*|#~*")


class KnownNames:
    def __init__(self, fields: Iterable[str]) -> None:
        self._spellings: set[str] = set()
        self._unspaced: set[str] = set()
        for field in fields:
            self._learn(unicodedata.normalize("NFKC", field))
        long = [each for each in self._spellings if len(each) >= _LOOSE]
        self._sounds = {sound for sound in map(_sound, long) if len(sound) >= _LOOSE}
        self._stems = {sound.rstrip("aeiou") for sound in map(_sound, self._spellings)}
        self._long = [each for each in long if len(each) >= _ANYWHERE]

    def found_in(self, text: str) -> Iterator[tuple[int, int]]:
        """The places, which may overlap."""
        shapes = _shapes(text)
        for word in _WORD.finditer(shapes):
            start, end = word.span()
            if _CONTACT.match(text, start):
                continue
            parts = [text[slice(*part.span())] for part in _PART.finditer(shapes, start, end)]
            if any(map(self._is_name, {text[start:end], *parts})):
                yield start, end
        yield from self._spread(text, [part.span() for part in _PART.finditer(shapes)])
        for name in self._unspaced:
            yield from (found.span() for found in re.finditer(re.escape(name), text))

    def _learn(self, field: str) -> None:
        for run in _UNSPACED.findall(field):
            # Where the family name ends is not written.
            self._unspaced |= {run, run[:2], run[-2:]} if run >= "\u2e80" else {run}
        field = _UNSPACED.sub(lambda run: f" {anyascii(run[0])} ", field)
        shapes = _shapes(field)
        words = [field[slice(*word.span())] for word in _WORD.finditer(shapes)]
        parts = [field[slice(*part.span())] for part in _PART.finditer(shapes)]
        parts = [part for part in parts if not _NO_NAMES.fullmatch(part.lower())]
        pairs = [*pairwise(parts), *permutations(parts[:_MOST_PAIRED], 2)]
        joined = [
            *map("".join, pairs),
            *map("".join, zip(parts, parts[1:], parts[2:], strict=False)),
        ]
        joined += [first[0] + second for first, second in pairs if len(second) >= _LOOSE]
        # Of "McIntyre" or "DeLong", a short piece is no name alone.
        pieces = [part for part in parts if len(part) > 2]
        for name in (*words, *pieces, *(each for each in joined if len(each) >= _STEM)):
            self._spellings |= {s for s in _spellings(name) if s[1:] and not _NO_NAMES.fullmatch(s)}

    def _is_name(self, word: str) -> bool:
        spellings = _spellings(word)
        if word.islower() and spellings <= _PARTICLES:
            return False
        if spellings & self._spellings:
            return True
        plain = min(spellings, key=len)
        sound = _sound(plain)
        if sound in self._sounds or any(name in each for name in self._long for each in spellings):
            return True
        if len(plain) >= _LOOSE and plain[-1] == "s" and plain[:-1] in self._spellings:
            return word[0].isupper() or len(plain) > _LOOSE
        # In Cyrillic and Greek every name is declined, however short.
        declined = "\u0370" <= word[0] <= "\u052f" and word[0].isupper()
        return any(
            sound[:letters] in self._stems and (declined or _ENDINGS.fullmatch(sound[letters:]))
            for letters in range(max(len(sound) - 3, 2 if declined else _STEM), len(sound))
        )

    def _spread(self, text: str, parts: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
        """A name over several parts, such as "O'Brien", "van der Berg", or 王伟 for Wang Wei."""
        for first, (start, end) in enumerate(parts):
            joined = text[start:end]
            for after, last in parts[first + 1 : first + _MOST_PARTS]:
                if text[end:after] not in ("", " ", "-", "_", "'", "’"):
                    break
                joined, end = joined + text[after:last], last
                if any(len(s) >= _LOOSE and s in self._spellings for s in _spellings(joined)):
                    yield start, end


@lru_cache(maxsize=4096)
def _spellings(word: str) -> frozenset[str]:
    """In lower-case ASCII: with its accents dropped, and with its umlauts written out."""
    word = unicodedata.normalize("NFKC", word).lower()
    word = re.sub("\u03bf[\u03c5\u03cd]", "ou", word)  # two Greek letters with one sound
    plain = (anyascii(each).lower() for each in (word, word.translate(_UMLAUTS)))
    return frozenset(re.sub("[^a-z]", "", each) for each in plain)


@lru_cache(maxsize=4096)
def _sound(plain: str) -> str:
    for spellings, sound in _ALIKE:
        plain = spellings.sub(sound, plain)
    return plain


def _shapes(text: str) -> str:
    return "".join(map(_shape, text))


@lru_cache(maxsize=4096)
def _shape(letter: str) -> str:
    """A for a capital, a for another letter, # in a script with no spaces, ~ for an accent."""
    category = unicodedata.category(letter)
    if category[0] == "M" or category == "Cf":
        return "~"
    if category[0] != "L":
        return " "
    return "#" if _UNSPACED.match(letter) else "A" if letter.isupper() else "a"
